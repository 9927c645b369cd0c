import { describe, expect, test } from 'vitest';
import { cellsOf } from '../../src/analysis/cells.js';
import { effectsOf } from '../../src/analysis/effects.js';
import { findingsOf } from '../../src/analysis/findings.js';
import { mergeResults } from '../../src/analysis/merge.js';
import { placeRuns } from '../../src/analysis/series.js';
import { headlineOf } from '../../src/report/headline.js';
import { entry, HOST, networksOf, resultsOf } from '../support/simulate.js';

const NETWORKS = networksOf([100], [50]);
const [FIRST] = NETWORKS;
const LATER = { finished: '2026-02-01T00:00:00Z' };
const OTHER_HOST = { ...HOST, name: 'node2', cpu: 'Another CPU' };

const merged = (...folders) => findingsOf(mergeResults(folders.map((entries) => resultsOf(entries))), 'process');
const onAll = (variant, seconds, more) => NETWORKS.map((network) => entry(network, variant, seconds, more));
const cautionOf = (findings) => headlineOf(findings).find(({ label }) => label === 'Take care')?.sentences[0];

describe('a run counts once', () => {
  test('when a folder is given twice, or two overlap', () => {
    const [without, within] = [onAll('5', 10), onAll('11', 4)];
    const findings = merged([...without, ...within], within, within);
    expect(findings.tally.states).toMatchObject({ total: 6, solved: 6 });
    expect(findings.cells.map(({ runs }) => runs.length)).toEqual(Array(6).fill(1));
    expect(cautionOf(findings)).toMatch(/^6 results .* not counted again/);
  });

  test.for([
    ['a result over none', entry(FIRST, '5', 'missing'), entry(FIRST, '5', 10)],
    ['a longer limit', entry(FIRST, '5', 'timeout', { timeLimit: 1 }), entry(FIRST, '5', 10, { timeLimit: 99 })],
    ['the later, not the luckier', entry(FIRST, '5', 3), entry(FIRST, '5', 10, LATER)],
    [
      'the larger sample',
      entry(FIRST, '5', 3, { sample: { size: 2 }, ...LATER }),
      entry(FIRST, '5', 10, { sample: { size: 8 } }),
    ],
  ])('%s stands, in either order', ([, loser, winner]) => {
    for (const { cells } of [merged([loser], [winner]), merged([winner], [loser])])
      expect(cells).toMatchObject([{ mean: 10, variation: undefined }]);
  });

  test('but a wrong answer is not hidden by a right one', () => {
    const { cells, tally } = merged([entry(FIRST, '5', 'wrong')], [entry(FIRST, '5', 10, LATER)]);
    expect([cells[0].status, cells[0].mean, tally.states.wrong]).toEqual(['wrong', undefined, 1]);
  });
});

describe('results are not pooled or paired across', () => {
  test.for([
    ['solver versions', { solverVersion: '2.0' }, 'cbc (2.0)'],
    ['methods', { method: 1 }, 'cbc (method 1)'],
    ['tolerances', { tau: 0.5 }, 'cbc (tau=0.5)'],
    ['solver options', { measures: { mipOptions: { gap: 1 } } }, 'cbc (MIP gap=1)'],
    ['machines or job counts', { host: OTHER_HOST, ...LATER }, 'cbc (machine B)'],
    ['machines or job counts', { jobs: 2 }, 'cbc (2 jobs)'],
    [undefined, { solverOptions: { cuts: 'off' } }, 'cbc (cuts=off)'],
    [undefined, { guard: false }, 'cbc (no guard)'],
    [undefined, { objective: 'strict' }, 'cbc (strict)'],
    [undefined, { format: 'lp' }, 'cbc (lp)'],
  ])('%s: %j', ([difference, more, series]) => {
    const apart = merged(onAll('5', 10), onAll('11', 4, more));
    expect(apart.effects).toEqual([]);
    expect(apart.coverage.map((own) => own.series)).toContain(series);
    if (difference) expect(cautionOf(apart)).toContain(`different ${difference}`);

    const repeats = merged(onAll('5', 10), onAll('5', 4, { ...more, repeat: 2 }));
    expect(repeats.cells.map(({ mean }) => mean).sort((a, b) => a - b)).toEqual([4, 4, 4, 10, 10, 10]);
  });

  test('two texts of one switch', () => {
    const own = (hash) => ({
      ownSwitches: [
        {
          ...{ name: 'mine', description: '', needs: [], excludes: [], asks: [], linear: false, usesMinRate: false },
          ...{ hooks: ['select'], steps: ['select'], lacksAmpl: [], hash },
        },
      ],
      key: hash,
    });
    const runs = [entry(FIRST, '3', 10), entry(FIRST, '3+mine', 5, own('aaa')), entry(FIRST, '3+mine', 20, own('bbb'))];
    const effects = effectsOf(cellsOf(placeRuns(runs).runs, 'process'));
    expect(effects.map((effect) => [effect.switch.name, effect.time.value])).toEqual([
      ['mine@aaa', 0.5],
      ['mine@bbb', 2],
    ]);
  });
});

test('nodes of one kind are one machine', () => {
  const { effects, differences } = merged(onAll('5', 10), onAll('11', 4, { host: { ...HOST, name: 'node2' } }));
  expect([effects[0].time.value, differences]).toEqual([expect.closeTo(0.4, 9), []]);
});

test('networks may be on different machines, if each has its variants on one, and the report says so', () => {
  const on = (network, unit, more) => [entry(network, '5', 10 * unit, more), entry(network, '11', 4 * unit, more)];
  const findings = merged(on(NETWORKS[0], 1), on(NETWORKS[1], 1), on(NETWORKS[2], 9, { host: OTHER_HOST, ...LATER }));
  expect(findings.effects).toMatchObject([
    { series: 'cbc (machine A or machine B)', time: { n: 3, value: expect.closeTo(0.4, 9) } },
  ]);
  // The kinds are on different machines, so their times say nothing of the kinds.
  expect(findings.claims[0].solvers).toEqual([]);
  expect(cautionOf(findings)).toContain('different machines');
});
