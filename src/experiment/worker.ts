// The batch's side of the worker protocol: it sends an order, gets any warnings as text, and then gets a report or sees the
// process end.
import { type ChildProcess, spawn } from 'node:child_process';
import { join } from 'node:path';
import type { SparsePoint } from '../model/sparse-point.js';
import type { History } from '../run/checkpoint.js';
import type { Setup } from '../run/settings.js';
import { describeEnd } from '../solvers/process.js';
import { killGroup, startSupervisor } from '../solvers/supervise.js';
import { unwatch, watchdog, watched } from '../solvers/watchdog.js';
import { writeText } from '../support/files.js';
import { programCommand } from '../support/package.js';
import { lastLines } from '../support/words.js';
import type { Plan, Result, WorkItem } from './types.js';

/** A whole run to make or, with `call`, one call of sampled runs. */
export interface WorkOrder extends Pick<Plan, 'keep' | 'also'>, Pick<WorkItem, 'call'> {
  communityFile: string;
  name: string;
  setup: Setup;
  folder: string;
  /** Seeds the order of rows and columns. */
  shuffle?: number;
  /** The solution of the call that this one starts from. */
  point?: SparsePoint;
  /** Where a whole run keeps its checkpoint, with the run's key and the batch's job count. */
  checkpoint?: { folder: string; settings: string; jobs: number };
}

export interface WorkReport extends Pick<Result, 'status' | 'message' | 'measures' | 'failure' | 'wallSeconds'> {
  /** The solution of a call that another starts from. */
  point?: SparsePoint;
  /** Of a whole run, whose earlier parts may have been made elsewhere. */
  history?: History;
  /** The error code of a write that a full disk or a file size limit refused. It stops the batch, and is no result. */
  writeError?: string;
}

export interface Worker {
  /** Orders with the same `reuseKey` go to the same process, since building their rows can take longer than a call. */
  run: (order: WorkOrder, reuseKey?: string, signal?: AbortSignal) => Promise<WorkReport>;
  /** Ends the process, which frees its memory. The next order starts another. */
  close: () => void;
}

const LOG_CHARACTERS = 100_000;

/**
 * Node compiles and collects garbage on helper threads. With no core to spare, those would take time from another job's
 * solver, so the worker does without them. Node 20 also optimises much that a short run never uses again.
 */
const ONE_CORE = [
  '--single-threaded',
  ...(process.versions.node.startsWith('20.') ? ['--interrupt-budget=400000'] : []),
];

function startProcess(hasSpareCore: boolean): ChildProcess {
  const [node, script] = programCommand('worker');
  const [shell, ...words] = watched([node, ...(hasSpareCore ? [] : ONE_CORE), script]);
  const child = spawn(shell, words, {
    // Node reads these certificates at every start, and a worker has no use for them.
    env: { ...process.env, NODE_EXTRA_CA_CERTS: '' },
    stdio: ['ignore', 'pipe', 'pipe', watchdog(), 'ipc'],
    serialization: 'advanced',
    detached: true,
  });
  const { pid } = child;
  return child.once('exit', () => {
    killGroup(pid as number);
    unwatch(pid as number);
  });
}

/** Resolves with the report, or with how the process ended. */
function ask(
  child: ChildProcess,
  order: WorkOrder,
  onWarning?: (message: string) => void,
): Promise<WorkReport | string> {
  return new Promise<WorkReport | string>((resolve) => {
    child.on('message', (said) => (typeof said === 'string' ? onWarning?.(said) : resolve(said as WorkReport)));
    child.once('error', (error) => resolve(`could not be started (${error.message})`));
    child.once('close', (code, signal) =>
      resolve(describeEnd({ exitCode: code ?? undefined, signal: signal ?? undefined })),
    );
    // If the order cannot be sent, the process has ended, which is reported above.
    if (child.pid) child.send(order, () => undefined);
  }).finally(() => ['message', 'error', 'close'].forEach((event) => child.removeAllListeners(event)));
}

/** Makes one order at a time, in another process, so that a crash or a lack of memory ends no other work. */
export function worker(hasSpareCore: boolean, onWarning?: (message: string) => void): Worker {
  let current: { child: ChildProcess; reuseKey?: string } | undefined;
  let log = '';
  // The worker's own watchdog then ends its solver.
  const close = (): void => {
    current?.child.kill('SIGKILL');
    current = undefined;
  };

  const run: Worker['run'] = async (order, reuseKey, signal) => {
    signal?.throwIfAborted();
    const { timeLimit = Infinity, memoryLimit = Infinity } = order.setup;
    // The worker keeps the limits itself. These catch what it cannot, and leave it time to check an answer.
    const limits = { killAfterSeconds: 2 * timeLimit + 120, memoryBytes: memoryLimit * 2 ** 20, sampleMs: 200 };
    const supervisor = await startSupervisor({ ...limits, signal });
    if (!current?.child.connected || current.reuseKey !== reuseKey) close();
    if (!current) {
      current = { child: startProcess(hasSpareCore), reuseKey };
      for (const stream of [current.child.stdout, current.child.stderr])
        stream?.on('data', (text: Buffer) => (log = (log + String(text)).slice(-LOG_CHARACTERS)));
    }
    log = '';
    if (current.child.pid) supervisor.watch(current.child.pid);
    const answer = await ask(current.child, order, onWarning);
    const { seconds, killedFor, paused } = await supervisor.finish();
    const report = typeof answer === 'string' ? withoutReport(answer, killedFor, log) : answer;
    // A process never forgets its peak of memory, which would be held against the next order.
    if (reuseKey === undefined || killedFor || report.status === 'out-of-memory') close();
    signal?.throwIfAborted();
    if (log && !report.writeError) writeText(join(order.folder, 'worker.log'), log);
    // Ctrl-Z stops the batch but not its workers, so after a pause this clock says nothing.
    return { ...report, wallSeconds: paused ? undefined : seconds + (report.history?.earlierSeconds ?? 0) };
  };
  return { run, close };
}

function withoutReport(end: string, killedFor: 'time' | 'memory' | undefined, log: string): WorkReport {
  if (killedFor === 'time') return { status: 'timeout', message: 'the run was killed long after its time limit' };
  if (killedFor === 'memory') return { status: 'out-of-memory', message: 'the run was killed at the memory limit' };
  const status = /heap out of memory|allocation failed/i.test(log) ? 'out-of-memory' : 'failed';
  return { status, message: `the run's process ${end}:\n${lastLines(log)}` };
}
