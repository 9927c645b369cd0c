import { existsSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { execa } from 'execa';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { block, columnsAfter, rowsOf } from '../../src/model/blocks.js';
import { findViolation, objectiveAt } from '../../src/model/point.js';
import { adapters } from '../../src/solvers/adapters/index.js';
import { range } from '../../src/support/arrays.js';
import { WorkError } from '../../src/support/errors.js';
import { seededRandom } from '../../src/support/random.js';
import { call } from '../support/models.js';
import { needSolver, scratch } from '../support/tools.js';

/** Continuous columns c and then binary ones b, with rows as [coefficients, sense, right side]. */
function modelOf({ continuous = 0, binary = 0, objective, rows, start }) {
  const family = (name, count) =>
    block(name, [{ axis: { name, ids: Array.from(range(count), String) }, at: range(count) }], name);
  const c = columnsAfter([], family('c', continuous));
  return {
    name: 'test',
    notes: [],
    objective: Int32Array.from(objective),
    columns: [c, columnsAfter([c], family('b', binary), { binary: true })].filter(({ count }) => count > 0),
    rows: rows.map(([values, sense, rhs], r) =>
      rowsOf(block(`r${r}`, [], 'row'), (_, term) => values.forEach((value, k) => term(k, value)), sense, rhs),
    ),
    start: start && Float64Array.from(start),
  };
}

// The objective is the last column, so an LP file is read in another order than the model's.
const thirds = modelOf({
  continuous: 3,
  objective: [2],
  rows: [
    [[1, 1, 1], '<=', 2000],
    [[1, 0, -1], '>=', 0],
    [[0, 1, -1], '>=', 0],
    [[1, 0, 0], '<=', 5000],
  ],
});
const distinct = modelOf({
  continuous: 3,
  objective: [2],
  rows: [
    [[1, 0, 0], '=', 5],
    [[0, 1, 0], '=', 7],
    [[1, 1, 1], '<=', 23],
  ],
});

/** c0 is the value of the chosen items, at best 49. */
function knapsack(start) {
  const rows = [
    [[1, -10, -13, -18, -31, -7, -15], '<=', 0],
    [[0, 11, 15, 20, 35, 10, 33], '<=', 55],
  ];
  return modelOf({ continuous: 1, binary: 6, objective: [0], rows, start });
}

/** A market-split problem, which branch and bound cannot finish. With slack columns, any choice is feasible. */
function marketSplit(slack) {
  const random = seededRandom(5);
  const [equations, items] = [7, 60];
  const continuous = slack ? 2 * equations + 1 : 0;
  const rows = Array.from({ length: equations }, (_, r) => {
    const weights = Array.from({ length: items }, () => random.integer(0, 99));
    const slacks = Array.from({ length: continuous }, (_, k) => (k === 2 * r + 1 ? 1 : k === 2 * r + 2 ? -1 : 0));
    return [[...slacks, ...weights], '=', weights.reduce((a, b) => a + b) >> 1];
  });
  if (slack) rows.push([Array(continuous).fill(1), '<=', 1e5]);
  return modelOf({ continuous, binary: items, objective: [0], rows });
}

describe.for(Object.keys(adapters).flatMap((name) => ['lp', 'mps'].map((format) => [name, format])))(
  '%s reading %s',
  ([name, format]) => {
    const run = async (context, model, more) => call(await needSolver(context, name), model, { format, ...more });

    test('finds an optimum, in the order of the model', async (context) => {
      const { status, point } = await run(context, distinct);
      expect([status, ...point]).toEqual(['optimal', 5, 7, 11]);
    });

    test('carries 2000/3 to 12 digits, with duals where it has them', async (context) => {
      const { point, duals } = await run(context, thirds, { wants: { duals: true } });
      expect(Math.abs(point[2] / (2000 / 3) - 1)).toBeLessThan(1e-12);
      const expected = (await needSolver(context, name)).capabilities.duals
        ? [-1 / 3, 1 / 3, 1 / 3, 0].map((dual) => expect.closeTo(dual, 9))
        : undefined;
      expect(duals && [...duals]).toEqual(expected);
    });

    test('gives no point for an infeasible LP or MIP, or an unbounded LP', async (context) => {
      const infeasible = modelOf({
        continuous: 2,
        objective: [0],
        rows: [
          [[1, 1], '<=', 1],
          [[1, 1], '>=', 2],
        ],
      });
      const fractional = modelOf({ binary: 2, objective: [0], rows: [[[2, 2], '=', 1]] });
      const unbounded = modelOf({ continuous: 2, objective: [0], rows: [[[1, -1], '<=', 1]] });
      for (const [model, expected] of [
        [infeasible, 'infeasible'],
        [fractional, 'infeasible'],
        [unbounded, 'unbounded'],
      ]) {
        const { status, point, said } = await run(context, model);
        expect([status, point], said).toEqual([expected, undefined]);
      }
    });

    test('keeps an incumbent at a time limit, and invents none', async (context) => {
      await needSolver(context, name);
      const [some, none] = await Promise.all(
        [true, false].map((slack) => run(context, marketSplit(slack), { seconds: 3 })),
      );
      expect([some.status, none.status]).toEqual(['time-limit', 'time-limit']);
      expect(findViolation(marketSplit(true), some.point)).toBeUndefined();
      expect(none.point).toBeUndefined();
    });

    test('tells a start that was used from one that was rejected', async (context) => {
      const { capabilities } = await needSolver(context, name);
      const starts = { used: [23, 1, 1, 0, 0, 0, 0], unused: [94, 1, 1, 1, 1, 1, 1] };
      for (const [expected, start] of [...Object.entries(starts), ['used', starts.used.with(0, NaN)]]) {
        const solution = await run(context, knapsack(start));
        expect([solution.status, solution.start]).toEqual(['optimal', capabilities.start ? expected : 'unsupported']);
        expect(objectiveAt(knapsack(), solution.point)).toBeCloseTo(49, 5);
      }
    });

    test('works in a path with spaces and quotes, and gives a command that can be pasted', async (context) => {
      const folder = join(scratch(), "it's a $HOME");
      const { status, command } = await run(context, thirds, { folder });
      rmSync(join(folder, 'solution.txt'));
      await execa('sh', ['-c', command], { stdin: 'ignore' });
      expect([status, existsSync(join(folder, 'solution.txt'))]).toEqual(['optimal', true]);
    });

    test('refuses an unknown option instead of carrying on', async (context) => {
      expect((await run(context, thirds, { options: { nosuchoption: 1 } })).status).toBe('error');
    });

    test('gives a clear error or a checked point for a damaged solution file', async (context) => {
      const folder = scratch();
      const { log, point } = await run(context, distinct, { folder });
      const job = { folder, format, model: distinct, wants: {} };
      const file = join(folder, name === 'cbc' ? 'solution.bin' : 'solution.txt');
      const whole = readFileSync(file);
      const place = fc.nat(whole.length - 1);
      const cut = place.map((at) => whole.subarray(0, at));
      const overwritten = fc.tuple(place, fc.nat(255)).map(([at, byte]) => Buffer.from(whole).fill(byte, at, at + 1));
      let refused = 0;
      const property = fc.property(fc.oneof(cut, overwritten), (bytes) => {
        writeFileSync(file, bytes);
        try {
          const answer = adapters[name].read(job, log);
          // Only the slack of the last row could hide a changed value.
          if (answer.point && !findViolation(distinct, answer.point))
            expect([answer.point[0], answer.point[1]]).toEqual([5, 7].map((value) => expect.closeTo(value, 3)));
          if (answer.point && bytes.length < whole.length && !findViolation(distinct, answer.point))
            expect(answer.point).toEqual(point);
        } catch (error) {
          if (!(error instanceof WorkError)) throw error;
          refused++;
        }
      });
      fc.assert(property, { seed: 1, numRuns: 200 });
      expect(refused).toBeGreaterThan(20);
    });
  },
);
