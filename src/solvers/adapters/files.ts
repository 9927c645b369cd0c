import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { readingOrder } from '../../formats/lp.js';
import { finder, namer } from '../../formats/names.js';
import { writeStartValues } from '../../formats/start.js';
import { countOf } from '../../model/blocks.js';
import type { Block } from '../../model/types.js';
import { WorkError } from '../../support/errors.js';
import { unlessMissing, writeText } from '../../support/files.js';
import { quote } from '../../support/words.js';
import type { Job } from '../types.js';

export const SOLUTION = 'solution.txt';
export const BASIS = 'basis.txt';
export const START_BASIS = 'start-basis.txt';

export function damaged(file: string, cause: string): WorkError {
  return new WorkError(`${file} is damaged: ${cause}`);
}

export function readOutput(job: Job, file: string): Buffer {
  const bytes = unlessMissing(() => readFileSync(join(job.folder, file)));
  if (!bytes) throw new WorkError(`it wrote no ${file}`);
  return bytes;
}

/** A text file that the solver wrote. One that stops inside a line was cut off, perhaps inside a number. */
export function readOutputText(job: Job, file: string): string {
  const text = readOutput(job, file).toString('latin1');
  if (!text.endsWith('\n')) throw damaged(file, 'it is cut off');
  return text;
}

export function writeInput(job: Job, file: string, lines: readonly string[]): string {
  writeText(join(job.folder, file), `${lines.join('\n')}\n`);
  return file;
}

export function writeStart(job: Job, file: string, layout?: Parameters<typeof writeStartValues>[3]): string {
  writeStartValues(join(job.folder, file), job.model.columns, job.start ?? new Float64Array(), layout);
  return file;
}

/** A vector over the columns, from the order in which the solver read them to the model's. */
export function toModelOrder<Vector extends Float64Array | Uint8Array>(job: Job, read: Vector): Vector {
  if (job.format === 'mps') return read;
  const order = readingOrder(job.model, job.format);
  const vector = read.slice() as Vector;
  for (let i = 0; i < order.length; i++) vector[order[i]] = read[i];
  return vector;
}

/** Unlike `Number`, it takes no empty text for 0. */
export function numberIn(file: string, text = ''): number {
  const value = text.trim() === '' ? NaN : Number(text);
  if (!Number.isFinite(value)) throw damaged(file, `${quote(text)} is not a number`);
  return value;
}

/** A vector over rows or columns, from a file that lists every one of them by name. */
export function byName(file: string, blocks: readonly Block[], pairs: Iterable<(string | undefined)[]>): Float64Array {
  const find = finder(blocks);
  const vector = new Float64Array(countOf(blocks)).fill(NaN);
  for (const [name = '', value] of pairs) {
    const at = find(name);
    if (at === undefined) throw damaged(file, `the model has no ${quote(name)}`);
    vector[at] = numberIn(file, value);
  }
  const missing = vector.findIndex(Number.isNaN);
  if (missing >= 0) throw damaged(file, `it has no value for ${namer(blocks)(missing)}`);
  return vector;
}
