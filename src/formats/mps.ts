import { anyInteger, hasProducts, isInteger, lowerAt, numberAt, productRange } from '../model/blocks.js';
import { objectiveTerms, type Terms } from '../model/objective.js';
import type { Columns, Model, Rows } from '../model/types.js';
import { largest, range, smallest } from '../support/arrays.js';
import { memoize } from '../support/memo.js';
import type { Render } from '../support/templates.js';
import { noteLines, writeEach, writeLayout } from './layout.js';
import { locator, nameOf, namer, namesOf } from './names.js';
import type { Output, SectionCache } from './output.js';

const SENSES = { '<=': ' L ', '>=': ' G ', '=': ' E ' };
const rowCache: SectionCache = new WeakMap();
const rhsCache: SectionCache = new WeakMap();
const columnCache: SectionCache = new WeakMap();

export function writeMps(model: Model, file: string, render: Render): void {
  const bounded = model.columns.filter(
    (columns) => (columns.lower ?? 0) !== 0 || columns.upper !== Infinity || anyInteger(columns),
  );
  const objective = objectiveTerms(model);
  const columnName = namer(model.columns);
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
      lines: bulk((out) => writeColumns(out, model, columns, objective)),
    })),
    bounds: bounded.map((columns) => bulk((out) => writeBounds(out, columns))),
    products: model.rows
      .filter(({ products }) => products)
      .flatMap((rows) =>
        [...range(rows.count)]
          .filter((row) => hasProducts(rows, row))
          .map((row) => ({ name: nameOf(rows, row), lines: bulk((out) => writeProducts(out, rows, row, columnName)) })),
      ),
    indicators: model.rows
      .filter(({ indicator }) => indicator)
      .map((rows) => bulk((out) => writeIndicators(out, rows, columnName), 'indicators')),
  }));
}

function writeBounds(out: Output, columns: Columns): void {
  const names = namesOf(columns);
  const line = (kind: string, index: number, value?: number): void => {
    out.text(` ${kind} BND `);
    out.name(names, index);
    out.text(value === undefined ? '\n' : ` ${value}\n`);
  };
  for (let i = 0; i < columns.count; i++) {
    const [lower, upper] = [lowerAt(columns, i), numberAt(columns.upper, i)];
    if (lower === -Infinity) line(upper < Infinity ? 'MI' : 'FR', i);
    else if (lower !== 0) line('LO', i, lower);
    if (upper < Infinity) line('UP', i, upper);
    // Readers take an integer without an upper bound for a binary.
    else if (isInteger(columns, i) && lower > -Infinity) line('PL', i);
  }
}

function writeIndicators(out: Output, rows: Rows, columnName: (column: number) => string): void {
  const { indicator } = rows;
  indicator?.column.forEach((column, row) =>
    out.text(` IF ${nameOf(rows, row)} ${columnName(column)} ${indicator.value}\n`),
  );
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

function writeColumns(out: Output, model: Model, columns: Columns, terms: Terms): void {
  const { first, count } = columns;
  const touching = model.rows.filter((rows) => reachOf(rows).high >= first && reachOf(rows).low < first + count);
  const [from, to] = [first, first + count].map((end) => terms.column.findLastIndex((column) => column < end) + 1);
  const [objective, costs] = [terms.column.subarray(from, to), terms.value.subarray(from, to)];
  // The template marks a block of binaries.
  const general = (i: number): boolean => !columns.binary && i >= 0 && i < count && isInteger(columns, i);
  const marked = anyInteger(columns);
  out.section(
    columnCache,
    columns,
    [objective.join(), costs.every((cost) => cost === 1) || costs.join(), ...touching],
    () => {
      const { start, row, value } = transpose(touching, first, count);
      const names = namesOf(columns);
      const rowName = locator(touching, (rowNames, index) => out.name(rowNames, index));
      for (let i = 0, next = 0; i < count; i++) {
        if (marked && general(i) && !general(i - 1)) out.text(" MARKER 'MARKER' 'INTORG'\n");
        if (next < objective.length && objective[next] === first + i) {
          out.text(' ');
          out.name(names, i);
          out.text(` objective ${-costs[next++]}\n`);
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
        if (marked && general(i) && !general(i + 1)) out.text(" MARKER 'MARKER' 'INTEND'\n");
      }
    },
  );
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

/** QCMATRIX is symmetric and its entries add up, so a product of two columns is written as two halves. */
function writeProducts(out: Output, rows: Rows, row: number, columnName: (column: number) => string): void {
  const { products } = rows;
  for (let [k, end] = productRange(rows, row); products && k < end; k++) {
    const [left, right] = [columnName(products.left[k]), columnName(products.right[k])];
    const value = products.value[k];
    out.text(
      left === right
        ? ` ${left} ${left} ${value}\n`
        : ` ${left} ${right} ${value / 2}\n ${right} ${left} ${value / 2}\n`,
    );
  }
}
