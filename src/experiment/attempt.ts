import { existsSync, mkdirSync, readFileSync, renameSync, rmSync } from 'node:fs';
import { dirname, join, relative, resolve } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Setup } from '../run/settings.js';
import { type ProcessResult, runProcess } from '../solvers/process.js';
import { unlessMissing, writeText } from '../support/files.js';
import { packageVersion, programCommand } from '../support/package.js';
import { lastLines } from '../support/words.js';
import { describeHost } from './host.js';
import { infoOf } from './order.js';
import type { Called, Caller } from './sampling/caller.js';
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
  signal?: AbortSignal;
}

/** Makes one run or call in another process, and stores its result. Only a stop or a fault of the store throws. */
export async function attempt(unit: Work, place: Workplace): Promise<Result> {
  const { folder, plan, jobs, signal } = place;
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
    return store({ status: start.status, message: start.message, folder: start.folder });

  const work = places.work(folder, key);
  const clear = (): void => rmSync(work, { recursive: true, force: true, maxRetries: 3 });
  clear();
  try {
    const { report: given, ran, log } = await make(unit, setup, work, place);
    if (ran.exitCode === DISK_FULL)
      throw Object.assign(new Error('the disk is full'), { code: 'ENOSPC', path: folder });
    const { point, ...report }: CallReport = given ?? deathOf(ran, log);
    // A scheduler signals every process of a job, so the solver may die just before the batch hears of the stop.
    if (/was ended by SIG(TERM|KILL|INT|HUP)/.test(report.message ?? '')) await sleep(1000, undefined, { signal });

    if (point) writePoint(folder, key, point);
    if (existsSync(join(work, 'allocation.csv'))) {
      mkdirSync(dirname(places.allocation(folder, key)), { recursive: true });
      renameSync(join(work, 'allocation.csv'), places.allocation(folder, key));
    }
    const kept = report.status !== 'solved' || plan.keep === 'all' || plan.keep === 'last';
    const result = store({ ...report, wallSeconds: ran.seconds, folder: kept ? relative(folder, work) : undefined });
    if (!kept) clear();
    return result;
  } catch (error) {
    clear();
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

function deathOf({ killedFor, failure }: ProcessResult, log: string): WorkReport {
  if (killedFor === 'time') return { status: 'timeout', message: 'the run was killed long after its time limit' };
  if (killedFor === 'memory') return { status: 'out-of-memory', message: 'the run was killed at the memory limit' };
  const status = /heap out of memory|allocation failed/i.test(log) ? 'out-of-memory' : 'failed';
  return { status, message: `the run's process ${failure ?? 'left no report'}:\n${lastLines(log)}` };
}
