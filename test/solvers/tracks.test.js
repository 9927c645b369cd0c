import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { buildGraph } from '../../src/community/graph.js';
import { initialState } from '../../src/formulation/problem.js';
import { minRateModel } from '../../src/formulation/steps.js';
import { generate } from '../../src/index.js';
import { problemOf } from '../../src/run/settings.js';
import { adapters } from '../../src/solvers/adapters/index.js';
import { loadSolverConfig } from '../../src/solvers/config.js';
import { kindOf } from '../../src/solvers/options.js';
import { readCase } from '../support/cases.js';
import { exampleCommunity, keptRun } from '../support/runs.js';
import { needSolver, root, scratch } from '../support/tools.js';

function configWith(solvers) {
  const file = join(scratch(), 'solvers.json');
  writeFileSync(file, JSON.stringify({ solvers }));
  return file;
}

/** A configuration whose tuned options tell the kind of call by its seed. */
async function seeded(context, more) {
  const { version } = await needSolver(context, 'highs');
  const options = {
    lp: { random_seed: 1 },
    mip: { random_seed: 2 },
    dual: { random_seed: 3 },
    basis: { random_seed: 4 },
  };
  return configWith({ highs: { tuned: { version, options }, ...more } });
}

const fileOf = ({ folder }, call, name = 'options.txt') => readFileSync(join(folder, call, name), 'utf8');
const seedOf = (record, call) => /random_seed=(\d+)/.exec(fileOf(record, call))?.[1];

test('each kind of call gets its own tuned options, and none on the stock track', async (context) => {
  const base = { solver: 'highs', solverConfig: await seeded(context) };
  const loop = await keptRun(context, exampleCommunity, { ...base, variant: '3+basis' });
  const dual = await keptRun(context, exampleCommunity, { ...base, variant: 'dual' });
  const stock = await keptRun(context, exampleCommunity, { ...base, variant: '3', tuning: 'stock' });
  expect([
    seedOf(loop, '001/level'),
    seedOf(loop, '001/select'),
    seedOf(dual, '001/level'),
    seedOf(loop, '002/level'),
  ]).toEqual(['1', '2', '3', '4']);
  expect(stock.steps.map(({ folder }) => seedOf(stock, folder)).filter(Boolean)).toEqual([]);
  expect([loop.tuning, stock.tuning, stock.solver.tuned]).toEqual(['tuned', 'stock', undefined]);
});

test('an LP of the switch basis is no LP for duals, even on a solver that takes no basis', async (context) => {
  const solverConfig = await seeded(context, { capabilities: { basis: false } });
  const run = await keptRun(context, exampleCommunity, { solver: 'highs', solverConfig, variant: '3+basis' });
  expect([seedOf(run, '001/level'), seedOf(run, '002/level')]).toEqual(['1', '1']);
});

// At 1e-9 SCIP's dual simplex stalls on large levels, for ten times as long.
test('SCIP keeps its own dual tolerance, unless the duals are read', async (context) => {
  const isTight = async (variant) => {
    const run = await keptRun(context, exampleCommunity, { solver: 'scip', tuning: 'stock', variant });
    return fileOf(run, '001/level', 'options.set').includes('numerics/dualfeastol');
  };
  expect([await isTight('3'), await isTight('dual')]).toEqual([false, true]);
});

test.for([
  ['its presolve calls a level infeasible', 'overdemand-20-10-s1', { flows: 'swarms' }],
  ['a heuristic finds the optimum, which leaves no duals', 'nobody-to-upload', { variant: 'dual' }],
])('stock SCIP is right where %s', async ([, name, settings], context) => {
  const run = await keptRun(context, readCase(name), { solver: 'scip', tuning: 'stock', ...settings });
  expect(run.status).toBe('solved');
});

test("a large LP on the paper's edges is wide; a small one, or one on swarm flows, is not", async () => {
  const kindOn = async (users, flows) => {
    const graph = buildGraph(generate({ kind: 'balanced', users, torrents: 100, seed: 1 }));
    const problem = await problemOf(graph, { variant: '3', objective: 'paper', flows }, 'test');
    return kindOf({ model: minRateModel(problem, initialState(problem)), wants: {} });
  };
  expect([await kindOn(300, 'edges'), await kindOn(100, 'edges'), await kindOn(300, 'swarms')]).toEqual([
    'wide',
    'lp',
    'lp',
  ]);
});

test("a user's options go on top of the tuned ones", async (context) => {
  const base = {
    solver: 'highs',
    variant: '3',
    solverConfig: await seeded(context, { lpOptions: { random_seed: 7 } }),
  };
  const configured = await keptRun(context, exampleCommunity, base);
  const given = await keptRun(context, exampleCommunity, { ...base, solverOptions: { random_seed: 9 } });
  expect([configured, given].flatMap((record) => [seedOf(record, '001/level'), seedOf(record, '001/select')])).toEqual([
    '7',
    '2',
    '9',
    '9',
  ]);
});

test('a solver without tuned options runs stock, and so does a version that refuses one', async (context) => {
  expect((await keptRun(context, exampleCommunity, { solver: 'glpk' })).tuning).toBe('stock');
  await needSolver(context, 'highs');
  const outcomeWith = async (options) => {
    const [solverConfig, warnings] = [configWith({ highs: { tuned: { version: '99', options } } }), []];
    const onWarning = (warning) => warnings.push(warning);
    const { status, tuning } = await keptRun(context, exampleCommunity, { solver: 'highs', solverConfig, onWarning });
    return [status, tuning, ...warnings];
  };
  expect(await outcomeWith({ mip: { random_seed: 1 } })).toEqual(['solved', 'tuned']);
  expect(await outcomeWith({ mip: { of_the_future: 1 } })).toEqual([
    'solved',
    'stock',
    expect.stringMatching(/tuned on 99, so it runs stock.*of_the_future/),
  ]);
});

test("under the paper's numerics, a stock solver is told only to use one thread", async (context) => {
  const record = await keptRun(context, exampleCommunity, {
    solver: 'highs',
    variant: '3',
    tuning: 'stock',
    numerics: 'paper',
  });
  const names = record.steps.flatMap(({ folder }) => fileOf(record, folder).match(/^\w+/gm));
  expect(new Set(names)).toEqual(new Set(['threads', 'time_limit', 'write_solution_style', 'log_file']));
});

test('a gap below 1 ends step 6 only while its objective is a count', async (context) => {
  const file = join(scratch(), 'costly.js');
  writeFileSync(
    file,
    `export default { name: 'costly', description: 'A trial', select: (step) => step.changeColumns({ name: 'p', cost: 1e-7 }) };`,
  );
  const gapOf = async (variant) =>
    /mip_abs_gap=(.*)/.exec(
      fileOf(await keptRun(context, exampleCommunity, { solver: 'highs', variant, switches: [file] }), '001/select'),
    )[1];
  expect([await gapOf('3'), await gapOf('3+costly')]).toEqual(['0.99', '0']);
});

test('dual makes the same calls on SCIP as on HiGHS, since it has duals', async (context) => {
  const stepsOn = async (solver) =>
    (await keptRun(context, readCase('no-self-upload'), { solver, variant: 'dual', objective: 'fair' })).steps.map(
      ({ step }) => step,
    );
  expect(new Set(await stepsOn('scip'))).toEqual(new Set(['level']));
  expect(await stepsOn('scip')).toEqual(await stepsOn('highs'));
});

test('CBC solves by the method that it is given, and its calls have their CPU time', async (context) => {
  const runBy = (method) =>
    keptRun(context, readCase('overdemand-20-10-s1'), { solver: 'cbc', tuning: 'stock', solverOptions: { method } });
  const [primal, barrier] = [await runBy('primalSimplex'), await runBy('barrier')];
  expect([primal.status, barrier.status]).toEqual(['solved', 'solved']);
  expect(fileOf(primal, '001/level', 'command.sh')).toMatch(/-primalSimplex -solution/);
  expect([primal, barrier].map(({ steps: [first] }) => [first.simplexIterations > 0, first.ipmIterations > 0])).toEqual(
    [
      [true, false],
      [false, true],
    ],
  );
  if (process.platform === 'linux')
    expect(primal.steps.every(({ cpuSeconds, seconds }) => cpuSeconds <= seconds.process + 0.03)).toBe(true);
  expect((await runBy('nosuchmethod')).message).toMatch(/refused an option/);
});

test.for([
  ['cbc', 'overdemand-40-20-s3', 'command.sh', 'maxNodes'],
  ['highs', 'overdemand-20-10-s6', 'options.txt', 'mip_max_nodes'],
  ['highs-wasm', 'overdemand-20-10-s6', 'options.txt', 'mip_max_nodes'],
  ['scip', 'overdemand-20-10-s6', 'options.set', 'limits/nodes'],
])(
  'a MIP that tuned %s does not finish at its root is made again stock',
  async ([solver, name, file, limit], context) => {
    const record = await keptRun(context, readCase(name), { solver, variant: '1', guard: false });
    const mips = record.steps.filter(({ mip }) => mip);
    const [twice, once] = [true, undefined].map((retry) => mips.find((step) => step.retry === retry));
    expect([record.status, record.totals.solverFailures, twice.status]).toEqual(['solved', 0, 'optimal']);
    expect([twice, once].map(({ folder }) => fileOf(record, folder, file).includes(limit))).toEqual([false, true]);
  },
);

test('such a MIP counts the work of both tries', async (context) => {
  const record = await keptRun(context, readCase('overdemand-20-10-s6'), { solver: 'highs', variant: '1' });
  const twice = record.steps.find(({ retry }) => retry);
  const second = adapters.highs.effort({}, fileOf(record, twice.folder, 'solver.log'));
  expect(twice.nodes).toBe(second.nodes + 1);
  expect(twice.simplexIterations).toBeGreaterThan(second.simplexIterations);
});

test("a user's own node limit stands", async (context) => {
  const settings = { solver: 'highs', variant: '1', guard: false, solverOptions: { mip_max_nodes: 1 } };
  const { status, totals } = await keptRun(context, readCase('overdemand-20-10-s6'), settings);
  expect([status, totals.retries]).toEqual(['failed', 0]);
});

test("under the paper's numerics, CBC's LPs are not tuned, and it is right without the guard", async (context) => {
  const community = generate({ kind: 'balanced', users: 20, torrents: 10, seed: 1 });
  const record = await keptRun(context, community, { solver: 'cbc', numerics: 'paper', guard: false });
  expect([record.status, record.tuning]).toEqual(['solved', 'tuned']);
});

test('no packaged tuning changes a tolerance or the threads', async () => {
  const names = [...(await loadSolverConfig()).solvers.values()].flatMap(({ tuned }) =>
    Object.values(tuned?.options ?? {}).flatMap(Object.keys),
  );
  expect(names.filter((name) => /tol|gap|thread/i.test(name))).toEqual([]);
});

test('the packaged options are the winners of the stored races, which had one budget', async () => {
  const { solvers } = await loadSolverConfig();
  const outcomes = ['highs', 'cbc', 'scip'].map((name) =>
    JSON.parse(readFileSync(join(root, `data/tuning/${name}.json`), 'utf8')),
  );
  for (const { solver, options, kinds } of outcomes) {
    // The stored races had no node limit.
    const mip = { ...options.mip, [adapters[solver.name].nodeLimit.option]: 1 };
    expect(solvers.get(solver.name).tuned).toEqual({ version: solver.version, options: { ...options, mip } });
    for (const kind of Object.keys(options)) expect(kinds[kind].confirmation.high, kind).toBeLessThan(1);
  }
  expect(new Set(outcomes.map(({ budget }) => budget)).size).toBe(1);
  expect(solvers.get('highs').tuned.options).toEqual(solvers.get('highs-wasm').tuned.options);
});
