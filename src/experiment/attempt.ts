import { existsSync, mkdirSync, readFileSync, renameSync, rmSync } from 'node:fs';
import { dirname, join, relative, resolve } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { type ProcessResult, runProcess } from '../solvers/process.js';
import { unlessMissing, writeText } from '../support/files.js';
import { packageVersion, programCommand } from '../support/package.js';
import { lastLines } from '../support/words.js';
import { describeHost } from './host.js';
import { infoOf } from './order.js';
import { places, writeResult } from './store.js';
import {
  DISK_FULL,
  ORDER_FILE,
  type Plan,
  type PlannedRun,
  REPORT_FILE,
  type Result,
  STORE_VERSION,
  type WorkOrder,
  type WorkReport,
} from './types.js';

export interface Workplace {
  folder: string;
  plan: Plan;
  jobs: number;
  signal?: AbortSignal;
}

/** Makes one run in a process of its own, and stores its result. Only a stop or a fault of the store throws. */
export async function attempt(run: PlannedRun, { folder, plan, jobs, signal }: Workplace): Promise<Result> {
  const store = (outcome: WorkReport & Partial<Result>): Result => {
    const stamp = { fairswarm: packageVersion(), finished: new Date().toISOString(), host: describeHost(), jobs };
    const result = { version: STORE_VERSION, ...infoOf(run), ...outcome, ...stamp } as const;
    writeResult(folder, result);
    return result;
  };
  const { setup } = run;
  if (!setup) return store({ status: 'unsupported', message: run.unsupported });

  const work = places.work(folder, run.key);
  const clear = (): void => rmSync(work, { recursive: true, force: true, maxRetries: 3 });
  clear();
  try {
    const { name, hash } = run.info.community;
    const order: WorkOrder = {
      communityFile: resolve(places.community(folder, hash)),
      name,
      setup,
      keep: plan.keep,
      also: plan.also,
    };
    writeText(join(work, ORDER_FILE), JSON.stringify(order));
    const logFile = join(work, 'worker.log');
    const ran = await runProcess({
      command: programCommand('worker'),
      folder: work,
      logFile,
      // Node reads these certificates at every start, and a run has no use for them.
      env: { NODE_EXTRA_CA_CERTS: '' },
      // The run keeps its own limits. These catch one that cannot, and leave time for checking the answer.
      killAfterSeconds: setup.timeLimit && 2 * setup.timeLimit + 120,
      memoryBytes: setup.memoryLimit && setup.memoryLimit * 2 ** 20,
      sampleMs: 200,
      signal,
    });
    if (ran.exitCode === DISK_FULL)
      throw Object.assign(new Error('the disk is full'), { code: 'ENOSPC', path: folder });
    const text = unlessMissing(() => readFileSync(join(work, REPORT_FILE), 'utf8'));
    const report = text ? (JSON.parse(text) as WorkReport) : deathOf(ran, readFileSync(logFile, 'utf8'));
    // A scheduler signals every process of a job, so the solver may die just before the batch hears of the stop.
    if (/was ended by SIG(TERM|KILL|INT|HUP)/.test(report.message ?? '')) await sleep(1000, undefined, { signal });

    if (existsSync(join(work, 'allocation.csv'))) {
      mkdirSync(dirname(places.allocation(folder, run.key)), { recursive: true });
      renameSync(join(work, 'allocation.csv'), places.allocation(folder, run.key));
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

function deathOf({ killedFor, failure }: ProcessResult, log: string): WorkReport {
  if (killedFor === 'time') return { status: 'timeout', message: 'the run was killed long after its time limit' };
  if (killedFor === 'memory') return { status: 'out-of-memory', message: 'the run was killed at the memory limit' };
  const status = /heap out of memory|allocation failed/i.test(log) ? 'out-of-memory' : 'failed';
  return { status, message: `the run's process ${failure ?? 'left no report'}:\n${lastLines(log)}` };
}
