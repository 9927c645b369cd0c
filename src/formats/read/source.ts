import { readFileSync } from 'node:fs';
import type { Note } from '../../model/types.js';
import { errorCode, InputError } from '../../support/errors.js';
import { quote } from '../../support/words.js';

/** A text file that is read line by line, and knows where it stands. */
export interface Source {
  /** The next line without the space around it, or undefined at the end. */
  next: () => string | undefined;
  fail: (cause: string) => never;
  number: (word: string | undefined) => number;
}

export function openSource(file: string): Source {
  const text = textOf(file);
  let at = 0;
  let line = 0;
  const fail = (cause: string): never => {
    throw new InputError(`${file}: line ${line}: ${cause}`);
  };
  return {
    fail,
    next() {
      if (at >= text.length) return undefined;
      const from = at;
      at = text.indexOf('\n', from) + 1 || text.length;
      line++;
      return text.slice(from, at).trim();
    },
    number(word) {
      const value = word ? Number(word) : NaN;
      return Number.isFinite(value) ? value : fail(`expected a number, found ${word ? quote(word) : 'nothing'}`);
    },
  };
}

function textOf(file: string): string {
  try {
    return readFileSync(file, 'latin1');
  } catch (error) {
    if (errorCode(error) === 'ENOENT') throw new InputError(`${file}: no such file`);
    if (errorCode(error) === 'ERR_STRING_TOO_LONG') throw new InputError(`${file}: larger than the limit of 512 MiB`);
    throw error;
  }
}

export function wordsOf(line: string): string[] {
  return line.split(/\s+/);
}

/** A comment of the form `label: text`, as a list of that one note or none. */
export function noteOf(comment: string): Note[] {
  const found = /^\s*([\w -]+?): +(.*)$/.exec(comment);
  return found ? [[found[1], found[2]]] : [];
}
