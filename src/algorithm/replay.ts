import { exactRates } from '../exact/rates.js';
import { knownStuck } from '../formulation/hooks.js';
import { type AtLevel, freeSessions, initialState, type Problem, type State } from '../formulation/problem.js';
import { needsMinRate } from '../formulation/variants.js';
import { smallest } from '../support/arrays.js';
import { InputError, WorkError } from '../support/errors.js';
import { leastRise } from './guard.js';

/** One iteration of the paper's loop, in the models' unit. */
export interface Replayed {
  /** What step 4 is built from. */
  state: State;
  /** Step 4's optimum. */
  level: number;
  stuck: Int32Array;
  /** `presolve` where step 5 finds the stuck sessions, so that a run skips step 6. */
  by: 'presolve' | 'select';
  /**
   * Step 6's optimum lies between these. They differ only where a session ends less than τ above the level: whether
   * it can rise by τ beside all the others is then more than the rates can tell.
   */
  rising: { least: number; most: number };
}

export interface Replay {
  /** The optima of steps 1 and 2, and the states from which they are built; absent where the run has no such step. */
  minRate?: number;
  throughput?: number;
  /** Each is worked out when it is asked for, as thousands of them would not fit in memory. */
  iterations: () => Generator<Replayed>;
}

export function atLevel({ state, level }: Replayed): AtLevel {
  return { ...state, level: feasible(level) };
}

/**
 * A rate such as 1841/3 may be rounded up, and then a full capacity is exceeded in the last digit. HiGHS and CBC lose
 * step 6's optimum over that, whatever their tolerances. So a rate that is not plainly exact is lowered slightly.
 */
function feasible(rate: number): number {
  return Number.isInteger(rate * 1024) ? rate : rate * (1 - 1e-13);
}

/** The iterations of the paper's loop, from the exact rates and with no solver. */
export function replay(problem: Problem): Replay {
  const { variant, objective, graph, epsilon } = problem;
  if (variant.dual)
    throw new InputError("variant dual cannot be replayed: its iterations depend on the solver's duals");
  const exact = exactRates(graph, objective, epsilon);
  const minRate = objective === 'paper' || needsMinRate(variant) ? exact.minRate : undefined;
  const throughput = objective === 'paper' ? exact.throughput : undefined;
  return {
    minRate,
    throughput,
    iterations: () => iterationsOf(problem, exact.rates, { ...initialState(problem), minRate, throughput }),
  };
}

function* iterationsOf(problem: Problem, exact: Float64Array, first: State): Generator<Replayed> {
  let state = first;
  for (let free = freeSessions(state); free.length > 0; free = freeSessions(state)) {
    state = { ...state, iteration: state.iteration + 1 };
    const level = smallest(Float64Array.from(free, (s) => exact[s]));
    // Rates closer than this are one level to the guard, and so to a run.
    const apart = leastRise(problem, { ...state, level });
    const known = knownStuck(problem, { ...state, level });
    if (known.some((s) => exact[s] > level * (1 + 1e-4) + apart))
      throw new WorkError(
        `in iteration ${state.iteration}, step 5 of variant ${problem.variant.name} fixes a session that can rise`,
      );
    const above = (margin: number): number => free.filter((s) => exact[s] - level >= margin).length;
    const stuck = known.length > 0 ? known : free.filter((s) => exact[s] - level < apart);
    const rising = { least: above(problem.tau), most: above(Math.min(apart, problem.tau)) };
    yield { state, level, stuck, by: known.length > 0 ? 'presolve' : 'select', rising };
    // Each session gets its own exact rate, not the level, so that the next models stay feasible to the last digit.
    const rates = state.rates.slice();
    for (const s of stuck) rates[s] = feasible(exact[s]);
    state = { ...state, rates, lastLevel: level };
  }
}
