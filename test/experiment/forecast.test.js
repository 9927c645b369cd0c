import { expect, test } from 'vitest';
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

test('results correct the forecast for communities of a like size only', async () => {
  const { file } = writeExperiment({ communities: [20, 200, 300].map(network), variants: ['3'], sample: 1 });
  const levels = workOf((await planExperiment(file)).plan).filter(({ call }) => call.step === 'level');
  const [tiny, seen, larger] = levels;
  const bySize = forecaster([]);
  const result = { ...infoOf(seen), call: seen.call, status: 'solved', measures: { peakBytes: 1e8 } };
  const corrected = forecaster([{ ...result, wallSeconds: 5 * bySize(seen).seconds }]);
  expect(corrected(larger)).toMatchObject({ seconds: expect.closeTo(5 * bySize(larger).seconds), basis: 'results' });
  expect(corrected(tiny)).toEqual(bySize(tiny));
});

test('--dry-run prints the forecast, and says when it rests on sizes alone', async () => {
  const { stdout } = await cli(['batch', writeExperiment({ variants: ['3'] }).file, '--dry-run', '--jobs', '1']);
  expect(stdout).toMatch(/^Forecast: about .* with 1 job .*From sizes alone/m);
});
