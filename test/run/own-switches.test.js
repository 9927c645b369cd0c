import { readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { execa } from 'execa';
import { expect, test } from 'vitest';
import { readResults } from '../../src/experiment/results.js';
import { emit, InputError, runBatch, solve } from '../../src/index.js';
import { storedResults, writeExperiment } from '../support/batches.js';
import { caseFile, errorOf, expectedOf, readCase } from '../support/cases.js';
import { mixed } from '../support/models.js';
import { cli, needProgram, needSolver, root, scratch } from '../support/tools.js';
import { emitted, switchText, writeModule } from './switch-files.js';

const tightM = join(root, 'examples', 'switches', 'tight-m.js');

const oneRow = (rest) => `select(step) { const { f, x } = step.columns; step.addRows({ name: 'cut', ${rest} }); }`;
const onF = (rest) => oneRow(`each: step.free, terms: (s) => [[1, f(s)]], sense: '>=', rhs: 0, ${rest}`);
const columns = (rest, edit = 'add') => switchText(`select(step) { step.${edit}Columns({ name: 'q', ${rest} }); }`);
const atMostOne = oneRow(`terms: () => step.free.map((s) => [1, x(s)]), sense: '<=', rhs: 1`);

test.for(['highs', 'cbc', 'scip'])('the example is right on %s', async (solver, context) => {
  await needSolver(context, solver);
  const name = 'balanced-20-10-s1';
  const run = await solve(readCase(name), { variant: '3+tight-m', switches: [tightM], solver, out: scratch() });
  expect(run.status).toBe('solved');
  expect(errorOf(readCase(name), run.allocation, expectedOf(name, 'paper'))).toBeLessThan(1);
});

test('the example lowers the ceiling of a user with two sessions', async () => {
  const text = await emitted(tightM, { variant: '3+tight-m' });
  expect(text).toContain('p_off(my_film.1,end): p(my_film.1,end) - 3850 x(my_film.1,end) <= 0');
});

test('a switch adds columns and rows under the names of the model file, and its words stay comments', async () => {
  const text = await emitted(
    writeModule(
      switchText(`select(step) {
        const waiting = step.users.filter(({ free }) => free.length > 0);
        const got = step.addColumns({ name: 'got', each: waiting, comment: 'two\\nEnd' });
        const terms = (user) => [[-1, got(user)], ...user.free.map((s) => [1, step.columns.f(s)])];
        step.addRows({ name: 'gets', each: waiting, terms, sense: '=', rhs: 0 });
      }`),
    ),
  );
  expect(text).toContain('gets(end): - got(end) + f(my_film.1,end) + f(e1,end) = 0');
  expect(text.match(/^End$/gm)).toHaveLength(1);
});

test.for([
  ['a missing default export', 'export const mine = {};', /expected a switch as the default export/],
  ['bad syntax', 'export default {\nname: };', /cannot be loaded: line 2: /],
  ['a module that throws', '\nthrow new Error("no luck");', /cannot be loaded: line 2: no luck/],
  ['an import of a file', 'import "./other.js";', /must stand alone/],
  ['a used name', switchText(`name: 'start', level() {}`), /switch "start": this name is taken by fairswarm/],
  ['a misspelt key', switchText('selct() {}'), /switch "mine".*"selct".*"select"/],
  ['no hook', switchText(''), /switch "mine": it does nothing/],
  ['an unknown need', switchText(`needs: ['mccormik'], level() {}`), /"mine": it needs .*"mccormick"/],
  ['a hook that throws', switchText('select() {\nnull.x; }'), /switch "mine": in select\(\): line 3: /],
  ['an async hook', switchText('async select() {}'), /"mine": in select\(\): it must not be async/],
  ['an unknown column', switchText('select(step) { step.columns.q; }'), /"mine".*no columns "q".*has y, f, x, p/],
  ['wrong subscripts', switchText(oneRow(`terms: () => [[1, f()]], sense: '=', rhs: 0`)), /f\(torrent, user\)/],
  ['bare columns', switchText(oneRow(`terms: () => step.free.map((s) => f(s)), sense: '=', rhs: 0`)), /cut: terms/],
  ['NaN', switchText(oneRow(`terms: () => [[NaN, f(step.free[0])]], sense: '=', rhs: 0`)), /cut: a coefficient is NaN/],
  ['a strict sense', switchText(oneRow(`terms: () => [], sense: '<', rhs: 0`)), /"mine".*sense must be/],
  ['a used row name', switchText(atMostOne.replace('cut', 'total')), /"mine".*total is already in use/],
  ['a row name that is a statement', switchText(atMostOne.replace('cut', 'a: b')), /"mine".*cannot name a row/],
  ['an idle column', switchText(`select(step) { step.addColumns({ name: 'q' }); }`), /"mine".*q stands in no row/],
  ['an unknown key of rows', switchText(onF('lazy: true')), /"mine".*rows cut: unknown key "lazy"/],
  ['an unknown key of columns', columns('integr: true'), /"mine".*columns q: unknown key "integr".*"integer"/],
  ['an unknown key of a change', columns('type: 1', 'change'), /"mine".*unknown key "type"/],
  ['a change of unknown columns', columns('upper: 1', 'change'), /"mine".*no columns "q"/],
  ['crossed bounds', columns('lower: 2, upper: 1'), /"mine".*no number lies between/],
  ['a binary with a bound', columns('binary: true, upper: 2'), /"mine".*takes no bounds/],
  ['a fractional bound of an integer', columns('integer: true, upper: 1.5'), /"mine".*whole numbers/],
  ['a cost in quotes', columns(`cost: '1'`), /"mine".*cost is "1", not a finite number/],
  ['an undeclared indicator', switchText(onF('indicator: { column: x, value: 1 }')), /asks: \['indicator'\]/],
  [
    'a continuous indicator',
    switchText(`asks: ['indicator'], ${onF('indicator: { column: f, value: 1 }')}`),
    /"mine".*indicator f is not binary/,
  ],
  ['an undeclared product', switchText(onF('terms: (s) => [[1, f(s), x(s)]]')), /asks: \['bilinear'\]/],
  [
    'a huge coefficient',
    switchText(onF('terms: (s) => [[1e308, f(s)], [1e308, f(s)]]')),
    /"mine".*coefficient is 1e\+308/,
  ],
  [
    'terms that add up to too much',
    switchText(onF('terms: (s) => [[9e14, f(s)], [9e14, f(s)]]')),
    /"mine".*less than 1e\+15/,
  ],
  [
    'a default that is a list',
    switchText('parameters: { k: [1] }, level() {}'),
    /"mine".*parameters\.k: expected a default/,
  ],
  ['a change to a list', switchText('select(step) { step.free.pop(); }'), /"mine": in select\(\): line 2: /],
  ['a change to a user', switchText('select(step) { step.users[0].download = 1; }'), /"mine".*read only/],
  [
    'a caught process.exit',
    switchText('select() { try { process.exit(0); } catch {} }'),
    /"mine".*must not call process\.exit/,
  ],
  [
    'a timer in a hook',
    switchText('select() { setTimeout(() => process.exit(0)); }'),
    /"mine".*must not call setTimeout/,
  ],
  ['a timer on loading', `setInterval(() => {}, 1000);${switchText('level() {}')}`, /leaves a timer running/],
])('%s is refused with the file and the cause', async ([, text, message]) => {
  const file = writeModule(text);
  const error = await emitted(file).catch((thrown) => thrown);
  expect(error).toBeInstanceOf(InputError);
  expect(error.message).toMatch(message);
  expect(error.message).toContain(file);
});

test('the command names a missing file, a faulty switch and a missing AMPL form, with no stack trace', async () => {
  const cwd = scratch();
  const faulty = writeModule(switchText('level() { throw new Error("no luck"); }'));
  const community = caseFile('thirds');
  for (const [args, message] of [
    [['solve', community, '--switches', 'absent.js'], /absent\.js/],
    [['solve', community, '--switches', faulty, '--variant', '3+mine'], /mine\.js: switch "mine": in level.*no luck/],
    [
      ['emit', community, '--switches', tightM, '--variant', '3+tight-m', '--step', 'select', '--out', 'm.mod'],
      /tight-m.*AMPL/,
    ],
  ]) {
    const { stderr, exitCode } = await cli(args, { cwd });
    expect(stderr).toMatch(message);
    expect([exitCode, /^\s+at /m.test(stderr)]).toEqual([2, false]);
  }
});

test("a switch's AMPL form joins the model", async (context) => {
  const glpsol = needProgram(context, 'glpsol');
  const ampl = `ampl: { select: () => ({ mod: 'param most;\\nsubject to cut: sum {(t,j) in FREE} x[t,j] <= most;', params: { most: 1 } }) }`;
  const switches = [writeModule(switchText(`${atMostOne}, ${ampl}`))];
  const out = join(scratch(), 'model');
  await emit(mixed, { step: 'select', variant: '3+mine', objective: 'fair', switches, format: 'ampl', out });
  await execa(glpsol, ['-m', `${out}.mod`, '-d', `${out}.dat`, '-o', `${out}.txt`]);
  expect(readFileSync(`${out}.txt`, 'utf8')).toMatch(/^Objective: +\w+ = 1 \(MAX/m);
});

test.for([
  [
    'step 4',
    `level(step) { step.addRows({ name: 'low', terms: () => [[1, step.columns.z()]], sense: '<=', rhs: 1 }); }`,
  ],
  ['step 5', 'stuck: ({ free }) => free'],
  ['step 6', atMostOne],
])('a switch that cuts off the optimum of %s is never solved, with or without the guard', async ([, body]) => {
  const switches = [writeModule(switchText(body))];
  for (const guard of [true, false]) {
    const run = await solve(mixed, { variant: '3+mine', switches, guard, objective: 'fair', keep: 'none' });
    expect(['wrong', 'failed'], run.message).toContain(run.status);
  }
});

test("a batch keeps a switch's text, and an edit never reuses its results", async () => {
  const text = readFileSync(tightM, 'utf8');
  const file = writeModule(text, 'tight-m.js');
  const { file: experiment, out } = writeExperiment({ variants: ['3', '3+tight-m'], switches: [file] });
  const hashes = () => storedResults(out).flatMap(({ ownSwitches = [] }) => ownSwitches.map(({ hash }) => hash));
  await runBatch(experiment, { out });
  await runBatch(experiment, { out });
  expect([storedResults(out).map(({ status }) => status), hashes().length]).toEqual([['solved', 'solved'], 1]);

  const [before] = hashes();
  writeFileSync(file, `${text}// edited\n`);
  await runBatch(experiment, { out });
  expect(hashes()).toEqual([expect.not.stringMatching(before)]);
  expect(readResults(out).others).toBe(1);
  rmSync(file);
  expect(readFileSync(join(out, 'batch.json'), 'utf8')).toContain('// edited');
});
