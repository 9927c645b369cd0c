import { execa } from 'execa';
import type { ProcessResult } from '../../solvers/process.js';
import { unwatch, watchdog, watched } from '../../solvers/watchdog.js';
import { programCommand } from '../../support/package.js';
import type { CallOrder, CallReport } from '../types.js';

const LONGEST_TIMER_MS = 2 ** 31 - 1;

/** A call's report or, without one, how the worker ended and what it wrote. */
export interface Called {
  report?: CallReport;
  ran: ProcessResult;
  log: string;
}

export interface Caller {
  /** `rows` tells the calls that one worker can make from those that need another. */
  call: (
    rows: string,
    order: CallOrder,
    limits: { killAfterSeconds?: number; signal?: AbortSignal },
  ) => Promise<Called>;
  /** Ends the worker, which frees its memory. The next call starts another. */
  close: () => void;
}

interface Worker {
  ask: (order: CallOrder) => Promise<unknown>;
  ended: Promise<{ signal?: string; exitCode?: number; stderr: unknown }>;
  kill: () => void;
}

function startWorker(): Worker {
  const [shell, ...words] = watched(programCommand('worker'));
  const child = execa(shell, words, {
    env: { NODE_EXTRA_CA_CERTS: '' },
    stdio: ['ignore', 'ignore', 'pipe', watchdog()],
    ipc: true,
    buffer: { ipc: false },
    detached: true,
    reject: false,
  });
  return {
    ask: async (order) => (await Promise.all([child.getOneMessage(), child.sendMessage(order)]))[0],
    ended: child.finally(() => child.pid && unwatch(child.pid)),
    // Its own watchdog then ends its solver.
    kill: () => child.kill('SIGKILL'),
  };
}

/** Hands calls to a process that lives for as long as they share their rows, since building those can outlast a call. */
export function caller(): Caller {
  let worker: Worker | undefined;
  let held: string | undefined;
  const close = (): void => {
    worker?.kill();
    worker = undefined;
  };
  const call: Caller['call'] = async (rows, order, { killAfterSeconds = Infinity, signal }) => {
    signal?.throwIfAborted();
    if (rows !== held) close();
    held = rows;
    const began = performance.now();
    const { ask, ended } = (worker ??= startWorker());
    let killedFor: ProcessResult['killedFor'];
    const deadline = setTimeout(
      () => {
        killedFor = 'time';
        close();
      },
      Math.min(1000 * killAfterSeconds, LONGEST_TIMER_MS),
    );
    signal?.addEventListener('abort', close);
    const report = (await ask(order).catch(() => undefined)) as CallReport | undefined;
    const end = report ? undefined : await ended;
    clearTimeout(deadline);
    signal?.removeEventListener('abort', close);
    // A process never forgets its peak of memory, which would be held against the next call.
    if (!report || report.status === 'out-of-memory') close();
    signal?.throwIfAborted();
    const failure = end?.signal ? `was ended by ${end.signal}` : end && `exited with code ${end.exitCode}`;
    const seconds = (performance.now() - began) / 1000;
    const ran = { seconds, peakBytes: 0, killedFor, failure, exitCode: end?.exitCode };
    return { report, ran, log: typeof end?.stderr === 'string' ? end.stderr : '' };
  };
  return { call, close };
}
