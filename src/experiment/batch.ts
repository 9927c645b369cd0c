import { InputError } from '../support/errors.js';
import type { ReadOptions } from '../support/input.js';
import { readArchive, restoreResults, saveArchive } from './archive.js';
import { type BatchProgress, type BatchSummary, type ExecuteOptions, executeRuns } from './execute.js';
import { begunElsewhere } from './hardware.js';
import { planExperiment } from './plan.js';
import { inNodeScratch } from './scratch.js';
import { readPlan, storePlan } from './store.js';
import { type Counts, countStates, dueWork, surveyPlan } from './survey.js';
import type { Plan, Result, Work } from './types.js';
import { chainsOf, workOf } from './work.js';

export interface BatchOptions extends ExecuteOptions, ReadOptions {
  /** The batch's folder. */
  out: string;
  /** A folder of compact results: what it holds is not made again, and what is made is added to it. */
  archive?: string;
  /** Only part `index`, from 1, of `count` parts that together hold every run and call once. */
  shard?: { index: number; count: number };
}

/** A machine that dies loses what is not archived yet, but each save reads every result. */
const SAVE_EVERY_MS = 5 * 60_000;

/** Makes the runs of an experiment file that the folder does not hold yet. */
export async function runBatch(experiment: string, options: BatchOptions): Promise<BatchSummary> {
  const { plan, communities } = await planExperiment(experiment, options);
  const work = shardOf(plan, options.shard);
  const { out, archive, retry, onWarning } = options;
  const archived = openBatch(options, plan, communities);
  const onProgress =
    archive === undefined ? options.onProgress : saving(() => saveArchive(archive, out, plan), options);
  const executeIn = (scratch?: string): Promise<BatchSummary> =>
    executeRuns(out, plan, work, { ...options, scratch, onProgress });
  const execute = (): Promise<BatchSummary> =>
    options.scratch || process.env.FAIRSWARM_SCRATCH ? inNodeScratch(executeIn, options) : executeIn();
  if (archive === undefined) return execute();
  const due = dueWork(out, plan, work, retry).map(({ run }) => run);
  for (const name of begunElsewhere(due, archived))
    onWarning?.(`${archive} has runs of ${name} from other hardware, which will not be paired with those made here.`);
  try {
    return await execute();
  } finally {
    saveArchive(archive, out, plan);
  }
}

/** Passes the progress on, and saves when that is due. */
function saving(save: () => void, { onProgress }: ExecuteOptions): (progress: BatchProgress) => void {
  let saved = Date.now();
  return (progress) => {
    if (Date.now() - saved >= SAVE_EVERY_MS) {
      save();
      saved = Date.now();
    }
    onProgress?.(progress);
  };
}

/** Readies a batch's folder, and returns the archive's results, which the folder then has too. */
export function openBatch({ out, archive }: BatchOptions, plan: Plan, communities: Map<string, string>): Result[] {
  const archived = readArchive(archive, out);
  storePlan(out, plan, communities);
  restoreResults(out, archived);
  return archived;
}

/** Shards go by the experiment alone, not by what is finished, so that they agree whenever they start. */
export function shardOf(
  plan: Plan,
  { index, count }: NonNullable<BatchOptions['shard']> = { index: 1, count: 1 },
): Work[] {
  if (!(Number.isInteger(index) && index >= 1 && index <= count))
    throw new InputError(`shard ${index}/${count}: shards are numbered from 1 to ${count}`);
  return chainsOf(workOf(plan))
    .filter((_, i) => i % count === index - 1)
    .flat();
}

/** How many of a batch's runs are in each state. */
export function batchStatus(folder: string): Counts {
  return countStates(surveyPlan(folder, readPlan(folder)).map(({ state }) => state));
}
