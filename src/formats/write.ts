import type { Algebra, Basis, Model } from '../model/types.js';
import type { Render } from '../support/templates.js';
import { writeAmpl } from './ampl.js';
import type { Format, SolverFormat } from './kinds.js';
import { writeLp } from './lp.js';
import { writeMps } from './mps.js';
import { writeNl } from './nl.js';

/** One model in its two forms. The algebra is worked out only when a format needs it. */
export interface Writable {
  model: Model;
  algebra: () => Algebra;
}

/** Only an NL file holds a basis itself. */
export const writeMatrix: Record<SolverFormat, (model: Model, file: string, render: Render, basis?: Basis) => void> = {
  lp: writeLp,
  mps: writeMps,
  nl: (model, file, render, basis) => void writeNl(model, stemOf(file), render, basis),
};

/** Writes a model and returns its files. Formats of several files put their own endings in place of the given one. */
export function writeModel({ model, algebra }: Writable, format: Format, file: string, render: Render): string[] {
  if (format === 'ampl') return writeAmpl(algebra(), stemOf(file), render);
  if (format === 'nl') return writeNl(model, stemOf(file), render);
  writeMatrix[format](model, file, render);
  return [file];
}

export function stemOf(file: string): string {
  return file.replace(/\.(lp|mps|nl|mod|dat|ampl)$/i, '');
}
