import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { delimiter, dirname, join } from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { solve } from '../../src/index.js';
import { loadSolverConfig } from '../../src/solvers/config.js';
import { thirds } from '../../src/solvers/conformance/models.js';
import { findSolver } from '../../src/solvers/find.js';
import { versionNote } from '../../src/solvers/versions.js';
import { readCase } from '../support/cases.js';
import { wrappedSolver } from '../support/faults.js';
import { call } from '../support/models.js';
import { playBack } from '../support/playback.js';
import { cli, needSolver, scratch } from '../support/tools.js';

function program(folder, name, script) {
  mkdirSync(folder, { recursive: true });
  writeFileSync(join(folder, name), `#!/bin/sh\n${script}\n`, { mode: 0o755 });
  return join(folder, name);
}

const entryOf = async (name) => (await loadSolverConfig()).solvers.get(name);
const found = async (name, script) =>
  findSolver({ ...(await entryOf(name)), command: [program(scratch(), name, script)] });
const saying = (name, banner) => found(name, `echo '${banner}'`);

test.for([
  ['highs', 'HiGHS version 1.5.0', '1.5.0', 'older'],
  ['highs', 'HiGHS version 1.15.1 Githash n/a', '1.15.1', undefined],
  ['highs', 'HiGHS version 2.0.0', '2.0.0', 'newer'],
  ['cbc', 'Version: 2.10.12 ', '2.10.12', undefined],
  ['cbc', 'CBC v3.0.0 (git 0a1b2c3)', '3.0.0', 'newer'],
  ['cbc', 'CBC devel (git 0a1b2c3)', 'devel', 'newer'],
  ['scip', 'SCIP version 6.0.2 [precision: 8 byte]', '6.0.2', 'older'],
  ['glpk', 'GLPSOL: GLPK LP/MIP Solver, v4.65', '4.65', undefined],
  ['gurobi', 'Gurobi Optimizer version 9.0.3 build v9.0.3rc0', '9.0.3', 'older'],
  ['ampl-mosek', 'AMPL/MOSEK Optimizer [11.0.8] (Linux x86_64), MP(20250429)', '11.0.8', undefined],
])('%s that says "%s"', async ([name, banner, version, age]) => {
  const solver = await saying(name, banner);
  expect(solver.version).toBe(version);
  expect(versionNote(solver)).toEqual(age && expect.stringContaining(`${name} ${version} is ${age} than`));
});

test.for([
  ['ampl-mosek', 'echo MOSEK Version 11.0.8', "is not AMPL's driver"],
  ['cbc', 'echo hello', 'gave no version, but "hello"'],
  ['cbc', 'echo oops; kill -ABRT $$', 'was ended by SIGABRT when asked for its version, after "oops"'],
])('%s is missing when it does: %s', async ([name, script, reason]) => {
  expect((await found(name, script)).reason).toContain(reason);
});

test.for([
  ['1.8.0', false, false],
  ['1.8.1', true, false],
  ['1.10.0', true, true],
])('HiGHS %s: start %s, basis %s', async ([version, start, basis]) => {
  expect((await saying('highs', `HiGHS version ${version}`)).capabilities).toMatchObject({ start, basis });
});

test('a run on an old HiGHS gives it neither start nor basis, and names the versions', async (context) => {
  const script = 'case "$*" in *_basis_file* | *read_solution_file*) exit 255 ;; *) real ;; esac';
  const solverConfig = wrappedSolver(await needSolver(context, 'highs'), script, 'HiGHS version 1.7.2');
  const warnings = [];
  const options = { variant: '2+basis', solver: 'highs', solverConfig, onWarning: (text) => warnings.push(text) };
  expect(await solve(readCase('thirds'), { ...options, out: scratch() })).toMatchObject({
    status: 'solved',
    totals: { solverFailures: 0, startsUsed: 0 },
  });
  expect(warnings).toEqual([
    expect.stringContaining('no start (that needs version 1.8.1, and this is 1.7.2)'),
    expect.stringContaining('no basis (that needs version 1.10.0, and this is 1.7.2)'),
  ]);
});

test('HiGHS 1.10 and 1.11 have a basis without names', async (context) => {
  const basis = 'HiGHS v1\nValid\n# Columns 3\n1 1 1\n# Rows 4\n2 0 0 1\n';
  const [solver, folder] = [await needSolver(context, 'highs'), scratch()];
  const real = await call(solver, thirds(), { folder, wants: { basis: true } });
  const files = { 'solution.txt': readFileSync(join(folder, 'solution.txt'), 'latin1'), 'basis.txt': basis };
  expect((await playBack('highs', thirds(), { files, wants: { basis: true } })).basis).toEqual(real.basis);
  await call({ ...solver, version: '1.11.0' }, thirds(), { folder, basis: real.basis });
  expect(readFileSync(join(folder, 'start-basis.txt'), 'utf8')).toBe(basis);
});

test('an old solver on PATH does not hide an installed one that can do more', async () => {
  const [old, cache] = [program(scratch(), 'highs', 'echo HiGHS version 1.7.2'), scratch()];
  onTestFinished(() => vi.unstubAllEnvs());
  vi.stubEnv('PATH', dirname(old));
  vi.stubEnv('FAIRSWARM_CACHE', cache);
  expect((await findSolver(await entryOf('highs'))).version).toBe('1.7.2');
  program(join(cache, 'solvers', 'bin'), 'highs', 'echo HiGHS version 1.14.0');
  expect((await findSolver(await entryOf('highs'))).version).toBe('1.14.0');
});

test('the list and the manual mark each entry that was never run', async () => {
  const old = program(scratch(), 'highs', 'echo HiGHS version 1.5.0');
  program(dirname(old), 'gurobi_cl', 'echo Gurobi Optimizer version 12.0.0');
  program(dirname(old), 'copt', 'echo "COPT 7.0.0, driver(20240101), MP(20240101)"');
  const env = { PATH: [dirname(old), scratch()].join(delimiter), FAIRSWARM_CACHE: scratch() };
  const { stdout } = await cli(['solvers'], { env });
  expect(stdout).toMatch(/highs 1.5.0 is older than[^]*highs takes no start: that needs version 1.8.1/);
  const { solvers, auto } = await loadSolverConfig();
  const unchosen = [...solvers.keys()].filter((name) => !auto.includes(name));
  const manual = readFileSync(join(import.meta.dirname, '..', '..', 'docs', 'solvers.md'), 'utf8');
  expect(unchosen).toHaveLength(7);
  // Those whose program is there have a row, and the others share a line.
  expect(stdout.match(/^\S+(?= .*\(never run\))/gm)).toEqual(['gurobi', 'ampl-copt']);
  expect(stdout).toMatch(/^ampl-copt +missing .*20250308/m);
  expect(/^Never run, and missing: (.*)/m.exec(stdout)[1].split(' ')).toEqual(unchosen.slice(1, -1));
  const [neverRun] = /\*\*These entries have never been run[^]*?\n\n/.exec(manual);
  for (const name of unchosen) expect(neverRun).toContain(`\`${name}\``);
});
