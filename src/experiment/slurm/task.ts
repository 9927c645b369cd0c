import { dirname, resolve } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { findSolver, isFound } from '../../solvers/find.js';
import { InputError, WorkError } from '../../support/errors.js';
import { writeText } from '../../support/files.js';
import { type BatchSummary, type ExecuteOptions, executeRuns } from '../execute.js';
import { inNodeScratch } from '../scratch.js';
import { readPlan, readResult } from '../store.js';
import type { Work } from '../types.js';
import { workOf } from '../work.js';
import { inSubmission, readSubmission } from './submission.js';

/** What one task of an array does, on its node. */
export async function runTask(folder: string, index: number, options: ExecuteOptions): Promise<BatchSummary> {
  const submission = readSubmission(folder);
  const keys = submission?.tasks.at(index);
  if (!submission || !keys) throw new InputError(`${folder}: no submission with a task ${index}`);
  process.once('SIGUSR2', () => writeText(inSubmission.warning(folder, index), ''));
  const batch = dirname(dirname(resolve(folder)));
  const plan = readPlan(folder);
  const byKey = new Map(workOf(plan).map((unit) => [unit.key, unit]));
  const work = keys.flatMap((key) => byKey.get(key) ?? []);
  await requireSolvers(work);

  const { replaces, retry } = submission;
  // A task may run twice, as when its node fails, and must then not repeat what it has already made anew.
  const isOpen = ({ key }: Work): boolean => {
    const result = readResult(batch, key);
    return !replaces || typeof result !== 'object' || result.finished === replaces[key];
  };
  const execute = (scratch: string): Promise<BatchSummary> =>
    withoutPauses(options, (signal) =>
      executeRuns(batch, plan, work.filter(isOpen), { ...options, signal, scratch, jobs: 1, retry }),
    );
  return inNodeScratch(execute, options);
}

/** A result is keyed by the solver's version, so a node with another must not make it. */
async function requireSolvers(work: readonly Work[]): Promise<void> {
  const solvers = new Map(work.flatMap(({ setup }) => (setup ? [[setup.solver.name, setup.solver] as const] : [])));
  for (const solver of solvers.values()) {
    const found = await findSolver(solver);
    if (isFound(found) && found.version === solver.version) continue;
    const here = 'reason' in found ? found.reason : `it is ${found.version}`;
    throw new WorkError(
      `the batch was planned with ${solver.name} ${solver.version}, but on this node ${here}; see the set-up lines of the experiment`,
    );
  }
}

/** The time for which a job was suspended would count as the solver's, so what was under way starts again. */
async function withoutPauses<Result>(
  { signal, onWarning }: ExecuteOptions,
  work: (signal: AbortSignal) => Promise<Result>,
): Promise<Result> {
  for (;;) {
    const pause = new AbortController();
    const resumed = (): void => pause.abort();
    process.on('SIGCONT', resumed);
    try {
      return await work(signal ? AbortSignal.any([signal, pause.signal]) : pause.signal);
    } catch (error) {
      // Slurm also sends SIGCONT just before it ends a job.
      if (pause.signal.aborted) await sleep(500);
      signal?.throwIfAborted();
      if (!pause.signal.aborted) throw error;
      onWarning?.('The job was suspended, so the work that was under way starts again.');
    } finally {
      process.off('SIGCONT', resumed);
    }
  }
}
