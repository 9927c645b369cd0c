import { groupBy, sum } from '../support/arrays.js';
import type { BatchSummary } from './execute.js';
import { forecaster } from './forecast.js';
import { settleRun } from './sampling/settle.js';
import { type Counts, countStates, type RunState, survey, type Surveyed } from './survey.js';
import type { Plan, Result, Work } from './types.js';
import { keysOf, runsBehind } from './work.js';

export interface BatchProgress {
  counts: Counts;
  /** Present when a run has just ended. */
  result?: Result;
  /** Where runs are sampled: the calls that were due, and the one that has just ended. */
  calls?: { done: number; total: number; result?: Result };
  secondsLeft?: number;
}

export interface Tracker {
  begin: (unit: Work) => void;
  /** `ours` is false for what another process made. */
  end: (unit: Work, result: Result, ours: boolean) => void;
  summary: () => BatchSummary;
}

/** Follows the runs while their work is done, and stores a sampled run's result when its last call ends. */
export function tracker(
  folder: string,
  plan: Plan,
  work: readonly Work[],
  due: readonly Surveyed[],
  jobs: number,
  onProgress?: (progress: BatchProgress) => void,
): Tracker {
  const runs = survey(folder, runsBehind(plan, work));
  const open = new Map(due.map(({ run }) => [run.key, run]));
  const waitsFor = new Map(runs.map((entry) => [entry, new Set(keysOf(entry.run).filter((key) => open.has(key)))]));
  const users = groupBy(
    [...waitsFor].flatMap(([entry, keys]) => [...keys].map((key) => ({ entry, key }))),
    ({ key }) => key,
  );
  for (const [entry, keys] of waitsFor) if (keys.size > 0) entry.state = 'missing';
  const counts = countStates(runs.map(({ state }) => state));
  const calls = work.some(({ call }) => call)
    ? { done: 0, total: due.filter(({ run }) => run.call).length }
    : undefined;
  const known = (calls ? survey(folder, work) : runs).flatMap(({ result }) => result ?? []);
  const made = { runs: 0, calls: 0 };

  let [secondsLeft, at] = [0, -Infinity];
  const tell = (news: Partial<BatchProgress> = {}): void => {
    // A forecast reads all the work, so not for each of thousands of quick runs.
    if (onProgress && performance.now() - at >= work.length / 10) {
      const forecast = forecaster(known);
      secondsLeft = sum([...open.values()].map((unit) => forecast(unit).seconds)) / jobs;
      at = performance.now();
    }
    onProgress?.({ counts, calls, secondsLeft: known.length > 0 && open.size > 0 ? secondsLeft : undefined, ...news });
  };
  const move = (entry: Surveyed, state: RunState): void => {
    counts[entry.state]--;
    counts[(entry.state = state)]++;
  };
  const finish = (entry: Surveyed, result: Result, ours: boolean): void => {
    move(entry, result.status);
    if (ours) made.runs++;
    tell({ result });
  };
  /** Some of its calls may be another shard's, and then it is left to whoever ends them. */
  const settle = (entry: Surveyed): void => {
    const settled = settleRun(folder, entry.run);
    if (!settled) move(entry, entry.result?.status ?? 'missing');
    else if (settled.isNew || entry.state !== settled.result.status) finish(entry, settled.result, settled.isNew);
  };
  for (const [entry, keys] of waitsFor) if (entry.run.design && keys.size === 0) settle(entry);

  return {
    begin({ key }) {
      for (const { entry } of users.get(key) ?? []) move(entry, 'running');
      tell();
    },
    end({ key, call }, result, ours) {
      open.delete(key);
      known.push(result);
      if (call && calls) {
        calls.done++;
        if (ours) made.calls++;
        tell({ calls: { ...calls, result } });
      }
      for (const { entry } of users.get(key) ?? []) {
        const keys = waitsFor.get(entry);
        keys?.delete(key);
        if (!call) finish(entry, result, ours);
        else if (keys?.size === 0) settle(entry);
      }
    },
    summary: () => ({ counts, made: made.runs, calls: calls && made.calls }),
  };
}
