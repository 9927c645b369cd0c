import { countOf, numberAt } from './blocks.js';
import type { Model } from './types.js';

/** Linear terms, in the rising order of their columns. */
export interface Terms {
  column: Int32Array;
  value: Float64Array;
}

/**
 * The terms of the maximised objective. A file can declare a column only by using it, and needs an objective, so a
 * column that no row has as a linear term is listed even with a zero, and the list is never empty.
 */
export function objectiveTerms(model: Model): Terms {
  const { objective, columns, rows } = model;
  const general =
    columns.some(({ cost }) => cost !== undefined) || rows.some((block) => block.products ?? block.indicator);
  if (!general && objective.length > 0) return { column: objective, value: new Float64Array(objective.length).fill(1) };

  const costs = new Float64Array(countOf(columns));
  for (const { first, count, cost } of columns) {
    if (cost !== undefined) for (let i = 0; i < count; i++) costs[first + i] = numberAt(cost, i);
  }
  for (const column of objective) costs[column]++;
  const inRow = new Uint8Array(costs.length);
  for (const { column } of rows) for (let k = 0; k < column.length; k++) inRow[column[k]] = 1;
  const listed: number[] = [];
  for (let column = 0; column < costs.length; column++) if (costs[column] !== 0 || !inRow[column]) listed.push(column);
  if (listed.length === 0) listed.push(0);
  return { column: Int32Array.from(listed), value: Float64Array.from(listed, (column) => costs[column]) };
}
