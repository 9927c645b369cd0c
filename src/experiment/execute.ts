import { setMaxListeners } from 'node:events';
import { dirname } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { distinct } from '../support/arrays.js';
import { printable } from '../support/words.js';
import { attempt } from './attempt.js';
import { busyWarning } from './busy.js';
import { lock, locksIn, refreshNfsCache } from './locks.js';
import { jobQueue } from './memory.js';
import { type BatchProgress, type BatchSummary, tracker } from './progress.js';
import { availableCores } from './host.js';
import type { Schedule } from './schedule.js';
import { places, readResult } from './store.js';
import type { ResultStatus, WorkItem } from './types.js';
import { type Worker, worker } from './worker.js';

export interface ExecuteOptions {
  /** Default: the cores that are really available. */
  jobs?: number;
  /** Runs and calls with these statuses are made again. */
  retry?: readonly ResultStatus[];
  /** Kills the work under way, keeps what is finished, and rejects with the signal's reason. */
  signal?: AbortSignal;
  /** A folder for model files, from which those that are kept move to the batch's. */
  scratch?: string;
  onProgress?: (progress: BatchProgress) => void;
  onWarning?: (message: string) => void;
}

/** How long to wait before asking again for work that another process has. */
const POLL_MS = 500;

/** What a time budget adds. Work that may not start, or is killed when the time is up, stays missing. */
interface Gate {
  mayStart: (chain: readonly WorkItem[]) => Promise<boolean>;
  timeUp: AbortSignal;
}

/** Makes the work that is due. Where another process has a part, it waits for that to finish or die. */
export async function execute(
  folder: string,
  schedule: Schedule,
  options: ExecuteOptions = {},
  gate?: Gate,
): Promise<BatchSummary> {
  const { plan, store, due, chains, jobs } = schedule;
  const { scratch, onWarning } = options;
  if (jobs > availableCores())
    onWarning?.(`${jobs} jobs share ${availableCores()} cores, so their times will not be comparable.`);
  for (const { key, call } of due.filter(({ key }) => store.damaged.has(key)))
    onWarning?.(`${places.result(folder, key)} is damaged; its ${call ? 'call' : 'run'} is made again.`);
  const fault = new AbortController();
  const signal = AbortSignal.any([options.signal, fault.signal, gate?.timeUp].filter((each) => each !== undefined));
  setMaxListeners(0, signal);
  const progress = tracker(folder, schedule, options.onProgress);

  /** False while another process has it. */
  async function make(item: WorkItem, own: Worker): Promise<boolean> {
    const release = lock(folder, item.key);
    if (!release) return false;
    let finished = false;
    try {
      // Another process may have made it since the store was read.
      refreshNfsCache(dirname(places.result(folder, item.key)));
      const [old, found] = [store.measurements.get(item.key), readResult(folder, item.key)];
      const theirs = typeof found === 'object' && found.finished !== old?.finished ? found : undefined;
      if (!theirs) progress.begin(item);
      const result = theirs ?? (await attempt(item, { folder, plan, jobs, worker: own, old, scratch, signal }));
      if (!result) return false;
      finished = true;
      store.measurements.set(item.key, result);
      progress.end(item, result, !theirs);
      return true;
    } finally {
      release(finished);
    }
  }

  // A worker that has no work still holds the rows of its last.
  const limit = jobQueue(schedule, () => idle.forEach(({ close }) => close()));
  const idle = Array.from({ length: jobs }, () => worker(jobs < availableCores(), onWarning));
  /** Returns what is left of the chain, from the first item that another process has. */
  async function makeInOrder(chain: readonly WorkItem[]): Promise<readonly WorkItem[]> {
    const own = idle.pop() as Worker;
    try {
      if (signal.aborted || (await gate?.mayStart(chain)) === false) return [];
      for (const [i, item] of chain.entries()) if (signal.aborted || !(await make(item, own))) return chain.slice(i);
    } catch (error) {
      if (!signal.aborted) fault.abort(error);
    } finally {
      idle.push(own);
    }
    return [];
  }

  let hasWaited = false;
  /** Said once, since it may take minutes to learn that a process on another host is dead. */
  function explainWait({ key }: WorkItem): void {
    const hosts = distinct(locksIn(folder).flatMap((held) => (held.key === key && held.owner?.host) || []));
    hasWaited = hosts.length > 0;
    if (hasWaited) onWarning?.(`Waiting for work that is claimed on ${printable(hosts.join(', '))}.`);
  }
  await Promise.all(
    chains.map(async (chain) => {
      for (let left = await limit(makeInOrder, chain); left.length > 0 && !signal.aborted;) {
        await sleep(POLL_MS);
        if (!hasWaited && idle.length === jobs) explainWait(left[0]);
        left = await limit(makeInOrder, left);
      }
    }),
  ).finally(() => idle.forEach(({ close }) => close()));
  for (const stop of [options.signal, fault.signal]) stop?.throwIfAborted();
  const busy = busyWarning(due.map(({ key }) => store.measurements.get(key)));
  if (busy) onWarning?.(busy);
  return progress.summary();
}
