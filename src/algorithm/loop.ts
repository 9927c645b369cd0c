import { carryBasis, type SolvedLevel } from '../formulation/basis.js';
import { EPSILON, freeSessions, throughputBound } from '../formulation/problem.js';
import { shift } from '../formulation/scale.js';
import { levelModel, minRateModel, selectModel, throughputModel } from '../formulation/steps.js';
import { needsBilinear, uses } from '../formulation/variants.js';
import { partOf } from '../model/blocks.js';
import { objectiveAt } from '../model/point.js';
import { largest, smallest, sum } from '../support/arrays.js';
import { confirm, guardProposal } from './guard.js';
import { presolve, sharesOf } from './presolve.js';
import type { IterationRecord } from '../run/record.js';
import { type Run, RunStop, type Solved } from './run.js';

/** The sessions that an iteration fixes, at its level unless `rates` has their own. */
interface Finding extends Pick<IterationRecord, 'by' | 'repair'> {
  stuck: Int32Array;
  rates?: Float64Array;
}

/** Runs the algorithm until `run.state` has a rate for every session. */
export async function runLoop(run: Run): Promise<void> {
  const { variant, objective } = run.problem;
  if (run.state.rates.length === 0) return;
  if (variant.dual) return runDual(run);
  if (objective === 'paper' || uses(variant, 'bound')) await findMinRate(run);
  if (objective === 'paper') await findThroughput(run);
  await iterate(run, stuckByPaper);
}

/** The fair rates in a few LPs; and only if they miss the floor, the paper's levels one by one. */
async function runDual(run: Run): Promise<void> {
  const { state } = run;
  state.downloadRows = false;
  await iterate(run, stuckByShares);
  state.downloadRows = true;
  const fair = state.rates.slice();
  const meets = (throughput: number): boolean => sum(fair) >= (1 - EPSILON) * throughput;
  if (run.problem.objective === 'fair' || meets(throughputBound(run.problem))) return;

  state.rates.fill(NaN);
  state.minRate = smallest(fair);
  await findThroughput(run);
  if (meets(state.throughput as number)) state.rates.set(fair);
  else await iterate(run, stuckByDuals);
}

export function optimumOf({ model, point }: Solved): number {
  return Math.max(0, objectiveAt(model, point as Float64Array));
}

/** Step 1. */
export async function findMinRate({ problem, state, solve }: Run): Promise<void> {
  state.minRate = optimumOf(await solve({ step: 'min-rate', build: () => minRateModel(problem, state) }));
}

/** Step 2. */
async function findThroughput({ problem, state, solve }: Run): Promise<void> {
  state.throughput = optimumOf(await solve({ step: 'throughput', build: () => throughputModel(problem, state) }));
}

/** Steps 3, 4, 7 and 8. `findStuck` stands for steps 5 and 6. */
async function iterate(run: Run, findStuck: (run: Run, level: Solved) => Promise<Finding>): Promise<void> {
  const { problem, state } = run;
  const basis = uses(problem.variant, 'basis');
  let last: SolvedLevel | undefined;
  state.lastLevel = undefined;
  while (state.rates.some(Number.isNaN)) {
    state.iteration++;
    const solved = await run.solve({
      step: 'level',
      build: () => levelModel(problem, state),
      wants: { duals: problem.variant.dual || basis, basis },
      basisFor: (model) => last && carryBasis(last, model, state),
    });
    last = solved.basis &&
      solved.duals && {
        model: solved.model,
        basis: solved.basis,
        duals: solved.duals,
        state: { ...state, rates: state.rates.slice() },
      };
    const level = (state.level = optimumOf(solved));
    const { stuck, rates, by, repair } = await findStuck(run, solved);
    if (stuck.length === 0) {
      const advice = run.guard ? '' : '; the guard mends this, so leave out --no-guard';
      throw new RunStop(
        'failed',
        `iteration ${state.iteration} stalled: it found no stuck session at level ${shift(level, -problem.exponent)}${advice}`,
      );
    }
    for (const s of stuck) state.rates[s] = rates?.[s] ?? level;
    [state.lastLevel, state.level] = [level, undefined];
    run.onIteration({
      iteration: state.iteration,
      level: shift(level, -problem.exponent),
      fixed: stuck.length,
      by,
      repair,
    });
  }
}

/** Steps 5 and 6. */
async function stuckByPaper(run: Run, level: Solved): Promise<Finding> {
  const { problem, state } = run;
  if (uses(problem.variant, 'presolve')) {
    const stuck = presolve(problem.graph, state);
    if (stuck.length > 0) return { stuck, by: 'presolve' };
  }
  // Only `emit` gets here without a solver for step 6. `solve` refuses such a pairing.
  if (needsBilinear(problem.variant) && !run.capabilities.bilinear) return stuckByConfirming(run);

  const select = await run.solve({
    step: 'select',
    build: () => selectModel(problem, state, level.point as Float64Array),
  });
  const rises = select.point && partOf(select.point, select.model.columns, 'x');
  const proposal = rises && freeSessions(state).filter((_, r) => rises[r] === 0);
  if (run.guard) return { ...(await guardProposal(run, proposal)), by: 'select' };
  if (select.status === 'optimal') return { stuck: proposal as Int32Array, by: 'select' };
  throw new RunStop(select.status === 'time-limit' ? 'timeout' : 'failed', select.report());
}

/** Without download rows, the level is one that the uploaders can carry: every share below it is final. */
async function stuckByShares(run: Run, level: Solved): Promise<Finding> {
  const rates = sharesOf(run.problem.graph, run.state);
  const stuck = freeSessions(run.state).filter((s) => rates[s] <= (run.state.level as number));
  return stuck.length > 0 ? { stuck, rates, by: 'shares' } : stuckByDuals(run, level);
}

/** A row f ≥ z with a non-zero dual is tight at every optimum. */
async function stuckByDuals(run: Run, { model, duals }: Solved): Promise<Finding> {
  if (!duals) return stuckByConfirming(run);
  const sizes = partOf(duals, model.rows, 'level').map(Math.abs);
  // They add up to 1. Far smaller ones may be noise, and a stuck session that is missed here is found next time.
  const least = Math.max(1e-3 * largest(sizes), 1e-9);
  const stuck = freeSessions(run.state).filter((_, r) => sizes[r] >= least);
  return stuck.length > 0 ? { stuck, by: 'duals' } : stuckByConfirming(run);
}

async function stuckByConfirming(run: Run): Promise<Finding> {
  return { stuck: await confirm(run, freeSessions(run.state), false), by: 'confirm' };
}
