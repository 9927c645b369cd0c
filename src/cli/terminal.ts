import { fstatSync, writeFileSync } from 'node:fs';
import { constants } from 'node:os';
import picocolors from 'picocolors';
import { withPath } from '../support/files.js';

const isTerminal = (stream: NodeJS.WriteStream): boolean => Boolean(stream.isTTY) && process.env.TERM !== 'dumb';
const colorsFor = (stream: NodeJS.WriteStream): ReturnType<typeof picocolors.createColors> =>
  picocolors.createColors(isTerminal(stream) && !process.env.NO_COLOR);

export const colors = colorsFor(process.stdout);

export function print(text: string): void {
  const whole = text.endsWith('\n') ? text : `${text}\n`;
  if (!fstatSync(1).isFile()) return void process.stdout.write(whole);
  // For a file, process.stdout ignores a short write, so a full disk would cut the output off in silence.
  withPath('standard output', () => writeFileSync(1, whole));
}

export function printJson(value: unknown): void {
  print(JSON.stringify(value));
}

let clearLine = (): void => undefined;

/** For what is not the result: it goes to standard error. */
export function tell(message: string): void {
  clearLine();
  process.stderr.write(`${message}\n`);
}

export function warn(message: string): void {
  tell(`${colorsFor(process.stderr).yellow('warning:')} ${message}`);
}

export function printError(message: string): void {
  tell(`${colorsFor(process.stderr).red('error:')} ${message}`);
}

/** Gives `work` a line that it can rewrite; or, when standard error is no terminal, undefined. */
export async function withProgress<Result>(work: (show?: (text: string) => void) => Promise<Result>): Promise<Result> {
  if (!isTerminal(process.stderr)) return work();
  const line = (await import('log-update')).createLogUpdate(process.stderr, { showCursor: true });
  clearLine = () => line.clear();
  try {
    return await work(line);
  } finally {
    clearLine();
  }
}

export function bar(done: number, total: number): string {
  const filled = Math.floor((20 * done) / Math.max(1, total));
  return `[${'#'.repeat(filled)}${'.'.repeat(20 - filled)}]`;
}

export class Interrupted extends Error {
  readonly exitCode: number;

  constructor(signal: NodeJS.Signals) {
    super(`stopped by ${signal}`);
    this.exitCode = 128 + constants.signals[signal];
  }
}

/**
 * Aborts on Ctrl-C, on a request to end, on Slurm's warning, and when the terminal that shows the output closes. The
 * same signal again ends the process at once.
 */
export function interruption(): AbortSignal {
  const controller = new AbortController();
  const hangUp = ignoreHangUpUnderNohup() ? [] : (['SIGHUP'] as const);
  for (const signal of ['SIGINT', 'SIGTERM', 'SIGUSR2', ...hangUp] as const)
    process.once(signal, () => controller.abort(new Interrupted(signal)));
  return controller.signal;
}

/**
 * nohup starts a program with SIGHUP ignored, but Node resets that before any script runs. What remains to be seen is
 * that nohup has taken both outputs off the terminal, so any process without a terminal to write to ignores SIGHUP.
 */
export function ignoreHangUpUnderNohup(): boolean {
  if (process.stdout.isTTY || process.stderr.isTTY) return false;
  process.on('SIGHUP', () => undefined);
  return true;
}
