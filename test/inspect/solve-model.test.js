import { cpSync, readFileSync, utimesSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { emit, inspect } from '../../src/index.js';
import { solveModelFile } from '../../src/inspect/solve-model.js';
import { exampleCommunity, keptRun } from '../support/runs.js';
import { cli, needSolver, root, scratch } from '../support/tools.js';

function edit(file, from, to) {
  const text = readFileSync(file, 'utf8');
  expect(text).toMatch(from);
  writeFileSync(file, text.replace(from, to));
  return file;
}

async function emitted(step, format, more, community = exampleCommunity) {
  const out = join(scratch(), `${step}.${format}`);
  await emit(community, { step, iteration: 2, variant: '4', format, out, ...more });
  return out;
}

const rowOf = ({ rows }, wanted) => rows.find(({ name }) => name === wanted);

test.for(['highs', 'highs-wasm', 'cbc', 'scip', 'glpk'])(
  '%s solves an edited file of each format',
  async (solver, context) => {
    await needSolver(context, solver);
    // Bob's upload, 300, is what holds the level.
    for (const [format, from, to] of [
      ['lp', /<= 300$/m, '<= 350'],
      ['mps', /upload\(bob\) 300$/m, 'upload(bob) 350'],
      ['nl', /^1 300$/m, '1 350'],
    ]) {
      const solution = await solveModelFile(edit(await emitted('level', format), from, to), { solver });
      expect(solution, format).toMatchObject({
        status: 'optimal',
        objective: expect.closeTo(350, 6),
        fileObjective: expect.closeTo(-350, 6),
        before: { source: 'header', optimum: 300, difference: expect.closeTo(50, 6) },
      });
      expect(rowOf(solution, 'upload(bob)')).toMatchObject(solver === 'scip' ? { slack: 0 } : { slack: 0, dual: 1 });
    }
  },
);

test.for([
  ['ref', /^total/],
  ['8', /^total/],
  ['4+indicator', /^p_o/],
])('an unedited step 6 of variant %s is shown as inspect shows it', async ([variant, shown], context) => {
  await needSolver(context, 'scip');
  const { folder } = await keptRun(context, exampleCommunity, { variant, solver: 'scip' });
  const kept = await inspect(folder, { iteration: 2, step: 'select' });
  const solution = await solveModelFile(
    join(folder, kept.folder, `model.${JSON.parse(readFileSync(join(folder, 'record.json'))).format}`),
  );
  expect(solution).toMatchObject({
    objective: 1,
    before: { source: 'run', optimum: 1, difference: 0 },
    notes: kept.notes,
  });
  const written = ({ rows }) => rows.map(({ name, terms, rhs, inactive }) => ({ name, terms, rhs, inactive }));
  expect(written(solution)).toEqual(written(kept));
  expect(solution.rows.every(({ slack }) => slack >= 0)).toBe(true);
  expect(
    solution.rows
      .filter(({ name }) => shown.test(name))
      .map(({ terms }) => terms)
      .join(),
  ).toMatch(/- 300 x|x\(film,bob\) = 1 -> /);
});

test("values and the header's optimum are in the community's unit", async () => {
  const users = exampleCommunity.users.map((user) => ({
    ...user,
    upload: user.upload * 1000,
    download: user.download * 1000,
  }));
  const file = edit(
    await emitted('level', 'lp', {}, { ...exampleCommunity, users }),
    /^End/m,
    'Bounds\n z <= 250\nEnd',
  );
  const solution = await solveModelFile(file, { solver: 'highs-wasm' });
  expect(solution).toMatchObject({
    objective: 250_000,
    fileObjective: -250,
    before: { optimum: 300_000, difference: -50_000 },
  });
  expect(solution.columns).toContainEqual({ name: 'z', value: 250_000, upper: 250_000 });
});

test('a file from elsewhere keeps its sense and its names', async (context) => {
  await needSolver(context, 'cbc');
  const file = join(scratch(), 'diet.txt');
  writeFileSync(file, 'min 2 eggs + 3 inflow + 1\nst\n eggs + inflow >= 4\n end.1: eggs <= 1\nend\n');
  expect(await solveModelFile(file, { solver: 'cbc' })).toMatchObject({
    minimises: '2 eggs + 3 inflow + 1',
    objective: 12,
    columns: [
      { name: 'eggs', value: 1 },
      { name: 'inflow', value: 3 },
    ],
    rows: [
      { name: 'line 3', dual: 3 },
      { name: 'end.1', dual: -1 },
    ],
  });
});

test('the command tells of an infeasible model, a misspelt name and a solver that cannot take the model', async (context) => {
  await needSolver(context, 'cbc');
  const file = edit(await emitted('level', 'lp'), /^End/m, ' cut: z - f(film,Bob) >= 301\nEnd');
  const { exitCode, stdout, stderr } = await cli(['solve-model', '-', '--json', '--solver', 'cbc'], {
    inputFile: file,
  });
  expect([exitCode, JSON.parse(stdout).status]).toEqual([1, 'infeasible']);
  expect(stderr).toContain('"f(film,Bob)" stands in one row at most');
  await expect(solveModelFile(await emitted('select', 'lp', { variant: '8' }), { solver: 'cbc' })).rejects.toThrow(
    'the model has products of variables, which cbc cannot take',
  );
});

test('inspect notices an edit that leaves the old solution feasible, and points to solve-model', async (context) => {
  const { folder } = await keptRun(context, exampleCommunity, { format: 'lp' });
  const file = join(folder, '002/level/model.lp');
  edit(file, /\n/g, '\r\n');
  expect((await inspect(folder, { iteration: 2 })).edits).toBeUndefined();
  edit(file, /<= 300/, '<= 350');
  const pointer = expect.stringMatching(/not the model that was solved.*fairswarm solve-model/);
  await expect(inspect(folder, { iteration: 2, step: 'level' })).rejects.toMatchObject({ message: pointer });
  expect(await inspect(folder)).toMatchObject({ edits: [pointer] });
  const select = await inspect(folder, { iteration: 2, step: 'select' });
  expect([select.notes[0], select.outcome.holds]).toEqual([pointer, undefined]);
  await expect(inspect(file)).rejects.toThrow('fairswarm solve-model');
  const solution = await solveModelFile(file, { solver: 'highs-wasm', user: 'bob' });
  expect(solution.before).toMatchObject({ source: 'run', optimum: 300, difference: expect.closeTo(50, 6) });
  expect(solution.rows.map(({ name }) => name)).not.toContain('upload(ann)');
});

test('in a run without checksums, an edit shows in the solution or in the time of the file', async () => {
  const folder = scratch();
  cpSync(join(root, 'test/fixtures/v1/inspect/glpk'), folder, { recursive: true });
  const file = join(folder, '003/level/model.lp');
  const step = () => inspect(folder, { iteration: 3, step: 'level' });
  const { rows, notes } = await step();
  expect(notes.join()).not.toContain('solve-model');
  const later = new Date(Date.now() + 60_000);
  utimesSync(file, later, later);
  expect((await step()).notes[0]).toMatch(/is newer than its solution.*solve-model/);
  const { name } = rows.find(({ dual, sense }) => dual > 0 && sense === '<=');
  const rhs = new RegExp(`(?<=^ ${name.replace(/[()]/g, '\\$&')}:[^=]*= )\\S+`, 'm');
  edit(file, rhs, '99999');
  await expect(step()).rejects.toThrow(`${name} has a dual, but is not tight`);
  edit(file, rhs, '0.001');
  await expect(step()).rejects.toThrow(`the solution breaks ${name}`);
});
