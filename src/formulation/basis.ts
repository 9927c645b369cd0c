import { countOf, partOf } from '../model/blocks.js';
import { AT_LOWER, BASIC, type Basis, type Model } from '../model/types.js';
import { fixedSessions, freeSessions, type State } from './problem.js';

/** A solved step 4. */
export interface SolvedLevel {
  model: Model;
  state: State;
  basis: Basis;
  duals: Float64Array;
}

/**
 * The basis of one step 4, as a feasible basis of the next. Both have the same columns and one row per session, which
 * keeps its status when it turns from `level` into `fixed`.
 *
 * That alone would be singular, since the rows that held z no longer contain it, and a solver's repair of a singular
 * basis loses the point. So the row `rising` takes over from one row that held z.
 */
export function carryBasis(last: SolvedLevel, model: Model, state: State): Basis {
  const before = (name: string): Uint8Array => partOf(last.basis.rows, last.model.rows, name);
  const basis = { columns: last.basis.columns.slice(), rows: new Uint8Array(countOf(model.rows)).fill(BASIC) };
  const now = (name: string): Uint8Array => partOf(basis.rows, model.rows, name);
  for (const { name } of model.rows) if (name !== 'level' && name !== 'fixed') now(name).set(before(name));

  const bySession = new Uint8Array(state.rates.length);
  const [wasFree, wasLevel, wasFixed] = [freeSessions(last.state), before('level'), before('fixed')];
  wasFree.forEach((s, r) => (bySession[s] = wasLevel[r]));
  fixedSessions(last.state).forEach((s, r) => (bySession[s] = wasFixed[r]));

  const duals = partOf(last.duals, last.model.rows, 'level').map(Math.abs);
  const holding = wasFree[duals.reduce((best, dual, r) => (dual > duals[best] ? r : best), 0)];
  const holders = [
    now('rising'),
    now('redundant'),
    partOf(basis.columns, model.columns, 'z'),
    bySession.subarray(holding, holding + 1),
  ];
  holders.find((status) => status.length > 0 && status[0] !== BASIC)?.fill(BASIC);
  now('rising').fill(AT_LOWER);

  now('level').set(freeSessions(state).map((s) => bySession[s]));
  now('fixed').set(fixedSessions(state).map((s) => bySession[s]));
  return basis;
}
