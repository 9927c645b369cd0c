// The rule, on stored calls whose times are changed by known factors, so that no test depends on a clock.
import { join } from 'node:path';
import { beforeAll, expect, test } from 'vitest';
import { readResults } from '../../src/experiment/results.js';
import { agreementOf } from '../../src/reproduce/agreement.js';
import { partOf } from '../../src/reproduce/part.js';
import { seededRandom } from '../../src/support/random.js';
import { root } from '../support/tools.js';

let stored, published;

/** A copy of some runs in which `change` gives each call's new costs, and `changeRun` each result's new facts. */
function changed(runs, change = () => ({}), changeRun = () => ({})) {
  const calls = new Map();
  const entries = runs.map((run) => {
    const own = run.result.sample.calls.map((call) => {
      if (!calls.has(call.key)) calls.set(call.key, { ...call, ...change(call, run) });
      return { ...calls.get(call.key), weight: call.weight };
    });
    return {
      ...run,
      result: { ...run.result, sample: { ...run.result.sample, calls: own }, ...changeRun(run.result) },
    };
  });
  const measurements = [...calls.values()].map((call) => ({ key: call.key, measures: { ...call, solverCalls: 1 } }));
  return { entries, read: { measurements } };
}

const slowed =
  (factorOf, waitOf = () => 1) =>
  (call, run) => {
    const cpu = call.processSeconds * factorOf(run);
    return { processCpuSeconds: cpu, processSeconds: cpu * waitOf(run) };
  };
const uniform = (random) => random.integer(1, 2 ** 30) / (2 ** 30 + 1);
const on = (name, factor) => (run) => (run.solver === name ? factor : 1);
const judge = (...changes) => agreementOf(changed(published, ...changes), published, true);
const differing = ({ ratios }) => ratios.flatMap(({ name, agrees }) => (agrees ? [] : name));

beforeAll(() => {
  stored = readResults(join(root, 'test', 'fixtures', 'v2', 'comparison'));
  published = changed(
    partOf(stored, 600).runs,
    slowed(() => 1),
  ).entries;
});

const names = ({ runs }) => [...new Set(runs.map(({ community }) => community.name))];

test('the part has every headline run of one large community and the cheapest, in any order of the archive', () => {
  const [small, large] = [60, 300].map((budget) => partOf(stored, budget));
  expect(small.seconds).toBeLessThanOrEqual(60);
  expect(large.seconds).toBeLessThanOrEqual(300);
  expect(names(small)[0]).toBe('balanced-100-50-s1');
  expect(names(large).length).toBeGreaterThan(names(small).length);
  expect(names(large).at(-1)).toBe('oversupply-100-100-s1');
  expect(large.runs).toHaveLength(6 * names(large).length);
  expect(names(partOf({ ...stored, entries: stored.entries.toReversed() }, 300))).toEqual(names(large));
});

test('a stored part that took somewhat too long is still made whole', () => {
  const part = partOf(stored, 300);
  const within = (share) => names(partOf({ ...stored, entries: part.runs }, share * part.seconds));
  expect(within(0.7)).toEqual(names(part));
  expect(within(0.6).length).toBeLessThan(names(part).length);
});

test('a solver without tuned options stands in both tracks, and is not compared with itself', () => {
  const asTuned = (run) => {
    const calls = run.result.sample.calls.map((call) => ({ ...call, key: `tuned ${call.key}` }));
    return { ...run, tuning: 'tuned', result: { ...run.result, tuning: 'tuned', sample: { calls } } };
  };
  const runs = published
    .filter(({ variant }) => variant === '3')
    .flatMap((run) =>
      run.solver === 'scip' ? { ...run, result: { ...run.result, onlyStock: true } } : [run, asTuned(run)],
    );
  const result = agreementOf(
    changed(
      runs,
      slowed(({ solver, tuning }) => (solver === 'cbc' && tuning ? 3 : 1)),
    ),
    runs,
  );
  expect(result.ratios.map(({ name, agrees }) => [name, agrees])).toEqual([
    ['cbc over highs (stock, 3)', true],
    ['scip over highs (stock, 3)', true],
    ['cbc over highs (tuned, 3)', false],
    ['scip over highs (tuned, 3)', true],
    ['tuned over stock (highs)', true],
    ['tuned over stock (cbc)', false],
  ]);
});

test('a ratio is the geometric mean of the ratios of the runs', () => {
  const time = (solver) =>
    published
      .filter((run) => run.solver === solver && run.variant === '3')
      .map((run) => run.result.measures.processSeconds);
  const product = (values) => values.reduce((a, b) => a * b);
  const ratio = judge(slowed(on('cbc', 3))).ratios.find(({ name }) => name === 'cbc over highs (3)');
  expect(ratio.published).toBeCloseTo((product(time('cbc')) / product(time('highs'))) ** (1 / time('cbc').length), 4);
  expect(ratio.measured).toBeCloseTo(3 * ratio.published, 6);
});

test('a machine that is twice as slow agrees, and so does a busy one, which is named', () => {
  const slow = judge(slowed(() => 2));
  expect(slow).toMatchObject({ status: 'agrees', clock: 'cpu', causes: [], slowdown: { cbc: expect.closeTo(2) } });
  const random = seededRandom(1);
  const busy = judge(
    slowed(
      () => 1,
      () => 1 + 3 * uniform(random),
    ),
  );
  expect(busy).toMatchObject({ status: 'agrees', clock: 'cpu', causes: [expect.stringMatching(/^A busy machine/)] });
});

test('a solver that idles differs, on a quiet machine and on a busy one', () => {
  for (const load of [1, 2]) {
    const result = judge(
      slowed(
        () => 1,
        (run) => load * on('scip', 3)(run),
      ),
    );
    expect(result).toMatchObject({
      status: 'differs',
      clock: 'process',
      causes: [expect.stringMatching(/^Waiting: scip /)],
    });
    expect(differing(result)).toEqual(['scip over highs (ref)', 'scip over highs (3)']);
  }
});

test('noise alone does not differ, and a solver at half its speed does', () => {
  const random = seededRandom(2);
  const noise = () =>
    Math.exp(0.11 * Math.sqrt(-2 * Math.log(uniform(random))) * Math.cos(2 * Math.PI * uniform(random)));
  const noisy = (factor) =>
    changed(
      published,
      slowed((run) => noise() * on('cbc', factor)(run)),
    );
  const statuses = (factor) =>
    new Set(Array.from({ length: 15 }, () => agreementOf(noisy(factor), noisy(1).entries).status));
  expect(statuses(1)).toEqual(new Set(['agrees']));
  expect(statuses(2)).toEqual(new Set(['differs']));
});

test('other builds, options, work and hardware are named, and decide nothing', () => {
  const first = published.find(({ solver }) => solver === 'highs').result.sample.calls[0];
  const result = judge(
    (call) => (call.key === first.key ? { simplexIterations: call.simplexIterations + 1 } : {}),
    ({ solver, host, measures }) => ({
      host: { ...host, cpu: 'Other' },
      ...(solver === 'scip' && { solverVersion: '9.0.0' }),
      ...(solver === 'cbc' && { measures: { ...measures, lpOptions: { ...measures.lpOptions, scaling: 'off' } } }),
    }),
  );
  expect(result.status).toBe('agrees');
  expect(result.causes.toSorted()).toEqual([
    expect.stringMatching(/^Another CPU: Other, and was AMD/),
    expect.stringMatching(/^Another version or build: scip is 9.0.0 .*, and was 10.1.0/),
    expect.stringMatching(/^Different work: highs took other iterations in 1 of /),
    'Other options: cbc ran with lpOptions.scaling=off.',
  ]);
  expect(result.work.same).toBe(result.work.of - 1);
});

test('another machine gets the wider margin, even if its CPU has the same name', () => {
  const other = judge(undefined, ({ host }) => ({ host: { ...host, id: 'host-other' } }));
  expect(other.ratios[0].high / judge().ratios[0].high).toBeCloseTo(1.25 / 1.1, 9);
});

test('interior-point calls are not counted as the same work', () => {
  const interior = changed(published, (_, run) =>
    run.solver === 'highs' ? { simplexIterations: 0, ipmIterations: 20 } : {},
  );
  const others = published.filter(({ solver }) => solver !== 'highs');
  expect(agreementOf(interior, interior.entries).work.of).toBe(agreementOf(changed(others), others).work.of);
});

test.for([
  ['wrong', { kind: 'wrong', cause: 'off by 1' }, /^A wrong answer: .*: off by 1/, 'differs'],
  ['estimated', { kind: 'censored', cause: 'out of time' }, /^A failure or a limit: .*: out of time/, 'differs'],
  ['missing', { kind: 'pending' }, /^Not made as published/, 'agrees'],
])('a run that is %s keeps a reproduction from agreeing', ([status, outcome, fault, ifPartial]) => {
  const mine = changed(published);
  Object.assign(mine.entries[0], { status, outcome });
  const result = agreementOf(mine, published, true);
  expect(result).toMatchObject({ status: 'differs', faults: [expect.stringMatching(fault)] });
  expect(differing(result)).toEqual([]);
  expect(agreementOf(mine, published).status).toBe(ifPartial);
});

test('an answer that is wrong on both sides is reproduced', () => {
  const wrong = changed(published);
  Object.assign(wrong.entries[0], { status: 'wrong', outcome: { kind: 'wrong', cause: 'off by 1' } });
  expect(agreementOf(wrong, wrong.entries).status).toBe('agrees');
  expect(agreementOf(changed(published), wrong.entries).faults).toEqual([expect.stringMatching(/^Right here, but/)]);
});

test('a time limit differs only if it left room for the published time on this machine', () => {
  const stoppedAt = (times, slowdown) => {
    const mine = changed(
      published,
      slowed(() => slowdown),
    );
    const atLeast = { seconds: times * published[0].result.measures.seconds };
    mine.entries[0].outcome = { kind: 'censored', atLeast, cause: 'out of time' };
    return agreementOf(mine, published);
  };
  expect(stoppedAt(3, 1).status).toBe('differs');
  expect(stoppedAt(3, 4)).toMatchObject({ status: 'agrees', causes: [expect.stringMatching(/^Left out: 1 run /)] });
});

test('results without a ratio in common are refused, not said to agree', () => {
  const one = published.filter(({ solver, variant }) => solver === 'cbc' && variant === '3');
  expect(() => agreementOf(changed(one), published)).toThrow(/gives no ratio/);
});
