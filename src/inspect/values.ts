import { locator, namer, originalNameOf } from '../formats/names.js';
import { withUnscaledTotal } from '../formulation/numerics.js';
import { shift } from '../formulation/scale.js';
import { isInteger, lowerAt, numberAt, productRange, withOffsets } from '../model/blocks.js';
import { objectiveTerms } from '../model/objective.js';
import { rowApplies, TOLERANCE } from '../model/point.js';
import type { Block, Columns, Model, Rows } from '../model/types.js';
import { sum } from '../support/arrays.js';
import { grouped, rounded } from '../support/words.js';
import type { KeptCall } from './call.js';
import type { Filter } from './subjects.js';
import type { InspectedColumn, InspectedRow, ModelView } from './types.js';

/** Relative to a row's largest term. */
const TIGHT = 1e-8;
/** An activity this near to the right side differs from it only by the rounding of doubles. */
const DUST = 1e-13;
const SHOWN_TERMS = 5;

export interface Scope {
  wanted?: Filter;
  /** Spell out every term of a long row. */
  all?: boolean;
}

export interface ViewOptions extends Scope {
  /** The model's rates are the community's times 10 to this power. */
  exponent: number;
  /** Of the maximised objective. */
  constant?: number;
  /** Show the objective and the duals negated, as the file has them. */
  minimises?: boolean;
}

interface Term {
  value: number;
  factors: number[];
}

/** How the columns of one model are shown. */
interface Display {
  name: (column: number) => string;
  isInteger: (column: number) => boolean;
  /** The power of the unit in a product of columns. */
  powerOf: (factors: number[]) => number;
  /** From the model's unit to the community's. */
  unscaled: (value: number, power: number) => number;
  all?: boolean;
  /** With the integers rounded. */
  point?: Float64Array;
}

/**
 * A model and its solution in the community's unit. A binary or step 6's x is a pure number, and any other column a
 * rate. A row has the power of the unit of its highest term.
 */
export function valuesOf(call: KeptCall, options: ViewOptions): Omit<ModelView, 'notes' | 'comments'> {
  const { model, point: given, duals } = withUnscaledTotal(call);
  const { wanted, constant = 0 } = options;
  const sign = options.minimises ? -1 : 1;
  const display = displayOf(model, given, options);
  const { point, unscaled } = display;

  const { column, value } = objectiveTerms(model);
  const objective = Array.from(column, (each, k): Term => ({ value: sign * value[k], factors: [each] }))
    .concat({ value: sign * constant, factors: [] })
    .filter((term) => term.value !== 0);
  const objectivePower = highestPower(objective, display);

  const columns = model.columns.flatMap((block) =>
    itemsOf(block, wanted).map((index) => columnOf(block, index, display, given)),
  );
  const rows = withOffsets(model.rows).flatMap(([block, first]) =>
    itemsOf(block, wanted).map((index) => {
      const terms = termsOf(block, index);
      const row = rowOf(block, index, terms, display);
      if (!duals || !point) return row;
      // The duals are those of the negated objective, which the solver minimised.
      return { ...row, dual: unscaled(-sign * duals[first + index], objectivePower - highestPower(terms, display)) };
    }),
  );
  const objectiveValue = point && unscaled(sum(valuesAt(objective, point)), objectivePower);
  const names = new Set(wanted && columns.map(({ name }) => name));
  return { maximises: termsText(objective, display, names), objectiveValue, columns, rows };
}

function displayOf(model: Model, given: Float64Array | undefined, { exponent, all }: ViewOptions): Display {
  const integer = locator(model.columns, (_, index, block) => isInteger(block, index));
  const power = locator(model.columns, (_, __, { binary, name }) => (binary || name === 'x' ? 0 : 1));
  return {
    name: namer(model.columns, originalNameOf),
    isInteger: integer,
    powerOf: (factors) => factors.reduce((total, column) => total + power(column), 0),
    // Adding 0 turns -0 into 0.
    unscaled: (value, times) => shift(value, -exponent * times) + 0,
    all,
    point: given?.map((value, column) => (integer(column) ? nearlyWhole(value) : value)),
  };
}

/** A value that is far from a whole number stays, since it is the reason why the run refused the point. */
function nearlyWhole(value: number): number {
  return Math.abs(value - Math.round(value)) <= TOLERANCE ? Math.round(value) : value;
}

function columnOf(block: Columns, index: number, display: Display, given?: Float64Array): InspectedColumn {
  const { point, powerOf, unscaled } = display;
  const column = block.first + index;
  const shown = (value: number): number => unscaled(value, powerOf([column]));
  const item: InspectedColumn = { name: originalNameOf(block, index) };
  if (point) item.value = shown(point[column]);
  if (point && given && point[column] !== given[column]) item.unrounded = shown(given[column]);
  const [lower, upper] = [lowerAt(block, index), numberAt(block.upper, index)];
  if (lower !== 0 && lower > -Infinity) item.lower = shown(lower);
  if (upper < Infinity && !(upper === 1 && isInteger(block, index))) item.upper = shown(upper);
  return item;
}

function rowOf(block: Rows, index: number, terms: Term[], display: Display): InspectedRow {
  const { point, unscaled } = display;
  const { sense, indicator } = block;
  const power = highestPower(terms, display);
  const rhs = numberAt(block.rhs, index);
  const condition = indicator ? `${display.name(indicator.column[index])} = ${indicator.value} -> ` : '';
  const row = {
    name: originalNameOf(block, index),
    terms: condition + termsText(terms, display),
    sense,
    rhs: unscaled(rhs, power),
  };
  if (!point) return row;

  const parts = valuesAt(terms, point);
  const total = sum(parts);
  const size = parts.reduce((high, part) => Math.max(high, Math.abs(part)), Math.max(1, Math.abs(rhs)));
  const activity = Math.abs(total - rhs) <= DUST * size ? rhs : total;
  // An integer that was rounded moves its row by the tolerance times its coefficient.
  const reach = terms.reduce(
    (high, term) => (term.factors.every(display.isInteger) ? Math.max(high, Math.abs(term.value)) : high),
    size,
  );
  const room = sense === '=' ? -Math.abs(rhs - activity) : (rhs - activity) * (sense === '<=' ? 1 : -1);
  const applies = rowApplies(block, index, point);
  const slack = room < 0 && (room >= -TOLERANCE * reach || !applies) ? 0 : room;
  return {
    ...row,
    activity: unscaled(activity, power),
    slack: unscaled(slack, power),
    tight: applies && slack >= 0 && slack <= TIGHT * size,
    ...(!applies && { inactive: true }),
  };
}

function itemsOf(block: Block, wanted?: Filter): number[] {
  const test = wanted?.(block);
  const items: number[] = [];
  for (let index = 0; index < block.count; index++) if (!test || test(index)) items.push(index);
  return items;
}

function termsOf(rows: Rows, index: number): Term[] {
  const { start, column, value, products } = rows;
  const terms: Term[] = [];
  for (let [k, end] = productRange(rows, index); products && k < end; k++)
    terms.push({ value: products.value[k], factors: [products.left[k], products.right[k]] });
  for (let k = start[index]; k < start[index + 1]; k++) terms.push({ value: value[k], factors: [column[k]] });
  // Formats order a row's terms differently. This way the same row reads alike from each.
  return terms.sort((a, b) => Number(a.value < 0) - Number(b.value < 0));
}

function valuesAt(terms: Term[], point: Float64Array): number[] {
  return terms.map(({ value, factors }) => factors.reduce((product, column) => product * point[column], value));
}

function highestPower(terms: Term[], { powerOf }: Display): number {
  return terms.reduce((high, { factors }) => Math.max(high, powerOf(factors)), terms.length > 0 ? 0 : 1);
}

/** The terms of the columns that `kept` names are not folded away. */
function termsText(terms: Term[], display: Display, kept?: Set<string>): string {
  const { name, powerOf, unscaled, all } = display;
  const power = highestPower(terms, display);
  const text = ({ value, factors }: Term): string =>
    termText(unscaled(value, power - powerOf(factors)), factors.map(name));
  const keeps = ({ factors }: Term): boolean => all || factors.some((column) => kept?.has(name(column)));
  return foldedSum(terms, text, keeps).replace(/^\+ /, '') || '0';
}

/** Of a long sum, only the first two terms, those to keep, the number of the others, and the last. */
export function foldedSum<Item>(terms: Item[], text: (term: Item) => string, keeps: (term: Item) => boolean): string {
  const shown = terms.filter(
    (term, k) => terms.length <= SHOWN_TERMS || k < 2 || k === terms.length - 1 || keeps(term),
  );
  const texts = shown.map(text);
  if (shown.length < terms.length) texts.splice(-1, 0, `+ [${grouped(terms.length - shown.length)} more]`);
  return texts.join(' ');
}

/** Seven digits, or all that stand before the point. */
export function figure(value: number | undefined): string {
  if (value === undefined) return '';
  return Math.abs(value) < 1e7 ? rounded(value) : String(Math.round(value));
}

function termText(value: number, factors: string[]): string {
  const size = Math.abs(value) === 1 && factors.length > 0 ? '' : figure(Math.abs(value));
  return [value < 0 ? '-' : '+', size, factors.join(' * ')].filter(Boolean).join(' ');
}
