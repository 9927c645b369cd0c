import { nameOf, namer } from '../../formats/names.js';
import { withUnscaledTotal } from '../../formulation/numerics.js';
import { shift } from '../../formulation/scale.js';
import { numberAt, withOffsets } from '../../model/blocks.js';
import { objectiveAt } from '../../model/point.js';
import type { Block, Rows } from '../../model/types.js';
import { sum } from '../../support/arrays.js';
import { grouped, rounded } from '../../support/words.js';
import type { KeptCall } from './call.js';
import type { InspectedColumn, InspectedRow } from './types.js';

/** Relative to a row's largest term: a row holds within the first, as for the run, and is tight within the second. */
const HOLDS = 1e-5;
const TIGHT = 1e-8;
/** An activity this near to the right side differs from it only by the rounding of doubles. */
const DUST = 1e-13;
const SHOWN_TERMS = 5;

/** Which items of a family are wanted. */
export type Filter = (block: Block) => (index: number) => boolean;

export interface Values {
  maximises: string;
  objectiveValue?: number;
  columns: InspectedColumn[];
  rows: InspectedRow[];
}

/**
 * A model and its solution in the user's unit. A continuous column is a rate and a binary a pure number; a row has the
 * power of the unit of its highest term.
 */
export function valuesOf(call: KeptCall, exponent: number, wanted: Filter, all = false): Values {
  const { model, point: given, duals } = withUnscaledTotal(call);
  const most = all ? Infinity : SHOWN_TERMS;
  const firstBinary = model.columns.find(({ binary }) => binary)?.first ?? Infinity;
  const powerOf = (column: number): number => (column < firstBinary ? 1 : 0);
  // Adding 0 turns -0 into 0.
  const unscaled = (value: number, power: number): number => shift(value, -exponent * power) + 0;
  const point = given?.map((value, column) => (column < firstBinary ? value : asBinary(value)));
  const name = namer(model.columns);
  const objectivePower = powerOf(model.objective[0]);

  const columns = model.columns.flatMap((block) =>
    itemsOf(block, wanted).map((index): InspectedColumn => {
      const column = block.first + index;
      if (!point || !given) return { name: nameOf(block, index) };
      const item = { name: nameOf(block, index), value: unscaled(point[column], powerOf(column)) };
      return point[column] === given[column] ? item : { ...item, unrounded: given[column] };
    }),
  );

  const rowOf = (block: Rows, index: number, dual?: number): InspectedRow => {
    const terms = termsOf(block, index);
    const powerOfTerm = ({ factors }: Term): number => sum(factors.map(powerOf));
    const power = terms.reduce((high, term) => Math.max(high, powerOfTerm(term)), terms.length > 0 ? 0 : 1);
    const rhs = numberAt(block.rhs, index);
    const text = (term: Term): string =>
      termText(unscaled(term.value, power - powerOfTerm(term)), term.factors.map(name));
    const row = {
      name: nameOf(block, index),
      terms: sumText(terms, text, most),
      sense: block.sense,
      rhs: unscaled(rhs, power),
    };
    if (!point) return row;

    const parts = terms.map(({ value, factors }) =>
      factors.reduce((product, column) => product * point[column], value),
    );
    const total = sum(parts);
    const size = parts.reduce((high, part) => Math.max(high, Math.abs(part)), Math.max(1, Math.abs(rhs)));
    const activity = Math.abs(total - rhs) <= DUST * size ? rhs : total;
    // A binary that was rounded moves its row by the tolerance times its coefficient.
    const reach = terms.reduce((high, term) => Math.max(high, powerOfTerm(term) ? 0 : Math.abs(term.value)), size);
    const room = block.sense === '=' ? -Math.abs(rhs - activity) : (rhs - activity) * (block.sense === '<=' ? 1 : -1);
    const slack = room < 0 && room >= -HOLDS * reach ? 0 : room;
    return {
      ...row,
      activity: unscaled(activity, power),
      slack: unscaled(slack, power),
      tight: slack >= 0 && slack <= TIGHT * size,
      // The file minimises the negated objective.
      ...(dual !== undefined && { dual: unscaled(-dual, objectivePower - power) }),
    };
  };
  const rows = withOffsets(model.rows).flatMap(([block, first]) =>
    itemsOf(block, wanted).map((index) => rowOf(block, index, duals?.[first + index])),
  );
  const objectiveValue = point && unscaled(objectiveAt(model, point), objectivePower);
  const maximises = sumText([...model.objective], (column) => termText(1, [name(column)]), most);
  return { maximises, objectiveValue, columns, rows };
}

/** As the run took it. One that is far from 0 and 1 stays, since it is the reason why the run refused the point. */
function asBinary(value: number): number {
  return Math.abs(value - Math.round(value)) <= HOLDS ? Math.round(value) : value;
}

function itemsOf(block: Block, wanted: Filter): number[] {
  const test = wanted(block);
  const items: number[] = [];
  for (let index = 0; index < block.count; index++) if (test(index)) items.push(index);
  return items;
}

interface Term {
  value: number;
  factors: number[];
}

function termsOf({ start, column, value, products }: Rows, index: number): Term[] {
  const terms = products
    ? Array.from(products.value, (value, k) => ({ value, factors: [products.left[k], products.right[k]] }))
    : [];
  for (let k = start[index]; k < start[index + 1]; k++) terms.push({ value: value[k], factors: [column[k]] });
  // Formats order a row's terms differently. This way the same row reads alike from each.
  return terms.sort((a, b) => Number(a.value < 0) - Number(b.value < 0));
}

function termText(value: number, factors: string[]): string {
  const size = Math.abs(value) === 1 ? '' : `${rounded(Math.abs(value))} `;
  return `${value < 0 ? '-' : '+'} ${size}${factors.join(' * ')}`;
}

function sumText<Item>(items: readonly Item[], text: (item: Item) => string, most: number): string {
  const shown =
    items.length <= most
      ? items.map(text)
      : [...items.slice(0, 2).map(text), `+ [${grouped(items.length - 3)} more]`, text(items[items.length - 1])];
  return shown.join(' ').replace(/^\+ /, '') || '0';
}
