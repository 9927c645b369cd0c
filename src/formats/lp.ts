import { anyInteger, countOf, hasProducts, isInteger, lowerAt, numberAt, productRange } from '../model/blocks.js';
import { objectiveTerms } from '../model/objective.js';
import type { Columns, Model, Rows } from '../model/types.js';
import { range } from '../support/arrays.js';
import type { Render } from '../support/templates.js';
import type { SolverFormat } from './kinds.js';
import { noteLines, writeEach, writeLayout } from './layout.js';
import { locator, nameOf, namesOf } from './names.js';
import { nlOrder } from './nl-order.js';
import type { Output, SectionCache } from './output.js';

const WRAP = 90;
const cache: SectionCache = new WeakMap();

export function writeLp(model: Model, file: string, render: Render): void {
  const bounded = model.columns.filter(
    ({ lower = 0, upper, binary }) => (lower !== 0 || upper !== Infinity) && !binary,
  );
  const generals = model.columns.filter((columns) => anyInteger(columns) && !columns.binary);
  const binaries = model.columns.filter(({ binary }) => binary);
  writeLayout(file, render, 'model.lp', (bulk) => ({
    name: model.name,
    notes: noteLines(model.notes),
    columns: model.columns.map(({ name, comment }) => ({ name, comment })),
    nonNegative: model.columns.every(({ lower = 0 }) => lower === 0),
    objective: bulk((out) => writeObjective(out, model)),
    rows: model.rows.map((rows) => ({
      name: rows.name,
      comment: rows.comment,
      lines: bulk((out) => out.section(cache, rows, [], () => writeRows(out, model, rows))),
    })),
    bounds: bounded.map((columns) => bulk((out) => writeBounds(out, columns))),
    generals: generals.map((columns) => bulk((out) => writeGenerals(out, columns), 'generals')),
    binaries: binaries.map((columns) => bulk((out) => writeEach(out, columns, ' ', '\n'))),
  }));
}

/** Writes the terms of one row after another, and wraps long lines. */
function termWriter(
  out: Output,
  model: Model,
): { begin: () => void; term: (column: number, value: number) => void; name: (column: number) => void } {
  let lineStart = 0;
  let first = true;
  const name = locator(model.columns, (names, index) => out.name(names, index));
  const begin = (): void => {
    lineStart = out.position;
    first = true;
  };
  const term = (column: number, value: number): void => {
    if (out.position - lineStart > WRAP) {
      lineStart = out.position;
      out.text('\n   ');
    }
    out.text(value < 0 ? ' - ' : first ? ' ' : ' + ');
    first = false;
    if (value !== 1 && value !== -1) {
      out.number(Math.abs(value));
      out.text(' ');
    }
    name(column);
  };
  return { begin, term, name };
}

function writeObjective(out: Output, model: Model): void {
  const { begin, term } = termWriter(out, model);
  begin();
  out.text(' objective:');
  const { column, value } = objectiveTerms(model);
  for (let k = 0; k < column.length; k++) term(column[k], -value[k]);
  out.text('\n');
}

function writeRows(out: Output, model: Model, rows: Rows): void {
  const { start, column, value, products, indicator } = rows;
  const { begin, term, name } = termWriter(out, model);
  const names = namesOf(rows);
  const sense = ` ${rows.sense} `;
  for (let row = 0; row < rows.count; row++) {
    begin();
    out.text(' ');
    out.name(names, row);
    out.text(':');
    if (indicator) {
      out.text(' ');
      name(indicator.column[row]);
      out.text(` = ${indicator.value} ->`);
    }
    for (let k = start[row]; k < start[row + 1]; k++) term(column[k], value[k]);
    const linear = start[row + 1] > start[row];
    if (products && hasProducts(rows, row)) {
      out.text(linear ? '\n    + [' : ' [');
      begin();
      for (let [k, end] = productRange(rows, row); k < end; k++) {
        term(products.left[k], products.value[k]);
        out.text(' * ');
        name(products.right[k]);
      }
      out.text(' ]');
    } else if (!linear) term(0, 0); // GLPK refuses a row without a term.
    out.text(sense);
    out.number(numberAt(rows.rhs, row));
    out.text('\n');
  }
}

function writeBounds(out: Output, columns: Columns): void {
  const names = namesOf(columns);
  for (let i = 0; i < columns.count; i++) {
    const [lower, upper] = [lowerAt(columns, i), numberAt(columns.upper, i)];
    if (lower === 0 && upper === Infinity) continue;
    out.text(lower === 0 || upper === Infinity ? ' ' : ` ${lower === -Infinity ? '-inf' : lower} <= `);
    out.name(names, i);
    out.text(upper < Infinity ? ` <= ${upper}\n` : lower === -Infinity ? ' free\n' : ` >= ${lower}\n`);
  }
}

function writeGenerals(out: Output, columns: Columns): void {
  for (let i = 0; i < columns.count; i++) if (isInteger(columns, i)) out.text(` ${nameOf(columns, i)}\n`);
}

/** A reader numbers the columns as it meets them. This gives the model's column for each of the reader's. */
export function readingOrder(model: Model, format: SolverFormat): Int32Array {
  if (format === 'nl') return nlOrder(model).columns;
  const order = range(countOf(model.columns));
  if (format === 'mps') return order;
  const seen = new Uint8Array(order.length);
  let count = 0;
  const meet = (column: number): void => {
    if (seen[column]) return;
    seen[column] = 1;
    order[count++] = column;
  };
  objectiveTerms(model).column.forEach(meet);
  for (const rows of model.rows) {
    const { start, column, indicator } = rows;
    for (let row = 0; row < rows.count && count < order.length; row++) {
      if (indicator) meet(indicator.column[row]);
      for (let k = start[row]; k < start[row + 1]; k++) meet(column[k]);
      if (start[row] === start[row + 1] && !hasProducts(rows, row)) meet(0);
    }
  }
  return order;
}
