import { createHash } from 'node:crypto';
import { range } from '../support/arrays.js';
import { seededRandom } from '../support/random.js';
import { countOf, withOffsets } from './blocks.js';
import type { Block, Columns, Model, Products, Rows } from './types.js';

type Vector = Float64Array | Uint8Array;

/** Carries a vector over all rows, or all columns, into the shuffled order and back. */
export interface Order {
  there: <Values extends Vector>(values: Values) => Values;
  back: <Values extends Vector>(values: Values) => Values;
}

export interface Shuffled {
  model: Model;
  columns: Order;
  rows: Order;
}

/** A block in its new order, and for each of its old items the new place. */
interface Moved<Kind> {
  block: Kind;
  places: Int32Array;
}

/**
 * Gives models another order: of the items in each family, of the families of rows, and of the terms in each row. A
 * family's order depends on the seed, its name and its size alone, so variants are shuffled alike, and a block that
 * models share is still shared afterwards.
 */
export function shuffler(seed: number): (model: Model) => Shuffled {
  const seedOf = (name: string): number => createHash('sha256').update(`${seed} ${name}`).digest().readInt32LE();
  const known = new WeakMap<Block, Moved<Block>>();
  const once = <Kind extends Block>(block: Kind, move: (places: Int32Array) => Kind): Moved<Kind> => {
    if (!known.has(block)) {
      const places = permutation(block.count, seedOf(block.name));
      known.set(block, { block: move(places), places });
    }
    return known.get(block) as Moved<Kind>;
  };

  return (model) => {
    const columns = model.columns.map((block) => once(block, (places) => movedColumns(block, places)));
    const columnPlaces = joined(columns, model.columns);
    const rows = model.rows.map((block) => once(block, (places) => movedRows(block, places, columnPlaces)));
    const families = rows
      .map(({ block }) => block)
      .sort((a, b) => seedOf(`${a.name} first`) - seedOf(`${b.name} first`));
    const columnOrder = orderOf(columnPlaces);
    return {
      model: {
        ...model,
        notes: [...model.notes, ['order', `rows and columns are shuffled, with the seed ${seed}`]],
        objective: model.objective.map((column) => columnPlaces[column]).sort(),
        columns: columns.map(({ block }) => block),
        rows: families,
        start: model.start && columnOrder.there(model.start),
      },
      columns: columnOrder,
      rows: orderOf(joined(rows, families)),
    };
  };
}

function permutation(count: number, seed: number): Int32Array {
  const { integer } = seededRandom(seed);
  const places = range(count);
  for (let i = count - 1; i > 0; i--) {
    const j = integer(0, i);
    [places[i], places[j]] = [places[j], places[i]];
  }
  return places;
}

function scatter<Values extends Vector | Int32Array>(values: Values, places: Int32Array): Values {
  const moved = values.slice() as Values;
  for (let i = 0; i < places.length; i++) moved[places[i]] = values[i];
  return moved;
}

function gather<Values extends Vector | Int32Array>(values: Values, places: Int32Array): Values {
  const moved = values.slice() as Values;
  for (let i = 0; i < places.length; i++) moved[i] = values[places[i]];
  return moved;
}

function orderOf(places: Int32Array): Order {
  return { there: (values) => scatter(values, places), back: (values) => gather(values, places) };
}

/** For each row or column of the old model, its number in one whose blocks stand as in `order`. */
function joined(moved: readonly Moved<Block>[], order: readonly Block[]): Int32Array {
  const firsts = new Map(withOffsets(order).map(([{ name }, first]) => [name, first]));
  const all = new Int32Array(countOf(order));
  let at = 0;
  for (const { block, places } of moved) {
    const first = firsts.get(block.name) ?? 0;
    for (let i = 0; i < places.length; i++) all[at++] = first + places[i];
  }
  return all;
}

function relabelled<Kind extends Block>(block: Kind, places: Int32Array): Kind {
  return { ...block, subscripts: block.subscripts.map(({ axis, at }) => ({ axis, at: scatter(at, places) })) };
}

/** What holds for a whole block stays as it is. */
function movedEach<Value>(value: Value, places: Int32Array): Value {
  return value instanceof Float64Array || value instanceof Uint8Array ? scatter(value, places) : value;
}

function movedColumns(columns: Columns, places: Int32Array): Columns {
  return {
    ...relabelled(columns, places),
    lower: movedEach(columns.lower, places),
    upper: movedEach(columns.upper, places),
    integer: movedEach(columns.integer, places),
    cost: movedEach(columns.cost, places),
  };
}

function movedRows(rows: Rows, places: Int32Array, columnPlaces: Int32Array): Rows {
  const olds = scatter(range(rows.count), places);
  const renumbered = (columns: Int32Array): Int32Array => columns.map((column) => columnPlaces[column]);
  const movedProducts = ({ left, right, value, start = Int32Array.of(0, left.length) }: Products): Products => {
    const { order, ...moved } = sortedTerms(start, renumbered(left), olds);
    return {
      start: moved.start,
      left: moved.column,
      right: gather(renumbered(right), order),
      value: gather(value, order),
    };
  };
  const { start, column, order } = sortedTerms(rows.start, renumbered(rows.column), olds);
  const { products, indicator } = rows;
  return {
    ...relabelled(rows, places),
    start,
    column,
    value: gather(rows.value, order),
    rhs: movedEach(rows.rhs, places),
    products: products && movedProducts(products),
    indicator: indicator && { ...indicator, column: gather(renumbered(indicator.column), olds) },
  };
}

/**
 * Puts the rows in the order of `olds`, and each row's terms in that of their columns, since a reader of LP files
 * numbers the columns as it meets them. `order` has the old position of each term.
 */
function sortedTerms(
  from: Int32Array,
  columns: Int32Array,
  olds: Int32Array,
): Record<'start' | 'column' | 'order', Int32Array> {
  const start = new Int32Array(olds.length + 1);
  const order = new Int32Array(columns.length);
  olds.forEach((old, row) => {
    const length = from[old + 1] - from[old];
    // A term's column and position go into one number, which sorts natively.
    const keys = new Float64Array(length);
    for (let k = 0; k < length; k++) keys[k] = columns[from[old] + k] * length + k;
    keys.sort();
    for (let k = 0; k < length; k++) order[start[row] + k] = from[old] + (keys[k] % length);
    start[row + 1] = start[row] + length;
  });
  return { start, column: gather(columns, order), order };
}
