// A switch that loops keeps the event loop from running, so no timer and no signal handler can stop it. Node can
// still break off a script at SIGINT. So the switch runs inside such a script, and a second thread sends that signal
// when a limit is reached.
import { once } from 'node:events';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { getHeapStatistics } from 'node:v8';
import { createContext, Script } from 'node:vm';
import { Worker } from 'node:worker_threads';
import { RunStop } from '../algorithm/run.js';
import { titleOf } from '../formulation/hooks.js';
import type { Problem } from '../formulation/problem.js';
import { WorkError } from '../support/errors.js';
import { byteSize } from '../support/words.js';
import { trackSwitches } from './contain.js';

export interface SwitchLimits {
  /** Seconds. */
  timeLimit?: number;
  /** MiB for this process. */
  memoryLimit?: number;
  /** The one that Ctrl-C aborts. */
  signal?: AbortSignal;
}

/** A switch's code may overrun a time limit by this much, as a solver may. */
export const SWITCH_GRACE_SECONDS = 2;

/** The states that the two threads share. While a script runs, the state is its number, which is above 0. */
const [IDLE, OUT_OF_TIME, OUT_OF_MEMORY] = [0, -1, -2];
/** A full heap would abort Node, so a switch is stopped when it has taken this share of what was free. */
const HEAP_SHARE = 0.7;

/** A late tick counts for a quarter of a second at most, so that a pause uses up no limit. */
const WATCHER = `
  const { state, limits } = require('node:worker_threads').workerData;
  let [watched, seconds, lastTick] = [${IDLE}, 0, 0];
  setInterval(() => {
    const [script, now] = [Atomics.load(state, 0), performance.now() / 1000];
    seconds = script === watched ? seconds + Math.min(0.25, now - lastTick) : 0;
    [watched, lastTick] = [script, now];
    if (script <= ${IDLE}) return;
    const reached = seconds > limits[0] ? ${OUT_OF_TIME} : process.memoryUsage.rss() > limits[1] && ${OUT_OF_MEMORY};
    if (reached && Atomics.compareExchange(state, 0, script, reached) === script) process.kill(process.pid, 'SIGINT');
  }, 50);`;

interface Watcher {
  /** Runs `work`, and throws if SIGINT broke it off. */
  run: <Result>(work: () => Result, seconds: number, bytes: number) => Result;
  /** Why the last script was broken off, if by the watcher. */
  state: Int32Array;
}

let watcher: Promise<Watcher> | undefined;

async function startWatcher(): Promise<Watcher> {
  const state = new Int32Array(new SharedArrayBuffer(4));
  const limits = new Float64Array(new SharedArrayBuffer(16));
  // By default a thread reserves more address space than a login node may allow.
  const resourceLimits = { codeRangeSizeMb: 16 };
  const thread = new Worker(WATCHER, { eval: true, execArgv: [], resourceLimits, workerData: { state, limits } });
  await once(thread, 'online');
  thread.unref();
  const [script, context] = [new Script('watched()'), createContext()];
  let scripts = 0;
  const run = <Result>(work: () => Result, seconds: number, bytes: number): Result => {
    const number = ++scripts;
    limits.set([seconds, bytes]);
    context.watched = (): Result => {
      Atomics.store(state, 0, number);
      try {
        return work();
      } finally {
        // If the watcher came first, its signal is on the way and must arrive within the script.
        while (Atomics.compareExchange(state, 0, number, IDLE) !== number) Atomics.wait(state, 0, state[0], 10);
      }
    };
    try {
      return script.runInContext(context, { breakOnSigint: true, displayErrors: false }) as Result;
    } finally {
      context.watched = undefined;
    }
  };
  return { run, state };
}

/**
 * Runs synchronous `work` that may call a user's code. At a limit it throws a RunStop, and at Ctrl-C the signal's
 * reason. What this costs lies outside `work`, so `work` can time itself.
 */
export async function superviseSwitches<Result>(
  { variant, flowModel }: Pick<Problem, 'variant' | 'flowModel'>,
  { timeLimit = Infinity, memoryLimit = Infinity, signal }: SwitchLimits,
  work: () => Result,
): Promise<Result> {
  if (![...variant.parts, variant.method, flowModel].some(({ file }) => file)) return work();
  const { run, state } = await (watcher ??= startWatcher());
  // Node drops a signal that is still waiting when its listeners go. Between two turns the event loop delivers it.
  await nextTurn();
  await nextTurn();
  signal?.throwIfAborted();

  const heap = getHeapStatistics();
  const heapBytes = process.memoryUsage.rss() + HEAP_SHARE * (heap.heap_size_limit - heap.used_heap_size);
  const bytes = Math.min(memoryLimit * 2 ** 20, heapBytes);
  const restore = trackSwitches();
  // No listener could run while a switch loops. Without one, SIGTERM ends the process.
  const onTerminate = process.rawListeners('SIGTERM') as NodeJS.SignalsListener[];
  process.removeAllListeners('SIGTERM');
  try {
    return run(work, timeLimit, bytes);
  } catch (error) {
    // This error comes from the script's context, so it is no instance of our Error.
    if ((error as NodeJS.ErrnoException).code !== 'ERR_SCRIPT_EXECUTION_INTERRUPTED') throw error;
  } finally {
    for (const listener of onTerminate) process.on('SIGTERM', listener);
  }

  const author = restore();
  const where = author ? ` in the ${titleOf(author)} (${author.file})` : '';
  const reason = Atomics.exchange(state, 0, IDLE);
  if (reason === OUT_OF_TIME) throw new RunStop('timeout', `the time limit was reached${where}`);
  if (reason === OUT_OF_MEMORY) {
    const limit =
      bytes < heapBytes ? `the memory limit of ${memoryLimit} MiB` : `${byteSize(bytes)}, near Node's limit,`;
    throw new RunStop('out-of-memory', `${limit} was reached${where}`);
  }
  // The script took the signal that was meant for the program.
  if (!process.emit('SIGINT', 'SIGINT')) process.kill(process.pid, 'SIGINT');
  signal?.throwIfAborted();
  throw new WorkError(`stopped by SIGINT${where}`);
}
