import type { Block, Columns, Model, Numbers, Rows, Sense, Subscript } from './types.js';

/** A block without subscripts has one item. */
export function block(name: string, subscripts: Subscript[], comment: string): Block {
  return { name, comment, subscripts, count: subscripts.at(0)?.at.length ?? 1 };
}

/** Columns that follow those of `before`. */
export function columnsAfter(
  before: readonly Columns[],
  family: Block,
  domain: { upper?: number; binary?: boolean } = {},
): Columns {
  const { binary = false, upper = binary ? 1 : Infinity } = domain;
  return { ...family, first: countOf(before), upper, binary };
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

export function countOf(blocks: readonly Block[]): number {
  return blocks.reduce((total, { count }) => total + count, 0);
}

/** Each block with the model's number for its first item. */
export function withOffsets<Kind extends Block>(blocks: readonly Kind[]): [Kind, number][] {
  return blocks.map((item, i) => [item, countOf(blocks.slice(0, i))]);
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

export function hasBinaries(model: Model): boolean {
  return model.columns.some(({ binary }) => binary);
}

export function isBilinear(model: Model): boolean {
  return model.rows.some(({ products }) => products);
}
