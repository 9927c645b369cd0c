import { setMaxListeners } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import pLimit from 'p-limit';
import { sum } from '../support/arrays.js';
import { attempt } from './attempt.js';
import { claim } from './claims.js';
import { availableCores } from './host.js';
import { places, readResult } from './store.js';
import { type Counts, countStates, isDue, survey, type Surveyed } from './survey.js';
import type { Plan, PlannedRun, Result, ResultStatus } from './types.js';

export interface BatchProgress {
  counts: Counts;
  /** Present when a run has just ended. */
  result?: Result;
  secondsLeft?: number;
}

export interface ExecuteOptions {
  /** Default: the cores that are really available. */
  jobs?: number;
  /** Runs with these statuses are made again. */
  retry?: readonly ResultStatus[];
  /** Kills the runs under way, keeps the finished ones, and rejects with the signal's reason. */
  signal?: AbortSignal;
  onProgress?: (progress: BatchProgress) => void;
  onWarning?: (message: string) => void;
}

export interface BatchSummary {
  counts: Counts;
  /** The number of runs that this call made. */
  made: number;
}

/** Makes those of `runs` that are missing. Where another process has one, it waits for that to finish or die. */
export async function executeRuns(
  folder: string,
  plan: Plan,
  runs: readonly PlannedRun[],
  options: ExecuteOptions = {},
): Promise<BatchSummary> {
  const all = survey(folder, runs);
  let waiting = all.filter((entry) => isDue(entry, options.retry));
  const jobs = Math.max(1, Math.min(options.jobs ?? availableCores(), waiting.length));
  if (jobs > availableCores())
    options.onWarning?.(`${jobs} jobs share ${availableCores()} cores, so their times will not be comparable.`);
  for (const entry of waiting) {
    if (entry.state === 'damaged')
      options.onWarning?.(`${places.result(folder, entry.run.key)} is damaged; its run is made again.`);
    entry.state = 'missing';
  }
  const fault = new AbortController();
  const signal = options.signal ? AbortSignal.any([options.signal, fault.signal]) : fault.signal;
  setMaxListeners(0, signal);
  const counts = countStates(all.map(({ state }) => state));
  const estimate = estimator(all, jobs);
  let made = 0;

  const move = (entry: Surveyed, state: Surveyed['state'], result?: Result): void => {
    counts[entry.state]--;
    counts[(entry.state = state)]++;
    if (result) entry.result = result;
    options.onProgress?.({ counts, result, secondsLeft: estimate() });
  };

  /** False while another process has the run. */
  async function take(entry: Surveyed): Promise<boolean> {
    const release = claim(folder, entry.run.key);
    if (!release) return false;
    let finished = false;
    try {
      // Another process may have made it since the survey.
      let result = readResult(folder, entry.run.key);
      if (typeof result !== 'object' || result.finished === entry.result?.finished) {
        move(entry, 'running');
        result = await attempt(entry.run, { folder, plan, jobs, signal });
        made++;
      }
      finished = true;
      move(entry, result.status, result);
      return true;
    } finally {
      release(finished);
    }
  }

  const limit = pLimit(jobs);
  const tryRun = (entry: Surveyed): Promise<boolean | void> =>
    limit(() => (signal.aborted ? false : take(entry).catch((error: unknown) => fault.abort(error))));
  while (waiting.length > 0) {
    const done = await Promise.all(waiting.map(tryRun));
    waiting = waiting.filter((_, i) => !done[i]);
    if (waiting.length > 0) await sleep(500, undefined, { signal }).catch(() => undefined);
    signal.throwIfAborted();
  }
  return { counts, made };
}

/** A run is expected to take as long as its earlier repeats, or else as its community's runs, or else as any. */
function estimator(all: readonly Surveyed[], jobs: number): () => number | undefined {
  let [seconds, at] = [undefined as number | undefined, -Infinity];
  return () => {
    // It reads every run, so not for each of thousands of quick ones.
    if (performance.now() - at < all.length / 10) return seconds;
    at = performance.now();
    const groups = ({ run }: Surveyed): string[] => [run.hash, run.info.community.hash, ''];
    const seen = new Map<string, { total: number; count: number }>();
    for (const entry of all) {
      for (const group of entry.result?.wallSeconds ? groups(entry) : []) {
        const { total = 0, count = 0 } = seen.get(group) ?? {};
        seen.set(group, { total: total + (entry.result?.wallSeconds as number), count: count + 1 });
      }
    }
    if (seen.size === 0) return undefined;
    const left = all.filter(({ run, state }) => run.setup && (state === 'missing' || state === 'running'));
    const expected = left.map((entry) => groups(entry).flatMap((group) => seen.get(group) ?? [])[0]);
    return (seconds = sum(expected.map(({ total, count }) => total / count)) / jobs);
  };
}
