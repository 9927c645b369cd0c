import { dirname, resolve } from 'node:path';
import { reachedIn } from '../../run/checkpoint-files.js';
import { changeOfSolver } from '../../run/pairing.js';
import { describeError, InputError, WorkError } from '../../support/errors.js';
import { writeText } from '../../support/files.js';
import { archiving } from '../batch.js';
import { execute, type ExecuteOptions } from '../execute.js';
import { FAILURES } from '../outcome.js';
import type { BatchSummary } from '../progress.js';
import { scheduleOf } from '../schedule.js';
import { inNodeScratch } from '../scratch.js';
import { places, readPlan, readStore } from '../store.js';
import { METHOD, type WorkItem } from '../types.js';
import { withStarts, workOf } from '../work.js';
import { beforeTimeIsUp, dropInheritedMemory, ownJob, requeue } from './own-job.js';
import { inSubmission, readSubmission } from './submission.js';

/** What one task of an array does, on its node. It has no summary if it ran short of time and requeued itself. */
export async function runTask(
  folder: string,
  index: number,
  options: ExecuteOptions,
): Promise<BatchSummary | undefined> {
  const submission = readSubmission(folder);
  const keys = submission?.tasks.at(index);
  if (!submission || !keys) throw new InputError(`${folder}: no submission with a task ${index}`);
  const ending = new AbortController();
  process.once('SIGUSR2', () => ending.abort());
  const signal = AbortSignal.any([ending.signal, ...(options.signal ? [options.signal] : [])]);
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
    return execute(batch, schedule, { ...options, scratch, signal });
  };
  const callsOf = (key: string): number => reachedIn(places.checkpoint(batch, key))?.calls ?? 0;
  const before = open.map(({ key }) => ({ key, result: store.measurements.get(key), calls: callsOf(key) }));
  const job = await ownJob();
  dropInheritedMemory(job);
  const cancel = beforeTimeIsUp(job, () => ending.abort());
  try {
    return await archiving(schedule, { ...options, archive }, () => inNodeScratch(executeIn, options));
  } catch (error) {
    if (!ending.signal.aborted || error !== signal.reason) throw error;
  } finally {
    cancel();
  }
  const advanced = before.some(
    ({ key, result, calls }) => store.measurements.get(key) !== result || callsOf(key) > calls,
  );
  await goOnLater(advanced, inSubmission.warning(folder, index));
  return undefined;
}

/** Requeues a task that has stopped before its end. If it cannot, it leaves `note`, so that the next one gets more time. */
async function goOnLater(advanced: boolean, note: string): Promise<void> {
  const { JobState = 'RUNNING', PreemptTime = '' } = await ownJob();
  // Slurm would bring back even a job that has just been cancelled.
  if (JobState !== 'RUNNING') throw new WorkError(`the task stopped, and its job is ${JobState}`);
  const refusal = advanced ? await requeue().catch(describeError) : 'it finished no solver call';
  if (!refusal) return;
  // Some sites send the same signal before they preempt a job.
  const preempted = /^\d/.test(PreemptTime);
  if (!preempted) writeText(note, '');
  throw new WorkError(`the task ${preempted ? 'was preempted' : 'ran out of time'}, and is not requeued: ${refusal}`);
}

/** A result is keyed by the solver's version and build, so a node with another must not make it. */
async function requireSolvers(work: readonly WorkItem[]): Promise<void> {
  const solvers = new Map(work.flatMap(({ setup }) => (setup ? [[setup.solver.name, setup.solver] as const] : [])));
  for (const solver of solvers.values()) {
    const change = await changeOfSolver(solver);
    if (change) throw new WorkError(`the batch was planned with ${change}; see the set-up lines of the experiment`);
  }
}
