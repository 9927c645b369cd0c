import { type AtLevel, freeSessions, type Problem, type State, throughputBound } from '../formulation/problem.js';
import { partOf } from '../model/blocks.js';
import { largest, smallest, sum } from '../support/arrays.js';
import { confirm } from './guard.js';
import { findThroughput, iterate } from './iterate.js';
import type { StuckSessions, Optimum, Run } from './run.js';

/** The fair rates in a few LPs; and only if they miss the floor, the paper's levels one by one. */
export async function runDual(run: Run): Promise<void> {
  const { problem, state } = run;
  state.downloadRows = false;
  await iterate(run, stuckByShares);
  state.downloadRows = true;
  const fair = state.rates;
  const meets = (throughput: number): boolean => sum(fair) >= (1 - problem.epsilon) * throughput;
  if (problem.objective === 'fair' || meets(throughputBound(problem))) return;

  state.rates = fair.map(() => NaN);
  if (meets(await findThroughput(run, smallest(fair)))) state.rates = fair;
  else await iterate(run, stuckByDuals);
}

/** By session: its user's download capacity less their fixed rates, split evenly among their free sessions. */
function sharesOf({ graph: { download, sessionUser } }: Problem, { rates }: State): Float64Array {
  const left = download.slice();
  const free = new Int32Array(left.length);
  rates.forEach((rate, s) => {
    if (Number.isNaN(rate)) free[sessionUser[s]]++;
    else left[sessionUser[s]] -= rate;
  });
  return rates.map((_, s) => Math.max(0, left[sessionUser[s]]) / free[sessionUser[s]]);
}

/** Without download rows, the level is one that the uploaders can carry: every share below it is final. */
async function stuckByShares(run: Run, state: AtLevel, level: Optimum): Promise<StuckSessions> {
  const rates = sharesOf(run.problem, state);
  const stuck = freeSessions(state).filter((s) => rates[s] <= state.level);
  return stuck.length > 0 ? { stuck, rates, by: 'shares' } : stuckByDuals(run, state, level);
}

/** A row f ≥ z with a non-zero dual is tight at every optimum. */
async function stuckByDuals(run: Run, state: AtLevel, { model, duals }: Optimum): Promise<StuckSessions> {
  const free = freeSessions(state);
  const signed = duals ? partOf(duals, model.rows, 'level') : new Float64Array();
  // At a level of 0, an equation's dual can point the other way, and then says nothing.
  const sign = Math.sign(sum(signed));
  const sizes = signed.map((dual) => sign * dual);
  // They add up to 1. Far smaller ones may be noise, and a stuck session that is missed here is found next time.
  const least = Math.max(1e-3 * largest(sizes), 1e-9);
  const stuck = free.filter((_, r) => sizes[r] >= least);
  return stuck.length > 0 ? { stuck, by: 'duals' } : { stuck: await confirm(run, state, free, false), by: 'confirm' };
}
