import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { solve } from '../../../src/index.js';
import { AT_LOWER, AT_UPPER, BASIC } from '../../../src/model/types.js';
import { nl } from '../../../src/solvers/adapters/nl.js';
import { loadSolverConfig } from '../../../src/solvers/config.js';
import { knapsack, product, thirds } from '../../../src/solvers/conformance/models.js';
import { caseNames, errorOf, expectedOf, readCase } from '../../support/cases.js';
import { playBack, solverOutput } from '../../support/playback.js';
import { lacking, needDriver, needSolver, scratch } from '../../support/tools.js';

const text = (file) => solverOutput(`nl/${file}.sol`);
const play = (model, sol, more) => playBack('ampl-gurobi', model, { files: { 'model.sol': sol }, ...more });
const wants = { duals: true, basis: true };
const LP = { point: new Float64Array(3).fill(2000 / 3), duals: Float64Array.of(-1 / 3, 1 / 3, 1 / 3, -0) };

describe('a .sol file', () => {
  test.for(['\n', '\r\n'])('gives values, duals, basis, clock and work, with lines that end in %j', async (end) => {
    expect(await play(thirds(), text('lp').replaceAll('\n', end), { wants })).toMatchObject({
      ...LP,
      basis: { columns: new Uint8Array(3).fill(BASIC), rows: Uint8Array.of(AT_UPPER, AT_LOWER, AT_LOWER, BASIC) },
      simplexIterations: 3,
      seconds: { solver: 0.25 },
    });
  });

  test.for([
    ['lp-vbtol', 'it gave no basis'],
    ['lp-odd-basis', 'its basis has 3 basic entries for 4 rows'],
  ])('%s is read without a basis', async ([file, lacking]) => {
    expect(await play(thirds(), text(file), { wants })).toMatchObject({ ...LP, lacking, unclocked: true });
  });

  test('has the columns of a product first', async () => {
    expect((await play(product(), text('product'))).point).toEqual(Float64Array.of(7, 3, 7, 0, 1));
  });

  test.for([
    [0, 'optimal', 'optimal', true],
    [120, 'locally optimal', 'error', false],
    [200, 'infeasible', 'infeasible', false],
    [300, 'unbounded', 'unbounded', false],
    [402, 'time limit', 'time-limit', true],
    [401, 'iteration limit', 'error', false],
    [410, 'memory limit', 'out-of-memory', false],
    [450, 'infeasible or unbounded', 'error', false],
    [472, 'time limit', 'time-limit', false],
  ])('with code %i, "%s", is %s', async ([code, words, status, hasPoint]) => {
    const sol = text('mip').replace('objno 0 0', `objno 0 ${code}`).replace('optimal solution', words);
    const solution = await play(knapsack(), sol);
    expect([solution.status, Boolean(solution.point), solution.nodes]).toEqual([status, hasPoint, 4]);
  });

  test.for([
    ['mip-infeasible', knapsack, 'infeasible', '(result code 220)'],
    ['mip-relaxed', knapsack, 'error', 'the binary b(0) is 0.9'],
    ['failure', knapsack, 'error', 'no licence (result code 500)'],
    ['lp-no-objno', thirds, 'error', 'has no result code'],
    ['mip', thirds, 'error', 'it has 7 values and 2 rows, not 3 and 4'],
  ])('%s gives no point', async ([file, model, status, said]) => {
    const solution = await play(model(), text(file));
    expect([solution.status, solution.said, solution.point]).toEqual([
      status,
      expect.stringContaining(said),
      undefined,
    ]);
  });

  test('is refused when it is binary, or when it names a refused option', async () => {
    expect((await play(thirds(), '\x06\0\0\0binary\x06\0\0\0')).said).toMatch(/^model.sol is binary/);
    const sol = text('failure').replace('no licence', 'Unknown option or invalid key "treads"');
    expect(await play(knapsack(), sol)).toMatchObject({ status: 'error', refusedOption: true });
  });
});

describe("AMPL's own drivers", () => {
  const fitted = async (name, banner, changes) =>
    nl.fit({ ...(await loadSolverConfig()).solvers.get(name), build: 'sha256:0', ...changes }, banner);

  test('get the limit, and the options that keep a product', async () => {
    const { words } = await play(product(), text('product'), { seconds: 5 });
    expect(words.slice(0, 2)).toEqual(['model', '-AMPL']);
    expect(words).toEqual(expect.arrayContaining(['timelim=5', 'cvt:quadcon=1', 'preqlinearize=0', 'nonconvex=2']));
  });

  test('get a value with a space in quotes only if they are built on ASL', async () => {
    const { driver, lpOptions } = await fitted('ampl-mosek', 'AMPL/MOSEK Optimizer [11.0.8], MP(20250429)');
    expect(nl.prepare({ driver, options: lpOptions })).toContain('optionnative=MSK_DPAR_BASIS_TOL_X 1e-9');
    const old = await fitted('ampl-mosek', 'Ipopt 3.14.20, ASL(20190605)', { driver: undefined });
    expect(nl.prepare({ driver: old.driver, options: { note: 'a "b"' } })).toContain('note="a ""b"""');
  });

  test.for([
    ['ampl-cplex', 'CPLEX 22.1.1, driver(20230228), ASL(20230228)', 'an old one without the library MP'],
    ['ampl-cplex', 'AMPL/CPLEX [22.1.2], driver(20250616), MP(20250701)', 'need that of 20250617 or later'],
    ['ampl-xpress', 'AMPL/XPRESS [44.01.01], MP(20250429)', 'need that of 20250531 or later'],
  ])('%s refuses "%s"', async ([name, banner, reason]) => {
    expect(await fitted(name, banner)).toContain(reason);
  });

  test.for([
    [20260609, false],
    [20260610, true],
  ])("have their date in the build; COPT's of %i takes a basis: %s", async ([date, basis]) => {
    expect(await fitted('ampl-copt', `AMPL/COPT [8.0.1], driver(${date}), MP(20260101)`)).toMatchObject({
      build: `driver ${date} sha256:0`,
      capabilities: { basis },
    });
  });

  test('that are old give their time in the log', async () => {
    const { seconds, unclocked } = await play(thirds(), text('lp-vbtol'), { log: 'Solution time = 0.012000s\n' });
    expect([seconds.solver, unclocked]).toEqual([0.012, undefined]);
  });

  test('have given no duals when all are zero', async () => {
    const sol = text('lp').replace(/^-?0\.333+\d*$/gm, '0');
    const { status, duals, lacking } = await play(thirds(), sol, { wants: { duals: true } });
    expect([status, duals, lacking]).toEqual(['optimal', undefined, 'its duals are all zero']);
  });

  test('lose the options in their variables, and get no product that they would linearise', async () => {
    const entry = (await loadSolverConfig()).solvers.get('ampl-gurobi');
    const fit = (banner) => nl.fit({ ...entry, command: ['/opt/mine'], options: {}, driver: undefined }, banner);
    expect(fit('AMPL/Gurobi Optimizer [12.0.2], MP(20250429)')).toMatchObject({
      env: { mp_options: '', mine_options: '', gurobi_options: '' },
      options: { outlev: 1, timing: 1 },
      driver: { timeOption: 'timelim' },
      capabilities: { bilinear: true },
    });
    expect(fit('AMPL/HiGHS Optimizer [1.11.0], MP(20250429)').capabilities.bilinear).toBe(false);
  });

  test.for([
    ['Loaded user MIP start with objective -10', { start: 'used' }],
    ['Construct solution objective       : -1.0e+01', { start: 'used' }],
    ['Construct solution objective       : Not employed', { startReason: 'unknown' }],
    ['all 1 solutions given by solution candidate storage are infeasible', { startReason: 'refused' }],
  ])('pass on the line "%s"', async ([log, fate]) => {
    expect(await play(knapsack([10, 1, 0, 0, 0, 0, 0]), text('mip'), { log })).toMatchObject(fate);
  });
});

describe('a real driver', () => {
  const run = async (context, name, variant, changes) =>
    solve(readCase(name), {
      ...{ variant, solver: 'nl', solverConfig: await needDriver(context, changes) },
      ...{ out: join(scratch(), 'run'), keep: 'none' },
    });

  const small = caseNames.filter((name) => readCase(name).users.length < 20);

  test.for([...small, 'overdemand-20-10-s1'])('is right on %s', async (name, context) => {
    for (const variant of ['ref', '3', 'dual']) {
      const { status, message, allocation, totals } = await run(context, name, variant);
      expect([status, totals.solverFailures], message).toEqual(['solved', 0]);
      expect(errorOf(readCase(name), allocation, expectedOf(name, 'paper'))).toBeLessThanOrEqual(1);
    }
  });

  test('works less with a basis', async (context) => {
    const work = async (variant) => (await run(context, 'overdemand-20-10-s1', variant)).totals.simplexIterations;
    expect(await work('dual+basis')).toBeLessThan(await work('dual'));
  });

  test('that relaxes binaries is stopped before step 6, and can still run dual', async (context) => {
    const relaxed = { options: { relax: 1 } };
    expect(await run(context, 'thirds', '3', relaxed)).toMatchObject({
      status: 'failed',
      message: expect.stringMatching(/^nl relaxes binaries.*the binary b\(\d\) is 0\./),
      totals: { mipCalls: 0 },
    });
    expect((await run(context, 'thirds', 'dual', relaxed)).status).toBe('solved');
  });
});

describe("SCIP's own AMPL mode", () => {
  async function run(context, name, options) {
    const { command, build } = await needSolver(context, 'scip');
    if (build.startsWith('sha256')) lacking(context, "the tests need conda-forge's SCIP, which reads NL files");
    const solverConfig = join(scratch(), 'scip.json');
    const entry = { adapter: 'nl', command, capabilities: { bilinear: true }, options: { 'numerics/feastol': 1e-9 } };
    writeFileSync(solverConfig, JSON.stringify({ solvers: { nl: entry } }));
    return solve(readCase(name), {
      solver: 'nl',
      solverConfig,
      guard: false,
      out: scratch(),
      keep: 'none',
      ...options,
    });
  }

  test.for(['ref', '3', '8', 'dual'])('is right with variant %s, by its own clock', async (variant, context) => {
    for (const name of ['thirds', 'floor-changes-answer']) {
      const { status, message, allocation, steps } = await run(context, name, { variant });
      expect(status, message).toBe('solved');
      expect(errorOf(readCase(name), allocation, expectedOf(name, 'paper'))).toBeLessThanOrEqual(1);
      expect(steps.filter(({ unclocked }) => unclocked)).toEqual([]);
    }
  });

  test('gets its options, though it ignores arguments', async (context) => {
    const { message } = await run(context, 'thirds', { solverOptions: { 'limits/gap': -1 } });
    expect(message).toContain('refused an option');
  });
});
