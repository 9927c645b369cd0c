import { setMaxListeners } from 'node:events';
import { dirname } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { distinct } from '../support/arrays.js';
import { printable } from '../support/words.js';
import { attempt } from './attempt.js';
import { claim, claimsIn, lookAfresh } from './claims.js';
import { availableCores } from './host.js';
import { type BatchProgress, tracker } from './progress.js';
import { type Caller, caller } from './sampling/caller.js';
import { places, readResult } from './store.js';
import { type Counts, dueWork, type Surveyed } from './survey.js';
import type { Plan, ResultStatus, Work } from './types.js';
import { withStarts } from './work.js';

export type { BatchProgress } from './progress.js';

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

export interface BatchSummary {
  counts: Counts;
  /** The number of runs that this call made. */
  made: number;
  /** Where runs are sampled: the number of solver calls that it made for them. */
  calls?: number;
}

/** How long to wait before asking again for work that another process has. */
const PATIENCE_MS = 500;

/** Makes what is missing of some work. Where another process has a part, it waits for that to finish or die. */
export async function executeRuns(
  folder: string,
  plan: Plan,
  work: readonly Work[],
  options: ExecuteOptions = {},
): Promise<BatchSummary> {
  const due = dueWork(folder, plan, withStarts(plan, work), options.retry);
  const jobs = Math.max(1, Math.min(options.jobs ?? availableCores(), due.length));
  if (jobs > availableCores())
    options.onWarning?.(`${jobs} jobs share ${availableCores()} cores, so their times will not be comparable.`);
  for (const { run } of due.filter(({ state }) => state === 'damaged'))
    options.onWarning?.(
      `${places.result(folder, run.key)} is damaged; its ${run.call ? 'call' : 'run'} is made again.`,
    );
  const fault = new AbortController();
  const signal = options.signal ? AbortSignal.any([options.signal, fault.signal]) : fault.signal;
  setMaxListeners(0, signal);
  const progress = tracker(folder, plan, work, due, jobs, options.onProgress);

  /** False while another process has it. */
  async function take({ run: unit, result: old }: Surveyed, own: Caller): Promise<boolean> {
    const release = claim(folder, unit.key);
    if (!release) return false;
    let finished = false;
    try {
      // Another process may have made it since the survey.
      lookAfresh(dirname(places.result(folder, unit.key)));
      const found = readResult(folder, unit.key);
      const theirs = typeof found === 'object' && found.finished !== old?.finished ? found : undefined;
      if (!theirs) progress.begin(unit);
      const result =
        theirs ?? (await attempt(unit, { folder, plan, jobs, caller: own, scratch: options.scratch, signal }));
      if (!result) return false;
      finished = true;
      progress.end(unit, result, !theirs);
      return true;
    } finally {
      release(finished);
    }
  }

  const open = new Map(due.map((entry) => [entry.run.key, { entry, notBefore: 0 }]));
  let changed = waker();
  const next = (): { entry: Surveyed; notBefore: number } | undefined => {
    for (const item of open.values())
      if (item.notBefore <= performance.now() && !open.has(item.entry.run.call?.after ?? '')) return item;
    return undefined;
  };
  let hasWaited = false;
  /** Said once, since it may take minutes to learn that a process on another host is dead. */
  function explainWait(): void {
    if (hasWaited || [...open.values()].some(({ notBefore }) => notBefore === Infinity)) return;
    const hosts = distinct(claimsIn(folder).flatMap(({ key, owner }) => (owner && open.has(key) ? [owner.host] : [])));
    hasWaited = hosts.length > 0;
    if (hasWaited) options.onWarning?.(`Waiting for work that is claimed on ${printable(hosts.join(', '))}.`);
  }
  async function job(): Promise<void> {
    const own = caller();
    try {
      while (open.size > 0 && !signal.aborted) {
        const item = next();
        if (!item) {
          explainWait();
          await sleep(PATIENCE_MS, undefined, { signal: changed.signal }).catch(() => undefined);
          continue;
        }
        item.notBefore = Infinity;
        if (await take(item.entry, own)) {
          open.delete(item.entry.run.key);
          changed.abort();
          changed = waker();
        } else item.notBefore = performance.now() + PATIENCE_MS;
      }
    } catch (error) {
      fault.abort(error);
    } finally {
      own.close();
    }
  }
  await Promise.all(Array.from({ length: jobs }, job));
  signal.throwIfAborted();
  return progress.summary();
}

/** Wakes the jobs that have nothing to do, however many they are. */
function waker(): AbortController {
  const controller = new AbortController();
  setMaxListeners(0, controller.signal);
  return controller;
}
