import { expect, test } from 'vitest';
import { withDomain } from '../../src/model/blocks.js';
import { AT_UPPER } from '../../src/model/types.js';
import { bounded, dense, indicators, product } from '../../src/solvers/conformance/models.js';
import { call, stepsOfMixed } from '../support/models.js';
import { playBack } from '../support/playback.js';
import { needSolver } from '../support/tools.js';

test.for(['highs', 'cbc', 'glpk', 'nl'])('%s refuses indicator rows and products by name', async (name, context) => {
  const solver = await needSolver(context, name);
  await expect(call(solver, indicators())).rejects.toThrow(`${name} cannot take the indicator rows r2`);
  await expect(call(solver, product())).rejects.toThrow(`${name} cannot take a bilinear row, such as r3`);
});

test.for(['lp', 'mps'])(
  "SCIP's log tells a good start for indicator rows from a bad one, in %s",
  async (format, context) => {
    const solver = await needSolver(context, 'scip');
    const model = (await stepsOfMixed(solver))('8+indicator').select.model;
    expect(await call(solver, model, { format })).toMatchObject({ status: 'optimal', start: 'used' });
    const { first, count } = model.columns.find(({ binary }) => binary);
    const start = model.start.slice().fill(1, first, first + count);
    expect(await call(solver, { ...model, start }, { format })).toMatchObject({ status: 'optimal', start: 'unused' });
  },
);

test.for(['highs', 'cbc', 'glpk', 'nl'])("%s's basis keeps columns at upper bounds", async (name, context) => {
  const [solver, model] = [await needSolver(context, name), dense()];
  const upper = new Float64Array(model.columns[0].count).fill(3).fill(Infinity, 0, 1);
  const lower = new Float64Array(upper.length).fill(0.5).fill(-Infinity, 0, 1);
  model.columns = [withDomain(model.columns[0], { lower, upper })];
  const { basis, point, simplexIterations } = await call(solver, model, { wants: { basis: true } });
  const atUpper = point.filter((_, column) => basis.columns[column] === AT_UPPER);
  expect([simplexIterations > 0, atUpper.length > 0, atUpper.every((value) => value > 3 - 1e-9)]).toEqual([
    true,
    true,
    true,
  ]);
  expect(await call(solver, model, { basis })).toMatchObject({ status: 'optimal', simplexIterations: 0 });
});

test.for([
  [[-2.5, -3.0000001, 6, 1.5], { point: Float64Array.of(-2.5, -3, 6, 1.5) }],
  [[-2.5, -3.5, 6, 1.5], { fractional: true, said: expect.stringContaining('the integer c(1) is -3.5') }],
  [[-2.5, -3, 7, 1.5], { fractional: undefined, said: expect.stringContaining('breaks c(2) by 1') }],
  [[-2.5, -3, 6, 1], { status: 'error', said: expect.stringContaining('breaks c(3) by 0.5') }],
])('the point %j is checked against bounds and integrality', async ([values, expected]) => {
  const files = { 'solution.sol': values.map((value, i) => `c(${i}) ${value}\n`).join('') };
  expect(await playBack('gurobi', bounded(), { log: 'Optimal solution found\n', files })).toMatchObject(expected);
});
