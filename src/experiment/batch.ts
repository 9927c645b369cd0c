import { InputError } from '../support/errors.js';
import type { ReadOptions } from '../support/input.js';
import { type BatchSummary, type ExecuteOptions, executeRuns } from './execute.js';
import { planExperiment } from './plan.js';
import { readPlan, storePlan } from './store.js';
import { type Counts, countStates, surveyPlan } from './survey.js';
import type { Plan, Work } from './types.js';
import { chainsOf, workOf } from './work.js';

export interface BatchOptions extends ExecuteOptions, ReadOptions {
  /** The batch's folder. */
  out: string;
  /** Only part `index`, from 1, of `count` parts that together hold every run and call once. */
  shard?: { index: number; count: number };
}

/** Makes the runs of an experiment file that the folder does not hold yet. */
export async function runBatch(experiment: string, options: BatchOptions): Promise<BatchSummary> {
  const { plan, communities } = await planExperiment(experiment, options);
  const work = shardOf(plan, options.shard);
  storePlan(options.out, plan, communities);
  return executeRuns(options.out, plan, work, options);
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
