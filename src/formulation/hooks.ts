import { describeError, InputError } from '../support/errors.js';
import { printable, quote } from '../support/words.js';
import type { Author, LoadedSwitch } from './catalogue.js';
import type { SwitchInfo } from './parts.js';
import type { AtLevel, Problem } from './problem.js';
import { numbersOfFree, viewOf } from './view.js';

/** A fault in the code of a switch, a method or a flow model. */
export class SwitchError extends InputError {}

/** As in `method "mine"`. */
export function titleOf({ kind, name }: Author): string {
  return `${kind === 'flows' ? 'flow model' : (kind ?? 'switch')} ${quote(name)}`;
}

export function switchError(part: Author, cause: string): SwitchError {
  return new SwitchError(`${part.file ? `${part.file}: ` : ''}${titleOf(part)}: ${cause}`);
}

/** What a switch threw, with the line if the stack has one: a user's module is loaded from a data: address. */
export function describeThrown(error: unknown): string {
  const line = error instanceof Error ? /data:text\/javascript[^:]*:(\d+):\d+/.exec(error.stack ?? '')?.[1] : undefined;
  return `${line ? `line ${line}: ` : ''}${printable(describeError(error))}`;
}

/** Runs a part's code. Whatever it throws becomes an error that names the part and the hook. */
export function runSwitchCode<Result>(part: Author, hook: string, work: () => Result): Result {
  try {
    const result = part.contain ? part.contain(work) : work();
    if (result instanceof Promise) {
      result.catch(() => undefined);
      throw new Error('it must not be async');
    }
    return result;
  } catch (error) {
    throw switchError(part, `in ${hook}(): ${describeThrown(error)}`);
  }
}

/** Calls `work` for each of the variant's switches that has the hook, in their order. */
export function applyHook<Result>(
  { variant }: Problem,
  hook: SwitchInfo['hooks'][number],
  work: (part: LoadedSwitch) => Result,
): Result[] {
  return variant.parts
    .filter(({ hooks }) => hooks.includes(hook))
    .map((part) => runSwitchCode(part, hook, () => work(part)));
}

/** Step 5: the sessions that the variant's switches know to be stuck without a solver, in rising order. */
export function knownStuck(problem: Problem, state: AtLevel): Int32Array {
  const found = applyHook(problem, 'stuck', (part) => [
    ...numbersOfFree(part.code.stuck?.({ ...viewOf(problem, state, part), level: state.level }), state),
  ]);
  return Int32Array.from(new Set(found.flat())).sort();
}
