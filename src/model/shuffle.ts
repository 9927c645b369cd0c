import { createHash } from 'node:crypto';
import { range } from '../support/arrays.js';
import { seededRandom } from '../support/random.js';
import { countOf, productRange, withOffsets } from './blocks.js';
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
  const placesOf = ({ name, count }: Block): Int32Array => permutation(count, seedOf(name));
  const knownColumns = new WeakMap<Columns, Moved<Columns>>();
  const knownRows = new WeakMap<Rows, Moved<Rows>>();
  const once = <Kind extends Block>(
    known: WeakMap<Kind, Moved<Kind>>,
    block: Kind,
    move: (places: Int32Array) => Kind,
  ): Moved<Kind> => {
    const found = known.get(block);
    if (found) return found;
    const places = placesOf(block);
    const moved = { block: move(places), places };
    known.set(block, moved);
    return moved;
  };

  return (model) => {
    const columns = model.columns.map((block) => once(knownColumns, block, (places) => movedColumns(block, places)));
    const columnPlaces = joined(columns, model.columns);
    const rows = model.rows.map((block) => once(knownRows, block, (places) => movedRows(block, places, columnPlaces)));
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

function orderOf(places: Int32Array): Order {
  return {
    there: (values) => scatter(values, places),
    back(values) {
      const moved = values.slice() as typeof values;
      for (let i = 0; i < places.length; i++) moved[i] = values[places[i]];
      return moved;
    },
  };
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

/** Terms are sorted by their new columns, since a reader of LP files numbers the columns as it meets them. */
function movedRows(rows: Rows, places: Int32Array, columnPlaces: Int32Array): Rows {
  const olds = scatter(range(rows.count), places);
  const start = new Int32Array(rows.count + 1);
  const [column, value] = [new Int32Array(rows.column.length), new Float64Array(rows.column.length)];
  olds.forEach((old, row) => {
    const terms = byNewColumn(rows.column.subarray(rows.start[old], rows.start[old + 1]), columnPlaces);
    start[row + 1] = start[row] + terms.length;
    for (let k = 0; k < terms.length; k++) {
      column[start[row] + k] = columnPlaces[rows.column[rows.start[old] + terms[k]]];
      value[start[row] + k] = rows.value[rows.start[old] + terms[k]];
    }
  });
  const { products, indicator } = rows;
  return {
    ...relabelled(rows, places),
    start,
    column,
    value,
    rhs: movedEach(rows.rhs, places),
    products: products && movedProducts(rows, products, olds, columnPlaces),
    indicator: indicator && { ...indicator, column: olds.map((old) => columnPlaces[indicator.column[old]]) },
  };
}

/** `olds` has the old row for each new one. */
function movedProducts(rows: Rows, products: Products, olds: Int32Array, columnPlaces: Int32Array): Products {
  const { left, right, value } = products;
  const start = new Int32Array(rows.count + 1);
  const order = new Int32Array(left.length);
  olds.forEach((old, row) => {
    const [from, to] = productRange(rows, old);
    byNewColumn(left.subarray(from, to), columnPlaces).forEach((k, i) => (order[start[row] + i] = from + k));
    start[row + 1] = start[row] + to - from;
  });
  return {
    left: order.map((k) => columnPlaces[left[k]]),
    right: order.map((k) => columnPlaces[right[k]]),
    value: Float64Array.from(order, (k) => value[k]),
    start,
  };
}

/** The positions of some columns, in the order of their new numbers. Both go into one number, which sorts natively. */
function byNewColumn(columns: Int32Array, places: Int32Array): Float64Array {
  const { length } = columns;
  const keys = new Float64Array(length);
  for (let k = 0; k < length; k++) keys[k] = places[columns[k]] * length + k;
  keys.sort();
  for (let k = 0; k < length; k++) keys[k] %= length;
  return keys;
}
