// A user's code runs in our own thread, so that its build time compares with that of a built-in one. While it runs,
// it cannot print among the results, end the process, or leave a timer behind.
import { writeSync } from 'node:fs';
import type { Author } from '../formulation/catalogue.js';
import { switchError } from '../formulation/hooks.js';
import { errorCode } from '../support/errors.js';

/** Each undoes one change to the process, the latest last. */
const undoing: (() => void)[] = [];
let lastAuthor: Author | undefined;

function replace(owner: object, key: string, value: unknown): void {
  const before: unknown = Reflect.get(owner, key);
  undoing.push(() => Reflect.set(owner, key, before));
  Reflect.set(owner, key, value);
}

function undoDownTo(depth: number): void {
  while (undoing.length > depth) undoing.pop()?.();
}

/** It bypasses the stream, which would be left unusable if the switch were stopped in the middle of a write. */
function writeToStandardError(chunk: string | Uint8Array): boolean {
  for (let rest = Buffer.from(chunk); rest.length > 0;) {
    try {
      rest = rest.subarray(writeSync(2, rest));
    } catch (error) {
      if (errorCode(error) !== 'EAGAIN') break;
    }
  }
  return true;
}

/** Loads a switch's module with its printing on standard error. */
export async function importQuietly(address: string): Promise<unknown> {
  const depth = undoing.length;
  replace(process.stdout, 'write', writeToStandardError);
  try {
    return await import(address);
  } finally {
    undoDownTo(depth);
  }
}

export function runContained<Result>(author: Author, work: () => Result): Result {
  const depth = undoing.length;
  let forbidden: Error | undefined;
  const forbid = (name: string) => (): never => {
    throw (forbidden = new Error(`it must not call ${name}`));
  };
  // An `exit` that was imported by name is the real one, and can only be reported.
  const reportExit = (): void => {
    writeToStandardError(`error: ${switchError(author, 'it must not call process.exit').message}\n`);
    process.exitCode = 2;
  };
  lastAuthor = author;
  for (const stream of [process.stdout, process.stderr]) replace(stream, 'write', writeToStandardError);
  for (const timer of ['setTimeout', 'setInterval', 'setImmediate']) replace(globalThis, timer, forbid(timer));
  replace(process, 'exit', forbid('process.exit'));
  undoing.push(() => process.off('exit', reportExit));
  process.on('exit', reportExit);
  try {
    const result = work();
    // The switch may have caught it.
    if (forbidden) throw forbidden;
    return result;
  } finally {
    undoDownTo(depth);
  }
}

/**
 * Call it before code that may be stopped from outside, which skips every `finally`. The function that it returns
 * restores the process, and tells which user's switch ran last.
 */
export function trackSwitches(): () => Author | undefined {
  const depth = undoing.length;
  lastAuthor = undefined;
  return () => {
    undoDownTo(depth);
    return lastAuthor;
  };
}
