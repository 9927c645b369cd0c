// The open-source solvers' quirks. A log is made up only where a real solver cannot be made to print it.
import { expect, test } from 'vitest';
import { solve } from '../../../src/index.js';
import { adapters } from '../../../src/solvers/adapters/index.js';
import { dense, endless, knapsack, planted } from '../../../src/solvers/conformance/models.js';
import { readCase } from '../../support/cases.js';
import { call } from '../../support/models.js';
import { playBack } from '../../support/playback.js';
import { needSolver, scratch } from '../../support/tools.js';

const effort = (name, ...lines) => adapters[name].effort({ options: {} }, lines.join('\n'));

test.for(['', ' (total)'])('HiGHS: the LP that completes a start is added to the MIP%s', (ending) => {
  const lp = ['Simplex   iterations: 30', 'HiGHS run time      :          0.25'];
  const mip = [`  Timing            0.50${ending}`, '  Nodes             7', `  LP iterations     12${ending}`];
  expect(effort('highs', ...lp, ...mip)).toEqual({ seconds: 0.75, simplexIterations: 42, nodes: 7 });
});

test.for(['highs', 'highs-wasm'])('%s prints both of those clocks', async (name, context) => {
  const { log } = await call(await needSolver(context, name), planted('incomplete'), { seconds: 20 });
  expect(log).toMatch(/^HiGHS run time +:[^]*^ +Timing +\d/m);
});

test('CBC: wall time for LPs and MIPs alike, without the stray digit of an LP', () => {
  const closing = 'Total time (CPU seconds):       0.02   (Wallclock seconds):       0.09';
  expect(effort('cbc', 'Optimal objective -5 - 8 iterations time 0.022', closing)).toEqual({
    seconds: 0.09,
    simplexIterations: 8,
  });
  const mip = ['Enumerated nodes:    3', 'Total iterations:    40', 'Time (CPU seconds):    0.01'];
  expect(effort('cbc', ...mip, closing)).toEqual({ seconds: 0.09, nodes: 3 });
  expect(effort('cbc', 'Time (B&C, Wallclock seconds):  1.50').seconds).toBe(1.5);
  expect(effort('cbc', 'Time (B&C, CPU seconds):  1.50').seconds).toBeUndefined();
});

test("CBC: a MIP's count of iterations, which leaves out its root LP, is not recorded", async (context) => {
  const { log, simplexIterations, nodes } = await call(await needSolver(context, 'cbc'), planted('whole'));
  expect(log).toMatch(/^Total iterations: +0$/m);
  expect([simplexIterations, nodes]).toEqual([undefined, 0]);
});

test('CBC: the packaged tolerances do not make a feasible step 6 infeasible', async (context) => {
  await needSolver(context, 'cbc');
  const { totals } = await solve(readCase('overdemand-20-10-s6'), { variant: 'ref', solver: 'cbc', out: scratch() });
  expect(totals).toMatchObject({ mipCalls: 5, solverFailures: 0 });
});

test('GLPK: the clock has tenths of a second', async (context) => {
  expect((await call(await needSolver(context, 'glpk'), dense())).log).toMatch(/^Time used: +\d+\.\d secs/m);
});

test('GLPK: a MIP that stops at its gap has an optimum', async (context) => {
  const more = { options: { mipgap: 0.1 }, seconds: 20 };
  expect(await call(await needSolver(context, 'glpk'), endless(), more)).toMatchObject({
    status: 'optimal',
    said: 'RELATIVE MIP GAP TOLERANCE REACHED',
    point: expect.any(Float64Array),
  });
});

test("GLPK: an undefined solution comes with the log's error", async () => {
  const said = 'Error: unable to factorize the basis matrix (1)';
  const files = { 'solution.txt': 's mip 2 7 u 0\ne o f\n' };
  expect(await playBack('glpk', knapsack(), { log: `${said}\n`, files })).toMatchObject({ status: 'error', said });
});
