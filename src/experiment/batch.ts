import { existsSync } from 'node:fs';
import { distinct } from '../support/arrays.js';
import { startStopwatch } from '../support/clock.js';
import { describeError, InputError } from '../support/errors.js';
import type { ReadOptions } from '../support/input.js';
import { counted } from '../support/words.js';
import { addToArchive } from './archive.js';
import { executeWithin, fittingChains } from './budget.js';
import { strayCheckpoints } from './checkpoints.js';
import { lockedKeys } from './locks.js';
import { execute, type ExecuteOptions } from './execute.js';
import { describeHost, hardwareOf } from './host.js';
import { memoryWarning } from './memory.js';
import { runsOf } from './order.js';
import { type Counts, countStates } from './outcome.js';
import { checkBatchOutputs } from './outputs.js';
import { planExperiment, type Planned } from './plan.js';
import type { BatchSummary } from './progress.js';
import { entryIn } from './results.js';
import { openStore, restoreArchived, type Schedule, scheduleOf, shardOf } from './schedule.js';
import { inNodeScratch, needsScratch } from './scratch.js';
import { places, readPlan, readStore, type Store, storePlan } from './store.js';
import type { WorkItem } from './types.js';
import { keysOf } from './work.js';

export interface BatchOptions extends Omit<ExecuteOptions, 'scratch'>, ReadOptions {
  /** The batch's folder. */
  out: string;
  /** A folder of compact results: what it holds is not made again, and what is made is added to it. */
  archive?: string;
  /** Only part `index`, from 1, of `count` parts that together hold every run and call once. */
  shard?: { index: number; count: number };
  /** Only the parts of the experiment that have this `group`. */
  group?: string;
  /** Seconds, planning included. The cheapest communities come first, each with all its variants and solvers. */
  budget?: number;
}

/** A machine that dies loses what is not archived yet, but each save reads the whole archive. */
const SAVE_EVERY_MS = 5 * 60_000;

export interface Batch extends Planned {
  /** The runs and calls of the shard or group, finished or not. */
  work: WorkItem[];
  store: Store;
}

/** The first step of a local batch, a dry run and a submission: it reads and checks all, and writes nothing. */
export async function openBatch(experiment: string, options: Partial<BatchOptions>): Promise<Batch> {
  const planned = await planExperiment(experiment, options);
  const batch = { ...planned, work: shardOf(planned.plan, options), store: openStore(options) };
  checkBatchOutputs(planned, options);
  return batch;
}

/** Gives the batch's folder the plan, and what only the archive had. */
export function storeBatch({ plan, communities, store }: Batch, { out, archive }: BatchOptions): void {
  storePlan(out, plan, communities);
  if (archive !== undefined) restoreArchived(out, plan, store);
}

/** Makes the runs of an experiment file that the folder does not hold yet. */
export async function runBatch(experiment: string, options: BatchOptions): Promise<BatchSummary> {
  if (!needsScratch(places.work(options.out, ''))) return runIn(experiment, options);
  // Planning looks for solvers, which needs the folder for temporary files that this may have to repair.
  return inNodeScratch((scratch) => runIn(experiment, { ...options, scratch }), options);
}

async function runIn(experiment: string, options: BatchOptions & ExecuteOptions): Promise<BatchSummary> {
  const { out, budget, onWarning } = options;
  if (budget !== undefined && !(budget > 0)) throw new InputError(`budget: must be above 0, found ${budget}`);
  const stopwatch = await startStopwatch();
  const batch = await openBatch(experiment, options);
  storeBatch(batch, options);
  const schedule = scheduleOf(batch.plan, batch.work, batch.store, options);
  for (const warning of warningsOn(schedule, options)) onWarning?.(warning);
  const crowded = memoryWarning(schedule, budget === undefined ? schedule.chains : fittingChains(budget, schedule));
  if (crowded) onWarning?.(crowded);
  return archiving(schedule, options, async () => {
    if (budget === undefined) return execute(out, schedule, options);
    // The start of the program and the last save take some of the budget too.
    const spare = Math.min(5, budget / 50);
    return executeWithin(budget - spare - (await stopwatch()).seconds, out, schedule, options);
  });
}

/** Adds the measurements to the archive, if there is one: now and then during `work`, and however that ends. */
export async function archiving<Value>(
  { plan, store }: Pick<Schedule, 'plan' | 'store'>,
  { archive, onWarning }: Partial<BatchOptions>,
  work: () => Promise<Value>,
): Promise<Value> {
  if (archive === undefined) return work();
  const save = (): Promise<void> => addToArchive(archive, plan, store, onWarning);
  const warn = (error: unknown): void => onWarning?.(`The archive could not be saved: ${describeError(error)}`);
  const timer = setInterval(() => void save().catch(warn), SAVE_EVERY_MS);
  try {
    const value = await work().catch(async (error: unknown) => {
      await save().catch(warn);
      throw error;
    });
    await save();
    return value;
  } finally {
    clearInterval(timer);
  }
}

function warningsOn({ plan, store, runs, due }: Schedule, { out, archive }: BatchOptions): string[] {
  const here = hardwareOf(describeHost());
  const timed = [...store.measurements.values()].filter(({ status }) => status !== 'unsupported');
  const foreign = new Set(timed.filter(({ host }) => hardwareOf(host) !== here).map(({ community }) => community.hash));
  const begun = due.filter(({ setup, info }) => setup && foreign.has(info.community.hash));
  const warnings = distinct(begun.map(({ info }) => info.community.name)).map(
    (name) =>
      `${archive ?? out} has runs of ${name} from other hardware, which will not be paired with those made here.`,
  );
  const dueKeys = new Set(due.map(({ key }) => key));
  const lacksFiles = (key: string): boolean =>
    store.measurements.has(key) && !dueKeys.has(key) && !existsSync(places.work(out, key));
  const keeps = plan.keep === 'all' || plan.keep === 'last';
  const bare = keeps ? runs.filter((run) => run.setup && keysOf(run).some(lacksFiles)).length : 0;
  if (bare > 0)
    warnings.push(
      `The files of ${counted(bare, 'finished run')} were not kept, and "keep" does not repeat a run. To get them, give a new --out and no --archive, or make one run with fairswarm solve.`,
    );
  return [...warnings, ...strayCheckpoints(out, plan)];
}

/** How many of a batch's runs are in each state. */
export function batchStatus(folder: string): Counts {
  const [runs, store, locked] = [runsOf(readPlan(folder)), readStore(folder), lockedKeys(folder)];
  return countStates(runs.map((run) => entryIn(store, run, locked).status));
}
