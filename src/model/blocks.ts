import type { Block, Columns, Model, Numbers, Rows, Sense, Subscript } from './types.js';

/**
 * Whether this can name a family of rows or columns. LP readers take a name that begins with e, inf or nan for a
 * number. With two ids, a name stays under CBC's limit.
 */
export function isFamilyName(name: string): boolean {
  return /^(?!e|inf|nan)[a-z]\w{0,31}$/i.test(name);
}

/** A block without subscripts has one item. */
export function block(name: string, subscripts: Subscript[], comment: string): Block {
  return { name, comment, subscripts, count: subscripts.at(0)?.at.length ?? 1 };
}

/** The bounds, type and cost of a block of columns. */
export type Domain = Partial<Pick<Columns, 'lower' | 'upper' | 'binary' | 'integer' | 'cost'>>;

/** Columns that follow those of `before`. By default they are continuous and non-negative. */
export function columnsAfter(before: readonly Columns[], family: Block, domain: Domain = {}): Columns {
  return withDomain({ ...family, first: countOf(before), upper: Infinity, binary: false }, domain);
}

/** A level that a solver found may pass a capacity by this share. Bounds that cross by no more meet at the upper one. */
const CROSSING = 1e-10;

/** The same columns with a part of their domain changed. Binaries with bounds other than 0 and 1 become integers. */
export function withDomain(columns: Columns, domain: Domain): Columns {
  const given = Object.fromEntries(Object.entries<unknown>(domain).filter(([, value]) => value !== undefined));
  const changed: Columns = { ...columns, ...(given as Domain) };
  if (changed.binary) {
    const lower = mapNumbers(changed.lower ?? 0, (bound) => Math.max(bound, 0));
    changed.upper = mapNumbers(changed.upper, (bound) => Math.min(bound, 1));
    changed.binary = lower === 0 && changed.upper === 1;
    changed.lower = changed.binary ? undefined : lower;
    changed.integer = changed.binary ? undefined : true;
  }
  const { name, count, lower = 0, upper, cost = 0 } = changed;
  const uniform = [lower, upper, cost].every((numbers) => typeof numbers === 'number');
  let crosses = false;
  for (let i = 0; i < (uniform ? 1 : count); i++) {
    const [low, high] = [numberAt(lower, i), numberAt(upper, i)];
    if (!(low <= high + CROSSING * Math.abs(high) && low < Infinity && high > -Infinity))
      throw new RangeError(`column ${name}: no number lies between the bounds ${low} and ${high}`);
    crosses ||= low > high;
    if (!Number.isFinite(numberAt(cost, i))) throw new RangeError(`column ${name}: the cost is not finite`);
  }
  if (crosses)
    changed.lower = Float64Array.from({ length: count }, (_, i) => Math.min(numberAt(lower, i), numberAt(upper, i)));
  return changed;
}

export function lowerAt({ lower = 0 }: Columns, index: number): number {
  return numberAt(lower, index);
}

/** Binaries are integers too. */
export function isInteger({ binary, integer = false }: Columns, index: number): boolean {
  return binary || (typeof integer === 'boolean' ? integer : integer[index] === 1);
}

/** The positions in `products` of one row's products: from the first up to, but without, the second. */
export function productRange({ products }: Rows, row: number): [number, number] {
  return products?.start ? [products.start[row], products.start[row + 1]] : [0, products?.left.length ?? 0];
}

export function hasProducts(rows: Rows, row: number): boolean {
  const [from, to] = productRange(rows, row);
  return to > from;
}

export type AddTerm = (column: number, value: number) => void;

/** `terms` is called twice for each row: first to count, so that no array has to grow. Zero terms are left out. */
export function rowsOf(family: Block, terms: (row: number, add: AddTerm) => void, sense: Sense, rhs: Numbers): Rows {
  const start = new Int32Array(family.count + 1);
  let size = 0;
  const count: AddTerm = (_, coefficient) => {
    if (coefficient !== 0) size++;
  };
  for (let row = 0; row < family.count; row++) {
    terms(row, count);
    start[row + 1] = size;
    if (!Number.isFinite(numberAt(rhs, row))) throw new RangeError(`row ${family.name}: the right side is not finite`);
  }
  const column = new Int32Array(size);
  const value = new Float64Array(size);
  let at = 0;
  const store: AddTerm = (index, coefficient) => {
    if (coefficient === 0) return;
    if (!Number.isFinite(coefficient)) throw new RangeError(`row ${family.name}: a coefficient is not finite`);
    column[at] = index;
    value[at++] = coefficient;
  };
  for (let row = 0; row < family.count; row++) terms(row, store);
  return { ...family, sense, rhs, start, column, value };
}

export function numberAt(numbers: Numbers, index: number): number {
  return typeof numbers === 'number' ? numbers : numbers[index];
}

function mapNumbers(numbers: Numbers, change: (value: number) => number): Numbers {
  return typeof numbers === 'number' ? change(numbers) : numbers.map(change);
}

export function countOf(blocks: readonly Block[]): number {
  return blocks.reduce((total, { count }) => total + count, 0);
}

/** Each block with the model's number for its first item. */
export function withOffsets<Kind extends Block>(blocks: readonly Kind[]): [Kind, number][] {
  let next = 0;
  return blocks.map((item) => [item, (next += item.count) - item.count]);
}

/** The part of a vector over all rows or columns that belongs to the block of this name. */
export function partOf<Vector extends Float64Array | Uint8Array>(
  vector: Vector,
  blocks: readonly Block[],
  name: string,
): Vector {
  const [found, first] = withOffsets(blocks).find(([item]) => item.name === name) ?? [{ count: 0 }, 0];
  return vector.subarray(first, first + found.count) as Vector;
}

export function anyInteger({ binary, integer = false }: Columns): boolean {
  return binary || (typeof integer === 'boolean' ? integer : integer.includes(1));
}

export function hasIntegers(model: Model): boolean {
  return model.columns.some(anyInteger);
}

export function hasIndicators(model: Model): boolean {
  return model.rows.some(({ indicator }) => indicator);
}

export function isBilinear(model: Model): boolean {
  return model.rows.some(({ products }) => products);
}
