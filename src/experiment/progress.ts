import { sum } from '../support/arrays.js';
import { forecaster } from './forecast.js';
import { runNamer } from './order.js';
import { type Counts, countStates, type RunState } from './outcome.js';
import { entryIn } from './results.js';
import type { Schedule } from './schedule.js';
import { readStore } from './store.js';
import type { Result, WorkItem } from './types.js';
import { byKey, keysOf } from './work.js';

export interface BatchProgress {
  counts: Counts;
  /** Present when a run has just ended. */
  result?: Result;
  /** Where runs are sampled: the calls that were due, and the one that has just ended. */
  calls?: { done: number; total: number; result?: Result };
  secondsLeft?: number;
  /** What to call the run or call that has just ended, with the settings that tell it from the others. */
  name?: string;
}

export interface BatchSummary {
  counts: Counts;
  /** The number of runs that this batch made. */
  made: number;
  /** Where runs are sampled: the number of solver calls that it made for them. */
  calls?: number;
  /** What a budget left undone: its forecast, and the group that comes next, with the budget that this needs. */
  left?: {
    seconds: number;
    next: { community: string; group?: string; repeat: number; isBegun: boolean; budget: number };
  };
}

interface Tracker {
  begin: (item: WorkItem) => void;
  /** `ours` is false for what another process made. */
  end: (item: WorkItem, result: Result, ours: boolean) => void;
  summary: () => BatchSummary;
}

/** Counts the runs in each state while their work is done, and forecasts the rest. */
export function tracker(folder: string, schedule: Schedule, onProgress?: (progress: BatchProgress) => void): Tracker {
  const { plan, store, runs, due, jobs } = schedule;
  const nameOf = runNamer(plan);
  const open = new Map(due.map((item) => [item.key, item]));
  const isOpen = (run: WorkItem): boolean => keysOf(run).some((key) => open.has(key));
  const states = new Map(runs.map((run) => [run, isOpen(run) ? 'missing' : entryIn(store, run).status]));
  const users = byKey(runs.flatMap((run) => keysOf(run).flatMap((key) => (open.has(key) ? { run, key } : []))));
  const counts = countStates([...states.values()]);
  const calls = runs.some(({ design }) => design)
    ? { done: 0, total: due.filter(({ call }) => call).length }
    : undefined;
  const made = { runs: 0, calls: 0 };

  let [secondsLeft, at] = [0, -Infinity];
  const tell = (news: Partial<BatchProgress> = {}): void => {
    // A forecast reads every measurement, so it is not renewed for each of thousands of quick runs.
    if (onProgress && performance.now() - at >= (store.measurements.size + open.size) / 2) {
      const forecast = forecaster([...store.measurements.values()]);
      secondsLeft = sum([...open.values()].map((item) => forecast(item).seconds)) / jobs;
      at = performance.now();
    }
    const isKnown = store.measurements.size > 0 && open.size > 0;
    onProgress?.({ counts, calls, secondsLeft: isKnown ? secondsLeft : undefined, ...news });
  };
  const move = (run: WorkItem, state: RunState): void => {
    counts[states.get(run) as RunState]--;
    counts[state]++;
    states.set(run, state);
  };
  const finish = (run: WorkItem, ours: boolean): void => {
    // Some of its calls may be another shard's.
    const lacking = keysOf(run).filter((key) => !store.measurements.has(key));
    for (const [key, call] of readStore(folder, lacking).measurements) store.measurements.set(key, call);
    const entry = entryIn(store, run);
    move(run, entry.status);
    if (entry.result && ours) made.runs++;
    if (entry.result) tell({ result: entry.result, name: nameOf(entry) });
  };

  return {
    begin({ key }) {
      for (const { run } of users.get(key) ?? []) move(run, 'running');
      tell();
    },
    end({ key, call }, result, ours) {
      open.delete(key);
      if (call && calls) {
        calls.done++;
        if (ours) made.calls++;
        tell({ calls: { ...calls, result }, name: nameOf(result) });
      }
      for (const { run } of users.get(key) ?? []) if (!isOpen(run)) finish(run, ours);
    },
    summary() {
      for (const [run, state] of states) if (state === 'running') move(run, 'missing');
      return { counts, made: made.runs, calls: calls && made.calls };
    },
  };
}
