// Which runs are pooled, which are compared, and which are kept apart.
import { parse } from 'csv-parse/sync';
import { describe, expect, test } from 'vitest';
import { findingsOf } from '../../src/analysis/findings.js';
import { comparisonsCsv, effectsCsv } from '../../src/report/comparisons-csv.js';
import { pointsOf } from '../../src/report/headline.js';
import { entry, HOST, networksOf, resultsOf } from '../support/simulate.js';

const NETWORKS = networksOf([100], [50]);
const [FIRST] = NETWORKS;
const LATER = { finished: '2026-02-01T00:00:00Z' };
const OTHER_HOST = { ...HOST, name: 'node2', cpu: 'Another CPU' };

const analysed = (...parts) => findingsOf(resultsOf(parts.flat()), 'process');
const onAll = (variant, seconds, more) => NETWORKS.map((network) => entry(network, variant, seconds, more));
const cautionOf = (findings) =>
  pointsOf(findings)
    .find(({ label }) => label === 'Take care')
    ?.sentences.join(' ');
const rowsOf = (findings, write = comparisonsCsv) => parse(write(findings.comparisons), { columns: true });
const secondsIn = ({ contenders }) =>
  contenders.flatMap(({ timings }) => [...timings.values()].map(({ seconds }) => seconds));

const own = (hash, parameters) => ({
  ownSwitches: [
    {
      ...{ name: 'mine', description: '', needs: [], excludes: [], asks: [], linear: false, usesMinRate: false },
      ...{ hooks: ['select'], steps: ['select'], lacksAmpl: [], hash, parameters },
    },
  ],
});

describe('two settings that differ in one factor are compared', () => {
  test.for([
    ['solver', 'scip', 'cbc', { solver: 'scip', format: 'lp', solverVersion: '10' }],
    ['version', 'cbc@0.9', 'cbc', { solver: 'cbc@0.9', solverVersion: '0.9' }],
    ['version', 'cbc 2.0', 'cbc 1.0', { solverVersion: '2.0' }],
    ['version', 'cbc build b7', 'cbc', { solverBuild: 'b7' }],
    [
      'options',
      'solver=ipm',
      'default',
      { solverOptions: { solver: 'ipm' }, measures: { options: { solver: 'ipm' } } },
    ],
    ['numerics', 'paper', 'tight', { numerics: 'paper', measures: { mipOptions: { feastol: 1e-6 } } }],
    ['flows', 'swarms', 'edges', { flows: 'swarms' }],
    ['format', 'lp', 'mps', { format: 'lp' }],
    ['tau', '0.5', '0.001', { tau: 0.5 }],
    ['epsilon', '0.01', '1e-9', { epsilon: 0.01 }],
  ])('%s: %s against %s', ([factor, ours, theirs, more]) => {
    const [row, ...rest] = rowsOf(analysed(onAll('3', 10), onAll('3', 4, more)));
    const ratios = { [`${ours}/${theirs}`]: '0.4', [`${theirs}/${ours}`]: '2.5' };
    const ratio = ratios[`${row.this}/${row.other}`] ?? `${row.this}/${row.other}`;
    expect([row, rest]).toMatchObject([{ factor, variant: '3', networks: '3', ratio, low: ratio, high: ratio }, []]);
  });

  test("a switch's parameter, also against its default", () => {
    const mine = own('aaa', { k: 2, m: 1 });
    const findings = analysed(
      onAll('3', 10),
      onAll('3+mine', 8, mine),
      onAll('3+mine:k=4', 4, mine),
      onAll('3+mine:k=4:m=3', 1, mine),
    );
    expect(rowsOf(findings).map((row) => [row.factor, row.switch, row.this, row.other, row.ratio])).toEqual([
      ['k', 'mine', '4', '2', '0.5'],
      ['m', 'mine', '3', '1', '0.25'],
    ]);
    const effects = rowsOf(findings, effectsCsv).filter(({ pair }) => pair === 'all');
    expect(effects.map((row) => `${row.switch} ${row.time}`)).toEqual(['mine 0.8', 'mine:k=4 0.4', 'mine:k=4:m=3 0.1']);
  });

  test('a parameter does not pass for the factor whose name it has', () => {
    const mine = own('aaa', { method: 1 });
    const findings = analysed(onAll('3+mine', 8, mine), onAll('3+mine:method=2', 4, mine));
    expect([rowsOf(findings), rowsOf(findings, effectsCsv)]).toMatchObject([[{ factor: 'parameter method' }], []]);
  });

  test('a solver with an extra option is compared with itself, and not with another solver', () => {
    const findings = analysed(
      onAll('3', 10),
      onAll('3', 5, { solver: 'highs' }),
      onAll('3', 4, { solver: 'highs', solverOptions: { a: 1 } }),
    );
    expect(rowsOf(findings).map((row) => [row.factor, row.this, row.other])).toEqual([
      ['solver', 'cbc', 'highs'],
      ['options', 'a=1', 'default'],
    ]);
  });

  test('a complete start apart from a partial one, and dual against ref on the same flows', () => {
    const times = Object.entries({ 1: 11, 2: 15, 3: 10, ref: 50, dual: 1 });
    const findings = analysed(
      ...times.map(([variant, seconds]) => onAll(variant, seconds)),
      onAll('ref', 5, { flows: 'swarms' }),
    );
    expect(rowsOf(findings, effectsCsv).map((row) => `${row.switch}, ${row.pair}: ${row.time}`)).toEqual(
      expect.arrayContaining([
        'complete start, 1 : 3: 1.1',
        'partial start, 2 : 3: 1.5',
        'dual, dual : ref (swarms): 0.2',
      ]),
    );
  });
});

describe('a run that was made again counts once', () => {
  test.for([
    ['a result over none', entry(FIRST, '5', 'missing'), entry(FIRST, '5', 10)],
    ['a longer limit', entry(FIRST, '5', 'timeout', { timeLimit: 1 }), entry(FIRST, '5', 10, { timeLimit: 99 })],
    ['the later, not the luckier', entry(FIRST, '5', 3), entry(FIRST, '5', 10, LATER)],
    [
      'the larger sample',
      entry(FIRST, '5', 3, { sample: { size: 2 }, ...LATER }),
      entry(FIRST, '5', 10, { sample: { size: 8 } }),
    ],
  ])('%s, in either order', ([, loser, winner]) => {
    expect([analysed(loser, winner), analysed(winner, loser)].map(secondsIn)).toEqual([[10], [10]]);
  });

  test('but a wrong answer is not hidden by a right one', () =>
    expect(secondsIn(analysed(entry(FIRST, '5', 'wrong'), entry(FIRST, '5', 10, { ...LATER, repeat: 2 })))).toEqual([
      undefined,
    ]));
});

describe('results are not pooled, and no switch is measured, across', () => {
  test.for([
    ['cbc (2.0)', 'solver versions or builds', { solverVersion: '2.0' }],
    ['cbc (build b7)', 'solver versions or builds', { solverBuild: 'b7' }],
    ['cbc (method 1)', 'methods', { method: 1 }],
    ['cbc (tau=0.5)', 'tolerances', { tau: 0.5 }],
    ['cbc (MIP gap=1)', 'solver options', { measures: { mipOptions: { gap: 1 } } }],
    ['cbc (machine B)', 'machines or job counts', { host: OTHER_HOST, ...LATER }],
    ['cbc (2 jobs)', 'machines or job counts', { jobs: 2 }],
    ['cbc (cuts=off)', undefined, { solverOptions: { cuts: 'off' } }],
    ['cbc (paper numerics)', undefined, { numerics: 'paper' }],
    ['cbc (no guard)', undefined, { guard: false }],
    ['cbc (fair)', undefined, { objective: 'fair' }],
    ['cbc (lp)', undefined, { format: 'lp' }],
  ])('%s', ([series, difference, more]) => {
    const apart = analysed(onAll('5', 10), onAll('11', 4, more));
    expect(apart.comparisons).toEqual([]);
    expect(apart.contenders.map((contender) => contender.series.name)).toContain(series);
    if (difference) expect(cautionOf(apart)).toContain(`different ${difference}`);
    const repeats = analysed(onAll('5', 10), onAll('5', 4, { ...more, repeat: 2 }));
    expect(secondsIn(repeats).sort((a, b) => a - b)).toEqual([4, 4, 4, 10, 10, 10]);
  });

  test('nor are solvers compared across methods or machines', () => {
    for (const more of [{ method: 2 }, { host: OTHER_HOST, ...LATER }])
      expect(analysed(onAll('5', 10), onAll('5', 4, { solver: 'highs', ...more })).comparisons).toEqual([]);
  });

  test('two texts of one switch', () => {
    const { comparisons } = analysed(
      entry(FIRST, '3', 10),
      entry(FIRST, '3+mine', 5, own('aaa')),
      entry(FIRST, '3+mine', 20, own('bbb')),
    );
    expect(comparisons.map((effect) => `${effect.this} ${effect.time.value.toFixed(1)}`)).toEqual([
      'mine@aaa 0.5',
      'mine@bbb 2.0',
    ]);
  });
});

test('nodes of one kind are one machine', () => {
  const findings = analysed(onAll('5', 10), onAll('11', 4, { host: { ...HOST, name: 'node2' } }));
  expect([findings.comparisons[0].time.value, cautionOf(findings)]).toEqual([expect.closeTo(0.4, 9), undefined]);
});

test('networks may be on different machines, if each has its variants on one, and the report says so', () => {
  const on = (network, unit, more) => [entry(network, '5', 10 * unit, more), entry(network, '11', 4 * unit, more)];
  const findings = analysed(on(NETWORKS[0], 1), on(NETWORKS[1], 1), on(NETWORKS[2], 9, { host: OTHER_HOST, ...LATER }));
  expect(findings.comparisons).toMatchObject([{ time: { n: 3, value: expect.closeTo(0.4, 9) } }]);
  // The kinds are on different machines, so their times say nothing of the kinds.
  expect(findings.claims[0].solvers).toEqual([]);
  expect(cautionOf(findings)).toContain('different machines');
});
