import { claimedKeys } from './claims.js';
import { runsOf } from './order.js';
import { readResult, storedKeys } from './store.js';
import type { Plan, Result, ResultStatus, Work } from './types.js';
import { keysOf, runsBehind } from './work.js';

export type RunState = ResultStatus | 'running' | 'damaged' | 'missing';

export interface Surveyed {
  run: Work;
  state: RunState;
  result?: Result;
}

/** The statuses that count as gone wrong, and that can be retried. */
export const FAILURES = ['wrong', 'timeout', 'out-of-memory', 'failed'] as const;

export function isFailure(state: RunState): boolean {
  return (FAILURES as readonly string[]).includes(state);
}

/** Where each of some runs or calls stands. */
export function survey(folder: string, runs: readonly Work[]): Surveyed[] {
  const claimed = claimedKeys(folder);
  const stored = storedKeys(folder);
  const calls = storedKeys(folder, 'calls');
  const isUnderWay = (run: Work, result?: Result): boolean =>
    !(run.design && result) && keysOf(run).some((key) => claimed.has(key));
  return runs.map((run) => {
    const found = (run.call ? calls : stored).has(run.key) ? readResult(folder, run.key) : undefined;
    const result = typeof found === 'object' ? found : undefined;
    return {
      run,
      result,
      state: isUnderWay(run, result) ? 'running' : (result?.status ?? (found ? 'damaged' : 'missing')),
    };
  });
}

export function surveyPlan(folder: string, plan: Plan): Surveyed[] {
  return survey(folder, runsOf(plan));
}

export type Counts = Record<RunState | 'total', number>;

export function countStates(states: readonly RunState[]): Counts {
  const counts = {
    total: states.length,
    solved: 0,
    estimated: 0,
    wrong: 0,
    timeout: 0,
    'out-of-memory': 0,
    failed: 0,
    unsupported: 0,
    running: 0,
    damaged: 0,
    missing: 0,
  };
  for (const state of states) counts[state]++;
  return counts;
}

/** Whether a run or call has yet to be made, or made again. A lower bound is the timeout of a sampled run. */
export function isDue({ result }: Pick<Surveyed, 'result'>, retry: readonly ResultStatus[] = []): boolean {
  return !result || retry.includes(result.status) || (result.sample?.lowerBound === true && retry.includes('timeout'));
}

/** What is left to do of some work, in its order. A call is needed only while a run waits for it. */
export function dueWork(
  folder: string,
  plan: Plan,
  work: readonly Work[],
  retry?: readonly ResultStatus[],
): Surveyed[] {
  const due = (some: readonly Work[]): Surveyed[] => survey(folder, some).filter((entry) => isDue(entry, retry));
  const sampled = runsBehind(plan, work).filter(({ design }) => design);
  const needed = new Set(due(sampled).flatMap(({ run }) => keysOf(run)));
  return due(work.filter(({ key, call }) => !call || needed.has(key)));
}
