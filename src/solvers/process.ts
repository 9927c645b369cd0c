import { closeSync, openSync } from 'node:fs';
import { execa } from 'execa';
import { memoryKills } from './memory-kills.js';
import { peakMemoryOf, SAMPLE_MS } from './usage.js';
import { unwatch, watchdog, watched } from './watchdog.js';

export interface ProcessRequest {
  command: string[];
  folder: string;
  /** Takes both output streams. */
  logFile: string;
  env?: Record<string, string>;
  killAfterSeconds?: number;
  memoryBytes?: number;
  /** Memory is sampled this often. */
  sampleMs?: number;
  signal?: AbortSignal;
}

export interface ProcessResult {
  seconds: number;
  peakBytes: number;
  /** The limit at which it was killed. */
  killedFor?: 'time' | 'memory';
  exitCode?: number;
  /** How it ended, unless by exit code 0. */
  failure?: string;
}

const LONGEST_TIMER_MS = 2 ** 31 - 1;

/** Runs a program in a process group of its own, and ends the whole group at a limit or when `signal` aborts. */
export async function runProcess(request: ProcessRequest): Promise<ProcessResult> {
  const { signal, killAfterSeconds = Infinity, memoryBytes = Infinity } = request;
  signal?.throwIfAborted();
  const log = openSync(request.logFile, 'w');
  const [shell, ...words] = watched(request.command);
  const pipe = watchdog();
  const killsBefore = memoryKills();
  const began = performance.now();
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
  if (pid === undefined) return { seconds: 0, peakBytes: 0, failure: `could not be started (${(await child).code})` };

  const result: ProcessResult = { seconds: 0, peakBytes: 0 };
  const killGroup = (): void => {
    try {
      process.kill(-pid, 'SIGKILL');
    } catch {
      // Nothing of the group is left.
    }
  };
  const killFor = (limit: 'time' | 'memory'): void => {
    result.killedFor ??= limit;
    killGroup();
  };
  const deadline = setTimeout(killFor, Math.min(1000 * killAfterSeconds, LONGEST_TIMER_MS), 'time');
  const sampler = setInterval(
    () => {
      result.peakBytes = Math.max(result.peakBytes, peakMemoryOf(pid));
      if (result.peakBytes > memoryBytes) killFor('memory');
    },
    Math.max(SAMPLE_MS, request.sampleMs ?? 0),
  );
  signal?.addEventListener('abort', killGroup);
  child.once('exit', () => (result.seconds = (performance.now() - began) / 1000));

  const ended = await child;
  clearTimeout(deadline);
  clearInterval(sampler);
  signal?.removeEventListener('abort', killGroup);
  killGroup();
  unwatch(pid);
  signal?.throwIfAborted();
  result.exitCode = ended.exitCode;
  // A shell around the program reports its SIGKILL as 137.
  if ((ended.signal === 'SIGKILL' || ended.exitCode === 137) && memoryKills() > killsBefore)
    result.killedFor ??= 'memory';
  if (ended.failed)
    result.failure = ended.signal ? `was ended by ${ended.signal}` : `exited with code ${ended.exitCode}`;
  return result;
}
