import { join } from 'node:path';
import type { Reached } from '../run/checkpoint-files.js';
import { describeError } from '../support/errors.js';
import { begunIn } from './checkpoints.js';
import { lockedKeys } from './locks.js';
import { infoOf, runNamer, runsOf } from './order.js';
import { type Counts, countStates, isFailure, type RunState } from './outcome.js';
import { entryIn } from './results.js';
import { activeTasks, pendingReasons } from './slurm/queue.js';
import { places, readPlan, readStore } from './store.js';
import type { Result, RunInfo } from './types.js';
import { keysOf, workOf } from './work.js';

interface Status {
  counts: Counts;
  /** The number of missing runs that Slurm has in its queue. */
  queued: number;
  /** The unfinished runs that have a checkpoint, the one with the most time left first. */
  begun: (Reached & { key: string; name: string; state: RunState })[];
  /** Why their tasks are pending. */
  reasons: string[];
  /** The number of finished runs whose time is only a lower bound. */
  bounds: number;
  troubles: (RunInfo &
    Pick<Result, 'message' | 'failure'> & { name: string; state: RunState; cause: string; files: string })[];
  /** A sampled run is missing until its last call, so only the calls show how far a batch has come. */
  calls?: { done: number; total: number };
}

/** What `status` shows. */
export async function statusOf(folder: string, onWarning: (message: string) => void): Promise<Status> {
  const plan = readPlan(folder);
  const [runs, store, locked, nameOf] = [runsOf(plan), readStore(folder), lockedKeys(folder), runNamer(plan)];
  const entries = runs.map((run) => ({ run, ...entryIn(store, run, locked) }));
  const tasks = await activeTasks(folder).catch(
    (error: unknown) => void onWarning(`Slurm's queue is unknown: ${describeError(error)}`),
  );
  const inQueue = new Set(tasks?.flatMap(({ keys }) => keys));
  const troubles = entries.flatMap(({ run, status: state, outcome, result }) => {
    if (!isFailure(state) && state !== 'damaged') return [];
    const { message, failure, folder: kept } = result ?? {};
    const cause = 'cause' in outcome ? outcome.cause : 'the next batch makes it again';
    const files = kept
      ? join(folder, kept, failure?.folder ?? '')
      : result
        ? 'its files were not kept; batch --retry-failed makes it again, and keeps them'
        : places.result(folder, keysOf(run).find((key) => store.damaged.has(key)) ?? run.key);
    return { ...infoOf(run), name: nameOf(infoOf(run)), state, cause, message: message ?? cause, failure, files };
  });
  const checkpoints = begunIn(folder);
  const begun = entries.flatMap(({ run, status: state, result }) => {
    const reached = checkpoints.get(run.key);
    return reached && (!result || locked.has(run.key))
      ? { key: run.key, name: nameOf(infoOf(run)), state, ...reached }
      : [];
  });
  const missing = entries.filter(({ status }) => status === 'missing');
  const calls = workOf(plan).filter(({ call }) => call);
  const done = calls.filter(({ key }) => store.measurements.has(key)).length;
  return {
    counts: countStates(entries.map(({ status }) => status)),
    queued: missing.filter(({ run }) => keysOf(run).some((key) => inQueue.has(key))).length,
    begun: begun.sort((a, b) => (b.secondsLeft ?? 0) - (a.secondsLeft ?? 0)),
    reasons: pendingReasons(tasks ?? []),
    bounds: entries.filter(({ outcome }) => outcome.kind === 'censored' && outcome.limit === 'call').length,
    troubles,
    calls: calls.length > 0 ? { done, total: calls.length } : undefined,
  };
}
