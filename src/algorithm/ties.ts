// Rates that lie close together: when they are one level, and how step 6 stays feasible among them.
import { type ExactRates, exactRates } from '../exact/rates.js';
import { type AtLevel, freeSessions, type Problem, ROOM, ROUNDING, type State, TAU } from '../formulation/problem.js';
import { shift } from '../formulation/scale.js';
import { TOLERANCE } from '../model/point.js';
import { largest, smallest, sum } from '../support/arrays.js';

/**
 * A candidate that can rise by this much is not stuck. Below a level of 1 it shrinks with the level, so that a small rate
 * is as exact as a large one, until it nears the solvers' tolerances.
 *
 * The floor's slack lets some sessions rise by as much as itself. Twice the slack is no rise if it is only the room for
 * rounding, or if it is εσ and at most a tenth of what the check allows.
 */
export function leastRise({ epsilon, tau, graph, exponent }: Problem, { level, throughput = 0 }: AtLevel): number {
  const usual = Math.min(1e-5, Math.max(1e-5 * level, 1e-8));
  const slack = 2 * epsilon * throughput;
  const download = shift(largest(graph.given.download.filter(Number.isFinite)), exponent) || Infinity;
  const harmless = Math.min(1e-5 * level, 1e-7 * download, tau, ROOM / 2);
  return Math.max(usual, 2 * ROUNDING * throughput, slack <= harmless ? slack : 0);
}

/** Step 4's optimum as a level. One that only the floor's room for rounding lifts above the last, or above 0, is that. */
export function withoutSliver(optimum: number, { lastLevel = 0, throughput = 0 }: State): number {
  return optimum - lastLevel <= 2 * ROUNDING * throughput ? Math.min(optimum, lastLevel) : optimum;
}

const known = new WeakMap<Problem['graph'], ExactRates>();

/** In the models' unit. Problems that share a graph differ only in their variant and τ. */
export function exactOf({ graph, objective, epsilon }: Problem): ExactRates {
  const exact = known.get(graph) ?? exactRates(graph, objective, epsilon);
  known.set(graph, exact);
  return exact;
}

/** How far above the level each free session ends. */
export function risesOf(problem: Problem, state: AtLevel): Float64Array {
  const { rates } = exactOf(problem);
  return Float64Array.from(freeSessions(state), (s) => rates[s] - state.level);
}

/** How far it is to the next level that can be told from this one. */
export function nextRise(problem: Problem, state: AtLevel): number {
  const apart = Math.min(leastRise(problem, state), problem.tau);
  return smallest(
    risesOf(problem, state).filter((rise) => rise >= apart),
    Infinity,
  );
}

/**
 * The state for step 6. Its row `total` counts a session that rises by less than τ at the level, so it is infeasible if
 * the floor needs that rise. Therefore τ stays below the next level, and the floor comes down by what the sessions lose
 * that are too near this one to be told from it. The exact rates give both, so all solvers get the same model.
 */
export function withNearTies(problem: Problem, state: AtLevel): AtLevel {
  const { throughput } = state;
  if (!throughput) return state;
  const next = nextRise(problem, state);
  // A τ above the default is an experiment, and is taken as it is given.
  const tau = next <= problem.tau && problem.tau <= TAU ? halfOf(next) : problem.tau;
  const lost = sum(risesOf(problem, state).filter((rise) => rise > 0 && rise < next)) / throughput;
  // A slack as small as the solvers' tolerances trips their presolve, and here a larger one changes no rate.
  // CBC may leave the whole of it below a column's bound, so it stays within what a point may miss.
  const room = Number(Math.min(1e-9, Math.min(tau / 100, TOLERANCE / 2) / throughput).toPrecision(1));
  const epsilon = Math.max(problem.epsilon, room, ROUNDING) + (lost > ROUNDING / 4 ? lost : 0);
  return { ...state, tau, epsilon };
}

/** About half, with one digit, so that it does not depend on a solver's last digits. */
export function halfOf(distance: number): number {
  return Number((0.5005 * distance).toExponential().replace(/\.\d+/, ''));
}
