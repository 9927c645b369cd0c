import { describe, expect, test } from 'vitest';
import { agreementsOf } from '../../src/analysis/agreement.js';
import { effectsOf } from '../../src/analysis/effects.js';
import { findingsOf } from '../../src/analysis/findings.js';
import { spreadsOf } from '../../src/analysis/spread.js';
import { cellsFrom, entry, networksOf, resultsOf, simulate } from '../support/simulate.js';

const NETWORKS = networksOf([100], [50]);
const [FIRST] = NETWORKS;
const near = (value) => expect.closeTo(value, 6);
const effectOf = (entries, name = 'presolve') =>
  effectsOf(cellsFrom(entries)).find((effect) => effect.switch.name === name);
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
  const { networks } = effectOf(all.filter(({ community, variant }) => community !== FIRST || variant !== '10'));
  expect(networks.map(({ log }) => Math.exp(log))).toEqual(Array(3).fill(near(0.25)));
});

test('a call that several pairs share is one observation of its step', () => {
  // Step 4 is one call for 4, 7 and 8, and another for 5, 6 and 9. Variants 10 and 11 are given their own.
  const runs = simulate([FIRST], ['4', '5', '6', '7', '8', '9', '10', '11'], ({ variant, has }) => {
    const isOwn = Number(variant) >= 10;
    const calls = [{ key: `${has('bound')} ${isOwn}`, step: 'level' }];
    const level = !has('bound') ? 1 : isOwn ? 8 : 2;
    return [100, { sample: { ...sample, calls }, measures: { steps: { level: [level, level] } } }];
  });
  expect(effectOf(runs, 'bound').step.value).toBeCloseTo(4, 9);
  expect(findingsOf(resultsOf(runs), 'process').tally.sampledCalls).toBe(4);
});

test('an effect is given in time, in the step that it touches, in simplex iterations and in nodes', () => {
  const measures = (select, simplexIterations, nodes) => ({
    measures: { steps: { level: [2, 1], select: [select, 1] }, simplexIterations, nodes },
  });
  const runs = [entry(FIRST, '5', 10, measures(8, 999, 49)), entry(FIRST, '11', 4, measures(2, 299, 0))];
  const ratios = { time: 0.4, step: 0.25, simplexIterations: 0.3, nodes: 0.02 };
  const expected = Object.fromEntries(Object.entries(ratios).map(([key, value]) => [key, { value: near(value) }]));
  expect(effectOf(runs)).toMatchObject({ ...expected, pairs: [{ name: '11 : 5', ...expected }] });
});

describe('a time that is not the whole truth', () => {
  const withFirst = (outcome, more) => [
    ...simulate(NETWORKS.slice(1), ['5', '11'], ({ has }) => (has('presolve') ? 4 : 10)),
    entry(FIRST, '5', 10),
    entry(FIRST, '11', outcome, more),
  ];

  test.for([
    ['a solver that failed in step 6', 1, { measures: { solverFailures: 1 } }, 'step 6 failed', 0],
    ['a wrong answer', 1, { status: 'wrong' }, 'wrong', 0],
    ['a step at its limit', 1, { measures: { stepTimeouts: 1 } }, 'bound', 1],
    ['a sampled call at its limit', 1, { sample: { ...sample, lowerBound: true } }, 'bound', 1],
    ['a run at its limit', 1, { status: 'timeout' }, 'timeout', 1],
  ])('is in no ratio and wins nothing: %s', ([, seconds, more, status, bounds]) => {
    const { effects, cells, troubles, summary } = findingsOf(resultsOf(withFirst(seconds, more)), 'process');
    expect(effects[0]).toMatchObject({ time: { n: 2, value: near(0.4) }, dropped: 1 - bounds });
    expect(effects[0].bounds).toMatchObject(Array(bounds).fill({ side: 'at least', log: near(Math.log(0.1)) }));
    expect(cells.filter(({ mean }) => !mean).map((cell) => cell.status)).toEqual([status]);
    expect([troubles.length, summary[0].means]).toEqual([1, []]);
  });

  test('and a switch is not faster by leaving out the runs that it made too slow', () => {
    const networks = networksOf([100, 300], [50]);
    const seconds = ({ network, has }) =>
      !has('presolve') ? 10 : network.users === 100 ? 5 : [600, { status: 'timeout' }];
    expect(
      effectOf(
        simulate(
          networks.filter(({ users }) => users === 100),
          ['5', '11'],
          seconds,
        ),
      ).finding,
    ).toBe('faster');
    expect(effectOf(simulate(networks, ['5', '11'], seconds)).finding).toBe('too little data');
  });
});

describe('where a run was both measured and estimated', () => {
  test('the measurement stands, but an estimate is compared with an estimate', () => {
    const runs = [entry(FIRST, '5', 10), entry(FIRST, '5', 8, { sample }), entry(FIRST, '11', 4, { sample })];
    expect(cellsFrom(runs)[0]).toMatchObject({ mean: 10, estimated: false });
    expect(effectOf(runs).time).toMatchObject({ value: near(0.5), estimated: true });
    expect(effectOf([...runs, entry(FIRST, '11', 3)]).time).toMatchObject({ value: near(0.3), estimated: false });
  });

  test('their agreement is given, overall and by size', () => {
    const networks = [...NETWORKS, ...networksOf([300], [50]).slice(0, 1)];
    const runs = [10.5, 9, 13, 10.2].flatMap((estimate, i) => [
      entry(networks[i], '5', 10),
      entry(networks[i], '5', estimate, { sample }),
    ]);
    expect(agreementsOf(cellsFrom(runs))).toMatchObject([
      { networks: 4, medianError: near(0.075), largestError: near(0.3), intervals: 4, covered: 3 },
      { users: 100, medianError: near(0.1), bias: { n: 3, value: near(Math.cbrt(1.05 * 0.9 * 1.3)) } },
      { users: 300, medianError: near(0.02) },
    ]);
  });
});

test("shuffled repeats give the solver's luck beside the machine's noise, and are no second solver", () => {
  const repeats = (variant, times, shuffle) =>
    times.map((seconds, i) =>
      entry(FIRST, variant, seconds, {
        ...{ repeat: i + 1, shuffle, measures: { simplexIterations: shuffle ? seconds : 100 } },
      }),
    );
  const runs = ['5', '11'].flatMap((variant) => [
    ...repeats(variant, [97, 100, 103]),
    ...repeats(variant, [95, 100, 105], true),
  ]);
  expect(spreadsOf(cellsFrom(runs))).toMatchObject([
    { shuffled: false, time: near(3), simplexIterations: 0, luck: undefined },
    { shuffled: true, time: near(5), simplexIterations: near(5), noise: near(3), luck: near(4) },
  ]);
  expect(findingsOf(resultsOf(runs), 'process').effects.map(({ series }) => series)).toEqual(['cbc']);
});
