import { claimedKeys } from './claims.js';
import { runsOf } from './order.js';
import type { RunState } from './outcome.js';
import { entryIn } from './results.js';
import { readStore } from './store.js';
import type { Plan, Result, WorkItem } from './types.js';

export { type Counts, countStates, FAILURES, isFailure, type RunState } from './outcome.js';

export function surveyPlan(folder: string, plan: Plan): { run: WorkItem; state: RunState; result?: Result }[] {
  const [store, claimed] = [readStore(folder), claimedKeys(folder)];
  return runsOf(plan).map((run) => {
    const { status, result } = entryIn(store, run, claimed);
    return { run, state: status, result };
  });
}
