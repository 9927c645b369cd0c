import { describe, expect, test } from 'vitest';
import { cellsOf } from '../../src/analysis/cells.js';
import { judgeClaims } from '../../src/analysis/verdicts.js';
import { effectsOf, findingOf } from '../../src/analysis/effects.js';
import { gridsOf } from '../../src/report/grids.js';
import { paperCells } from '../../src/analysis/paper.js';
import { rank, summarise } from '../../src/analysis/ranking.js';
import {
  commonExponent,
  meanRatio,
  performanceProfiles,
  shiftedGeometricMean,
  variation,
} from '../../src/analysis/statistics.js';

/** Runs on one community, from each variant's seconds or statuses. */
function entries(name, variants, more) {
  const community = { name, hash: name, users: 1, torrents: 1, edges: 10 };
  return Object.entries(variants).flatMap(([variant, outcomes]) =>
    [outcomes].flat().map((outcome) => ({
      ...{ community, variant, solver: 'cbc', objective: 'paper', flows: 'edges', format: 'mps', guard: true, ...more },
      status: typeof outcome === 'number' ? 'solved' : outcome,
      result: {
        measures: {
          processSeconds: Number(outcome) || 600,
          solverSeconds: outcome / 2,
          guardSeconds: 1000,
          stepTimeouts: 0,
        },
      },
    })),
  );
}

describe('on figures that can be worked out by hand', () => {
  test('the basic statistics', () => {
    expect([variation([8, 10, 12]), variation([8])]).toEqual([20, undefined]);
    expect(shiftedGeometricMean([1, 7], 1)).toBeCloseTo(3, 12);
    // The logarithms are 0, 1 and 2 times ln 2, so the standard error is ln 2 / √3; t(0.975, 2) is 4.302653.
    const half = 2 ** (4.302653 / Math.sqrt(3));
    expect(meanRatio([1, 2, 4])).toEqual({
      n: 3,
      value: expect.closeTo(2, 12),
      low: expect.closeTo(2 / half, 4),
      high: expect.closeTo(2 * half, 4),
    });
    expect(
      commonExponent([
        [
          [1, 1],
          [2, 4],
        ],
        [
          [1, 5],
          [10, 500],
        ],
      ]).value,
    ).toBeCloseTo(2, 12);
    expect(
      performanceProfiles([
        [1, 6, Infinity],
        [2, 2, 5],
      ]),
    ).toEqual([
      [
        { factor: 1, share: 1 / 3 },
        { factor: 3, share: 2 / 3 },
      ],
      [
        { factor: 1, share: 2 / 3 },
        { factor: 2, share: 1 },
      ],
    ]);
  });

  test('a run that went wrong is shown and never averaged', () => {
    const runs = entries('a', { ref: [2, 4], 1: [1, 'timeout'], 2: 'wrong', 3: [5, 'missing'], 8: 'unsupported' });
    const shown = (clock) =>
      gridsOf(cellsOf(runs, clock), 'mean')[0].cells.map(({ text, best }) => (best ? `[${text}]` : text));
    expect(shown('process')).toEqual(['[3.00]', 'timeout 1/2', 'wrong', '5.00*', 'unsupported']);
    expect(shown('solver')[0]).toBe('[1.50]');
  });

  test("the best of the paper's variants is marked even when one of ours is faster", () => {
    const [{ cells }] = gridsOf(cellsOf(entries('a', { ref: 4, 'ref+basis': 2, 1: 3 }), 'process'), 'mean');
    expect(cells.map(({ best }) => best)).toEqual([undefined, 'of all', 'of the paper']);
  });

  test('one solver that needs a repair shows that solvers differ', () => {
    const on = (solver, repairs) =>
      entries('a', { ref: 1 }, { solver }).map((run) => ({
        ...run,
        result: { measures: { ...run.result.measures, mipCalls: 100, repairs } },
      }));
    const verdict = (repairs) =>
      judgeClaims(cellsOf([...on('cbc', 0), ...on('scip', repairs)], 'process')).at(-1).verdict;
    expect([verdict(0), verdict(1)]).toEqual(['does not hold', 'holds']);
  });

  test('runs under other settings are kept apart', () => {
    const runs = [...entries('a', { ref: 2 }), ...entries('a', { ref: 8 }, { guard: false, objective: 'fair' })];
    expect(cellsOf(runs, 'process').map(({ series, mean }) => [series, mean])).toEqual([
      ['cbc', 2],
      ['cbc (fair, no guard)', 8],
    ]);
  });

  test('a quick variant that fails somewhere does not win', () => {
    const runs = [
      ...entries('a', { ref: 1, 1: 0.1 }),
      ...entries('b', { ref: 7, 1: 'timeout' }),
      ...entries('c', { ref: 99 }),
    ];
    expect(rank(cellsOf(runs, 'process'))).toMatchObject({
      communities: ['a', 'b'],
      contenders: [
        { variant: 'ref', score: expect.closeTo(3, 12) },
        { variant: '1', solved: 1, score: undefined },
      ],
    });
  });

  test('effects use the linear forms of the pairs, each once', () => {
    const runs = [
      ...entries('a', { ref: 1, 1: 4, 2: 5, 3: 4, '8+mccormick': 1.25 }),
      ...entries('b', { ref: 2, 1: 8, 2: 4, 3: 5, '8+mccormick': 'failed' }),
    ];
    expect(
      effectsOf(cellsOf(runs, 'process')).map((effect) => [
        effect.switch,
        effect.ratios,
        effect.dropped,
        findingOf(effect),
      ]),
    ).toEqual([
      ['start', [1.25, 0.8], 0, 'no measurable effect'],
      ['product-start', [0.8, 2], 0, 'no measurable effect'],
      ['presolve', [0.25, 0.25, 0.25], 1, 'faster'],
    ]);
  });
});

describe("on the paper's run times", () => {
  test('the summary is its Figure 14', () => {
    const columns = summarise(paperCells());
    expect(columns.map(({ sizes }) => sizes.join())).toEqual(Array(6).fill('100-50,100-100,100-200,300-50,500-50'));
    const figure = {
      ref: [394.31, 60.95, 2481.61, 817.04, 203.15, 5349.53],
      3: [1592.43, 165.2, 15128.01, 1947.76, 375.94, 12222.58],
      8: [399.35, 56.07, 2010.8, 768.83, 162.93, 5382.91],
      11: [446.61, 54.56, 2365.85, 801.81, 162.48, 5289.54],
    };
    const order = ['Gurobi', 'MOSEK'].flatMap((solver) =>
      ['overdemand', 'balanced', 'oversupply'].map((kind) =>
        columns.find((column) => column.series === solver && column.kind === kind),
      ),
    );
    // The paper rounds both its means and their means to hundredths.
    for (const [variant, row] of Object.entries(figure))
      row.forEach((printed, i) => expect(Math.abs(order[i].means.get(variant) - printed)).toBeLessThan(0.01));
  });

  test('its claims hold for Gurobi, and fail when its times are turned upside down', () => {
    const verdicts = (cells) =>
      judgeClaims(cells.filter(({ series }) => series === 'Gurobi')).map(({ verdict }) => verdict);
    expect(verdicts(paperCells())).toEqual([...Array(8).fill('holds'), 'too little data']);
    expect(verdicts(paperCells().map((cell) => ({ ...cell, mean: cell.mean && 1 / cell.mean }))).slice(0, 4)).toEqual(
      Array(4).fill('does not hold'),
    );
    expect(verdicts([])).toEqual(Array(9).fill('too little data'));
  });
});
