// Answers a method's calls with a solver.
import type { SolvedLevel } from '../formulation/basis.js';
import { knownStuck } from '../formulation/hooks.js';
import { type AtLevel, floorLeft, slackOf, throughputBound } from '../formulation/problem.js';
import { shift } from '../formulation/scale.js';
import { openingSteps } from '../formulation/variants.js';
import { partOf } from '../model/blocks.js';
import { largest, smallest, sum } from '../support/arrays.js';
import { confirm } from './guard.js';
import { startMethod, type Steps } from './method.js';
import { levelRequest, minRateRequest, probeRequest, solvedLevel, throughputRequest } from './requests.js';
import { type Optimum, optimumOf, type Run, RunStop, type StuckSessions } from './run.js';
import { selectStuck } from './select.js';
import { leastRise, withoutSliver } from './ties.js';

/** Runs the variant's method until `run.state` has a rate for every session. */
export async function runLoop(run: Run): Promise<void> {
  if (run.state.rates.length === 0) return;
  const [resume, steps] = [startMethod(run.problem, run.state), stepsOf(run)];
  for (let order = await run.supervise(resume); order;) {
    const answer = await order(steps);
    order = await run.supervise(() => resume(answer));
  }
}

function stepsOf(run: Run): Steps {
  const { problem, state } = run;
  let underWay = false;
  /** This iteration's step 4, and what the next one starts from. */
  let [solved, last]: [Optimum?, SolvedLevel?] = [];
  const atLevel = (): AtLevel => ({ ...(state as AtLevel) });

  async function begin(): Promise<void> {
    if (underWay) return;
    const opening = state.downloadRows ? openingSteps(problem.variant, problem.objective) : [];
    if (opening.includes('min-rate')) state.minRate ??= optimumOf(await run.optimise(minRateRequest(problem, state)));
    if (opening.includes('throughput')) state.throughput ??= await findThroughput(run);
    underWay = true;
    state.iteration++;
  }

  return {
    async level({ uploadsOnly, duals }) {
      state.downloadRows = !uploadsOnly;
      await begin();
      solved = await run.optimise(levelRequest(problem, state, last, duals));
      last = solvedLevel(solved, state);
      state.level = withoutSliver(optimumOf(solved), state);
      return { level: state.level, tolerance: leastRise(problem, atLevel()), solved };
    },
    stuck: () => run.supervise(() => knownStuck(problem, atLevel())),
    select: () => selectStuck(run, atLevel(), solved?.point),
    confirm: (candidates) => confirm(run, atLevel(), candidates, false),
    async probe(edit, { duals }) {
      await begin();
      return run.optimise(probeRequest(problem, state, edit, duals));
    },
    fix(found) {
      if (!underWay) state.iteration++;
      fix(run, found, solved);
      [underWay, solved] = [false, undefined];
    },
    testFloor() {
      last = undefined;
      return testFloor(run);
    },
  };
}

async function findThroughput({ problem, state, optimise }: Run): Promise<number> {
  return optimumOf(await optimise(throughputRequest(problem, { ...state, minRate: state.minRate ?? 0 })));
}

/** Step 7. `solved` is the iteration's step 4. */
function fix(run: Run, { stuck, rates, by, repair }: StuckSessions, solved?: Optimum): void {
  const { problem, state } = run;
  const level = state.level ?? largest(rates ?? []);
  const [iteration, shown] = [state.iteration, shift(level, -problem.exponent)];
  if (stuck.length === 0) {
    const advice = run.guard || by !== 'select' ? '' : '; the guard repairs this, so leave out --no-guard';
    throw new RunStop('failed', `iteration ${iteration} stalled: it found no stuck session at level ${shown}${advice}`);
  }
  state.rates = state.rates.slice();
  stuck.forEach((s, r) => (state.rates[s] = rates?.[r] ?? level));
  // The guard's tolerance, or step 5's relative 1e-7, is the most by which a session can be fixed too low.
  const nearTie = Math.max(leastRise(problem, { ...state, level }), 1e-7 * level);
  if (solved) keepFloorInReach(run, solved, stuck.length * nearTie);
  [state.lastLevel, state.level] = [state.level, undefined];
  run.onIteration({ iteration, level: shown, fixed: stuck.length, by, repair });
}

/**
 * A session that ends a hair above the level is fixed at the level. If the floor needed that difference, the next step 4
 * would be infeasible. So the floor is lowered to the total of this step 4's solution.
 */
function keepFloorInReach({ problem, state }: Run, { model, point }: Optimum, most: number): void {
  if (state.throughput === undefined) return;
  const flows = partOf(point, model.columns, 'f').filter((_, s) => Number.isNaN(state.rates[s]));
  const short = floorLeft(problem, state) - sum(flows);
  const rounding = Math.max(1e-9, 1e-14 * state.throughput);
  if (flows.length > 0 && short > rounding && short <= most) state.throughput -= short / (1 - problem.epsilon);
}

async function testFloor(run: Run): Promise<boolean> {
  const { problem, state } = run;
  const fair = state.rates;
  const meets = (throughput: number): boolean => sum(fair) >= (1 - slackOf(problem, state)) * throughput;
  state.downloadRows = true;
  if (problem.objective === 'fair' || state.throughput !== undefined || meets(throughputBound(problem))) return true;
  Object.assign(state, { rates: fair.map(() => NaN), minRate: smallest(fair), lastLevel: undefined });
  state.throughput = await findThroughput(run);
  if (meets(state.throughput)) state.rates = fair;
  return state.rates === fair;
}
