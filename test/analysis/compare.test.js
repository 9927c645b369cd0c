import { describe, expect, test } from 'vitest';
import { decisiveStep, stepRatio, workRatio } from '../../src/analysis/compare.js';
import { comparisonsOf } from '../../src/analysis/factors.js';
import { findingsOf } from '../../src/analysis/findings.js';
import { agreementsOf, spreadsOf } from '../../src/analysis/precision.js';
import { leaderOf } from '../../src/analysis/ranking.js';
import { entry, networksOf, resultsOf, contendersFrom, simulate } from '../support/simulate.js';

const NETWORKS = networksOf([100], [50]);
const SIX = networksOf([100, 300], [50]);
const [FIRST] = NETWORKS;
const near = (value) => expect.closeTo(value, 6);
const effectOf = (entries, name = 'presolve') =>
  comparisonsOf(contendersFrom(entries)).find((own) => own.this === name);
const sample = { size: 4 };

test('more pairs and more repeats of the same networks do not narrow an interval', () => {
  const seconds = ({ network, has }) => (has('presolve') ? 2 + NETWORKS.indexOf(network) : 10);
  const one = effectOf(simulate(NETWORKS, ['5', '11'], seconds)).time;
  const many = [1, 2, 3].flatMap((repeat) =>
    simulate(NETWORKS, ['4', '5', '6', '9', '10', '11'], (run) => [seconds(run), { repeat }]),
  );
  expect(effectOf(many).time).toMatchObject({ n: 3, low: near(one.low), high: near(one.high) });
});

test('a network that lacks a pair does not pass for one with another effect', () => {
  const all = simulate(NETWORKS, ['4', '5', '10', '11'], ({ variant }) => ({ 10: 1, 11: 4 })[variant] ?? 8);
  const { ratios } = effectOf(all.filter(({ community, variant }) => community !== FIRST || variant !== '10'));
  expect(ratios.map(({ log }) => Math.exp(log))).toEqual(Array(3).fill(near(0.25)));
});

test('a pair that ran on one network does not move the ratio of all', () => {
  const seconds = ({ variant }) => ({ 10: 1, 11: 4 })[variant] ?? 8;
  const all = [...simulate(SIX, ['5', '11'], seconds), ...simulate([SIX[0]], ['4', '10'], seconds)];
  expect(effectOf(all).time).toMatchObject({ n: 6, value: near(0.5) });
});

test('a ratio is given in time, by step, in simplex iterations and in nodes, with the step that decides it', () => {
  const measures = (select, simplexIterations, nodes) => ({
    measures: { steps: { level: [2, 1], select: [select, 1] }, simplexIterations, nodes },
  });
  const { time, pairs } = effectOf([
    entry(FIRST, '5', 10, measures(8, 999, 49)),
    entry(FIRST, '11', 4, measures(2, 299, 0)),
  ]);
  const ratios = [time, stepRatio(pairs, ['select']), workRatio(pairs, 'simplexIterations'), workRatio(pairs, 'nodes')];
  expect([...ratios.map(({ value }) => value), decisiveStep(pairs)]).toEqual([
    ...[0.4, 0.25, 0.3, 0.02].map(near),
    'select',
  ]);
});

test('a ratio that changes with size says so', () => {
  const seconds = ({ network, has }) => (has('presolve') ? 5 * network.edges ** -0.2 : 1);
  const { dependences } = effectOf(simulate(networksOf([100, 300], [50, 200]), ['5', '11'], seconds));
  expect(dependences.map(({ on }) => on)).toContainEqual(['size']);
});

test('where the pairs differ in two switches at once, the ratio is said to depend on both', () => {
  const seconds = ({ network, has }) => (has('no-product') && !has('presolve') ? 5 : 10) + SIX.indexOf(network) / 10;
  const runs = simulate(SIX, ['4', '4+no-product', '11', '11+no-product'], seconds);
  const [{ on, cases }] = effectOf(runs, 'no-product').dependences;
  expect([on, cases.map(({ label }) => label)]).toEqual([
    ['bound/presolve'],
    ['with bound and without presolve', 'without bound and with presolve'],
  ]);
});

describe('a run without a full time', () => {
  const withFirst = (seconds, more) => [
    ...simulate(SIX.slice(1), ['5', '11'], ({ has }) => (has('presolve') ? 4 : 10)),
    entry(SIX[0], '5', 10),
    entry(SIX[0], '11', seconds, more),
  ];

  test.for([
    ['a solver that failed in step 6', 1, { measures: { solverFailures: 1 } }, 0],
    ['a wrong answer', 1, { status: 'wrong' }, 0],
    ['a lack of memory', 'out-of-memory', {}, 0],
    ['a step at its limit', 1, { measures: { stepTimeouts: 1 } }, 1],
    ['a sampled call at its limit', 1, { sample: { ...sample, lowerBound: true } }, 1],
    ['a run at its limit', 1, { status: 'timeout' }, 1],
    ['a run that was killed at its limit', 'timeout', { timeLimit: 1 }, 1],
  ])('loses its network, is counted, and does not lower the ratio: %s', ([, seconds, more, limits]) =>
    expect(effectOf(withFirst(seconds, more))).toMatchObject({
      time: { n: 5 + limits, value: near(0.4) },
      verdict: 'faster',
      qualified: true,
      won: 5,
      lost: 1,
      limits: [limits, 0],
      failures: [1 - limits, 0],
    }),
  );

  test('leaves its setting a place in the ranking', () => {
    const { rows } = findingsOf(resultsOf(withFirst('failed')), 'process').ranking;
    expect(rows[0]).toMatchObject({
      contender: { formulation: { name: '11' } },
      time: { value: near(0.4) },
      failures: [1, 0],
    });
  });

  test('but a setting that mostly fails does not lead', () => {
    const seconds = ({ network, has }) => (!has('presolve') ? 10 : SIX.indexOf(network) < 4 ? 'failed' : 1);
    expect(leaderOf(contendersFrom(simulate(SIX, ['5', '11'], seconds))).leader.formulation.name).toBe('5');
  });

  test("one network on which a rival fails does not show a leader's lead, but three do", () => {
    const closeOn = (networks) =>
      leaderOf(contendersFrom(simulate(networks, ['5', '11'], ({ has }) => (has('presolve') ? 'failed' : 10)))).close
        .length;
    expect([closeOn([FIRST]), closeOn(NETWORKS)]).toEqual([1, 0]);
  });

  test('and one that never finishes is slower by at least its limit', () => {
    const seconds = ({ has }) => (has('presolve') ? [600, { status: 'timeout' }] : 10);
    expect(effectOf(simulate(SIX, ['5', '11'], seconds))).toMatchObject({
      verdict: 'slower',
      time: { value: near(60), bound: 'at least' },
    });
  });
});

describe('the leading variant', () => {
  const leadOf = (...runs) => {
    const { leader, close } = leaderOf(contendersFrom(runs.flat()));
    return [leader, ...close].map(({ formulation }) => formulation.name);
  };
  const ref = simulate(SIX, ['ref'], () => 10);

  test('is never slower than the baseline, though it wins more communities', () =>
    expect(
      leadOf(
        ref,
        simulate(SIX, ['8'], ({ network }) => (network === SIX[0] ? 90 : 8)),
      ),
    ).toEqual(['ref', '8']));

  test.for([
    [240, ['ref']],
    [12, ['ref', '8']],
    [8, ['ref', '8']],
    [1, ['8']],
  ])('beside a rival that took %i s to its 10 s on a single community, is the first of %j', ([seconds, names]) =>
    expect(leadOf(ref, entry(SIX[0], '8', seconds))).toEqual(names),
  );
});

describe('where a run was both measured and estimated', () => {
  test('the measurement is shown, but an estimate is compared with an estimate', () => {
    const runs = [entry(FIRST, '5', 10), entry(FIRST, '5', 8, { sample }), entry(FIRST, '11', 4, { sample })];
    expect([...contendersFrom(runs)[0].timings.values()]).toMatchObject([{ seconds: 10, estimated: false }]);
    expect(effectOf(runs).time).toMatchObject({ value: near(0.5), estimated: true });
    expect(effectOf([...runs, entry(FIRST, '11', 3)]).time).toMatchObject({ value: near(0.3), estimated: false });
  });

  test.for([
    [17, { seconds: 33, estimated: false, outcome: { kind: 'censored' } }],
    [50, { seconds: 50, estimated: true }],
  ])('an estimate of %i s is shown only if a whole run of at least 33 s allows it', ([seconds, shown]) => {
    const runs = [entry(FIRST, '5', 33, { measures: { stepTimeouts: 1 } }), entry(FIRST, '5', seconds, { sample })];
    expect([...contendersFrom(runs)[0].timings.values()]).toMatchObject([shown]);
  });

  test('an estimate supplies the time of a whole run that failed, and the failure still counts', () => {
    const runs = [entry(FIRST, '5', 8, { sample }), entry(FIRST, '11', 'failed'), entry(FIRST, '11', 4, { sample })];
    expect(effectOf(runs)).toMatchObject({ time: { value: near(0.5) }, failures: [1, 0] });
  });

  test('their agreement is given, overall and by size', () => {
    const networks = [...NETWORKS, ...networksOf([300], [50]).slice(0, 1)];
    const runs = [10.5, 9, 13, 10.2].flatMap((estimate, i) => [
      entry(networks[i], '5', 10),
      entry(networks[i], '5', estimate, { sample }),
    ]);
    expect(agreementsOf(contendersFrom(runs))).toMatchObject([
      { networks: 4, medianError: near(0.075), largestError: near(0.3), intervals: 4, covered: 3 },
      { users: 100, medianError: near(0.1), bias: { n: 3, value: near(Math.cbrt(1.05 * 0.9 * 1.3)) } },
      { users: 300, medianError: near(0.02) },
    ]);
  });
});

test("shuffled repeats give the solver's variability beside the machine's noise, and are no second solver", () => {
  const repeats = (variant, times, shuffle) =>
    times.map((seconds, i) =>
      entry(FIRST, variant, seconds, {
        repeat: i + 1,
        shuffle,
        measures: { simplexIterations: shuffle ? seconds : 100 },
      }),
    );
  const runs = ['5', '11'].flatMap((variant) => [
    ...repeats(variant, [97, 100, 103]),
    ...repeats(variant, [95, 100, 105], true),
  ]);
  expect(spreadsOf(contendersFrom(runs))).toMatchObject([
    { shuffled: false, time: near(3), simplexIterations: 0, luck: undefined },
    { shuffled: true, time: near(5), simplexIterations: near(5), noise: near(3), luck: near(4) },
  ]);
  expect(findingsOf(resultsOf(runs), 'process').rankings.map(({ baseline }) => baseline.series.name)).toEqual(['cbc']);
});
