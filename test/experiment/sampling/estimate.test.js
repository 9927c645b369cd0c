import fc from 'fast-check';
import { expect, test } from 'vitest';
import { intervalOf, totalOf } from '../../../src/experiment/sampling/estimate.js';
import { draw, strataOf } from '../../../src/experiment/sampling/strata.js';
import { sum } from '../../../src/support/arrays.js';
import { seededRandom } from '../../../src/support/random.js';

const uniform = (random) => random.integer(1, 2 ** 30) / (2 ** 30 + 1);
const normal = (random) => Math.sqrt(-2 * Math.log(uniform(random))) * Math.cos(2 * Math.PI * uniform(random));

test('a sample stands for every iteration once, and a larger one holds the smaller', () => {
  const keys = fc.uniqueArray(fc.nat(), { minLength: 1, maxLength: 120, size: 'max' });
  const holds = (own, size) => {
    const candidates = own.map((randomKey, position) => ({ randomKey, position }));
    const [small, large] = [size, size + 1].map((n) => draw(candidates, strataOf(own.length, n)));
    expect([small.length, sum(small.map(({ weight }) => weight))]).toEqual([Math.min(size, own.length), own.length]);
    expect(large.map(({ item }) => item)).toEqual(expect.arrayContaining(small.map(({ item }) => item)));
  };
  fc.assert(fc.property(keys, fc.integer({ min: 1, max: 20 }), holds), { seed: 1 });
});

/**
 * Samples simulated runs of 64 iterations, whose calls scatter and get cheaper by the share `fall`. The share `shared` of
 * the variance is common to an iteration's two steps, and the share `spikes` of the MIPs take four times as long.
 */
function simulate({ size, scatter, fall, drift, shared = 0, spikes = 0 }) {
  const random = seededRandom(7);
  const trials = Array.from({ length: 1000 }, () => {
    const candidates = Array.from({ length: 64 }, (_, position) => {
      const common = Math.sqrt(shared) * normal(random);
      const noise = () => Math.exp(scatter * (common + Math.sqrt(1 - shared) * normal(random)));
      const time = (cost) => cost * (1 - (fall * position) / 64) * noise();
      return { position, randomKey: uniform(random), level: time(1), select: time(uniform(random) < spikes ? 8 : 2) };
    });
    const calls = ['level', 'select'].flatMap((series) =>
      draw(candidates, strataOf(64, size)).map(({ item, weight }) => ({ series, weight, value: item[series] })),
    );
    const whole = sum(candidates.map(({ level, select }) => level + select)) * Math.exp(drift * normal(random));
    const [low, high] = intervalOf(calls, drift);
    return { ratio: totalOf(calls) / whole, covered: Number(low <= whole && whole <= high) };
  });
  return Object.fromEntries(['ratio', 'covered'].map((key) => [key, sum(trials.map((each) => each[key])) / 1000]));
}

test.for([
  { size: 2, scatter: 0.3, fall: 0.3, drift: 0.08, shared: 0.25 },
  { size: 4, scatter: 0.25, fall: 0, drift: 0, shared: 0.5 },
  { size: 4, scatter: 0.35, fall: 0.4, drift: 0, shared: 0.25 },
  { size: 8, scatter: 0.3, fall: 0.4, drift: 0 },
  { size: 16, scatter: 0.4, fall: 0, drift: 0 },
  { size: 64, scatter: 0.2, fall: 0, drift: 0.08 },
])('estimates have no bias, and intervals cover at about 95%: %o', (kind) => {
  const { ratio, covered } = simulate(kind);
  expect(Math.abs(ratio - 1)).toBeLessThan(0.015);
  expect(covered).toBeGreaterThan(0.93);
  expect(covered).toBeLessThan(0.99);
});

test('rare expensive calls, which most samples miss, still leave an interval over 90%', () => {
  expect(simulate({ size: 4, scatter: 0.15, fall: 0.4, drift: 0, spikes: 0.05 }).covered).toBeGreaterThan(0.9);
});
