import type { Model } from '../../model/types.js';
import type { SolverFormat } from '../kinds.js';
import { readLp } from './lp.js';
import { readMps } from './mps.js';
import { readNl } from './nl.js';
import { checkModel, type ParsedModel } from './parsed.js';
import { openSource, type Source } from './source.js';
import { toModel } from './to-model.js';

export const readers = { lp: readLp, mps: readMps, nl: readNl };

/** A file's model, which maximises, and what the file says besides. */
export interface ModelFile extends Pick<ParsedModel, 'maximises' | 'constant' | 'warnings'> {
  model: Model;
}

/** A start in the file is left out. */
export function parseModel(source: Source, format: SolverFormat, name: string, mostFamilies = Infinity): ModelFile {
  const parsed = readers[format](source);
  checkModel(parsed, source);
  const { maximises, constant, warnings } = parsed;
  return { model: toModel(parsed, name, mostFamilies), maximises, constant, warnings };
}

/**
 * Reads back a file that this folder's writers made. Its columns may be numbered otherwise than in the model that was
 * written, but lie in the file in the same order, so a solver's answer to the file fits it.
 */
export function readModel(file: string, format: SolverFormat, name: string): Model {
  return parseModel(openSource(file), format, name).model;
}
