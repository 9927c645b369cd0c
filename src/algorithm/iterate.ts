import type { SolvedLevel } from '../formulation/basis.js';
import { type AtLevel, floorLeft, type Problem } from '../formulation/problem.js';
import { shift } from '../formulation/scale.js';
import { partOf } from '../model/blocks.js';
import { sum } from '../support/arrays.js';
import { leastRise } from './guard.js';
import { levelRequest, minRateRequest, solvedLevel, throughputRequest } from './requests.js';
import { type StuckSessions, type Optimum, optimumOf, type Run, RunStop } from './run.js';

/** Step 1. */
export async function findMinRate({ problem, state, optimise }: Run): Promise<number> {
  const solved = await optimise(minRateRequest(problem, state));
  return (state.minRate = optimumOf(solved));
}

/** Step 2. */
export async function findThroughput(run: Run, minRate: number): Promise<number> {
  const state = Object.assign(run.state, { minRate });
  const solved = await run.optimise(throughputRequest(run.problem, state));
  return (state.throughput = optimumOf(solved));
}

/** Steps 5 and 6, or a variant's replacement for them. `solved` is step 4. */
export type FindStuck = (run: Run, state: AtLevel, solved: Optimum) => Promise<StuckSessions>;

/** Steps 3, 4, 7 and 8. */
export async function iterate(run: Run, findStuck: FindStuck): Promise<void> {
  const { problem, state } = run;
  let last: SolvedLevel | undefined;
  state.lastLevel = undefined;
  while (state.rates.some(Number.isNaN)) {
    state.iteration++;
    const solved = await run.optimise(levelRequest(problem, state, last));
    last = solvedLevel(solved, state);
    const level = optimumOf(solved);
    const { stuck, rates, by, repair } = await findStuck(run, { ...state, level }, solved);
    const unscaled = shift(level, -problem.exponent);
    if (stuck.length === 0) {
      const advice = run.guard ? '' : '; the guard repairs this, so leave out --no-guard';
      throw new RunStop(
        'failed',
        `iteration ${state.iteration} stalled: it found no stuck session at level ${unscaled}${advice}`,
      );
    }
    state.rates = state.rates.slice();
    for (const s of stuck) state.rates[s] = rates?.[s] ?? level;
    state.lastLevel = level;
    if (run.guard) keepFloorInReach(run, solved, stuck.length * nearTie(problem, { ...state, level }));
    run.onIteration({ iteration: state.iteration, level: unscaled, fixed: stuck.length, by, repair });
  }
}

/**
 * A session that ends slightly above the level, as ε makes some do, is fixed at the level. If the floor needed that
 * difference, the next step 4 would be infeasible. So the floor is lowered to the total of this step 4's solution.
 */
function keepFloorInReach({ problem, state }: Run, { model, point }: Optimum, most: number): void {
  if (state.throughput === undefined) return;
  const flows = partOf(point, model.columns, 'f').filter((_, s) => Number.isNaN(state.rates[s]));
  const short = floorLeft(problem, state) - sum(flows);
  const rounding = Math.max(1e-9, 1e-14 * state.throughput);
  if (flows.length > 0 && short > rounding && short <= most) state.throughput -= short / (1 - problem.epsilon);
}

/** The most by which the guard, or step 5's relative 1e-7, can fix a session too low. */
function nearTie(problem: Problem, state: AtLevel): number {
  return Math.max(leastRise(problem, state), 1e-7 * state.level);
}
