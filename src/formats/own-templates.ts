// A template sets a file's layout. Answers are read and checked against the model itself, so a template that changed
// the model would fail in obscure ways, or have a run time one model under the name of another.
import { join } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { block, columnsAfter, rowsOf } from '../model/blocks.js';
import type { Model, Rows, Sense } from '../model/types.js';
import { range } from '../support/arrays.js';
import { InputError } from '../support/errors.js';
import { warnOfLoss } from '../support/input.js';
import { packagePath } from '../support/package.js';
import { inTemporaryFolder } from '../support/space.js';
import { loadTemplates, type Render, templatesIn } from '../support/templates.js';
import { listed } from '../support/words.js';
import { type Format, INDICATOR_FORMATS, type SolverFormat } from './kinds.js';
import { MissingField } from './layout.js';
import { readers } from './read/model.js';
import type { ParsedModel } from './read/parsed.js';
import { openSource } from './read/source.js';
import { writeMatrix } from './write.js';

const ADVICE =
  'To change the models of a run, write a switch (--switches); to try a change once, edit the file that `fairswarm emit` writes and give it to `fairswarm solve-model`.';

/** Refuses a user's template that changes a model of these formats, and warns of an edit that has no effect. */
export async function checkTemplates(
  folder: string | undefined,
  formats: readonly Format[],
  onWarning?: (message: string) => void,
): Promise<void> {
  if (folder === undefined) return;
  const render = loadTemplates(folder);
  const packaged = templatesIn(packagePath('templates'));
  const own = templatesIn(folder);
  const isIncluded = (name: string): boolean =>
    [...own.values()].some(({ text }) => text.match(/(?<=>\s*["'[]?)[\w./-]+/g)?.includes(name));
  for (const [name, { file, text }] of own) {
    const original = packaged.get(name)?.text;
    if (text === original || name === 'slurm.sh' || (!formatOf(name) && isIncluded(name))) continue;
    const format = formats.find((each) => each === formatOf(name));
    const warn = (message: string): void => warnOfLoss(file, `${message}. ${ADVICE}`, { onWarning });
    if (!format)
      warn(`this template is not used, since the models are written as ${[...new Set(formats)].join(' and ')}`);
    else if (format !== 'ampl') await inTemporaryFolder((scratch) => refuseChange(file, format, render, scratch));
    else if (statementsOf(text) !== statementsOf(original))
      warn('this template changes the AMPL files only; fairswarm solves, and gives the optimum of, its own model');
  }
}

function formatOf(template: string): string | undefined {
  return /^(ampl\/|model\.(mod|dat|run)$)/.test(template) ? 'ampl' : /^model\.(\w+)$/.exec(template)?.[1];
}

/** AMPL text without its comments and layout. In Handlebars, {{# is no comment. */
function statementsOf(text = ''): string {
  return text.replace(/(?<!\{\{~?)#.*|\s+/g, '');
}

function refuseChange(template: string, format: SolverFormat, render: Render, folder: string): void {
  const file = join(folder, `model.${format}`);
  const refuse = (cause: string): never => {
    throw new InputError(
      `${template}: this template ${cause}, but may set only the layout and the comments. ${ADVICE}`,
    );
  };
  const readBack = (): ParsedModel => {
    try {
      return readers[format](openSource(file));
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      return refuse(
        `changes a small test model into one that cannot be read (${error.message.replace(`${file}: `, '')})`,
      );
    }
  };
  const packaged = loadTemplates();
  for (const model of probes(format)) {
    try {
      writeMatrix[format](model, file, render);
    } catch (error) {
      // Such a template is refused only when a model needs the field.
      if (error instanceof MissingField) continue;
      throw error;
    }
    const found = readBack();
    writeMatrix[format](model, file, packaged);
    const right = readBack();
    const added = found.rows.map(({ name }) => name).filter((name) => !right.rows.some((row) => row.name === name));
    if (added.length > 0) refuse(`adds the row ${listed(added)} to the model`);
    if (!isDeepStrictEqual(meaningOf(found), meaningOf(right)))
      refuse('changes the model, or the order of its rows or columns');
  }
}

function meaningOf({ columns, bounds, integer, maximises, costs, constant, rows }: ParsedModel): unknown[] {
  const limits = new Map([...bounds].map(([column, { lower, upper }]) => [column, [lower, upper]]));
  return [columns, limits, integer, maximises, costs, constant, rows.map((row) => ({ ...row, line: 0, comment: '' }))];
}

/** A template can only ask whether a model has a section, so small models with each set of sections stand for all. */
function probes(format: Format): Model[] {
  const row = (name: string, sense: Sense): Rows =>
    rowsOf(block(name, [], name), (_, add) => [0, 1, 2].forEach((column) => add(column, column + 1)), sense, 7);
  const [first, last] = [Int32Array.of(0), Int32Array.of(2)];
  return Array.from(range(32)).flatMap((set): Model[] => {
    const [bounded, integer, binary, product, indicator] = [1, 2, 4, 8, 16].map((bit) => (set & bit) > 0);
    if (indicator && !(binary && INDICATOR_FORMATS.includes(format))) return [];
    const columns = [columnsAfter([], block('z', [], 'z'), bounded ? { lower: 1, upper: 5 } : {})];
    columns.push(columnsAfter(columns, block('y', [], 'y'), { integer }));
    columns.push(columnsAfter(columns, block('x', [], 'x'), { binary }));
    const rows = [
      { ...row('r1', '<='), ...(product && { products: { left: first, right: last, value: Float64Array.of(2) } }) },
      { ...row('r2', '>='), ...(indicator && { indicator: { column: last, value: 1 as const } }) },
      row('r3', '='),
    ];
    return [{ name: 'level', notes: [['step', 'level']], objective: first, columns, rows }];
  });
}
