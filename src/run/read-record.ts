import { readFileSync } from 'node:fs';
import * as z from 'zod';
import { describeError, InputError } from '../support/errors.js';
import { validate } from '../support/schema.js';
import { RECORD_VERSION, type RunRecord } from './record.js';

const [number, text] = [z.number(), z.string()];

/** The keys that `inspect` and `report` rely on. */
const recordSchema = z.object({
  version: number.max(RECORD_VERSION, 'this format needs a newer fairswarm'),
  status: text,
  community: z.object({ name: text, unit: text.optional(), users: number, sessions: number }),
  variant: text,
  format: z.enum(['lp', 'mps', 'nl']),
  solver: z.object({ name: text, version: text }),
  scaleExponent: number.int(),
  allocation: z.array(z.object({ torrent: text, user: text, rate: number })),
  iterations: z.array(z.object({ iteration: number, level: number, fixed: number, by: text })),
  steps: z.array(
    z.object({ iteration: number, step: text, status: text, said: text, folder: text, seconds: z.object({}) }),
  ),
});

export function readRecord(file: string): RunRecord {
  const content = readFileSync(file, 'utf8');
  let data: unknown;
  try {
    data = JSON.parse(content);
  } catch (error) {
    throw new InputError(`${file}: damaged: ${describeError(error)}`);
  }
  validate(recordSchema, data, file);
  return data as RunRecord;
}
