import { existsSync } from 'node:fs';
import { hostname } from 'node:os';
import { join, relative, resolve } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { type History, OUTSIDE_SIGNAL } from '../run/checkpoint.js';
import { RECORD_FILE, type RunRecord } from '../run/record.js';
import { memoryKills } from '../solvers/memory-kills.js';
import { readIfPresent, removeAll, writeAtomically } from '../support/files.js';
import { jsonText } from '../support/json.js';
import { packageVersion } from '../support/package.js';
import { anonymous } from './anonymous.js';
import { stillHolds } from './locks.js';
import { describeHost, jobMebibytes } from './host.js';
import { infoOf } from './order.js';
import { outcomeOf } from './outcome.js';
import { moveBack, moveWhole } from './scratch.js';
import { places, readPoint, readResult, writePoint, writeResult } from './store.js';
import { type Measurement, type Plan, type Result, STORE_VERSION, type WorkItem } from './types.js';
import { rowsKey } from './work.js';
import type { Worker, WorkReport } from './worker.js';

interface AttemptOptions {
  folder: string;
  plan: Plan;
  jobs: number;
  worker: Worker;
  /** The result that a retry replaces. */
  old?: Result;
  /** Where the files lie until they are kept. Default: in the batch's folder. */
  scratch?: string;
  signal?: AbortSignal;
}

/**
 * Makes one locked run or call in a worker, and stores its result, unless the lock was lost meanwhile. It throws only
 * when the batch is stopped or cannot write.
 */
export async function attempt(item: WorkItem, options: AttemptOptions): Promise<Measurement | undefined> {
  const { folder, plan, jobs, worker, old, scratch, signal } = options;
  const { key, info, repeat, setup, call } = item;
  const store = (outcome: Pick<Result, 'status'> & Partial<Result>): Measurement => {
    const result: Result = {
      version: STORE_VERSION,
      ...infoOf(item),
      host: describeHost(),
      jobs,
      ...anonymous(outcome, hostname()),
      fairswarm: packageVersion(),
      finished: new Date().toISOString(),
      replaces: old && [...(old.replaces ?? []), old.finished],
    };
    const measurement: Measurement = call
      ? { ...result, kind: 'call', call: { step: call.step, iteration: call.iteration }, sampleSize: undefined }
      : { ...result, kind: 'run' };
    writeResult(folder, measurement);
    return measurement;
  };
  if (!setup) return store({ status: 'unsupported', message: item.unsupported });
  // A call that lacks the solution to start from fails as the call did that should have given it.
  const start = call?.after ? readResult(folder, call.after) : undefined;
  if (typeof start === 'object' && start.status !== 'solved') {
    const { status, failure, jobMemory } = start;
    const message = `it was not tried, since step 4 gave it no start: ${start.message}`;
    return store({ status, message, failure, jobMemory, folder: start.folder });
  }

  const home = resolve(places.work(folder, key));
  const work = scratch ? join(scratch, key) : home;
  const checkpoint = resolve(places.checkpoint(folder, key));
  const keepsEarlierFiles = (): boolean => plan.keep === 'all' && !scratch && existsSync(checkpoint);
  if (!keepsEarlierFiles()) for (const path of new Set([home, work])) removeAll(path);
  try {
    const killsBefore = memoryKills();
    const order = {
      communityFile: resolve(places.community(folder, info.community.hash)),
      name: info.community.name,
      setup,
      folder: work,
      keep: plan.keep,
      also: plan.also,
      shuffle: info.shuffle ? repeat : undefined,
      call,
      checkpoint: call ? undefined : { folder: checkpoint, settings: key, jobs },
      point: call?.after ? readPoint(folder, call.after) : undefined,
    };
    const { point, writeError, history, ...report } = await worker.run(order, call && rowsKey(item), signal);
    const said = `${report.message} ${report.failure?.said}`;
    // Neither a full disk nor the file size limit is a finding about the solver.
    const code = writeError ?? (said.includes('was ended by SIGXFSZ') && 'EFBIG');
    if (code) throw Object.assign(new Error(said), { code, path: scratch ?? folder });
    // A scheduler signals every process of a job, so the solver may die just before the batch hears of the stop.
    const wasKilled = new RegExp(`was ended by ${OUTSIDE_SIGNAL.source}`).test(said);
    if (wasKilled) await sleep(1000, undefined, { signal });
    if (!stillHolds(folder, key)) {
      if (scratch) removeAll(work);
      return undefined;
    }

    if (memoryKills() > killsBefore) Object.assign(report, afterMemoryKill(report));
    if (point) writePoint(folder, key, point);
    if (existsSync(join(work, 'allocation.csv')))
      moveWhole(join(work, 'allocation.csv'), places.allocation(folder, key));
    const kept = report.status !== 'solved' || plan.keep === 'all' || plan.keep === 'last';
    if (kept && scratch) report.message = moveBack(work, home, report.message);
    const result = store({ ...report, ...conditionsOver(history), folder: kept ? relative(folder, home) : undefined });
    // A retry measures anew, unless the run was cut short from outside.
    if (!wasKilled && !result.jobMemory) removeAll(checkpoint);
    if (!kept) removeAll(work);
    else if (result.status !== 'solved') restate(join(home, RECORD_FILE), result);
    return result;
  } catch (error) {
    if (scratch || (stillHolds(folder, key) && !keepsEarlierFiles())) removeAll(work);
    signal?.throwIfAborted();
    throw error;
  }
}

/** A run with parts from different hardware gets a machine of its own, so that no report pairs it with another's. */
function conditionsOver(history?: History): Partial<Result> {
  if (!history) return {};
  const { jobs, hardware } = history;
  return hardware.length > 1 ? { jobs, host: { ...describeHost(), cpu: `mixed: ${hardware.join(' + ')}` } } : { jobs };
}

/** A kept record gets the status that the batch gave its run, which may have gone wrong in spite of right rates. */
function restate(file: string, result: Result): void {
  const record = JSON.parse(readIfPresent(file) ?? 'null') as RunRecord | null;
  const outcome = outcomeOf(result);
  if (record && record.status !== result.status && 'cause' in outcome)
    writeAtomically(file, jsonText({ ...record, status: result.status, message: outcome.cause }));
}

/** What changes in a report when the kernel has killed a process for lack of memory during the work. */
function afterMemoryKill({ status, message = '' }: WorkReport): Partial<Result> {
  if (status !== 'out-of-memory' && !(status === 'failed' && message.includes('was ended by SIGKILL'))) return {};
  const jobMemory = jobMebibytes();
  const cause = jobMemory ? `the job's memory limit of ${jobMemory} MiB was reached` : 'the system ran out of memory';
  return { status: 'out-of-memory', message: `${cause}: ${message}`, jobMemory };
}
