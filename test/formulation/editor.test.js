// What a switch can write: parameters, bounds, types, costs, products and indicator rows.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { execa } from 'execa';
import { expect, test } from 'vitest';
import { withOwn } from '../../src/formulation/catalogue.js';
import { describeSwitch } from '../../src/formulation/parts.js';
import { parseVariant } from '../../src/formulation/variants.js';
import { emit, runBatch, solve } from '../../src/index.js';
import { emitted, switchText, writeModule } from '../run/switch-files.js';
import { block, columnsAfter, numberAt } from '../../src/model/blocks.js';
import { storedResults, writeExperiment } from '../support/batches.js';
import { readCase } from '../support/cases.js';
import { mixed } from '../support/models.js';
import { needProgram, needSolver, scratch } from '../support/tools.js';

const known = withOwn([
  describeSwitch({ name: 'mine', description: 'A trial', parameters: { m: 1, bigK: 2, on: false, way: 'up' } }),
]);

test.for([
  ['3+mine:m=2:bigk=4.0', '3+mine:bigK=4:m=2'],
  ['3 + MINE : m = +1e+21+basis', '3+basis+mine:m=1e21'],
  ['3+mine:m=-0.50+start', '3+start+mine:m=-0.5'],
  ['3+mine:m=1:on=TRUE:way=Down', '3+mine:on=true:way=Down'],
  ['3+mine:bigK=2', '3+mine'],
])('%s is named %s', ([text, name]) => {
  const variant = parseVariant(text, known);
  expect(variant.name).toBe(name);
  expect(parseVariant(name, known)).toEqual(variant);
});

test.for([
  ['3+mine:z=1', /unknown parameter "z"/],
  ['3+mine:m', /expected NAME=VALUE/],
  ['3+mine:m=two', /m must be a finite number/],
  ['3+mine:m=1e999', /m must be a finite number/],
  ['3+mine:m=1,2', /only an experiment takes a list/],
  ['3+mine:m=2+mine:m=3', /m is set twice/],
  ['3+mine:way=../x', /way must be up to 40 letters/],
  ['3+start:m=1', /start: unknown parameter "m"; it has none/],
  ['3:m=1', /a parameter follows its switch/],
  ['3+relaxed', /relaxed excludes mccormick/],
])('%s is refused', ([text, message]) => {
  expect(() => parseVariant(text, known)).toThrow(message);
});

// Valid for any k: n counts the rising sessions, and the bounds on f replace the rows `least`.
const COUNTING = switchText(`parameters: { k: 2 }, select(step) {
  const { free, level, parameters: { k } } = step;
  const n = step.addColumns({ name: 'n', integer: true, lower: -k, upper: 1000, cost: k });
  step.addRows({ name: 'counts', terms: () => [[-1, n()], ...free.map((s) => [1, step.columns.x(s)])], sense: '=', rhs: 0 });
  step.removeRows('least');
  step.changeColumns({ name: 'f', each: free, lower: level, upper: (s) => s.user.download });
}, level(step) {
  step.addColumns({ name: 'bonus', lower: 1, upper: 5, cost: 1 });
}`);

test('parameters, bounds, integrality and costs reach the model, and bounds on the rates are eased', async () => {
  const file = writeModule(COUNTING);
  const text = await emitted(file, { variant: '3+mine:k=4' });
  expect(text).toMatch(/4 n\b.*Subject To.*-4 <= n <= 1000.*^Generals?\s+n$/ms);
  expect(text).toContain('149.99999999985 <= f(e1,end) <= 4000');
  expect(text).not.toMatch(/^\\ optimum/m);
  expect(await emitted(file, { numerics: 'paper' })).toMatch(/ 150 <= f\(e1,end\).*-2 <= n/s);
});

test.for(['highs', 'cbc', 'scip', 'glpk'])(
  'a switch with bounds, integers and costs is right on %s',
  async (solver, context) => {
    await needSolver(context, solver);
    const run = await solve(mixed, {
      variant: '3+mine:k=4',
      switches: [writeModule(COUNTING)],
      solver,
      guard: false,
      out: scratch(),
    });
    expect([run.status, run.variant], run.message).toEqual(['solved', '3+mine:k=4']);
  },
);

test('a change to some columns of a family leaves the others', async () => {
  const body = `select(step) {
    const [s] = step.free;
    step.changeColumns({ name: 'x', each: [s], integer: false });
    step.changeColumns({ name: 'y', each: [[s.uploaders()[0], s]], upper: 77 });
  }`;
  const text = await emitted(writeModule(switchText(body)));
  const integers = /^(?:Generals?|Binar\w+)$(.*)/ms.exec(text)[1].match(/x\(/g);
  expect(integers).toHaveLength(text.match(/^ rises\(/gm).length - 1);
  expect(text.match(/y\(.*\) <= 77$/gm)).toHaveLength(1);
});

const PRODUCTS = switchText(`asks: ['bilinear'], select(step) {
  const { f, x } = step.columns;
  const terms = (s) => [[3, f(s), x(s)], [-1, x(s), f(s)], [-2, f(s)]];
  step.addRows({ name: 'below', each: step.free, terms, sense: '<=', rhs: 0 });
}`);

test('product terms are added up, run on SCIP, and are refused by a linear solver', async (context) => {
  const switches = [writeModule(PRODUCTS)];
  expect(await emitted(switches[0])).toMatch(
    /below\(e1,end\): - 2 f\(e1,end\)\s+\+ \[ 2 x\(e1,end\) \* f\(e1,end\) \] <= 0/,
  );
  await expect(solve(mixed, { variant: '3+mine', switches, solver: 'cbc' })).rejects.toThrow(
    /bilinear row, which cbc cannot take; use the solver scip$/,
  );
  await needSolver(context, 'scip');
  const run = await solve(mixed, { variant: '3+mine', switches, out: scratch() });
  expect([run.status, run.solver.name, run.totals.repairs]).toEqual(['solved', 'scip', 0]);
});

test.for([
  ['4+indicator', 'scip', 'lp'],
  ['7+indicator', 'scip', 'mps'],
  ['4+relaxed', 'highs', 'mps'],
  ['4+relaxed', 'cbc', 'lp'],
  ['7+relaxed', 'scip', 'lp'],
])('%s on %s, reading %s, is right without the guard', async ([variant, solver, format], context) => {
  await needSolver(context, solver);
  const larger = variant.startsWith('4') && format === 'lp' ? ['overdemand-20-10-s4'] : [];
  for (const name of ['floor-changes-answer', 'water-filling', ...larger]) {
    const run = await solve(readCase(name), { variant, solver, format, guard: false, out: scratch(), keep: 'none' });
    expect(run.status, run.message).toBe('solved');
    expect(run.totals.mipCalls).toBe(variant.includes('relaxed') ? 0 : run.totals.iterations);
  }
});

test('a solver or format without indicator rows is refused by name', async () => {
  await expect(solve(mixed, { variant: '4+indicator', solver: 'highs' })).rejects.toThrow(
    /indicator rows, which highs cannot take/,
  );
  const out = join(scratch(), 'model');
  await expect(emit(mixed, { step: 'select', variant: '4+indicator', format: 'nl', out })).rejects.toThrow(
    /indicator.*\bnl\b|\bnl\b.*indicator/i,
  );
  await emit(mixed, { step: 'select', variant: '4+indicator', format: 'ampl', out });
  expect(readFileSync(`${out}.mod`, 'utf8')).toMatch(/\/ divisor.*x\[t,j\] = 1 ==> p\[t,j\] >= f\[t,j\];/s);
});

test('relaxed is an LP in AMPL too, with the same optimum', async (context) => {
  const glpsol = needProgram(context, 'glpsol');
  const out = join(scratch(), 'model');
  await emit(mixed, { step: 'select', variant: '4+relaxed', format: 'ampl', out });
  await execa(glpsol, ['-m', `${out}.mod`, '-d', `${out}.dat`, '-o', `${out}.txt`]);
  const [, status, found] = /^Status: +(.*)\nObjective: +\w+ = (\S+)/m.exec(readFileSync(`${out}.txt`, 'utf8'));
  expect(status).toBe('OPTIMAL');
  expect(Number(found)).toBeCloseTo(Number(/optimum:? +(\d+) at least/.exec(readFileSync(`${out}.mod`, 'utf8'))[1]), 3);
});

test('sampled calls of relaxed, indicator and a switch with costs are judged right', async (context) => {
  await needSolver(context, 'scip');
  const variants = ['4+relaxed', '4+indicator', '3+mine'];
  const { file, out } = writeExperiment({
    variants,
    switches: [writeModule(COUNTING)],
    solvers: ['scip'],
    sample: 'all',
  });
  await runBatch(file, { out });
  const results = storedResults(out).map(({ variant, status }) => `${variant} ${status}`);
  expect(results.sort()).toEqual(variants.map((variant) => `${variant} estimated`).sort());
});

test("bounds that cross by a solver's rounding meet, and others are refused", () => {
  const column = (domain) => columnsAfter([], block('f', [], 'A rate'), domain);
  expect(numberAt(column({ lower: 150.000000000006, upper: 150 }).lower, 0)).toBe(150);
  expect(() => column({ lower: 150.000001, upper: 150 })).toThrow('no number lies between');
});
