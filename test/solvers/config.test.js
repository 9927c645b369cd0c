import { readFileSync, realpathSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { configSchema, loadSolverConfig, packagedConfigFile } from '../../src/solvers/config.js';
import { withDefaultTolerances } from '../../src/solvers/options.js';
import { scratch } from '../support/tools.js';

function configWith(solvers) {
  const file = join(scratch(), 'mine.json');
  writeFileSync(file, JSON.stringify({ solvers }));
  return loadSolverConfig(file);
}

test('the packaged configuration is valid as it stands', () => {
  const packaged = JSON.parse(readFileSync(packagedConfigFile(), 'utf8'));
  expect(configSchema.parse(packaged)).toEqual(packaged);
});

test('null takes out one packaged option, or a whole set', async () => {
  const { solvers } = await configWith({
    scip: { lpOptions: { 'presolving/maxrounds': null }, env: { HWLOC_SYNTHETIC: null } },
    loose: { adapter: 'highs', mipOptions: null },
  });
  expect(solvers.get('scip').lpOptions).toHaveProperty('numerics/feastol');
  expect(solvers.get('scip').lpOptions).not.toHaveProperty('presolving/maxrounds');
  expect(solvers.get('scip').env).not.toHaveProperty('HWLOC_SYNTHETIC');
  expect(solvers.get('loose').mipOptions).toEqual({});
  expect(solvers.get('highs').mipOptions).toEqual({
    mip_feasibility_tolerance: 1e-9,
    primal_feasibility_tolerance: 1e-9,
  });
});

test("a user's option for all models outranks the packaged one for MIPs", async () => {
  const { solvers } = await configWith({ cbc: { options: { integerTolerance: 1e-6 } } });
  const { options, mipOptions } = solvers.get('cbc');
  expect({ ...options, ...mipOptions }).toMatchObject({ integerTolerance: 1e-6 });
});

test('an entry of the adapter nl needs only its command, and never joins auto', async () => {
  const { solvers, auto } = await configWith({
    mine: { adapter: 'nl', command: ['its-program'] },
    licensed: { adapter: 'gurobi' },
    other: { adapter: 'cbc' },
  });
  expect(solvers.get('mine')).toMatchObject({ format: 'nl', capabilities: { bilinear: false, start: true } });
  expect(auto).toEqual(['highs', 'cbc', 'highs-wasm', 'scip', 'glpk', 'other']);
});

test.for([
  [{ mine: { adapter: 'nl' } }, 'solvers.mine.command: name the program'],
  [{ cbc: { capabilities: { bilinear: true } } }, 'the adapter cbc cannot take it'],
  [{ gurobi: { format: 'nl' } }, 'the adapter gurobi takes lp or mps'],
  [{ cbc: { driver: { timeOption: 'seconds' } } }, 'only the adapter nl has this key'],
  [{ 'ampl-copt': { driver: { startUsed: '(' } } }, 'is not a regular expression'],
])('refuses %j', async ([solvers, message]) => {
  await expect(configWith(solvers)).rejects.toThrow(message);
});

describe("the paper's numerics", () => {
  const given = async (name, changes = {}) => {
    const { options, mipOptions } = withDefaultTolerances((await configWith(changes)).solvers.get(name));
    return { ...options, ...mipOptions };
  };

  test.for([
    ['highs', { threads: 1 }],
    ['highs-wasm', {}],
    ['cbc', {}],
    ['scip', { 'lp/threads': 1 }],
    ['glpk', {}],
    ['gurobi', { Threads: 1 }],
    ['cplex', { threads: 1 }],
    ...['gurobi', 'mosek', 'cplex', 'xpress', 'copt'].map((name) => [
      `ampl-${name}`,
      { threads: 1, outlev: 1, timing: 1, 'cvt:quadcon': 1 },
    ]),
  ])('leave a MIP on %s at its defaults, but for threads and reporting', async ([name, expected]) => {
    expect(await given(name)).toEqual(expected);
  });

  test("keep a user's options, also one that has the packaged value", async () => {
    const highs = { options: { mip_rel_gap: 0 }, mipOptions: { presolve: 'off', mip_feasibility_tolerance: 1e-9 } };
    expect(await given('highs', { highs })).toEqual({ threads: 1, ...highs.options, ...highs.mipOptions });
  });

  test("leave out what a user's own entry marks", async () => {
    const mine = { adapter: 'nl', command: ['it'], mipOptions: { tol: 1e-9, cuts: 0 }, tightOnly: ['tol'] };
    expect(await given('mine', { mine })).toEqual({ cuts: 0 });
  });
});

test('a configuration that is found in the current folder is named when it replaces a program', async () => {
  const folder = realpathSync(scratch());
  const file = join(folder, 'solvers.config.json');
  const solvers = { highs: { command: ['./mine', '-x'] }, cbc: { command: ['cbc'], options: { cuts: 'off' } } };
  writeFileSync(file, JSON.stringify({ solvers }));
  vi.spyOn(process, 'cwd').mockReturnValue(folder);
  vi.stubEnv('FAIRSWARM_SOLVERS', '');
  onTestFinished(() => void vi.restoreAllMocks().unstubAllEnvs());
  const onWarning = vi.fn();
  await loadSolverConfig(file, { onWarning });
  await loadSolverConfig(undefined, { onWarning });
  expect(onWarning.mock.calls).toEqual([
    [`${file}: this file in the current folder makes highs run '${folder}/mine' -x`],
  ]);
});

test("without our tolerances, the user's own still hold", async () => {
  const file = join(scratch(), 'mine.json');
  writeFileSync(file, JSON.stringify({ solvers: { cbc: { lpOptions: { primalTolerance: 1e-9 } } } }));
  const { lpOptions, mipOptions } = (await loadSolverConfig(file, { foreign: true })).solvers.get('cbc');
  expect([lpOptions, mipOptions]).toEqual([{ primalTolerance: 1e-9 }, {}]);
});
