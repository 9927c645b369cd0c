import type { Graph } from '../community/graph.js';
import { freeSessions, type State } from '../formulation/problem.js';

/** Step 5's "equals", relative. */
const EQUAL = 1e-7;

/** By session: its user's download capacity less their fixed rates, split evenly among their free sessions. */
export function sharesOf({ download, sessionUser }: Graph, { rates }: State): Float64Array {
  const left = download.slice();
  const free = new Int32Array(left.length);
  rates.forEach((rate, s) => {
    if (Number.isNaN(rate)) free[sessionUser[s]]++;
    else left[sessionUser[s]] -= rate;
  });
  return rates.map((_, s) => Math.max(0, left[sessionUser[s]]) / free[sessionUser[s]]);
}

/** Step 5: the free sessions of the users whose share equals the level. */
export function presolve(graph: Graph, state: State): Int32Array {
  const shares = sharesOf(graph, state);
  return freeSessions(state).filter((s) => shares[s] <= (state.level as number) * (1 + EQUAL));
}
