import { describe, expect, test } from 'vitest';
import { fitCurves } from '../../scripts/fit-forecast.js';
import { curveOf, sizeOf, valueAt } from '../../src/experiment/curves.js';
import { forecaster } from '../../src/experiment/forecast.js';
import { infoOf } from '../../src/experiment/order.js';
import { planExperiment } from '../../src/experiment/plan.js';
import { workOf } from '../../src/experiment/work.js';
import { previewBatch } from '../../src/index.js';
import { writeExperiment } from '../support/batches.js';
import { cli } from '../support/tools.js';

const network = (users) => ({ kind: 'balanced', users, torrents: 10 });
const secondsOf = async (experiment) =>
  (await previewBatch(writeExperiment({ communities: [network(300)], variants: ['3'], ...experiment }).file)).forecast
    .seconds;

test('a forecast follows sizes, repeats, samples and limits', async () => {
  const whole = await secondsOf({});
  expect(await secondsOf({ communities: [network(100)] })).toBeLessThan(whole / 2);
  expect(await secondsOf({ repeats: 3 })).toBeCloseTo(3 * whole);
  expect(await secondsOf({ sample: 4 })).toBeLessThan(whole / 10);
  expect(await secondsOf({ timeLimit: 2 })).toBe(2);
  expect(await secondsOf({ sample: 4, stepTimeLimit: 0.01 })).toBeCloseTo(10 * 0.01);
  expect(await secondsOf({ variants: ['8'] })).toBe(0);
});

test('results correct the forecast for communities of a like size, on their own track', async () => {
  const { file } = writeExperiment({ communities: [20, 200, 300].map(network), variants: ['3'], sample: 1 });
  const levels = workOf((await planExperiment(file)).plan).filter(({ call }) => call.step === 'level');
  const [tiny, seen, larger] = levels;
  const bySize = forecaster([]);
  const result = { ...infoOf(seen), call: seen.call, status: 'solved', measures: { peakBytes: 1e8 } };
  const corrected = forecaster([{ ...result, wallSeconds: 5 * bySize(seen).seconds }]);
  expect(corrected(larger)).toMatchObject({ seconds: expect.closeTo(5 * bySize(larger).seconds), basis: 'results' });
  expect(corrected(tiny)).toEqual(bySize(tiny));
  const tuning = larger.info.tuning === 'stock' ? 'tuned' : 'stock';
  expect(corrected({ ...larger, hash: 'other', key: 'other-1', info: { ...larger.info, tuning } }).basis).toBe('sizes');
});

test('runs that reach their limit are counted, with the time that they need', async () => {
  const [small, large] = [await secondsOf({ communities: [network(20)] }), await secondsOf({})];
  const timeLimit = large / 2;
  const { file } = writeExperiment({ communities: [20, 300].map(network), variants: ['3'], repeats: 2, timeLimit });
  expect((await previewBatch(file)).forecast).toMatchObject({
    runs: 4,
    seconds: expect.closeTo(2 * (small + timeLimit)),
    timeouts: { runs: 2, calls: 0, seconds: expect.closeTo(large), neededSeconds: expect.closeTo(2 * large) },
  });
});

test('an earlier repeat outranks the sizes on whether a run times out', async () => {
  const { file } = writeExperiment({ communities: [20, 300].map(network), variants: ['3'], timeLimit: 5 });
  const [quick, slow] = workOf((await planExperiment(file)).plan);
  expect([quick, slow].map(forecaster([]))).toMatchObject([{ timesOut: false }, { timesOut: true }]);
  const forecast = forecaster([
    { ...infoOf(quick), status: 'timeout', wallSeconds: 6 },
    { ...infoOf(slow), status: 'solved', wallSeconds: 4 },
  ]);
  expect([quick, slow].map(forecast)).toMatchObject([
    { timesOut: true, seconds: 5, neededSeconds: 6 },
    { timesOut: false, seconds: 4 },
  ]);
});

test('--dry-run prints the totals and what they rest on, and --list each run', async () => {
  const experiment = { communities: [network(300)], variants: ['3', '8'], solvers: ['highs-wasm'], timeLimit: 2 };
  const { file } = writeExperiment({ ...experiment, tuning: 'stock' });
  const [totals, list] = await Promise.all(['--dry-run', '--list'].map((flag) => cli(['batch', file, flag])));
  for (const { stdout } of [totals, list]) {
    expect(stdout).toMatch(/^highs-wasm +stock +1 +0 +1 +2 s +\d+ MiB +sizes, as for stock highs$/m);
    expect(stdout).toMatch(/^Forecast: about 2 s with .*\nExpected to time out: 1 run, after 2 s.*\nFrom sizes alone/m);
    expect(stdout).toMatch(/unsupported.*bilinear/);
  }
  expect(totals.stdout).not.toContain('balanced');
  expect(list.stdout).toMatch(/^balanced-300-10-s1 +3 +highs-wasm +1 +run$/m);
});

describe('the fit', () => {
  const law = ({ edges, sessions }) => 0.05 + 1e-7 * edges ** 1.2 * sessions ** 0.5;
  const communityOf = (edges, sessions) => ({ hash: `${edges}`, edges, sessions, torrents: 50 });
  const sizes = [4e3, 8e3, 2e4, 3e4, 7e4, 1e5].map((edges, i) => communityOf(edges, i % 2 ? 300 : 1200));
  const callOn = (community, tuning, factor = 1, cpu = 'first') => ({
    ...{ community, solver: 'cbc', tuning, flows: 'edges', variant: '3', status: 'solved', host: { cpu } },
    call: { step: 'level', iteration: 1 },
    measures: { seconds: factor * law(community), peakBytes: 1e8 + 2000 * community.edges },
  });
  const stock = sizes.map((community) => callOn(community, undefined));
  const at = (curves, community, tuning, what = 'level') => {
    const run = callOn(community, tuning);
    const curve = curveOf(run, sizeOf(run), what, curves);
    return { ...curve, value: valueAt(curve, sizeOf(run)) };
  };
  const huge = communityOf(2.4e6, 1e4);

  test('finds a known law, and gives its error', () => {
    const curves = fitCurves(stock);
    expect(at(curves, huge, 'stock')).toMatchObject({ powers: [1.2, 0.5], mostColumns: 1e5, error: { worst: 1 } });
    expect(at(curves, huge, 'stock').value / law(huge)).toBeCloseTo(1);
    expect(at(curves, huge, 'stock', 'lp-bytes').value / 4.9e9).toBeCloseTo(1);
    const outlier = callOn(communityOf(1.5e4, 600), 'stock', 3);
    expect(at(fitCurves([...stock, outlier]), huge, 'stock').error.worst).toBeGreaterThan(2);
  });

  test('keeps a known curve where the results are too few, and scales it for the tuned track', () => {
    const wide = communityOf(9e4, 1000);
    const curves = fitCurves([callOn(wide, 'tuned', 0.5)], fitCurves(stock));
    expect(at(curves, huge, 'stock').value / law(huge)).toBeCloseTo(1);
    expect(at(curves, wide, 'tuned').value / law(wide)).toBeCloseTo(0.5);
  });

  test('takes a tuned track from one pair on a slower machine, and only for models as wide', () => {
    const wide = communityOf(9e4, 1000);
    const curves = fitCurves([...stock, callOn(wide, 'stock', 2, 'slow'), callOn(wide, 'tuned', 0.5, 'slow')]);
    expect(at(curves, wide, 'tuned').value / at(curves, wide, 'stock').value).toBeCloseTo(0.25);
    expect([huge, sizes[0]].map((community) => at(curves, community, 'tuned').tuning)).toEqual(['tuned', 'stock']);
  });
});
