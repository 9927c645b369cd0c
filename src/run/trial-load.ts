// Nothing can break off the loading of a module in our own thread. So a user's switch is first loaded in another.
import { Worker } from 'node:worker_threads';
import { startTimer } from '../support/clock.js';
import { errorCode } from '../support/errors.js';
import { SWITCH_GRACE_SECONDS, type SwitchLimits } from './switch-limits.js';

const LOAD_SECONDS = 10;
const LOAD_MEBIBYTES = 1024;

/** An ordinary error is left to the real import, which words it. */
const TRIAL = `
  const { parentPort, workerData } = require('node:worker_threads');
  const tell = () => parentPort.postMessage(process.getActiveResourcesInfo().includes('Timeout'));
  import(workerData).catch(() => {}).then(() => setImmediate(tell));`;

/** Why it is not safe to import the module at `address`, if it is not. */
export async function trialLoad(address: string, limits: SwitchLimits): Promise<string | undefined> {
  const { timeLimit = Infinity, memoryLimit = LOAD_MEBIBYTES, signal } = limits;
  signal?.throwIfAborted();
  const seconds = Math.min(LOAD_SECONDS, timeLimit + SWITCH_GRACE_SECONDS);
  const thread = new Worker(TRIAL, {
    eval: true,
    execArgv: [],
    workerData: address,
    // What it prints is dropped, since the real import prints it again.
    stdout: true,
    stderr: true,
    resourceLimits: { codeRangeSizeMb: 16, maxOldGenerationSizeMb: memoryLimit },
  });
  let cancelTimer: (() => void) | undefined;
  let onAbort = (): void => undefined;
  // The first event decides. A thread that ends well sends its message and exits in one turn of the event loop.
  const fault = await new Promise<string | undefined>((resolve) => {
    thread.on('online', () => (cancelTimer = startTimer(seconds, () => resolve(`it still ran after ${seconds} s`))));
    thread.on('message', (hasTimer) => resolve(hasTimer ? 'it leaves a timer running' : undefined));
    thread.on('error', (error) =>
      resolve(
        errorCode(error) === 'ERR_WORKER_OUT_OF_MEMORY' ? `it needs more than ${memoryLimit} MiB` : error.message,
      ),
    );
    thread.on('exit', () => resolve('it calls process.exit, or awaits what never comes'));
    signal?.addEventListener('abort', (onAbort = () => resolve(undefined)));
  });
  signal?.removeEventListener('abort', onAbort);
  await thread.terminate();
  cancelTimer?.();
  signal?.throwIfAborted();
  return fault;
}
