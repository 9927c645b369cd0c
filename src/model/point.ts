import { sum } from '../support/arrays.js';
import { numberAt } from './blocks.js';
import type { Block, Columns, Model, Rows } from './types.js';

export interface Violation {
  block: Block;
  index: number;
  amount: number;
}

/** Relative to a row's largest term. It is the loosest default among the solvers: GLPK's, for integers. */
const TOLERANCE = 1e-5;

export function objectiveAt(model: Model, point: Float64Array): number {
  return sum(Float64Array.from(model.objective, (column) => point[column]));
}

/** The first bound or row that the point breaks. NaN breaks everything. */
export function findViolation(model: Model, point: Float64Array): Violation | undefined {
  // A binary that was rounded to 0 moves its row by the tolerance times its coefficient, so it counts as 1.

  const firstBinary = model.columns.find(({ binary }) => binary)?.first ?? point.length;
  let violation: Violation | undefined;
  for (const block of model.columns) violation ??= brokenBound(block, point);
  for (const block of model.rows) violation ??= brokenRow(block, point, firstBinary);
  return violation;
}

function brokenBound(block: Columns, point: Float64Array): Violation | undefined {
  const { first, count, upper, binary } = block;
  for (let index = 0; index < count; index++) {
    const value = point[first + index];
    if (value === 0) continue;
    const amount = Math.max(-value, value - upper, binary ? Math.abs(value - Math.round(value)) : 0);
    if (!(amount <= TOLERANCE)) return { block, index, amount };
  }
  return undefined;
}

function brokenRow(block: Rows, point: Float64Array, firstBinary: number): Violation | undefined {
  const { start, column, value, sense, products } = block;
  for (let index = 0; index < block.count; index++) {
    const rhs = numberAt(block.rhs, index);
    let excess = -rhs;
    let size = Math.max(1, Math.abs(rhs));
    for (let k = start[index]; k < start[index + 1]; k++) {
      const term = value[k] * point[column[k]];
      excess += term;
      if (column[k] >= firstBinary) size = Math.max(size, Math.abs(value[k]));
      else if (term !== 0) size = Math.max(size, Math.abs(term));
    }
    for (let k = 0; products && k < products.left.length; k++)
      excess += products.value[k] * point[products.left[k]] * point[products.right[k]];
    const amount = sense === '=' ? Math.abs(excess) : sense === '<=' ? excess : -excess;
    if (!(amount <= TOLERANCE * size)) return { block, index, amount };
  }
  return undefined;
}
