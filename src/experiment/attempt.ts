import { existsSync, readFileSync, rmSync } from 'node:fs';
import { join, relative, resolve } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Setup } from '../run/settings.js';
import { memoryKills } from '../solvers/memory-kills.js';
import { type ProcessResult, runProcess } from '../solvers/process.js';
import { unlessMissing, writeText } from '../support/files.js';
import { packageVersion, programCommand } from '../support/package.js';
import { lastLines } from '../support/words.js';
import { stillHolds } from './claims.js';
import { describeHost, jobMebibytes } from './host.js';
import { infoOf } from './order.js';
import type { Called, Caller } from './sampling/caller.js';
import { moveBack, moveWhole } from './scratch.js';
import { places, readPoint, readResult, writePoint, writeResult } from './store.js';
import {
  type CallReport,
  DISK_FULL,
  ORDER_FILE,
  type Plan,
  REPORT_FILE,
  type Result,
  STORE_VERSION,
  type Work,
  type WorkOrder,
  type WorkReport,
} from './types.js';
import { rowsKey } from './work.js';

export interface Workplace {
  folder: string;
  plan: Plan;
  jobs: number;
  /** This job's own. */
  caller: Caller;
  /** Where the files lie until they are kept. Default: in the batch's folder. */
  scratch?: string;
  signal?: AbortSignal;
}

/**
 * Makes one claimed run or call in another process, and stores its result, unless the claim was lost meanwhile. Only a
 * stop or a fault of the store throws.
 */
export async function attempt(unit: Work, place: Workplace): Promise<Result | undefined> {
  const { folder, plan, jobs, scratch, signal } = place;
  const { key, setup, call } = unit;
  const store = (outcome: WorkReport & Partial<Result>): Result => {
    const stamp = { fairswarm: packageVersion(), finished: new Date().toISOString(), host: describeHost(), jobs };
    const which = call && { call: { step: call.step, iteration: call.iteration }, sampleSize: undefined };
    const result = { version: STORE_VERSION, ...infoOf(unit), ...which, ...outcome, ...stamp } as const;
    writeResult(folder, result);
    return result;
  };
  if (!setup) return store({ status: 'unsupported', message: unit.unsupported });
  // Without the solution that it starts from, a call fares as the one that should have given it.
  const start = call?.after ? readResult(folder, call.after) : undefined;
  if (typeof start === 'object' && start.status !== 'solved')
    return store({ status: start.status, message: start.message, folder: start.folder, jobMemory: start.jobMemory });

  const home = places.work(folder, key);
  const work = scratch ? join(scratch, key) : home;
  const clear = (path = work): void => rmSync(path, { recursive: true, force: true, maxRetries: 3 });
  for (const path of new Set([home, work])) clear(path);
  try {
    const killsBefore = memoryKills();
    const { report: given, ran, log } = await make(unit, setup, work, place);
    if (ran.exitCode === DISK_FULL)
      throw Object.assign(new Error('the disk is full'), { code: 'ENOSPC', path: scratch ?? folder });
    const { point, ...report }: CallReport = given ?? deathOf(ran, log);
    // A scheduler signals every process of a job, so the solver may die just before the batch hears of the stop.
    if (/was ended by SIG(TERM|KILL|INT|HUP)/.test(report.message ?? '')) await sleep(1000, undefined, { signal });
    if (!stillHolds(folder, key)) {
      if (scratch) clear();
      return undefined;
    }

    if (memoryKills() > killsBefore) Object.assign(report, starved(report));
    if (point) writePoint(folder, key, point);
    if (existsSync(join(work, 'allocation.csv')))
      moveWhole(join(work, 'allocation.csv'), places.allocation(folder, key));
    const kept = report.status !== 'solved' || plan.keep === 'all' || plan.keep === 'last';
    if (kept && scratch) report.message = moveBack(work, resolve(home), report.message);
    const result = store({ ...report, wallSeconds: ran.seconds, folder: kept ? relative(folder, home) : undefined });
    if (!kept) clear();
    return result;
  } catch (error) {
    if (scratch || stillHolds(folder, key)) clear();
    signal?.throwIfAborted();
    throw error;
  }
}

/** Has the work done, with its files in the folder `work`. */
async function make(unit: Work, setup: Setup, work: string, place: Workplace): Promise<Called> {
  const { folder, plan, caller, signal } = place;
  const { info, repeat, call } = unit;
  const order: WorkOrder = {
    communityFile: resolve(places.community(folder, info.community.hash)),
    name: info.community.name,
    setup,
    keep: plan.keep,
    also: plan.also,
    shuffle: info.shuffle ? repeat : undefined,
  };
  // The work keeps its own limits. These catch what cannot, and leave time for preparing a call or checking an answer.
  const limits = { killAfterSeconds: setup.timeLimit && 2 * setup.timeLimit + 120, signal };
  if (call) {
    const point = call.after ? readPoint(folder, call.after) : undefined;
    return caller.call(rowsKey(unit), { ...order, call, point, folder: resolve(work) }, limits);
  }
  caller.close();
  writeText(join(work, ORDER_FILE), JSON.stringify(order));
  const logFile = join(work, 'worker.log');
  const ran = await runProcess({
    command: programCommand('worker'),
    folder: work,
    logFile,
    // Node reads these certificates at every start, and a run has no use for them.
    env: { NODE_EXTRA_CA_CERTS: '' },
    memoryBytes: setup.memoryLimit && setup.memoryLimit * 2 ** 20,
    sampleMs: 200,
    ...limits,
  });
  const text = unlessMissing(() => readFileSync(join(work, REPORT_FILE), 'utf8'));
  return text ? { ran, report: JSON.parse(text) as WorkReport, log: '' } : { ran, log: readFileSync(logFile, 'utf8') };
}

/** What changes in a report when the kernel has killed for want of memory during the work. */
function starved({ status, message = '' }: WorkReport): Partial<Result> {
  if (status !== 'out-of-memory' && !(status === 'failed' && message.includes('was ended by SIGKILL'))) return {};
  const jobMemory = jobMebibytes();
  const cause = jobMemory ? `the job's memory limit of ${jobMemory} MiB was reached` : 'the system ran out of memory';
  return { status: 'out-of-memory', message: `${cause}: ${message}`, jobMemory };
}

function deathOf({ killedFor, failure }: ProcessResult, log: string): WorkReport {
  if (killedFor === 'time') return { status: 'timeout', message: 'the run was killed long after its time limit' };
  if (killedFor === 'memory') return { status: 'out-of-memory', message: 'the run was killed at the memory limit' };
  const status = /heap out of memory|allocation failed/i.test(log) ? 'out-of-memory' : 'failed';
  return { status, message: `the run's process ${failure ?? 'left no report'}:\n${lastLines(log)}` };
}
