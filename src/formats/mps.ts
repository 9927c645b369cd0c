import { numberAt } from '../model/blocks.js';
import type { Columns, Model, Rows } from '../model/types.js';
import { largest, smallest } from '../support/arrays.js';
import { memoize } from '../support/memo.js';
import type { Render } from '../support/templates.js';
import { noteLines, writeEach, writeLayout } from './layout.js';
import { locator, namer, namesOf } from './names.js';
import type { Output, SectionCache } from './output.js';

const SENSES = { '<=': ' L ', '>=': ' G ', '=': ' E ' };
const rowCache: SectionCache = new WeakMap();
const rhsCache: SectionCache = new WeakMap();
const columnCache: SectionCache = new WeakMap();

export function writeMps(model: Model, file: string, render: Render): void {
  const bounded = model.columns.filter(({ upper }) => upper < Infinity);
  writeLayout(file, render, 'model.mps', (bulk) => ({
    name: model.name,
    notes: noteLines(model.notes),
    rows: model.rows.map((rows) => ({
      name: rows.name,
      comment: rows.comment,
      lines: bulk((out) => out.section(rowCache, rows, [], () => writeEach(out, rows, SENSES[rows.sense], '\n'))),
      rhs: bulk((out) => out.section(rhsCache, rows, [], () => writeRhs(out, rows))),
    })),
    columns: model.columns.map((columns) => ({
      name: columns.name,
      comment: columns.comment,
      binary: columns.binary,
      lines: bulk((out) => writeColumns(out, model, columns)),
    })),
    bounds: bounded.map((columns) => bulk((out) => writeEach(out, columns, ' UP BND ', ` ${columns.upper}\n`))),
    products: model.rows.flatMap(({ name, products }) =>
      products ? [{ name, lines: bulk((out) => writeProducts(out, model, products)) }] : [],
    ),
  }));
}

function writeRhs(out: Output, rows: Rows): void {
  const names = namesOf(rows);
  for (let row = 0; row < rows.count; row++) {
    if (numberAt(rows.rhs, row) === 0) continue;
    out.text(' RHS ');
    out.name(names, row);
    out.text(` ${numberAt(rows.rhs, row)}\n`);
  }
}

const reachOf = memoize(({ column }: Rows) => ({ low: smallest(column), high: largest(column, -1) }));

function writeColumns(out: Output, model: Model, columns: Columns): void {
  const { first, count } = columns;
  const touching = model.rows.filter((rows) => reachOf(rows).high >= first && reachOf(rows).low < first + count);
  const objective = model.objective.filter((column) => column >= first && column < first + count);
  out.section(columnCache, columns, [objective.join(), ...touching], () => {
    const { start, row, value } = transpose(touching, first, count);
    const names = namesOf(columns);
    const rowName = locator(touching, (rowNames, index) => out.name(rowNames, index));
    for (let i = 0, next = 0; i < count; i++) {
      if (next < objective.length && objective[next] === first + i) {
        out.text(' ');
        out.name(names, i);
        out.text(' objective -1\n');
        next++;
      }
      // Two entries to a line, as the format allows: fewer names to write and to look up.
      for (let k = start[i]; k < start[i + 1]; k++) {
        const opens = (k - start[i]) % 2 === 0;
        if (opens) {
          out.text(' ');
          out.name(names, i);
        }
        out.text(' ');
        rowName(row[k]);
        out.text(' ');
        out.number(value[k]);
        if (!opens || k + 1 === start[i + 1]) out.text('\n');
      }
    }
  });
}

/** The terms of `count` columns from `first` on, column by column. Rows are numbered through the given blocks. */
function transpose(
  blocks: Rows[],
  first: number,
  count: number,
): { start: Int32Array; row: Int32Array; value: Float64Array } {
  // Counted two places ahead, so that filling leaves each column's start in place without a second array.
  const start = new Int32Array(count + 2);
  for (const { column } of blocks) {
    for (let k = 0; k < column.length; k++)
      if (column[k] >= first && column[k] < first + count) start[column[k] - first + 2]++;
  }
  for (let i = 2; i < start.length; i++) start[i] += start[i - 1];
  const row = new Int32Array(start[count + 1]);
  const value = new Float64Array(row.length);
  let number = 0;
  for (const rows of blocks) {
    for (let r = 0; r < rows.count; r++, number++) {
      for (let k = rows.start[r]; k < rows.start[r + 1]; k++) {
        const i = rows.column[k] - first;
        if (i < 0 || i >= count) continue;
        row[start[i + 1]] = number;
        value[start[i + 1]++] = rows.value[k];
      }
    }
  }
  return { start, row, value };
}

/** QCMATRIX is symmetric and its entries add up, so each product is written as two halves. */
function writeProducts(out: Output, model: Model, { left, right, value }: NonNullable<Rows['products']>): void {
  const name = namer(model.columns);
  left.forEach((column, k) =>
    out.text(
      ` ${name(column)} ${name(right[k])} ${value[k] / 2}\n ${name(right[k])} ${name(column)} ${value[k] / 2}\n`,
    ),
  );
}
