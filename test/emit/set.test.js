import { existsSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { parse } from 'csv-parse/sync';
import { execa } from 'execa';
import { expect, test, vi } from 'vitest';
import { emitSet } from '../../src/index.js';
import { emitModel } from '../../src/emit/emit.js';
import { caseFile, readCase } from '../support/cases.js';
import { directOptimum } from '../support/models.js';
import { exampleCommunity } from '../support/runs.js';
import { cli, example, needSolver, program, scratch } from '../support/tools.js';

const disk = vi.hoisted(() => ({}));
vi.mock('node:fs', async (original) => {
  const fs = await original();
  return { ...fs, statfsSync: (path) => ({ ...fs.statfsSync(path), ...disk }) };
});

test.for([
  ['overdemand-20-10-s1', 'ref', 'lp'],
  ['floor-changes-answer', '1', 'mps'],
])('every model of the set of %s, variant %s, has its listed optimum', async ([name, variant, format], context) => {
  const solvers = [];
  for (const solver of ['highs', 'cbc', 'scip']) solvers.push(await needSolver(context, solver));
  const out = join(scratch(), 'set');
  const { stderr, exitCode } = await cli([
    'emit',
    caseFile(name),
    '--iteration',
    'all',
    '--variant',
    variant,
    '--format',
    format,
    '--out',
    out,
  ]);
  expect(exitCode, stderr).toBe(0);
  const manifest = parse(readFileSync(join(out, 'manifest.csv')), { columns: true });
  expect(stderr).toContain(`Writing ${manifest.length} models: about`);
  expect(manifest.slice(0, 4).map(({ step, iteration }) => `${step} ${iteration}`)).toEqual([
    'min-rate 0',
    'throughput 0',
    'level 1',
    'select 1',
  ]);
  expect(readFileSync(join(out, `${name}-${variant}.solu`), 'utf8')).toBe(
    manifest.map(({ file, optimum }) => `=opt= ${file.replace(`.${format}`, '')} ${optimum}\n`).join(''),
  );
  for (const { file, optimum } of manifest) {
    for (const solver of solvers) {
      const error = Math.abs((await directOptimum(solver, join(out, file))) - optimum);
      expect(error, `${file} on ${solver.name}`).toBeLessThanOrEqual(1e-6 * Math.max(1, Math.abs(optimum)));
    }
  }
});

test('a range has its iterations, and HiGHS and SCIP take its starts', async (context) => {
  const [highs, scip] = [await needSolver(context, 'highs'), await needSolver(context, 'scip')];
  const cwd = scratch();
  const { models } = await emitSet(exampleCommunity, {
    iterations: [2, 3],
    step: 'select',
    format: 'lp',
    out: cwd,
  });
  expect(models).toMatchObject([
    {
      file: 'community-ref-002-select.lp',
      start: 'community-ref-002-select.mst',
      optimum: -1,
      type: 'MIP',
      tau: 10,
      skipped: false,
    },
    { iteration: 3, optimum: 0 },
  ]);
  const run = async ({ command: [first, ...rest] }, args) => (await execa(first, [...rest, ...args], { cwd })).stdout;
  const [{ file, start }] = models;
  expect(await run(highs, [file, '--read_solution_file', start])).toMatch(
    /Assessing feasibility of MIP[^]*Row +infeasibilities +0 /,
  );
  expect(await run(scip, ['-c', `read ${file} read ${start} optimize quit`])).toMatch(
    /feasible solution (found by completesol|given by)/,
  );
});

test('with a given tau, a set has the models of a run', async () => {
  const [out, single] = [scratch(), join(scratch(), 'm.lp')];
  const options = { variant: '3', step: 'select', format: 'lp' };
  const warnings = [];
  const onWarning = (warning) => warnings.push(warning);
  const { models } = await emitSet(exampleCommunity, {
    ...options,
    iterations: [2, 2],
    tau: 0.001,
    out,
    onWarning,
  });
  await emitModel(exampleCommunity, { ...options, iteration: 2, out: single });
  expect(readFileSync(join(out, models[0].file), 'utf8')).toBe(readFileSync(single, 'utf8'));
  expect(warnings).toEqual([expect.stringContaining('may need MIP tolerances of 1e-9')]);
});

test('the size is told beforehand, and a set that does not fit leaves nothing', async () => {
  const out = join(scratch(), 'set');
  const options = { variant: '5', format: 'mps', out };
  const community = readCase('overdemand-40-20-s1');
  Object.assign(disk, { bavail: 100, bsize: 4096 });
  await expect(emitSet(community, options)).rejects.toThrow(/models need about \d+ [KM]iB, but only 400 KiB are free/);
  expect(existsSync(out)).toBe(false);
  delete disk.bavail;
  let told;
  await emitSet(community, { ...options, onPlan: ({ bytes }) => (told = [bytes, readdirSync(out).length]) });
  const bytes = readdirSync(out).reduce((total, file) => total + statSync(join(out, file)).size, 0);
  expect(told).toEqual([expect.toSatisfy((estimate) => estimate > 0.9 * bytes && estimate < 1.2 * bytes), 0]);
});

test('a set is refused with the reason', async () => {
  const out = scratch();
  const refused = (options) => expect(emitSet(exampleCommunity, { format: 'lp', out, ...options })).rejects;
  await refused({ iterations: [2, 9] }).toThrow('there is no iteration 9: the run ends after 3 iterations');
  await refused({ variant: 'dual' }).toThrow(/variant dual cannot be replayed.*no set of models/);
  await refused({ variant: '4+no-product+relaxed', step: 'select' }).toThrow(
    'no model of this set has a known optimum',
  );
  writeFileSync(join(out, 'mine.txt'), '');
  await refused().toThrow('this folder is not empty');
  expect(readdirSync(out)).toEqual(['mine.txt']);
});

test('--out - writes the model to standard output, and no file', async () => {
  const cwd = scratch();
  const args = ['emit', example, '--step', 'level', '--out'];
  const { stdout } = await cli([...args, '-'], { cwd, stripFinalNewline: false });
  expect(readdirSync(cwd)).toEqual([]);
  await cli([...args, 'm.lp'], { cwd });
  expect(stdout).toBe(readFileSync(join(cwd, 'm.lp'), 'utf8'));
});

test('past the limit on file size, emit gives the cause and leaves the old file', async () => {
  const cwd = scratch();
  writeFileSync(join(cwd, 'm.lp'), 'old');
  const args = [process.execPath, program, 'emit', caseFile('overdemand-40-20-s1'), '--step', 'level', '--out', 'm.lp'];
  const { exitCode, stderr } = await execa('sh', ['-c', 'ulimit -f 8; exec "$@"', 'sh', ...args], {
    cwd,
    reject: false,
  });
  expect([exitCode, stderr]).toEqual([1, expect.stringMatching(/m\.lp: .*ulimit -f/)]);
  expect([readdirSync(cwd), readFileSync(join(cwd, 'm.lp'), 'utf8')]).toEqual([['m.lp'], 'old']);
});
