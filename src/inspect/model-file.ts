import { existsSync, statSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { SOLVER_FORMATS, type SolverFormat } from '../formats/kinds.js';
import { namer, originalNameOf } from '../formats/names.js';
import { type ModelFile, parseModel } from '../formats/read/model.js';
import { openSource, type Source, sourceOf } from '../formats/read/source.js';
import { stemOf } from '../formats/write.js';
import { countOf } from '../model/blocks.js';
import { objectiveTerms } from '../model/objective.js';
import type { Model } from '../model/types.js';
import { range } from '../support/arrays.js';
import { InputError } from '../support/errors.js';
import { MAX_INPUT_BYTES, readInput, type ReadOptions } from '../support/input.js';
import { listed } from '../support/words.js';
import { headerOf, withOwnNotes } from './header.js';
import { readLegend } from './open.js';
import type { Legend } from './types.js';

/** The writers' time grows with the square of the number of blocks, and a file may give every name its own family. */
const MOST_FAMILIES = 1000;

/** Reads a file that a user names, or standard input for `-`. */
export async function openModelFile(file: string, format?: SolverFormat, options?: ReadOptions): Promise<ModelFile> {
  const parse = (source: Source, as: SolverFormat = 'lp'): ModelFile => {
    const read = parseModel(source, as, 'model', MOST_FAMILIES);
    return { ...read, model: withOwnNotes(read.model) };
  };
  const stats = file === '-' ? undefined : statSync(file, { throwIfNoEntry: false });
  if (stats?.isDirectory())
    throw new InputError(`${file}: this is a folder; name a model file. \`fairswarm inspect\` lists those of a run.`);
  if (/\.(mod|dat|run)$/i.test(file))
    throw new InputError(`${file}: only AMPL reads this file; emit the model with --format lp, mps or nl`);
  const ending = SOLVER_FORMATS.find((name) => new RegExp(`\\.${name}(\\.gz)?$`, 'i').test(file));
  // The largest models exceed the limit for other input.
  if (stats && stats.size > MAX_INPUT_BYTES) return parse(openSource(file, options), format ?? ending);
  const { source, text } = await readInput(file, options);
  if (/^\s*[{[<]|^.*\buser\b.*\btorrent\b/i.test(text.slice(0, 200)) && !ending)
    throw new InputError(`${source}: this is no LP, MPS or NL file; \`fairswarm solve\` takes a community`);
  return parse(sourceOf(source, text), format ?? formatOf(text) ?? ending);
}

function formatOf(text: string): SolverFormat | undefined {
  const first = /^[ \t]*([^\s\\*]\S*)/m.exec(text)?.[1] ?? '';
  if (/^[gb]\d*$/.test(first)) return 'nl';
  if (/^(name|rows|objsense)$/i.test(first)) return 'mps';
  return /^(min|max)/i.test(first) ? 'lp' : undefined;
}

/** The legend that `emit` wrote beside the file, or that of the set or the run folder in which it lies. */
export function legendFor(file: string): Legend {
  const stem = stemOf(file);
  const setStem = stem.replace(/-\d{3,}-[a-z-]+$/, '');
  const places = [`${stem}.legend.csv`, `${setStem}.legend.csv`, join(dirname(file), '../../legend.csv')];
  const found = places.find(existsSync);
  if (!found)
    throw new InputError(`--user needs the legend that was written with the model, but there is no ${places[0]}`);
  return readLegend(found);
}

/**
 * A misspelt name makes a new column, and no solver says so. In a step's own model, every column outside the objective
 * stands in two rows or in an equation.
 */
export function looseColumnsWarning(model: Model): string | undefined {
  const uses = new Int32Array(countOf(model.columns));
  const objective = objectiveTerms(model);
  objective.column.forEach((column, k) => (uses[column] += objective.value[k] === 0 ? 0 : 2));
  for (const { column, sense, products, indicator } of model.rows) {
    for (const columns of [column, products?.left, products?.right, indicator?.column])
      columns?.forEach((each) => (uses[each] += sense === '=' ? 2 : 1));
  }
  const isStep = headerOf(model).step !== undefined;
  const loose = range(uses.length).filter((column) => uses[column] < (isStep ? 2 : 1));
  if (loose.length === 0) return undefined;
  const names = listed(Array.from(loose, namer(model.columns, originalNameOf)));
  return `${names} ${loose.length === 1 ? 'stands' : 'stand'} in ${isStep ? 'one row at most' : 'no row'}; a misspelt name makes a new variable`;
}
