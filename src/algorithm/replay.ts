// Answers a method's calls from the exact rates, with no solver.
import { knownStuck, switchError } from '../formulation/hooks.js';
import { type AtLevel, freeSessions, initialState, type Problem, type State } from '../formulation/problem.js';
import { openingSteps } from '../formulation/variants.js';
import { smallest } from '../support/arrays.js';
import { InputError, WorkError } from '../support/errors.js';
import { counted } from '../support/words.js';
import { startMethod, type Steps } from './method.js';
import { exactOf, leastRise, risesOf, withNearTies } from './ties.js';

/** One iteration, in the models' unit. */
export interface Replayed {
  /** What step 4 is built from. */
  state: State;
  /** Step 4's optimum. */
  level: number;
  /** False where the method does without step 6, as after step 5. */
  hasSelect: boolean;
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

/**
 * Step 6's optimum lies between these. They differ only where a session ends less than that step's τ above the level:
 * whether it can rise by τ beside all the others is then more than the rates can tell.
 */
export function risingOf(problem: Problem, { state, level }: Replayed): { least: number; most: number } {
  const levelled = { ...state, level };
  const { tau = problem.tau } = withNearTies(problem, levelled);
  const above = (margin: number): number => risesOf(problem, levelled).filter((rise) => rise >= margin).length;
  return { least: above(tau), most: above(Math.min(leastRise(problem, levelled), tau)) };
}

/** Why a variant's iterations cannot be known without a solver. */
export function replayRefusal({ method }: { method: { name: string; replayable: boolean } }): string | undefined {
  if (method.replayable) return undefined;
  return `variant ${method.name} cannot be replayed, as the solver's answers decide its iterations`;
}

/** The state after steps 1 and 2, with the optima of those that the run has. */
export function openingState(problem: Problem): State {
  const steps = openingSteps(problem.variant, problem.objective);
  const { minRate, throughput } = exactOf(problem);
  return { ...initialState(problem), minRate: steps.includes('min-rate') ? minRate : undefined, throughput };
}

export function noSuchIteration(iteration: number, last: number): InputError {
  return new InputError(`there is no iteration ${iteration}: the run ends after ${counted(last, 'iteration')}`);
}

/** The iterations from `first` to `last`. Each is worked out when it is asked for, as thousands would not fit in memory. */
export function* replay(problem: Problem, first = 1, last = Infinity): Generator<Replayed, void> {
  const refusal = replayRefusal(problem.variant);
  if (refusal) throw new InputError(refusal);
  const [state, ended] = [openingState(problem), [] as Replayed[]];
  const [resume, steps] = [startMethod(problem, state), stepsOf(problem, state, (one) => ended.push(one))];
  for (let order = resume(); order;) {
    const answer = order(steps);
    const replayed = ended.pop();
    if (replayed && state.iteration >= first) yield replayed;
    if (replayed && state.iteration >= last) return;
    order = resume(answer);
  }
  if (last < Infinity) throw noSuchIteration(last, state.iteration);
}

function stepsOf(problem: Problem, state: State, onIteration: (replayed: Replayed) => void): Steps {
  const { variant } = problem;
  const exact = exactOf(problem).rates;
  // Rates closer than `tolerance` are one level to the guard, and so to a run.
  let [level, tolerance, hasSelect] = [0, 0, false];
  const refuse = (): never => {
    throw switchError(variant.method, 'it is marked as replayable, but needs more than the exact rates can tell');
  };
  return {
    level(request) {
      if (Object.values(request).some(Boolean)) refuse();
      state.iteration++;
      state.level = level = smallest(Float64Array.from(freeSessions(state), (s) => exact[s]));
      [tolerance, hasSelect] = [leastRise(problem, { ...state, level }), false];
      return { level, tolerance };
    },
    stuck: () => knownStuck(problem, { ...state, level }),
    select() {
      if (hasSelect) refuse();
      hasSelect = true;
      return { stuck: freeSessions(state).filter((s) => exact[s] - level < tolerance), by: 'select' };
    },
    fix({ stuck, rates }) {
      if (rates) refuse();
      if (stuck.length === 0 || stuck.some((s) => exact[s] > level * (1 + 1e-4) + tolerance)) {
        const fault = stuck.length === 0 ? 'no session' : 'a session that can rise';
        throw new WorkError(`in iteration ${state.iteration}, variant ${variant.name} fixes ${fault}`);
      }
      state.level = undefined;
      onIteration({ state: { ...state }, level, hasSelect });
      // Each session gets its own exact rate, not the level, so that the next models stay feasible to the last digit.
      state.rates = state.rates.slice();
      for (const s of stuck) state.rates[s] = feasible(exact[s]);
      state.lastLevel = level;
    },
    confirm: refuse,
    probe: refuse,
    testFloor: refuse,
  };
}
