import { anyInteger, countOf, isInteger, lowerAt, numberAt, productRange, withOffsets } from '../model/blocks.js';
import type { Model, Rows } from '../model/types.js';
import { groupPositions } from '../support/arrays.js';

/** The kinds of column, in the order of an NL file. A column in a product is nonlinear. */
const KINDS = [
  'nonlinearContinuous',
  'nonlinearIntegers',
  'linearContinuous',
  'linearBinaries',
  'linearIntegers',
] as const;
const [NONLINEAR_CONTINUOUS, NONLINEAR_INTEGER, CONTINUOUS, BINARY, INTEGER] = KINDS.keys();

/** The format tells kinds of rows and columns by position alone, so both are put in its order. */
export interface Arrangement {
  /** Bilinear rows first. Their terms include a zero for each column that stands only in a product. */
  rows: Rows[];
  /** The model's column at each position. */
  order: Int32Array;
  /** The inverse of `order`. */
  position: Int32Array;
  counts: Record<(typeof KINDS)[number], number>;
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

export function arrange(model: Model): Arrangement {
  const kinds = new Int32Array(countOf(model.columns)).fill(CONTINUOUS);
  for (const block of model.columns.filter(anyInteger)) {
    for (let i = 0; i < block.count; i++)
      if (isInteger(block, i))
        kinds[block.first + i] = lowerAt(block, i) === 0 && numberAt(block.upper, i) === 1 ? BINARY : INTEGER;
  }
  const bilinear = model.rows.filter(({ products }) => products);
  for (const column of bilinear.flatMap(({ products }) => (products ? [...products.left, ...products.right] : []))) {
    if (kinds[column] >= CONTINUOUS)
      kinds[column] = kinds[column] === CONTINUOUS ? NONLINEAR_CONTINUOUS : NONLINEAR_INTEGER;
  }
  const { start, items: order } = groupPositions(kinds, KINDS.length);
  const position = new Int32Array(order.length);
  for (let at = 0; at < order.length; at++) position[order[at]] = at;
  return {
    rows: [...bilinear.map(withProductColumns), ...model.rows.filter(({ products }) => !products)],
    order,
    position,
    counts: Object.fromEntries(KINDS.map((kind, k) => [kind, start[k + 1] - start[k]])) as Arrangement['counts'],
  };
}

function withProductColumns(rows: Rows): Rows {
  const { products } = rows;
  const start = new Int32Array(rows.count + 1);
  const column: number[] = [];
  const value: number[] = [];
  for (let row = 0; row < rows.count; row++) {
    const terms = new Map<number, number>();
    for (let [k, end] = productRange(rows, row); products && k < end; k++)
      terms.set(products.left[k], 0).set(products.right[k], 0);
    for (let k = rows.start[row]; k < rows.start[row + 1]; k++) terms.set(rows.column[k], rows.value[k]);
    for (const term of terms) {
      column.push(term[0]);
      value.push(term[1]);
    }
    start[row + 1] = column.length;
  }
  return { ...rows, start, column: Int32Array.from(column), value: Float64Array.from(value) };
}
