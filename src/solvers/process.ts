import { closeSync, openSync } from 'node:fs';
import { constants } from 'node:os';
import { execa } from 'execa';
import { memoryKills } from './memory-kills.js';
import { killGroup, type Limits, startSupervisor, type Supervised } from './supervise.js';
import { measureChild } from './usage.js';
import { unwatch, watchdog, watched } from './watchdog.js';

export interface ProcessRequest extends Limits {
  command: string[];
  folder: string;
  /** Takes both output streams. */
  logFile: string;
  env?: Record<string, string>;
}

export interface ProcessResult extends Supervised {
  cpuSeconds?: number;
  exitCode?: number;
  /** The signal that ended it, such as `SIGABRT`. */
  signal?: string;
  /** How it ended, unless by exit code 0. */
  failure?: string;
}

const LIMIT_SIGNALS = [
  ['SIGXFSZ', 'a file reached the size limit (ulimit -f)'],
  ['SIGXCPU', 'it reached the limit on CPU time (ulimit -t)'],
] as const;

/** How a process ended, in words that follow "it". A shell around a program reports its signal as 128 plus the number. */
export function describeEnd({ signal, exitCode }: Pick<ProcessResult, 'signal' | 'exitCode'>): string {
  const limit = LIMIT_SIGNALS.find(([name]) => signal === name || exitCode === 128 + constants.signals[name]);
  if (limit) return `was ended by ${limit[0]}, because ${limit[1]}`;
  return signal ? `was ended by ${signal}` : `exited with code ${exitCode}`;
}

/** Runs a program in a process group of its own, and ends the whole group at a limit or when `signal` aborts. */
export async function runProcess(request: ProcessRequest): Promise<ProcessResult> {
  request.signal?.throwIfAborted();
  const log = openSync(request.logFile, 'w');
  const [shell, ...words] = watched(request.command);
  const pipe = watchdog();
  const killsBefore = memoryKills();
  const supervisor = await startSupervisor(request);
  const measured = measureChild();
  const child = execa(shell, words, {
    cwd: request.folder,
    env: request.env,
    // execa's types allow only the descriptors up to 9, though it passes on any.
    stdio: ['ignore', log as 9, log as 9, pipe],
    detached: true,
    reject: false,
  });
  closeSync(log);
  const { pid } = child;
  if (pid === undefined)
    return {
      seconds: 0,
      cpuSeconds: measured(),
      peakBytes: 0,
      failure: `could not be started (${(await child).code})`,
    };

  supervisor.watch(pid);
  const supervised = await new Promise<Supervised>((resolve) => child.once('exit', () => resolve(supervisor.finish())));
  const { exitCode, signal, failed } = await child;
  const cpuSeconds = measured();
  killGroup(pid);
  unwatch(pid);
  request.signal?.throwIfAborted();
  const result: ProcessResult = { ...supervised, cpuSeconds, exitCode, signal };
  // A shell around the program reports its SIGKILL as 137.
  if ((signal === 'SIGKILL' || exitCode === 137) && memoryKills() > killsBefore) result.killedFor ??= 'memory';
  if (failed) result.failure = describeEnd(result);
  return result;
}
