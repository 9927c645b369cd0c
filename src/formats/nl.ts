import { countOf, lowerAt, numberAt, productRange } from '../model/blocks.js';
import { objectiveTerms } from '../model/objective.js';
import { AT_UPPER, BASIC, type Basis, type Block, type Columns, type Model } from '../model/types.js';
import { sum } from '../support/arrays.js';
import { InputError } from '../support/errors.js';
import type { Render } from '../support/templates.js';
import { INDICATOR_FORMATS } from './kinds.js';
import { noteLines, writeEach, writeLayout } from './layout.js';
import { locator, namesOf } from './names.js';
import { arrange, type Arrangement, nlOrder } from './nl-order.js';
import { type Output, type SectionCache, streamTo } from './output.js';

const SENSES = { '<=': '1 ', '>=': '2 ', '=': '4 ' };
/** The values of AMPL's suffix `sstatus`. */
export const SSTATUS = { basic: 1, lower: 3, upper: 4, equal: 5 };
const TIGHT = { '<=': SSTATUS.upper, '>=': SSTATUS.lower, '=': SSTATUS.equal };
const jacobianCache: SectionCache = new WeakMap();

/** Writes `stem.nl`, and the names in `stem.row` and `stem.col`. */
export function writeNl(model: Model, stem: string, render: Render, basis?: Basis): string[] {
  const indicators = model.rows.find(({ indicator }) => indicator);
  if (indicators)
    throw new InputError(
      `the format nl cannot hold the indicator rows ${indicators.name}; use ${INDICATOR_FORMATS.join(' or ')}`,
    );
  const arrangement = arrange(model);
  const { rows, order, position, counts } = arrangement;
  const objective = objectiveTerms(model);
  const notes = noteLines(model.notes).map(({ label, text }) => `${label.trim()} ${text}`);
  writeLayout(`${stem}.nl`, render, 'model.nl', (bulk) => ({
    name: model.name,
    notes,
    counts: {
      columns: order.length,
      rows: countOf(rows),
      equalities: countOf(rows.filter(({ sense }) => sense === '=')),
      nonlinearRows: countOf(rows.filter(({ products }) => products)),
      nonlinearColumns: counts.nonlinearContinuous + counts.nonlinearIntegers,
      linearBinaries: counts.linearBinaries,
      linearIntegers: counts.linearIntegers && bulk((out) => out.number(counts.linearIntegers), 'linearIntegers'),
      nonlinearBinaries: counts.nonlinearIntegers,
      jacobian: sum(rows.map(({ column }) => column.length)),
      gradient: objective.column.length,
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
      const bounds = locator(model.columns, (_, index, columns) => out.text(boundsLine(columns, index)));
      for (let i = 0; i < order.length; i++) bounds(order[i]);
    }),
    columnCounts: bulk((out) => writeColumnCounts(out, arrangement)),
    jacobian: bulk((out) => writeJacobian(out, arrangement)),
    gradient: bulk((out) =>
      Array.from(objective.column, (column, k) => [position[column], -objective.value[k]])
        .sort(([a], [b]) => a - b)
        .forEach(([at, value]) => out.text(`${at} ${value}\n`)),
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

function longestName(blocks: readonly Block[]): number {
  let most = 0;
  for (const { start } of blocks.map((block) => namesOf(block)))
    for (let i = 1; i < start.length; i++) most = Math.max(most, start[i] - start[i - 1]);
  return most;
}

function boundsLine(columns: Columns, index: number): string {
  const [lower, upper] = [lowerAt(columns, index), numberAt(columns.upper, index)];
  if (upper < Infinity) return lower === -Infinity ? `1 ${upper}\n` : `0 ${lower} ${upper}\n`;
  return lower === 0 ? '2 0\n' : lower === -Infinity ? '3\n' : `2 ${lower}\n`;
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
  for (const block of rows) {
    const { name, comment, count, products } = block;
    for (let r = 0; r < count; r++) {
      out.text(r === 0 ? `C${row++}\t# ${name}: ${comment}\n` : `C${row++}\n`);
      const [from, to] = productRange(block, r);
      // The operator for long sums, o54, needs three operands.
      out.text(to - from > 2 ? `o54\n${to - from}\n` : ['n0\n', '', 'o0\n'][to - from]);
      for (let k = from; products && k < to; k++) {
        const value = products.value[k];
        if (value !== 1) out.text(`o2\nn${value}\n`);
        out.text(`o2\nv${position[products.left[k]]}\nv${position[products.right[k]]}\n`);
      }
    }
  }
}

function writeStart(out: Output, { start, rows }: Model, order: Int32Array): void {
  if (!start) return;
  // An AMPL driver that has no MIP starts of its own takes start values only together with start duals.
  if (countOf(rows) > 0) out.text('d1\t# start duals, without which some drivers ignore the start\n0 0\n');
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

function writeJacobian(out: Output, { rows, order, position }: Arrangement): void {
  // Where the columns leave their own order. Models that agree in this give a block of rows the same text.
  let jumps = '';
  for (let at = 0, last = -1; at < order.length; last = order[at++])
    if (order[at] !== last + 1) jumps += `${at}:${order[at]} `;
  const coefficient = new Float64Array(position.length);
  let first = 0;
  for (const block of rows) {
    const { start, column, value } = block;
    out.section(jacobianCache, block, [first, jumps], () => {
      for (let r = 0; r < block.count; r++) {
        if (start[r] === start[r + 1]) continue;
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
