import { sum } from '../support/arrays.js';
import { anyInteger, isInteger, lowerAt, numberAt, productRange } from './blocks.js';
import type { Block, Columns, Model, Rows } from './types.js';

export interface Violation {
  block: Block;
  index: number;
  amount: number;
}

/** Relative to a row's largest term. It is the loosest default among the solvers: GLPK's, for integers. */
export const TOLERANCE = 1e-5;

export function objectiveAt(model: Model, point: Float64Array): number {
  const parts = [sum(Float64Array.from(model.objective, (column) => point[column]))];
  for (const { first, count, cost } of model.columns) {
    if (cost !== undefined) parts.push(sum(point.slice(first, first + count).map((x, i) => x * numberAt(cost, i))));
  }
  return sum(parts);
}

/** Rounds the values of the integer columns, in place. */
export function roundIntegers(model: Model, point: Float64Array): void {
  // Adding 0 turns -0 into 0.
  forEachInteger(model, (column) => (point[column] = Math.round(point[column]) + 0));
}

function forEachInteger(model: Model, visit: (column: number) => void): void {
  for (const block of model.columns.filter(anyInteger)) {
    for (let i = 0; i < block.count; i++) if (isInteger(block, i)) visit(block.first + i);
  }
}

/** False for an indicator row whose binary has the other value. */
export function rowApplies({ indicator }: Rows, row: number, point: Float64Array): boolean {
  return !indicator || Math.round(point[indicator.column[row]]) === indicator.value;
}

/** The first bound or row that the point breaks. NaN breaks everything. */
export function findViolation(model: Model, point: Float64Array): Violation | undefined {
  const integer = new Uint8Array(point.length);
  forEachInteger(model, (column) => (integer[column] = 1));
  let violation: Violation | undefined;
  for (const block of model.columns) violation ??= brokenBound(block, point, integer);
  for (const block of model.rows) violation ??= brokenRow(block, point, integer);
  return violation;
}

function brokenBound(block: Columns, point: Float64Array, integer: Uint8Array): Violation | undefined {
  const { first, count, lower, upper } = block;
  const allowsZero = lower === undefined;
  for (let index = 0; index < count; index++) {
    const value = point[first + index];
    if (value === 0 && allowsZero) continue;
    const [low, high] = [lowerAt(block, index), numberAt(upper, index)];
    const outside = Math.max(low - value, value - high);
    const size = Math.max(1, Math.abs(value < low ? low : value > high ? high : 0));
    const fraction = integer[first + index] ? Math.abs(value - Math.round(value)) : 0;
    if (!(outside <= TOLERANCE * size && fraction <= TOLERANCE))
      return { block, index, amount: Math.max(outside, fraction) };
  }
  return undefined;
}

function brokenRow(block: Rows, point: Float64Array, integer: Uint8Array): Violation | undefined {
  const { start, column, value, sense, products } = block;
  for (let index = 0; index < block.count; index++) {
    if (!rowApplies(block, index, point)) continue;
    const rhs = numberAt(block.rhs, index);
    let excess = -rhs;
    for (let k = start[index]; k < start[index + 1]; k++) excess += value[k] * point[column[k]];
    if (products) {
      for (let [k, end] = productRange(block, index); k < end; k++)
        excess += products.value[k] * point[products.left[k]] * point[products.right[k]];
    }
    const amount = sense === '=' ? Math.abs(excess) : sense === '<=' ? excess : -excess;
    // The size is at least 1, so most rows pass without it.
    if (!(amount <= TOLERANCE || amount <= TOLERANCE * sizeOf(block, index, point, integer)))
      return { block, index, amount };
  }
  return undefined;
}

/** The largest of a row's terms, its right side and 1. */
function sizeOf(block: Rows, row: number, point: Float64Array, integer: Uint8Array): number {
  const { start, column, value, products } = block;
  let size = Math.max(1, Math.abs(numberAt(block.rhs, row)));
  for (let k = start[row]; k < start[row + 1]; k++) {
    // An integer that was rounded to 0 moves its row by the tolerance times its coefficient, so it counts as 1.
    size = Math.max(size, Math.abs(value[k]) * Math.max(Math.abs(point[column[k]]), integer[column[k]]));
  }
  for (let [k, end] = productRange(block, row); products && k < end; k++)
    size = Math.max(size, Math.abs(products.value[k] * point[products.left[k]] * point[products.right[k]]));
  return size;
}
