import type { Model } from '../../model/types.js';
import { toModel } from './parsed.js';
import { readLp } from './lp.js';
import { readMps } from './mps.js';
import { readNl } from './nl.js';

const readers = { lp: readLp, mps: readMps, nl: readNl };

/**
 * Reads back a file that this folder's writers made, without its start. Its columns may be numbered otherwise than in
 * the model that was written, but lie in the file in the same order, so a solver's answer to the file fits it.
 */
export function readModel(file: string, format: keyof typeof readers, name: string): Model {
  return toModel(readers[format](file), name);
}
