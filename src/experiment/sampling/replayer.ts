import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { atLevel, openingState, replay, type Replayed, risingOf } from '../../algorithm/replay.js';
import {
  levelRequest,
  minRateRequest,
  selectRequest,
  solvedLevel,
  throughputRequest,
} from '../../algorithm/requests.js';
import { type Optimum, optimumOf, risingIn, RunStop, type Solved } from '../../algorithm/run.js';
import type { Graph } from '../../community/graph.js';
import { legendCsv } from '../../formats/names.js';
import { initialState, type Problem, ROUNDING } from '../../formulation/problem.js';
import { blameSpread, shift } from '../../formulation/scale.js';
import { dense, sparse } from '../../model/sparse-point.js';
import { solverRecordOf, type StepRecord, totalsOf } from '../../run/record.js';
import { loadParts, problemOf, type Setup } from '../../run/settings.js';
import { shuffling } from '../../run/shuffled.js';
import { type RecordedRun, startRun } from '../../run/stepper.js';
import { superviseSwitches } from '../../run/switch-limits.js';
import { warmedUp } from '../../run/warm.js';
import { InputError } from '../../support/errors.js';
import { writeText } from '../../support/files.js';
import { counted, rounded } from '../../support/words.js';
import { failureOf, measuresOf } from '../measures.js';
import type { WorkOrder, WorkReport } from '../worker.js';
import { carriesBasis } from './design.js';

/** An LP's optimum is right within this share of itself, or this much in the models' unit. */
const TOLERANCE = { relative: 1e-5, absolute: 1e-8 };

interface CallOrder extends Omit<WorkOrder, 'communityFile' | 'keep' | 'call'>, Required<Pick<WorkOrder, 'call'>> {
  /** Solves the step 4 that the call starts from, once for all calls in a row that name it. Default: `setup`, each time. */
  before?: Setup;
  signal?: AbortSignal;
  /** Gets the call's record, and that of any second try. */
  onSteps?: (steps: StepRecord[]) => void;
}

/** One call, with what it is built from. */
interface CallContext {
  order: CallOrder;
  problem: Problem;
  /** Starts the clock. */
  start: () => Promise<RecordedRun>;
  /** Solves a step 4 off the clock. */
  prepare: (replayed: Replayed) => Promise<Optimum>;
}

/** Makes calls on one community. As in a whole run, the rows that all models share are built and written out once. */
export function replayer(
  graph: Graph,
  first: Pick<WorkOrder, 'setup' | 'shuffle'>,
): (order: CallOrder) => Promise<WorkReport> {
  const warm = warmedUp(first.setup.templates);
  const callSolver = first.shuffle === undefined ? warm : shuffling(first.shuffle, warm);
  let shared: Problem | undefined;
  let prepared: { by?: Setup; iteration: number; solved: Optimum } | undefined;

  return async (order) => {
    const { name, setup, folder, also, call, signal } = order;
    shared ??= await problemOf(graph, setup, name);
    const problem = { ...shared, variant: (await loadParts(setup)).variant };
    writeText(join(folder, 'legend.csv'), legendCsv(Object.values(problem.axes)));
    const place = { name, folder, keep: 'all', problem, callSolver, signal } as const;
    const prepare: CallContext['prepare'] = async (replayed) => {
      const [by, { iteration }] = [order.before, replayed.state];
      if (by && prepared?.by === by && prepared.iteration === iteration) return prepared.solved;
      const aside = join(folder, 'before');
      const before = await startRun(graph, by ?? setup, { ...place, folder: aside });
      const solved = await before.optimise(levelRequest(problem, replayed.state));
      rmSync(aside, { recursive: true });
      prepared = by && { by, iteration, solved };
      return solved;
    };
    let run: RecordedRun | undefined;
    const start = async (): Promise<RecordedRun> => (run = await startRun(graph, setup, { ...place, also }));
    const context = { order, problem, start, prepare };
    const report = await superviseSwitches(problem, setup, problem.flowBlocks)
      .then(() => STEPS[call.step](context))
      .catch(stopOf);
    const outcome = blameSpread(report, problem);
    if (!run || run.steps.length === 0) return outcome;
    const { steps, peakBytes: solverPeakBytes } = run;
    order.onSteps?.(steps);
    const solver = solverRecordOf(setup.solver, setup.solverOptions);
    const measures = measuresOf({ steps, totals: totalsOf(steps, []), allocation: [], solverPeakBytes, solver });
    const failure = failureOf(steps, outcome.status === 'failed');
    return { ...outcome, failure, measures: { ...measures, cpuSeconds: undefined, checkedBy: 'replay' } };
  };
}

function stopOf(error: unknown): WorkReport {
  if (error instanceof RunStop) return { status: error.status, message: error.message };
  if (error instanceof InputError) return { status: 'failed', message: error.message };
  throw error;
}

const STEPS: Record<CallOrder['call']['step'], (context: CallContext) => Promise<WorkReport>> = {
  async 'min-rate'(context) {
    const { problem, start } = context;
    return checkOptimum(
      context,
      await (await start()).optimise(minRateRequest(problem, initialState(problem))),
      openingState(problem).minRate,
    );
  },

  async throughput(context) {
    const { problem, start } = context;
    const { minRate = 0, throughput } = openingState(problem);
    const state = { ...initialState(problem), minRate };
    return checkOptimum(context, await (await start()).optimise(throughputRequest(problem, state)), throughput);
  },

  async level(context) {
    const { order, problem, start, prepare } = context;
    const [replayed, before] = await replayUpTo(context);
    const last = before && carriesBasis(order.setup) ? solvedLevel(await prepare(before), before.state) : undefined;
    const solved = await (await start()).optimise(levelRequest(problem, replayed.state, last));
    return {
      ...checkOptimum(context, solved, replayed.level),
      point: order.call.isStart ? sparse(solved.point) : undefined,
    };
  },

  async select(context) {
    const { order, problem, start, prepare } = context;
    const [replayed] = await replayUpTo(context);
    const point = order.point ? dense(order.point) : order.call.after ? (await prepare(replayed)).point : undefined;
    return checkRising(
      context,
      await (await start()).solve(selectRequest(problem, atLevel(replayed), point)),
      replayed,
    );
  },
};

/** An iteration, and the one before it. */
function replayUpTo({ order: { setup, call }, problem }: CallContext): Promise<Replayed[]> {
  return superviseSwitches(problem, setup, () => [...replay(problem, call.iteration - 1, call.iteration)].reverse());
}

function checkOptimum({ order: { setup, call }, problem }: CallContext, solved: Optimum, right = NaN): WorkReport {
  const found = optimumOf(solved);
  const sliver = ROUNDING * (openingState(problem).throughput ?? 0);
  if (Math.abs(found - right) <= TOLERANCE.relative * right + TOLERANCE.absolute + sliver) return { status: 'solved' };
  const [theirs, ours] = [found, right].map((value) => rounded(shift(value, -problem.exponent), 9));
  const message = `${setup.solver.name} gives ${theirs} in step ${call.step} of iteration ${call.iteration}, but the optimum is ${ours}`;
  return { status: 'wrong', message };
}

function checkRising({ order: { call, setup }, problem }: CallContext, solved: Solved, replayed: Replayed): WorkReport {
  if (solved.status !== 'optimal' || !solved.point)
    return { status: solved.status === 'time-limit' ? 'timeout' : 'failed', message: solved.report() };
  const found = risingIn({ ...solved, point: solved.point }).filter(Boolean).length;
  const { least, most } = risingOf(problem, replayed);
  if (found >= least && found <= most) return { status: 'solved' };
  const right = least === most ? most : `${least} to ${most}`;
  const message = `${setup.solver.name} lets ${counted(found, 'session')} rise in step select of iteration ${call.iteration}, but the optimum is ${right}`;
  return { status: 'wrong', message };
}
