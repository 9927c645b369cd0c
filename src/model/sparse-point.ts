/** A solution without its zeros. */
export interface SparsePoint {
  length: number;
  columns: number[];
  values: number[];
}

export function sparse(point: Float64Array): SparsePoint {
  const columns: number[] = [];
  for (let column = 0; column < point.length; column++) if (!Object.is(point[column], 0)) columns.push(column);
  return { length: point.length, columns, values: columns.map((column) => point[column]) };
}

export function dense({ length, columns, values }: SparsePoint): Float64Array {
  const point = new Float64Array(length);
  columns.forEach((column, i) => (point[column] = values[i]));
  return point;
}
