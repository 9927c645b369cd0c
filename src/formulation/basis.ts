import { countOf, numberAt, partOf } from '../model/blocks.js';
import { AT_LOWER, BASIC, type Basis, type Block, type Model } from '../model/types.js';
import { fixedSessions, freeSessions, type State } from './problem.js';

/** A solved step 4. */
export interface SolvedLevel {
  model: Model;
  state: State;
  basis: Basis;
  duals: Float64Array;
}

/**
 * The basis of one step 4, as a feasible basis of the next. A row or column keeps its status by its name, and so does a
 * session's row when it turns from `level` into `fixed`.
 *
 * That alone would be singular, since the rows that held z no longer contain it, and a solver's repair of a singular
 * basis loses the point. So a row z ≥ φ_(k−1), where the model has one, takes over from one row that held z.
 */
export function carryBasis(last: SolvedLevel, model: Model, state: State): Basis {
  const basis = {
    columns: carried(last.model.columns, last.basis.columns, model.columns, AT_LOWER),
    rows: carried(last.model.rows, last.basis.rows, model.rows, BASIC),
  };
  const before = (name: string): Uint8Array => partOf(last.basis.rows, last.model.rows, name);
  const now = (name: string): Uint8Array => partOf(basis.rows, model.rows, name);
  const bySession = new Uint8Array(state.rates.length);
  const [wasFree, wasLevel, wasFixed] = [freeSessions(last.state), before('level'), before('fixed')];
  // A switch may have put rows of its own in the place of `level`.
  if (wasLevel.length !== wasFree.length || now('level').length !== freeSessions(state).length) return basis;
  wasFree.forEach((s, r) => (bySession[s] = wasLevel[r]));
  fixedSessions(last.state).forEach((s, r) => (bySession[s] = wasFixed[r]));

  const bounds = model.rows.filter(({ column }) => column.length === 1 && column[0] === model.objective[0]).reverse();
  const successor = bounds.find(({ rhs }) => numberAt(rhs, 0) === state.lastLevel);
  if (successor) {
    const duals = partOf(last.duals, last.model.rows, 'level').map(Math.abs);
    const holding = wasFree[duals.reduce((best, dual, r) => (dual > duals[best] ? r : best), 0)];
    const holders = [
      ...bounds.map(({ name }) => now(name)),
      partOf(basis.columns, model.columns, 'z'),
      bySession.subarray(holding, holding + 1),
    ];
    holders.find((status) => status[0] !== BASIC)?.fill(BASIC);
    now(successor.name).fill(AT_LOWER);
  }
  now('level').set(freeSessions(state).map((s) => bySession[s]));
  now('fixed').set(fixedSessions(state).map((s) => bySession[s]));
  return basis;
}

function carried(before: readonly Block[], statuses: Uint8Array, now: readonly Block[], otherwise: number): Uint8Array {
  const result = new Uint8Array(countOf(now)).fill(otherwise);
  const keyOf = ({ subscripts }: Block, i: number): string => subscripts.map(({ at }) => at[i]).join();
  for (const block of now) {
    const old = before.find(({ name }) => name === block.name);
    if (!old) continue;
    const [from, to] = [partOf(statuses, before, block.name), partOf(result, now, block.name)];
    if (old === block) to.set(from);
    else {
      const known = new Map(Array.from(from, (status, i) => [keyOf(old, i), status]));
      to.forEach((_, i) => (to[i] = known.get(keyOf(block, i)) ?? otherwise));
    }
  }
  return result;
}
