import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { XMLParser } from 'fast-xml-parser';
import { expect, test } from 'vitest';
import { cplex } from '../../../src/solvers/adapters/cplex.js';
import { knapsack, thirds } from '../../../src/solvers/conformance/models.js';
import { playBack, solverOutput } from '../../support/playback.js';

const text = (file) => solverOutput(`cplex/${file}`);
const play = (model, log, solution, more) =>
  playBack('cplex', model, { log: text(log), files: solution ? { 'solution.sol': solution } : {}, ...more });
const BEST = Float64Array.of(49, 0, 0, 1, 1, 0, 0);
const START = [NaN, 1, 0, 0, 0, 0, 0];

test('reads the version, and an LP with its duals, clock and work', async () => {
  expect(cplex.version.pattern.exec(text('lp.log'))[1]).toBe('22.1.1.0');
  expect(await play(thirds(), 'lp.log', text('lp.sol'), { wants: { duals: true } })).toMatchObject({
    status: 'optimal',
    point: new Float64Array(3).fill(2000 / 3),
    duals: Float64Array.of(-1 / 3, 1 / 3, 1 / 3, 0),
    simplexIterations: 3,
    seconds: { solver: 0.25 },
  });
});

test('passes options, the limit and a start, and reads a MIP', async () => {
  const { words, folder, ...solution } = await play(knapsack(START), 'mip.log', text('mip.sol'), { seconds: 5 });
  expect(solution).toMatchObject({ point: BEST, start: 'used', simplexIterations: 17, nodes: 4 });
  expect(words.slice(0, 3)).toEqual(['-c', 'set threads 1', 'set mip tolerances mipgap 0']);
  expect(words.slice(-5).join()).toBe('set timelimit 5,read model.lp,read start.mst,optimize,write solution.sol');
  const parser = new XMLParser({ ignoreAttributes: false, attributeNamePrefix: '' });
  const { variable } = parser.parse(readFileSync(join(folder, 'start.mst'))).CPLEXSolution.variables;
  expect([variable.length, variable[0]]).toEqual([6, { name: 'b(0)', index: '1', value: '1' }]);
});

test('keeps the point of a MIP that ran out of time', async () => {
  expect(await play(knapsack(START), 'mip-time.log', text('mip-time.sol'))).toMatchObject({
    status: 'time-limit',
    point: BEST,
    startReason: 'refused',
    nodes: 812,
    seconds: { solver: 5.01 },
  });
});

test.for([
  ['mip-time-none.log', '', 'time-limit', 'no integer solution'],
  ['mip-infeasible.log', '', 'infeasible', 'MIP - Integer infeasible.'],
  ['mip-either.log', '', 'error', 'infeasible or unbounded'],
  ['mip.log', 'mip-unbounded.sol', 'unbounded', 'integer unbounded'],
  ['mip.log', '', 'error', 'it wrote no solution.sol, after "MIP - Integer optimal'],
  ['licence.log', '', 'error', 'Problem size limits exceeded'],
])('%s with %j gives no point', async ([log, file, status, said]) => {
  const solution = await play(knapsack(), log, file && text(file));
  expect([solution.status, solution.said, solution.point]).toEqual([status, expect.stringContaining(said), undefined]);
});

test('a refused option voids an optimum', async () => {
  expect(await play(thirds(), 'option.log', text('lp.sol'))).toMatchObject({ status: 'error', refusedOption: true });
});

test.for([
  [/<\/variables>[^]*/, '', /^solution.sol/],
  [/<variable name="c\(1\).*/, '', /it has no value for c\(1\)/],
  [/<header[^>]*>/, '', /it gives no status/],
  [/ dual="0"/, '', /"" is not a number/],
])('refuses a solution in which %s is %j', async ([from, to, cause]) => {
  const solution = await play(thirds(), 'lp.log', text('lp.sol').replace(from, to), { wants: { duals: true } });
  expect([solution.status, solution.said]).toEqual(['error', expect.stringMatching(cause)]);
});
