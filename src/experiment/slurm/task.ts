import { spawnSync } from 'node:child_process';
import { dirname, resolve } from 'node:path';
import { findSolver, isFound } from '../../solvers/find.js';
import { nameWithVersion } from '../../solvers/versions.js';
import { InputError, WorkError } from '../../support/errors.js';
import { writeText } from '../../support/files.js';
import { archiving } from '../batch.js';
import { execute, type ExecuteOptions } from '../execute.js';
import { FAILURES } from '../outcome.js';
import { thisProcess } from '../owner.js';
import type { BatchSummary } from '../progress.js';
import { scheduleOf } from '../schedule.js';
import { inNodeScratch } from '../scratch.js';
import { readPlan, readStore } from '../store.js';
import { METHOD, type WorkItem } from '../types.js';
import { withStarts, workOf } from '../work.js';
import { inSubmission, readSubmission } from './submission.js';

/** What one task of an array does, on its node. */
export async function runTask(folder: string, index: number, options: ExecuteOptions): Promise<BatchSummary> {
  const submission = readSubmission(folder);
  const keys = submission?.tasks.at(index);
  if (!submission || !keys) throw new InputError(`${folder}: no submission with a task ${index}`);
  process.once('SIGUSR2', () => noteWarning(inSubmission.warning(folder, index)));
  const batch = dirname(dirname(resolve(folder)));
  const plan = readPlan(folder);
  const items = new Map(workOf(plan).map((item) => [item.key, item]));
  const own = keys.flatMap((key) => items.get(key) ?? []);
  const work = withStarts(plan, own);
  if (work.some(({ info }) => info.method !== METHOD))
    throw new WorkError(
      'the batch was submitted with a release of fairswarm that times runs differently; submit it again',
    );

  const { replaces, archive } = submission;
  const store = readStore(
    batch,
    work.map(({ key }) => key),
  );
  // A task may run twice, as when its node fails, and must then not repeat a retry that it has made already.
  const open = work.filter(({ key }) => {
    const result = store.measurements.get(key);
    return !result || result.finished === replaces[key];
  });
  const schedule = scheduleOf(plan, open, store, { retry: FAILURES, jobs: 1 });
  const executeIn = async (scratch: string): Promise<BatchSummary> => {
    // Looking for a solver needs the folder for temporary files, which may work only from here on.
    await requireSolvers(work);
    return execute(batch, schedule, { ...options, scratch });
  };
  return archiving(schedule, { ...options, archive }, () => inNodeScratch(executeIn, options));
}

/** Notes that the task's time ran short. Some sites send the same signal before they preempt a job. */
function noteWarning(file: string): void {
  const { stdout } = spawnSync('scontrol', ['show', 'job', thisProcess().task ?? ''], {
    encoding: 'utf8',
    timeout: 10_000,
  });
  if (!/PreemptTime=\d/.test(stdout)) writeText(file, '');
}

/** A result is keyed by the solver's version and build, so a node with another must not make it. */
async function requireSolvers(work: readonly WorkItem[]): Promise<void> {
  const solvers = new Map(work.flatMap(({ setup }) => (setup ? [[setup.solver.name, setup.solver] as const] : [])));
  for (const solver of solvers.values()) {
    const found = await findSolver(solver);
    if (isFound(found) && found.version === solver.version && found.build === solver.build) continue;
    const here = 'reason' in found ? found.reason : `it is ${found.version} (build ${found.build})`;
    throw new WorkError(
      `the batch was planned with ${nameWithVersion(solver)} (build ${solver.build}), but on this node ${here}; see the set-up lines of the experiment`,
    );
  }
}
