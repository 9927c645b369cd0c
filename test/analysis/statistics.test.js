import { describe, expect, test } from 'vitest';
import { judgeClaims } from '../../src/analysis/claims/index.js';
import { binomialTail, columnsAgree, fitPowerLaw, shareOf } from '../../src/analysis/inference.js';
import { paperContenders } from '../../src/analysis/paper.js';
import { meanTimes } from '../../src/analysis/ranking.js';
import { meanRatio, performanceProfiles, variation } from '../../src/analysis/statistics.js';
import { paperEntries, contendersFrom } from '../support/simulate.js';

const observed = (value) => ({ log: Math.log(value), estimated: false });

describe('on figures that can be worked out by hand', () => {
  test('means and their intervals', () => {
    expect([variation([8, 10, 12]), variation([8])]).toEqual([20, undefined]);
    // The logarithms are 0, 1 and 2 times ln 2, so the standard error is ln 2 / √3; t(0.975, 2) is 4.302653.
    const half = 2 ** (4.302653 / Math.sqrt(3));
    expect(meanRatio([1, 2, 4].map(observed))).toEqual({
      ...{ n: 3, value: expect.closeTo(2, 12), estimated: false },
      ...{ low: expect.closeTo(2 / half, 4), high: expect.closeTo(2 * half, 4) },
    });
    expect(meanRatio([1, 4].map(observed))).toEqual({ n: 2, value: 2, estimated: false });
  });

  test('seeds of one size count once, unless there are too few sizes for an interval', () => {
    const seeds = (recipe, ...values) =>
      values.map((value) => ({ ...observed(value), network: { kind: 'balanced', recipe } }));
    const sizes = [...seeds('100-50', 0.5, 1, 2), ...seeds('100-100', 2), ...seeds('100-200', 4)];
    expect(meanRatio(sizes)).toEqual({ ...meanRatio([1, 2, 4].map(observed)), n: 5 });
    expect(meanRatio(seeds('100-50', 1, 2, 4))).toEqual(meanRatio([1, 2, 4].map(observed)));
  });

  test('a bound moves a mean to its side, and with too few other values the mean is a bound', () => {
    const atLeast = (value) => ({ ...observed(value), bound: 'at least' });
    const exact = [1, 2, 4].map(observed);
    expect(meanRatio([...exact, atLeast(1e-3)]).value).toBeCloseTo(2, 6);
    expect(meanRatio([...exact, atLeast(32)]).value).toBeGreaterThan(meanRatio([...exact, observed(32)]).value);
    const bound = meanRatio([observed(1), atLeast(2), atLeast(4)]);
    expect(bound).toEqual({
      n: 3,
      value: expect.closeTo(2, 9),
      low: meanRatio(exact).low,
      bound: 'at least',
      estimated: false,
    });
  });

  test('an exponent is fitted within each group, and needs different sizes', () => {
    const squares = (unit, sizes) => sizes.map((edges) => ({ network: { edges }, ...observed(unit * edges ** 2) }));
    const { exponent, offset } = fitPowerLaw([squares(1, [1, 2, 4]), squares(5, [10, 100])]);
    expect([exponent.value, Math.exp(offset(1, 0).value)]).toEqual([expect.closeTo(2, 9), expect.closeTo(5, 9)]);
    expect(fitPowerLaw([squares(1, [100, 101, 102]), squares(5, [900, 910, 920])])).toBeUndefined();
  });

  test('tests and shares', () => {
    // Two columns are a paired t-test: differences 1, 2, 3 give t = 2√3, and with two degrees p = 1 - t / √(t² + 2).
    expect(columnsAgree([1, 2, 3].map((gap) => [10 * gap, 11 * gap]))).toBeCloseTo(1 - Math.sqrt(12 / 14), 6);
    expect(binomialTail(1, 6, 0.5)).toBeCloseTo(7 / 64, 9);
    expect(shareOf(0, 10)).toMatchObject({ value: 0, low: 0, high: expect.closeTo(1 - 0.025 ** 0.1, 6) });
  });

  test('performance profiles', () => {
    const profiles = performanceProfiles([
      [1, 6, Infinity],
      [2, 2, 5],
    ]);
    expect(profiles.map((steps) => steps.map(({ factor, share }) => `${factor}: ${3 * share}`))).toEqual([
      ['1: 1', '3: 2'],
      ['1: 2', '2: 3'],
    ]);
  });
});

describe("on the paper's run times", () => {
  test('the summary is its Figure 14', () => {
    const columns = meanTimes(contendersFrom(paperEntries()));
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
    const meanOf = ({ means }, name) => means.find(({ variant }) => variant === name).value;
    // The paper rounds both its means and their means to hundredths.
    for (const [variant, row] of Object.entries(figure))
      row.forEach((printed, i) => expect(Math.abs(meanOf(order[i], variant) - printed)).toBeLessThan(0.01));
  });

  test("Gurobi's times bear out the paper's main claims, and fail them when turned upside down", () => {
    const gurobi = paperContenders().filter(({ series }) => series.name === 'Gurobi');
    const verdicts = (contenders) => [0, 1, 3, 4].map((i) => judgeClaims(contenders)[i].verdict);
    expect(verdicts(gurobi)).toEqual(Array(4).fill('holds'));
    const upsideDown = gurobi.map((contender) => ({
      ...contender,
      timings: new Map(
        [...contender.timings].map(([network, own]) => [network, { ...own, seconds: own.seconds && 1 / own.seconds }]),
      ),
    }));
    expect(verdicts(upsideDown)).toEqual(Array(4).fill('does not hold'));
    expect(judgeClaims([]).map(({ verdict }) => verdict)).toEqual(Array(13).fill('too little data'));
  });
});
