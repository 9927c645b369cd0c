import { block, columnsAfter, rowsOf, withDomain } from '../../model/blocks.js';
import type { Block, Model, Sense } from '../../model/types.js';
import { range, sum } from '../../support/arrays.js';
import { seededRandom } from '../../support/random.js';

type Row = [coefficients: number[], sense: Sense, rightSide: number];

/** Continuous columns c and then binary ones b. The column `objective` is maximised. */
function modelOf(continuous: number, binary: number, objective: number, rows: Row[], start?: number[]): Model {
  const family = (name: string, count: number): Block =>
    block(name, [{ axis: { name, ids: Array.from(range(count), String) }, at: range(count) }], name);
  const c = columnsAfter([], family('c', continuous));
  return {
    name: 'check',
    notes: [],
    objective: Int32Array.of(objective),
    columns: [c, columnsAfter([c], family('b', binary), { binary: true })].filter(({ count }) => count > 0),
    rows: rows.map(([values, sense, rhs], r) =>
      rowsOf(block(`r${r}`, [], 'row'), (_, term) => values.forEach((value, k) => term(k, value)), sense, rhs),
    ),
    start: start && Float64Array.from(start),
  };
}

/** At best (5, 7, 11). The objective is the last column, so an LP file is read in another order than the model's. */
export const distinct = (): Model =>
  modelOf(3, 0, 2, [
    [[1, 0, 0], '=', 5],
    [[0, 1, 0], '=', 7],
    [[1, 1, 1], '<=', 23],
  ]);

/** At best 2000/3. */
export const thirds = (): Model =>
  modelOf(3, 0, 2, [
    [[1, 1, 1], '<=', 2000],
    [[1, 0, -1], '>=', 0],
    [[0, 1, -1], '>=', 0],
    [[1, 0, 0], '<=', 5000],
  ]);

export const infeasible = (): Model =>
  modelOf(2, 0, 0, [
    [[1, 1], '<=', 1],
    [[1, 1], '>=', 2],
  ]);

export const unbounded = (): Model => modelOf(2, 0, 0, [[[1, -1], '<=', 1]]);

/** Only fractions are feasible. */
export const halves = (): Model => modelOf(0, 2, 0, [[[2, 2], '=', 1]]);

/** c0 is the value of the chosen items: at best 49, and more with fractions. */
export function knapsack(start?: number[]): Model {
  const rows: Row[] = [
    [[1, -10, -13, -18, -31, -7, -15], '<=', 0],
    [[0, 11, 15, 20, 35, 10, 33], '<=', 55],
  ];
  return modelOf(1, 6, 0, rows, start);
}

/** c0 ≤ c1·b0 + c2·b1 with one binary at 1: at best 7. An NL file has its rows and columns in another order. */
export function product(): Model {
  const model = modelOf(3, 2, 0, [
    [[0, 1, 0], '<=', 4],
    [[0, 0, 1], '<=', 7],
    [[0, 0, 0, 1, 1], '<=', 1],
    [[-1], '>=', 0],
  ]);
  model.rows[3].products = { left: Int32Array.of(1, 2), right: Int32Array.of(3, 4), value: Float64Array.of(1, 1) };
  return model;
}

/**
 * Maximises c0 − 2·c1 + 3·c2 − c3, where c0 is free, c1 is an integer from −4, c2 is one up to 6, and c3 is at least 1.5.
 * At best (−2.5, −3, 6, 1.5), which gives 20.
 */
export function bounded(): Model {
  const model = modelOf(4, 0, 0, [
    [[1, 0, 0, 1], '<=', -1],
    [[0, 2, 0, 0], '>=', -7],
    [[0, 1, 1, 0], '<=', 9],
  ]);
  const domain = {
    lower: Float64Array.of(-Infinity, -4, 0, 1.5),
    upper: Float64Array.of(Infinity, Infinity, 6, Infinity),
    integer: Uint8Array.of(0, 1, 1, 0),
    cost: Float64Array.of(0, -2, 3, -1),
  };
  return { ...model, columns: [withDomain(model.columns[0], domain)] };
}

/** c0 ≤ 9; b1 ≤ b0; c0 ≤ 4 where b0 is 1; and c0 = 7 where b1 is 0. At best 7, and 9 without the indicator rows. */
export function indicators(): Model {
  const rows: Row[] = [
    [[1], '<=', 9],
    [[0, -1, 1], '<=', 0],
    [[1], '<=', 4],
    [[1], '=', 7],
  ];
  const model = modelOf(1, 2, 0, rows);
  model.rows[2].indicator = { column: Int32Array.of(1), value: 1 };
  model.rows[3].indicator = { column: Int32Array.of(2), value: 0 };
  return model;
}

/** An LP that no presolve can solve, and that takes many simplex iterations. */
export function dense(): Model {
  const [random, size] = [seededRandom(3), 40];
  const draw = (least: number): number[] => Array.from({ length: size }, () => random.integer(least, 99));
  const rows = Array.from({ length: size }, (): Row => [[0, ...draw(1)], '<=', random.integer(4000, 5000)]);
  return modelOf(size + 1, 0, 0, [[[1, ...draw(60).map((value) => -value)], '<=', 0], ...rows]);
}

// Market split: equations over binaries, which branch and bound needs hours for.
const [EQUATIONS, ITEMS] = [7, 60];

function weights(): number[][] {
  const random = seededRandom(5);
  return Array.from({ length: EQUATIONS }, () => Array.from({ length: ITEMS }, () => random.integer(0, 99)));
}

/**
 * No solver finds a point in time; but its start is an optimum, of 1. An incomplete start leaves out c0. Some solvers
 * read that as 0 and complete only a start that is then infeasible, which it is here, as in step 6.
 */
export function planted(start: 'none' | 'whole' | 'incomplete'): Model {
  const random = seededRandom(6);
  const chosen = Array.from({ length: ITEMS }, (_, i) => (i === 0 ? 1 : random.integer(0, 1)));
  const rows = weights().map((row): Row => [[0, ...row], '=', sum(row.map((weight, i) => weight * chosen[i]))]);
  const values = start === 'none' ? undefined : [start === 'whole' ? 1 : NaN, ...chosen];
  return modelOf(1, ITEMS, 0, [...rows, [[1, -1], '=', 0]], values);
}

/** Slack columns make any choice feasible, but no solver proves an optimum in time. Its start has to be completed. */
export function endless(): Model {
  const continuous = 2 * EQUATIONS + 1;
  const filled = (length: number, value: number): number[] => new Array<number>(length).fill(value);
  const rows = weights().map((row, r): Row => {
    const slacks = filled(continuous, 0);
    slacks.splice(2 * r + 1, 2, 1, -1);
    return [[...slacks, ...row], '=', sum(row) >> 1];
  });
  rows.push([filled(continuous, 1), '<=', 1e5]);
  return modelOf(continuous, ITEMS, 0, rows, [...filled(continuous, NaN), ...filled(ITEMS, 0)]);
}
