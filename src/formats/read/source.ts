import { readFileSync } from 'node:fs';
import type { Note } from '../../model/types.js';
import { errorCode, InputError } from '../../support/errors.js';
import { decodeText, type ReadOptions } from '../../support/input.js';
import { DECIMAL } from '../../support/numbers.js';
import { quote } from '../../support/words.js';

/** Solvers take a number of this size for infinite. */
const INFINITE = 1e20;
export const INFINITY_WORD = /^[+-]?inf(inity)?$/i;

/** A text that is read line by line. Its errors name the file and the line. */
export interface Source {
  file: string;
  /** The next line as it stands, or undefined at the end. */
  next: () => string | undefined;
  /** The number of the line that was read last. */
  line: () => number;
  fail: (cause: string, line?: number) => never;
  /** A finite number. */
  number: (word: string | undefined, line?: number) => number;
  /** A bound or a right side, which may be infinite. */
  limit: (word: string | undefined, line?: number) => number;
}

export function sourceOf(file: string, content: string): Source {
  const text = content.includes('\r') ? content.replace(/\r\n?/g, '\n') : content;
  let at = 0;
  let current = 0;
  const fail: Source['fail'] = (cause, line = current) => {
    throw new InputError(`${file}: line ${Math.max(1, line)}: ${cause}`);
  };
  const limit: Source['limit'] = (word = '', line) => {
    if (!DECIMAL.test(word)) {
      if (INFINITY_WORD.test(word)) return word[0] === '-' ? -Infinity : Infinity;
      // Fortran writes 1.0D3.
      const respelt = word.replace(/d/i, 'e');
      if (DECIMAL.test(respelt)) return limit(respelt, line);
      fail(`expected a number, found ${word ? quote(word) : 'nothing'}`, line);
    }
    const value = Number(word);
    return Math.abs(value) < INFINITE ? value : value * Infinity;
  };
  return {
    file,
    fail,
    limit,
    line: () => current,
    next() {
      if (at >= text.length) return undefined;
      const from = at;
      const end = text.indexOf('\n', from);
      at = end < 0 ? text.length : end + 1;
      current++;
      return text.slice(from, end < 0 ? undefined : end);
    },
    number(word, line) {
      const value = limit(word, line);
      return Number.isFinite(value)
        ? value
        : fail(`${quote(word ?? '')} is infinite to a solver; expected a number below 1e20`, line);
    },
  };
}

export function openSource(file: string, options?: ReadOptions): Source {
  try {
    return sourceOf(file, decodeText(readFileSync(file), file, options));
  } catch (error) {
    if (errorCode(error) === 'ENOENT') throw new InputError(`${file}: no such file`);
    if (['ERR_STRING_TOO_LONG', 'ERR_FS_FILE_TOO_LARGE'].includes(errorCode(error) ?? ''))
      throw new InputError(`${file}: larger than the limit of 512 MiB`);
    throw error;
  }
}

export function wordsOf(line: string): string[] {
  return line.trim().split(/\s+/);
}

/** A comment of the form `label: text`, as a list of that one note or none. */
export function noteOf(comment: string): Note[] {
  const found = /^(\w[\w -]{0,40}): +(.*)$/.exec(comment.trim().replace(/\s/g, ' '));
  return found ? [[found[1], found[2]]] : [];
}
