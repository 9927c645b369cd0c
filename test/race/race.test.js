import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { compare, InputError, tune } from '../../src/index.js';
import { parseSide } from '../../src/race/compare.js';
import { loadSolverConfig } from '../../src/solvers/config.js';
import { wrappedSolver } from '../support/faults.js';
import { cli, needSolver, scratch } from '../support/tools.js';

function fileOf(value) {
  const file = join(scratch(), 'file.json');
  writeFileSync(file, JSON.stringify(value));
  return file;
}

const tiny = (more) =>
  fileOf({ communities: [{ kind: 'balanced', users: 12, torrents: 4, seed: [1, 2, 3, 4, 5, 6] }], ...more });

/** HiGHS in a script. `has` tests for an option, and `burn` uses CPU time. */
async function highsWith(context, script) {
  const tools = 'has() { grep -q "$1" options.txt; }; burn() { for ((i = 0; i < 25000; i++)); do :; done; }';
  return wrappedSolver(await needSolver(context, 'highs'), `${tools}\n${script}`);
}

/** Takes the objective away, so that the solver ends at a point that is feasible but not optimal. */
const STOP_SHORT = `sed -i -E 's/^( +\\S+ +obj\\S* +)-1\\b/\\10/' model.mps`;

test('a side names its options and its track', () => {
  expect(parseSide('scip@10.1.0:lp/presolving=FALSE:tuning=stock:cvt:quadcon=1')).toEqual({
    solver: 'scip@10.1.0',
    tuning: 'stock',
    solverOptions: { 'lp/presolving': false, 'cvt:quadcon': '1' },
  });
  for (const side of ['highs:ipm', 'highs:solver=', 'highs:tuning=fast', 'highs:-x=1'])
    expect(() => parseSide(side)).toThrow(InputError);
});

test('a side that is slowed on purpose is found, and fails --max-ratio', async (context) => {
  const config = await highsWith(context, 'has random_seed=7 && burn; real');
  const flags = ['--variant', '1', '--on', tiny(), '--solver-config', config, '--max-ratio', '1.2', '--json'];
  const { exitCode, stdout } = await cli(['compare', 'highs', 'highs:random_seed=7', ...flags]);
  const result = JSON.parse(stdout);
  expect([exitCode, result.verdict, result.faults]).toEqual([1, 'slower', []]);
  expect(result.low).toBeGreaterThan(1.2);
  expect(result.steps.map(({ step }) => step)).toEqual(['min-rate', 'throughput', 'level', 'select']);
  expect(result.steps[2].base).toHaveProperty('simplexIterations');
});

test('a method that cannot be replayed is raced by whole runs', async (context) => {
  const solverConfig = await highsWith(context, 'has random_seed=7 && burn; real');
  const result = await compare('highs:random_seed=7', 'highs', { on: tiny({ variants: ['dual'] }), solverConfig });
  expect(result).toMatchObject({ verdict: 'faster', passed: true });
});

test('a wrong answer or a failure loses, and a refused option is bad usage', async (context) => {
  const solverConfig = await highsWith(context, `has seed=7 && ${STOP_SHORT}; has seed=8 && exit 3; real`);
  const race = (base, candidate) => compare(base, candidate, { on: tiny(), variant: '3', solverConfig });
  expect(await race('highs', 'highs:random_seed=7')).toMatchObject({
    verdict: 'slower',
    passed: false,
    faults: [{ side: 'candidate', message: expect.stringContaining('but the optimum is') }],
  });
  expect(await race('highs:random_seed=8', 'highs')).toMatchObject({ verdict: 'faster', faults: [{ side: 'base' }] });
  await expect(race('highs', 'highs:no_such=1')).rejects.toThrow(InputError);
});

test('a solver that hangs is stopped when the budget ends', async (context) => {
  const solverConfig = await highsWith(context, 'exec sleep 600');
  const result = await compare('highs', 'highs', { on: tiny(), solverConfig, budget: 1 });
  expect(result).toMatchObject({ verdict: 'undecided', rounds: 0, low: 0, high: Infinity });
});

test('tuning takes the candidate that is faster everywhere and right, and writes a configuration', async (context) => {
  // GLPK has no packaged candidates. Here it is slow without --steep or --nosteep, but the last has a flaw.
  const config = wrappedSolver(
    await needSolver(context, 'glpk'),
    `burn() { for ((i = 0; i < $1; i++)); do :; done; }
    case " $* " in
      *" --xcheck "*) sed -i 's/objective: - z/objective: z/' model.lp ;;
      *" --nosteep "*) grep -q 'swarms' model.lp && burn 40000 ;;
      *" --steep "*) burn 5000 ;;
      *) burn 15000 ;;
    esac; real`,
  );
  const listed = ['xcheck', 'no_such', 'nosteep', 'steep'].map((name) => ({
    kinds: 'basis',
    options: { [name]: true },
  }));
  const options = { on: tiny(), solverConfig: config, out: join(scratch(), 'new', 'mine.json') };
  const outcome = await tune('glpk', { ...options, budget: 100, candidates: fileOf({ solvers: { glpk: listed } }) });
  const { candidates, confirmation } = outcome.kinds.basis;
  expect(candidates.map(({ fate, reason }) => [fate, reason])).toEqual([
    ['beaten', undefined],
    ['rejected', expect.stringContaining('but the optimum is')],
    ['rejected', expect.stringContaining('refused an option')],
    ['rejected', expect.stringMatching(/on swarms, it takes .* of stock's time/)],
    ['winner', undefined],
  ]);
  expect(confirmation.high).toBeLessThan(1);
  const { command, tuned } = (await loadSolverConfig(options.out)).solvers.get('glpk');
  expect([command, tuned.options]).toEqual([[join(config, '..', 'glpk')], { basis: { steep: true } }]);

  const written = readFileSync(options.out, 'utf8');
  const loose = fileOf({ solvers: { glpk: [{ kinds: 'mip', options: { mipgap: 0.1 } }] } });
  await expect(tune('glpk', { ...options, candidates: loose })).rejects.toThrow('neither tolerances nor threads');
  expect(readFileSync(options.out, 'utf8')).toBe(written);
});

test("options that win on swarm flows are rejected if they slow the paper's edges on the larger communities", async (context) => {
  const solverConfig = wrappedSolver(
    await needSolver(context, 'glpk'),
    `burn() { for ((i = 0; i < $1; i++)); do :; done; }
    case " $* " in
      *" --steep "*) ! grep -q 'swarms' model.lp && [ $(wc -c < model.lp) -gt 15000 ] && burn 40000 ;;
      *) burn 5000 ;;
    esac; real`,
  );
  const communities = [
    { kind: 'balanced', users: 12, torrents: 4, seed: [1, 2, 3, 4] },
    { kind: 'oversupply', users: 30, torrents: 10, seed: [1, 2] },
  ];
  const { options, kinds } = await tune('glpk', {
    on: fileOf({ communities }),
    solverConfig,
    out: join(scratch(), 'mine.json'),
    budget: 20,
    candidates: fileOf({ solvers: { glpk: [{ kinds: 'lp', options: { steep: true } }] } }),
  });
  expect(options).toEqual({});
  expect(kinds.lp.checks.at(-1)).toMatchObject({ nearlyWide: true, objection: expect.stringContaining('it takes') });
});
