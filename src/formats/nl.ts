import { countOf, hasBinaries, numberAt, withOffsets } from '../model/blocks.js';
import { AT_UPPER, BASIC, type Basis, type Model, type Rows } from '../model/types.js';
import { range, sum } from '../support/arrays.js';
import type { Render } from '../support/templates.js';
import { noteLines, writeEach, writeLayout } from './layout.js';
import { locator, namesOf } from './names.js';
import { type Output, type SectionCache, streamTo } from './output.js';

/** The format tells kinds of rows and columns by position alone, so both are put in its order. */
interface Arrangement {
  /** Bilinear rows first. Their terms include a zero for each column that stands only in a product. */
  rows: Rows[];
  /** The model's column at each position: those in products, then the others; in both parts, binaries last. */
  order: Int32Array;
  /** The inverse of `order`. */
  position: Int32Array;
  /** The columns in products. */
  nonlinear: Int32Array;
}

const SENSES = { '<=': '1 ', '>=': '2 ', '=': '4 ' };
/** The values of AMPL's suffix `sstatus`. */
export const SSTATUS = { basic: 1, lower: 3, upper: 4, equal: 5 };
const TIGHT = { '<=': SSTATUS.upper, '>=': SSTATUS.lower, '=': SSTATUS.equal };
const jacobianCache: SectionCache = new WeakMap();

/** Writes `stem.nl`, and the names in `stem.row` and `stem.col`. */
export function writeNl(model: Model, stem: string, render: Render, basis?: Basis): string[] {
  const arrangement = arrange(model);
  const { rows, order, position, nonlinear } = arrangement;
  const firstBinary = hasBinaries(model) ? countOf(model.columns.filter(({ binary }) => !binary)) : order.length;
  const nonlinearBinaries = nonlinear.filter((column) => column >= firstBinary).length;
  const longestName = (blocks: Model['rows'] | Model['columns']): number =>
    Math.max(
      0,
      ...blocks.map((block) =>
        namesOf(block).start.reduce((most, end, i, start) => (i > 0 ? Math.max(most, end - start[i - 1]) : 0), 0),
      ),
    );
  const notes = noteLines(model.notes).map(({ label, text }) => `${label.trim()} ${text}`);
  writeLayout(`${stem}.nl`, render, 'model.nl', (bulk) => ({
    name: model.name,
    notes,
    counts: {
      columns: order.length,
      rows: countOf(rows),
      equalities: countOf(rows.filter(({ sense }) => sense === '=')),
      nonlinearRows: rows.filter(({ products }) => products).length,
      nonlinearColumns: nonlinear.length,
      linearBinaries: order.length - firstBinary - nonlinearBinaries,
      nonlinearBinaries,
      jacobian: sum(rows.map(({ column }) => column.length)),
      gradient: model.objective.length,
      longestRowName: Math.max('objective'.length, longestName(rows)),
      longestColumnName: longestName(model.columns),
    },
    expressions: bulk((out) => {
      if (basis) writeBasis(out, model, basis);
      writeExpressions(out, arrangement);
    }),
    start: bulk((out) => writeStart(out, model, order)),
    rowBounds: bulk((out) => {
      for (const { sense, rhs, count } of rows)
        for (let r = 0; r < count; r++) out.text(`${SENSES[sense]}${numberAt(rhs, r)}\n`);
    }),
    columnBounds: bulk((out) => {
      const bounds = locator(model.columns, (_, __, { upper }) =>
        out.text(upper < Infinity ? `0 0 ${upper}\n` : '2 0\n'),
      );
      for (let i = 0; i < order.length; i++) bounds(order[i]);
    }),
    columnCounts: bulk((out) => writeColumnCounts(out, arrangement)),
    jacobian: bulk((out) => writeJacobian(out, arrangement)),
    gradient: bulk((out) =>
      model.objective
        .map((column) => position[column])
        .sort()
        .forEach((at) => out.text(`${at} -1\n`)),
    ),
  }));
  streamTo(`${stem}.row`, (out) => {
    for (const block of rows) writeEach(out, block, '', '\n');
    out.text('objective\n');
  });
  streamTo(`${stem}.col`, (out) => {
    const name = locator(model.columns, (names, index) => out.name(names, index));
    for (let i = 0; i < order.length; i++) {
      name(order[i]);
      out.text('\n');
    }
  });
  return ['nl', 'row', 'col'].map((ending) => `${stem}.${ending}`);
}

/** The model's column and row at each position of its NL file. */
export function nlOrder(model: Model): { columns: Int32Array; rows: Int32Array } {
  const blocks = withOffsets(model.rows);
  const rows = new Int32Array(countOf(model.rows));
  let at = 0;
  for (const bilinear of [true, false]) {
    for (const [{ count, products }, first] of blocks)
      if (Boolean(products) === bilinear) for (let r = 0; r < count; r++) rows[at++] = first + r;
  }
  return { columns: arrange(model).order, rows };
}

function arrange(model: Model): Arrangement {
  const bilinear = model.rows.filter(({ products }) => products).map(withProductColumns);
  const rows = [...bilinear, ...model.rows.filter(({ products }) => !products)];
  const natural = range(countOf(model.columns));
  const inProduct = new Set(bilinear.flatMap(productColumns));
  const nonlinear = Int32Array.from(inProduct).sort();
  if (nonlinear.length === 0) return { rows, order: natural, position: natural, nonlinear };
  const order = new Int32Array(natural.length);
  order.set(nonlinear);
  order.set(
    natural.filter((column) => !inProduct.has(column)),
    nonlinear.length,
  );
  const position = natural;
  order.forEach((column, at) => (position[column] = at));
  return { rows, order, position, nonlinear };
}

function productColumns({ products }: Rows): number[] {
  return products ? [...products.left, ...products.right] : [];
}

function withProductColumns(rows: Rows): Rows {
  const terms = new Map(productColumns(rows).map((column) => [column, 0]));
  rows.column.forEach((column, k) => terms.set(column, rows.value[k]));
  return {
    ...rows,
    start: Int32Array.of(0, terms.size),
    column: Int32Array.from(terms.keys()),
    value: Float64Array.from(terms.values()),
  };
}

function writeBasis(out: Output, model: Model, basis: Basis): void {
  const { columns, rows } = nlOrder(model);
  const tight = locator(model.rows, (_, __, { sense }) => TIGHT[sense]);
  out.text(`S0 ${columns.length} sstatus\n`);
  columns.forEach((column, at) => {
    const status = basis.columns[column];
    out.text(`${at} ${status === BASIC ? SSTATUS.basic : status === AT_UPPER ? SSTATUS.upper : SSTATUS.lower}\n`);
  });
  out.text(`S1 ${rows.length} sstatus\n`);
  rows.forEach((row, at) => out.text(`${at} ${basis.rows[row] === BASIC ? SSTATUS.basic : tight(row)}\n`));
}

function writeExpressions(out: Output, { rows, position }: Arrangement): void {
  let row = 0;
  for (const { name, comment, count, products } of rows) {
    for (let r = 0; r < count; r++) {
      out.text(r === 0 ? `C${row++}\t# ${name}: ${comment}\n` : `C${row++}\n`);
      const size = products?.left.length ?? 0;
      // The operator for long sums, o54, needs three operands.
      out.text(size > 2 ? `o54\n${size}\n` : ['n0\n', '', 'o0\n'][size]);
      products?.left.forEach((left, k) => {
        if (products.value[k] !== 1) out.text(`o2\nn${products.value[k]}\n`);
        out.text(`o2\nv${position[left]}\nv${position[products.right[k]]}\n`);
      });
    }
  }
}

function writeStart(out: Output, { start }: Model, order: Int32Array): void {
  if (!start) return;
  out.text(`x${start.reduce((given, value) => given + Number(!Number.isNaN(value)), 0)}\t# start values\n`);
  order.forEach((column, at) => Number.isNaN(start[column]) || out.text(`${at} ${start[column]}\n`));
}

function writeColumnCounts(out: Output, { rows, position }: Arrangement): void {
  const counts = new Int32Array(position.length);
  for (const { column } of rows) for (let k = 0; k < column.length; k++) counts[position[column[k]]]++;
  out.text(`k${counts.length - 1}\t# running count of Jacobian entries, by column\n`);
  for (let at = 0, total = 0; at < counts.length - 1; at++) {
    out.number((total += counts[at]));
    out.text('\n');
  }
}

function writeJacobian(out: Output, { rows, position, nonlinear }: Arrangement): void {
  const coefficient = new Float64Array(position.length);
  let first = 0;
  for (const block of rows) {
    const { start, column, value } = block;
    out.section(jacobianCache, block, [first, nonlinear.join()], () => {
      for (let r = 0; r < block.count; r++) {
        const places = column.slice(start[r], start[r + 1]);
        for (let k = 0; k < places.length; k++) coefficient[(places[k] = position[places[k]])] = value[start[r] + k];
        places.sort();
        out.text(`J${first + r} ${places.length}\n`);
        for (let k = 0; k < places.length; k++) {
          out.number(places[k]);
          out.text(' ');
          out.number(coefficient[places[k]]);
          out.text('\n');
        }
      }
    });
    first += block.count;
  }
}
