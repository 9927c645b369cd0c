import { claimedKeys } from './claims.js';
import { runsOf } from './order.js';
import { readResult, storedKeys } from './store.js';
import type { Plan, PlannedRun, Result, ResultStatus } from './types.js';

export type RunState = ResultStatus | 'running' | 'damaged' | 'missing';

export interface Surveyed {
  run: PlannedRun;
  state: RunState;
  result?: Result;
}

/** The statuses that count as gone wrong, and that can be retried. */
export const FAILURES = ['wrong', 'timeout', 'out-of-memory', 'failed'] as const;

export function isFailure(state: RunState): boolean {
  return (FAILURES as readonly string[]).includes(state);
}

/** Where each of some runs stands. */
export function survey(folder: string, runs: readonly PlannedRun[]): Surveyed[] {
  const claimed = claimedKeys(folder);
  const stored = storedKeys(folder);
  return runs.map((run) => {
    const found = stored.has(run.key) ? readResult(folder, run.key) : undefined;
    const result = typeof found === 'object' ? found : undefined;
    return {
      run,
      result,
      state: claimed.has(run.key) ? 'running' : (result?.status ?? (found ? 'damaged' : 'missing')),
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

/** Whether a run has yet to be made, or made again. */
export function isDue({ result }: Surveyed, retry: readonly ResultStatus[] = []): boolean {
  return !result || retry.includes(result.status);
}
