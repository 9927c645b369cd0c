import { countOf, numberAt } from '../model/blocks.js';
import type { Model, Rows } from '../model/types.js';
import { range } from '../support/arrays.js';
import type { Render } from '../support/templates.js';
import type { SolverFormat } from './kinds.js';
import { noteLines, writeEach, writeLayout } from './layout.js';
import { locator, namesOf } from './names.js';
import { nlOrder } from './nl.js';
import type { Output, SectionCache } from './output.js';

const WRAP = 90;
const cache: SectionCache = new WeakMap();

export function writeLp(model: Model, file: string, render: Render): void {
  const bounded = model.columns.filter(({ upper, binary }) => upper < Infinity && !binary);
  const binaries = model.columns.filter(({ binary }) => binary);
  writeLayout(file, render, 'model.lp', (bulk) => ({
    name: model.name,
    notes: noteLines(model.notes),
    columns: model.columns.map(({ name, comment }) => ({ name, comment })),
    objective: bulk((out) => writeObjective(out, model)),
    rows: model.rows.map((rows) => ({
      name: rows.name,
      comment: rows.comment,
      lines: bulk((out) => out.section(cache, rows, [], () => writeRows(out, model, rows))),
    })),
    bounds: bounded.map((columns) => bulk((out) => writeEach(out, columns, ' ', ` <= ${columns.upper}\n`))),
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
  for (const column of model.objective) term(column, -1);
  out.text('\n');
}

function writeRows(out: Output, model: Model, rows: Rows): void {
  const { start, column, value, products } = rows;
  const { begin, term, name } = termWriter(out, model);
  const names = namesOf(rows);
  const sense = ` ${rows.sense} `;
  for (let row = 0; row < rows.count; row++) {
    begin();
    out.text(' ');
    out.name(names, row);
    out.text(':');
    for (let k = start[row]; k < start[row + 1]; k++) term(column[k], value[k]);
    if (products) {
      out.text(column.length > 0 ? '\n    + [' : ' [');
      begin();
      products.left.forEach((left, k) => {
        term(left, products.value[k]);
        out.text(' * ');
        name(products.right[k]);
      });
      out.text(' ]');
    }
    out.text(sense);
    out.number(numberAt(rows.rhs, row));
    out.text('\n');
  }
}

/** A reader numbers the columns as it meets them. This gives the model's column for each of the reader's. */
export function readingOrder(model: Model, format: SolverFormat): Int32Array {
  if (format === 'nl') return nlOrder(model).columns;
  const order = range(countOf(model.columns));
  if (format === 'mps') return order;
  const seen = new Uint8Array(order.length);
  let count = 0;
  for (const columns of [model.objective, ...model.rows.map(({ column }) => column)]) {
    for (let k = 0; k < columns.length && count < order.length; k++) {
      if (seen[columns[k]]) continue;
      seen[columns[k]] = 1;
      order[count++] = columns[k];
    }
  }
  return order;
}
