import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { gurobi } from '../../../src/solvers/adapters/gurobi.js';
import { knapsack, thirds } from '../../../src/solvers/conformance/models.js';
import { playBack, solverOutput } from '../../support/playback.js';

const text = (file) => solverOutput(`gurobi/${file}`);
const play = (model, log, solution, more) =>
  playBack('gurobi', model, { log: text(log), files: solution ? { 'solution.sol': solution } : {}, ...more });
const BEST = Float64Array.of(49, 0, 0, 1, 1, 0, 0);
const START = [NaN, 1, 0, 0, 0, 0, 0];

test('reads the version, and an LP with its clock and work', async () => {
  expect(gurobi.version.pattern.exec(text('lp.log'))[1]).toBe('12.0.2');
  expect(await play(thirds(), 'lp.log', text('lp.sol'))).toMatchObject({
    status: 'optimal',
    point: new Float64Array(3).fill(2000 / 3),
    simplexIterations: 3,
    seconds: { solver: 0.25 },
  });
});

test('passes options, the limit and a start, and reads a MIP by its names', async () => {
  const { words, folder, ...solution } = await play(knapsack(START), 'mip.log', text('mip.sol'), { seconds: 5 });
  expect(solution).toMatchObject({ point: BEST, start: 'used', simplexIterations: 17, nodes: 4 });
  expect(words.join(' ')).toBe(
    'Threads=1 MIPGap=0 MIPGapAbs=0 PreQLinearize=0 NonConvex=2 FeasibilityTol=1e-9 IntFeasTol=1e-9 TimeLimit=5 ' +
      'InputFile=start.mst ResultFile=solution.sol model.lp',
  );
  expect(readFileSync(join(folder, 'start.mst'), 'utf8')).toMatch(/^b\(0\) 1\nb\(1\) 0\n/);
});

test("does not take a root LP's optimum for the MIP's", async () => {
  expect(await play(knapsack(START), 'mip-time.log', text('mip.sol'))).toMatchObject({
    status: 'time-limit',
    point: BEST,
    startReason: 'refused',
    nodes: 812,
    seconds: { solver: 5.01 },
  });
});

test.for([
  ['lp-time.log', thirds, 0, 'time-limit', 'Time limit reached'],
  ['lp-either.log', thirds, 0, 'error', 'Infeasible or unbounded model'],
  ['lp.log', thirds, 0, 'error', 'it wrote no solution.sol'],
  ['mip-time-none.log', knapsack, 0, 'time-limit', 'Time limit reached'],
  ['mip-infeasible.log', knapsack, 0, 'infeasible', 'Model is infeasible'],
  ['licence.log', thirds, 1, 'error', 'No Gurobi license found'],
])('%s gives no point', async ([log, model, exitCode, status, said]) => {
  const solution = await play(model(), log, undefined, { exitCode });
  expect([solution.status, solution.said, solution.point]).toEqual([status, expect.stringContaining(said), undefined]);
});

test('a refused option voids an optimum', async () => {
  expect(await play(thirds(), 'option.log', text('lp.sol'))).toMatchObject({ status: 'error', refusedOption: true });
});

test.for([
  [/\n$/, '', 'it is cut off'],
  [/c\(1\).*\n/, '', 'it has no value for c(1)'],
  ['c(1)', 'C1', 'the model has no "C1"'],
  [/c\(1\).*/, 'c(1) nan', '"nan" is not a number'],
])('refuses a solution in which %s is %j', async ([from, to, cause]) => {
  expect((await play(thirds(), 'lp.log', text('lp.sol').replace(from, to))).said).toBe(
    `solution.sol is damaged: ${cause}`,
  );
});
