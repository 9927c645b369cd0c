import { execa } from 'execa';
import { WorkError } from '../../support/errors.js';
import { lastLines } from '../../support/words.js';

/** Runs a package manager or one of its tools, and returns its output. */
export type Run = (program: string, args: string[], env?: Record<string, string>) => Promise<string>;

export function runner(signal?: AbortSignal): Run {
  return async (program, args, env) => {
    const result = await execa(program, args, { env, reject: false, all: true, stdin: 'ignore', cancelSignal: signal });
    signal?.throwIfAborted();
    if (result.failed)
      throw new WorkError(`${program} failed:\n${lastLines(result.all || (result.shortMessage ?? ''))}`);
    return result.stdout;
  };
}
