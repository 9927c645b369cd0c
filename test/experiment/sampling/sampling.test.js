import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { planExperiment } from '../../../src/experiment/plan.js';
import { workOf } from '../../../src/experiment/work.js';
import { batchStatus, runBatch } from '../../../src/index.js';
import { distinct, groupBy, sum } from '../../../src/support/arrays.js';
import { filesIn, storedResults, writeExperiment } from '../../support/batches.js';
import { faultySolvers, HANG, isRunning, notedPids, wrappedSolver } from '../../support/faults.js';
import { anyHighs, cli, needSolver, scratch, until } from '../../support/tools.js';

const communities = [{ kind: 'balanced', users: 30, torrents: 6 }];
const storedCalls = (out) => filesIn(join(out, 'calls')).map(([, text]) => JSON.parse(text));
const planOf = async (experiment) => (await planExperiment(writeExperiment(experiment).file)).plan;

describe('the design', () => {
  const large = [{ kind: 'balanced', users: 300, torrents: 10 }];

  test('gives all variants the same iterations, and each distinct model once', async () => {
    const plan = await planOf({ communities: large, variants: ['1', '2', '3', '5+mccormick', 'ref'], sample: 4 });
    const designs = plan.cases.map(({ design }) => design);
    const drawn = ({ calls }) => calls.flatMap(({ series, iteration }) => (series === 'level' ? iteration : []));
    expect(distinct(designs.map((design) => String(drawn(design))))).toEqual([expect.stringMatching(/^(\d+,){3}\d+$/)]);
    for (const { calls, solverCalls } of designs) expect(sum(calls.map(({ weight }) => weight))).toBe(solverCalls);
    // Step 4 with and without the bound; step 6 with a full, a partial and no start; and the one MIP of ref.
    const rare = designs[4].calls.filter(({ step }) => step === 'select');
    expect(rare).toMatchObject([{ weight: 1 }]);
    const more = Number(!drawn(designs[4]).includes(rare[0].iteration));
    const steps = [...groupBy(workOf(plan), ({ call }) => call.step)].map(([step, own]) => [step, own.length]);
    expect(Object.fromEntries(steps)).toEqual({ 'min-rate': 1, throughput: 1, level: 8 + more, select: 12 + more });
  });

  test('shares no call between repeats, orders, tolerances or solver options', async () => {
    const solverOptions = { [anyHighs.name]: [{}, { random_seed: 2 }] };
    const lists = { shuffle: [false, true], tau: [1e-3, 1e-2], epsilon: [1e-9, 1e-8], solverOptions, repeats: 2 };
    const work = workOf(await planOf({ communities, variants: ['3'], sample: 1, ...lists }));
    expect(new Set(work.map(({ key }) => key)).size).toBe(32 * 4);
  });

  test('says why a run cannot be replayed', async () => {
    const { cases } = await planOf({ sample: 2, parts: [{}, { variants: ['3'], guard: false }] });
    expect(cases.map(({ unsupported }) => unsupported)).toEqual([
      expect.stringContaining("the solver's answers decide its iterations"),
      expect.stringContaining('without the guard cannot be replayed'),
    ]);
  });
});

describe('a sampled batch', () => {
  test.for(['highs', 'highs-wasm'])(
    'gets a relaxed step 6 with an inexact dual objective from %s',
    async (solver, context) => {
      await needSolver(context, solver);
      // In iteration 99, which this sample draws, rounding puts the dual objective 1e-5 from the primal one.
      const { file, out } = writeExperiment({
        communities: [{ kind: 'overdemand', users: 500, torrents: 50 }],
        flows: 'swarms',
        variants: ['11+relaxed'],
        solvers: [solver],
        sample: 4,
      });
      expect((await runBatch(file, { out })).counts).toMatchObject({ estimated: 1 });
      expect(storedCalls(out).map(({ call }) => call)).toContainEqual({ step: 'select', iteration: 99 });
    },
  );

  test.for([
    ['highs', ['ref', '2', '5+no-product+basis']],
    ['cbc', ['ref+basis']],
    ['scip', ['8']],
  ])('of all iterations makes the calls of a whole run on %s', async ([solver, variants], context) => {
    await needSolver(context, solver);
    const { file, out } = writeExperiment({ variants, solvers: [solver], parts: [{}, { sample: 'all' }] });
    expect((await runBatch(file, { out })).counts).toMatchObject({
      solved: variants.length,
      estimated: variants.length,
    });
    for (const pair of groupBy(storedResults(out), ({ variant }) => variant).values()) {
      const [whole, replayed] = pair.sort((a, b) => Number('sample' in a) - Number('sample' in b));
      const { iterations, mipCalls, startsGiven, startsUsed } = whole.measures;
      expect(replayed.measures).toMatchObject({ iterations, mipCalls, startsGiven, startsUsed });
      expect(replayed.sample.calls.map(({ weight }) => weight)).toEqual(Array(2 + iterations + mipCalls).fill(1));
    }
  });

  test('weights its calls, is shared out over shards, and reuses them when the sample grows', async (context) => {
    await needSolver(context, 'glpk');
    const experiment = { communities, variants: ['3', '5+mccormick'], solvers: ['glpk'], tau: 0.002, epsilon: 1e-8 };
    const { file, out, rewrite } = writeExperiment({ ...experiment, sample: 2 });
    const shard = (index) => runBatch(file, { out, shard: { index, count: 2 } });
    expect(await shard(1)).toMatchObject({ calls: 4 });
    expect(await shard(2)).toMatchObject({ calls: 4 });
    expect(batchStatus(out)).toMatchObject({ estimated: 2, total: 2 });
    const calls = new Map(storedCalls(out).map(({ key, measures }) => [key, measures]));
    for (const { sample, measures, tau, epsilon } of storedResults(out)) {
      for (const what of ['processSeconds', 'simplexIterations'])
        expect(measures[what]).toBeCloseTo(sum(sample.calls.map(({ key, weight }) => weight * calls.get(key)[what])));
      expect(sample.intervals.process.map((end) => Math.sign(end - measures.processSeconds))).toEqual([-1, 1]);
      expect([tau, epsilon, sample.sampled.length]).toEqual([0.002, 1e-8, 2]);
    }
    rewrite({ ...experiment, sample: 3 });
    expect(await runBatch(file, { out })).toMatchObject({ made: 2, calls: 3 });
  });

  test('that is killed and resumed solves no finished call again', async () => {
    const folder = scratch();
    const solverConfig = faultySolvers(folder, {
      stalling: `echo "$PWD" >> "$HERE/log"; [ $(wc -l < "$HERE/log") = 3 ] && { echo $PPID >> "$HERE/pids"; ${HANG}; }; real`,
    });
    const { file, out } = writeExperiment({
      communities,
      variants: ['2'],
      solvers: ['stalling'],
      solverConfig,
      sample: 1,
    });
    const child = cli(['batch', file, '--out', out, '--jobs', '1']);
    await until(() => notedPids(folder).length === 3, 'the third call');
    child.kill('SIGKILL');
    await child;
    await until(() => !notedPids(folder).some(isRunning), 'the worker and its solver to end');
    const before = storedCalls(out);
    expect(before).toHaveLength(2);
    expect((await cli(['status', out])).stdout).toContain('2 of 4 sampled calls');

    expect(await runBatch(file, { out, jobs: 1 })).toMatchObject({ calls: 2, counts: { estimated: 1 } });
    expect(storedCalls(out)).toEqual(expect.arrayContaining(before));
    expect(readFileSync(join(folder, 'log'), 'utf8').trim().split('\n')).toHaveLength(5);
    expect(existsSync(join(out, 'results')), 'no estimate is stored').toBe(false);
  });
});

test('the MIPs that lie on the edge of feasibility in overdemand-300-10 are solved', async (context) => {
  await needSolver(context, 'cbc');
  const edge = [{ kind: 'overdemand', users: 300, torrents: 10, seed: 2 }];
  const { file, out } = writeExperiment({ communities: edge, variants: ['ref'], solvers: ['cbc'], sample: 4 });
  expect((await runBatch(file, { out })).counts).toMatchObject({ estimated: 1 });
  const selects = storedResults(out)[0].sample.calls.filter(({ step }) => step === 'select');
  expect(selects.map(({ iteration, status }) => [iteration, status])).toEqual(
    [45, 46, 54, 55].map((k) => [k, 'solved']),
  );
});

describe('faults in a call', () => {
  const IS_MIP = 'grep -q MARKER model.mps';
  const NONE_RISE = `sed -i -E 's/^ (BV|UP) (\\S+) (x\\S+).*/ FX \\2 \\3 0/' model.mps`;
  async function faulty(script, more) {
    const folder = scratch();
    const solverConfig = faultySolvers(folder, { faulty: `[ -e "$HERE/mended" ] || { ${script}; }; real` });
    const settings = { variants: ['5+no-product'], solvers: ['faulty'], objective: 'fair', sample: 1 };
    const { file, out } = writeExperiment({ communities, solverConfig, ...settings, ...more });
    const { exitCode } = await cli(['batch', file, '--out', out]);
    const retry = (status) => {
      writeFileSync(join(folder, 'mended'), '');
      return runBatch(file, { out, retry: [status] });
    };
    return { exitCode, out, retry, result: storedResults(out)[0] };
  }

  // Each answers a tighter model, so its point is feasible, and only the known optimum can give it away.
  test.for([
    ['level', `${IS_MIP} || sed -i 's/^ENDATA/BOUNDS\\n UP BND z 1\\nENDATA/' model.mps`, /gives .* in step level/],
    ['select', NONE_RISE, /lets 0 sessions rise in step select/],
  ])('a wrong optimum of step %s is caught', async ([, script, message]) => {
    const { exitCode, out, result } = await faulty(script);
    expect([exitCode, result.status, result.sample.intervals]).toEqual([1, 'wrong', undefined]);
    expect(result.message).toMatch(message);
    expect(readdirSync(join(out, result.folder))).toContain('legend.csv');
  });

  test('a step 6 that fails once is not tried again', async () => {
    const once = `case $PWD in */select) [ -e "$HERE/missed" ] || { touch "$HERE/missed"; kill -SEGV $$; };; esac`;
    const { exitCode, result } = await faulty(once);
    expect([exitCode, result.status]).toEqual([1, 'failed']);
    expect(result.message).toContain('SIGSEGV');
  });

  test('a crash fails the run, and a retry makes that call alone', async () => {
    const { result, retry } = await faulty(`${IS_MIP} && kill -SEGV $$`);
    expect(result).toMatchObject({ status: 'failed', measures: { solverFailures: 1 } });
    expect(await retry('failed')).toMatchObject({ calls: 1, counts: { estimated: 1 } });
  });

  test('a limit makes the estimate a lower bound', async () => {
    const { exitCode, out, result } = await faulty(`${IS_MIP} && { ${HANG}; }`, { stepTimeLimit: 1 });
    expect([exitCode, result.status, result.sample.lowerBound]).toEqual([0, 'estimated', true]);
    expect(result.sample.intervals).toBeUndefined();
    expect(result.measures.firstLimit).toMatchObject({ step: 'select', seconds: 1 });
    expect(result.measures.processSeconds).toBeGreaterThan(result.measures.mipCalls);
    expect((await cli(['status', out])).stdout).toContain('1 only a lower bound');
  });

  test('a step 6 whose start reached a limit says that it was not tried, and adds nothing to the bound', async (context) => {
    const solverConfig = wrappedSolver(
      await needSolver(context, 'highs'),
      'case $PWD in */level) exec sleep 60;; esac; real',
    );
    const { out, result } = await faulty('true', {
      solverConfig,
      solvers: ['highs'],
      variants: ['1'],
      stepTimeLimit: 1,
    });
    const selects = storedCalls(out).filter(({ call }) => call.step === 'select');
    expect(distinct(selects.map(({ message }) => message.split(':')[0]))).toEqual([
      'it was not tried, since step 4 gave it no start',
    ]);
    expect([result.sample.lowerBound, result.measures.steps.select.processSeconds]).toEqual([true, 0]);
    expect(result.message).not.toContain('not tried');
  });
});

test("a user's switch is part of its calls' keys, and each of its texts stays with the batch", async (context) => {
  await needSolver(context, 'glpk');
  const mine = join(scratch(), 'mine.js');
  const write = (rhs) => {
    const row = `{ name: 'few', terms: () => step.free.map((s) => [1, step.columns.x(s)]), sense: '<=', rhs: ${rhs} }`;
    writeFileSync(
      mine,
      `export default { name: 'few', description: 'A cap', select: (step) => step.addRows(${row}) };`,
    );
  };
  const settings = { communities, variants: ['3', '3+few'], solvers: ['glpk'], switches: [mine], sample: 1 };
  // With no floor, a cap of 0 leaves step 6 feasible, and only the known optimum gives it away.
  const { file, out } = writeExperiment({ ...settings, objective: 'fair' });
  write(1000);
  expect(await runBatch(file, { out })).toMatchObject({ calls: 4, counts: { estimated: 2 } });
  write(0);
  expect(await runBatch(file, { out })).toMatchObject({ calls: 1, counts: { estimated: 1, wrong: 1 } });
  expect(readdirSync(join(out, 'switches'))).toEqual(Array(2).fill(expect.stringMatching(/^few-\w+\.js$/)));
  const [{ hash }] = storedResults(out).flatMap(({ ownSwitches = [] }) => ownSwitches);
  expect(readFileSync(join(out, 'switches', `few-${hash}.js`), 'utf8')).toContain('rhs: 0');
});

test("a list of a switch's values is swept, and variants share only the calls that the value leaves alone", async () => {
  const mine = join(scratch(), 'mine.js');
  writeFileSync(
    mine,
    `export default { name: 'mine', description: 'Nothing', parameters: { k: 1, m: 1 }, select() {} };`,
  );
  const plan = await planOf({
    communities,
    switches: [mine],
    variants: ['4+mine:k=1,2,1e+3:m=1,5+no-product'],
    sample: 1,
  });
  expect(plan.cases.map(({ info }) => info.variant.replace('4+no-product+mine', ''))).toEqual([
    '',
    ':m=5',
    ':k=2',
    ':k=2:m=5',
    ':k=1000',
    ':k=1000:m=5',
  ]);
  const steps = groupBy(workOf(plan), ({ call }) => call.step);
  expect([steps.get('level').length, steps.get('select').length]).toEqual([1, 6]);
});
