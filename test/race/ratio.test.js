import { expect, test } from 'vitest';
import { isSettled } from '../../src/race/compare.js';
import { ratioOf, sequentialRatio, verdictOf } from '../../src/race/ratio.js';
import { seededRandom } from '../../src/support/random.js';

const lap = (...calls) => ({
  calls: calls.map(([weight, cpuSeconds]) => ({ weight, cpuSeconds, seconds: { process: 100 } })),
});

/** Races that look after every round. The noise is the standard deviation of a logarithm. */
function simulate({ truth = 1, call = 0.1, iteration = 0, community = 0, races = 200, most = 40 }) {
  const random = seededRandom(7);
  const uniform = () => random.integer(1, 2 ** 30) / 2 ** 30;
  const noise = (size) => Math.exp(size * Math.sqrt(-2 * Math.log(uniform())) * Math.cos(2 * Math.PI * uniform()));
  return Array.from({ length: races }, () => {
    const rounds = [];
    for (;;) {
      const effect = truth * noise(community);
      const calls = [1, 1, 30, 30, 30, 10, 10, 10].map((weight) => [weight, noise(0.5)]);
      const side = (factor) =>
        lap(...calls.map(([weight, time]) => [weight, time * factor * noise(call) * noise(iteration / Math.SQRT2)]));
      rounds.push([side(1), side(effect)]);
      const ratio = ratioOf(rounds);
      if (isSettled(ratio) || rounds.length === most) return { ...ratio, verdict: verdictOf(ratio) };
    }
  });
}

const shareOf = (races, ...verdicts) => races.filter(({ verdict }) => verdicts.includes(verdict)).length / races.length;

test.for([
  { call: 0.1 },
  { call: 0.18 },
  { iteration: 0.54 },
  { iteration: 0.31, community: 0.3 },
  { call: 0.02, community: 0.5 },
])('equal sides are called different in at most 5% of races: %o', (noise) => {
  expect(shareOf(simulate(noise), 'faster', 'slower')).toBeLessThanOrEqual(0.05);
});

test('a solver ties with itself, and 30% is found within 30 communities', () => {
  expect(shareOf(simulate({ races: 100, most: 30 }), 'tie')).toBeGreaterThan(0.9);
  const races = simulate({ truth: 1.3, iteration: 0.31, community: 0.15, races: 100, most: 30 });
  expect(shareOf(races, 'slower')).toBeGreaterThan(0.9);
  expect(shareOf(races, 'faster', 'tie')).toBe(0);
});

test("the interval ends where the t-test's martingale reaches 20", () => {
  const logs = [0.1, 0.4, -0.2, 0.3, 0.25, 0.05];
  const { low, high } = sequentialRatio(logs);
  for (const end of [low, high]) {
    const shifted = logs.map((log) => log - Math.log(end));
    const [sum, squares] = [1, 2].map((power) => shifted.reduce((total, x) => total + x ** power, 0));
    expect(Math.sqrt(0.1 / 6.1) * ((6.1 * squares) / (6.1 * squares - sum ** 2)) ** 3).toBeCloseTo(20);
  }
});

test('calls count as a run has them, and many calls of two communities give no interval', () => {
  const many = (seconds) => lap([1, 10], ...Array(50).fill([2, seconds]));
  expect(ratioOf(Array(2).fill([many(0.1), many(0.3)]))).toEqual({ ratio: expect.closeTo(2), low: 0, high: Infinity });
});

test('a capped side cannot win or tie, but can lose', () => {
  const verdict = (seconds) => verdictOf(ratioOf(Array(9).fill([lap([1, 1]), { ...lap([1, seconds]), capped: true }])));
  expect([0.5, 1, 2].map(verdict)).toEqual(['undecided', 'undecided', 'slower']);
});

test('one stopped call does not keep a race open, and stopped calls alone are no tie', () => {
  const [done, stopped] = [lap([1, 1]), { ...lap([1, 1]), capped: true }];
  const rounds = [[stopped, stopped], [done, stopped], ...Array(12).fill([done, done])];
  expect(verdictOf(ratioOf(rounds))).toBe('tie');
  expect(verdictOf(ratioOf(Array(12).fill([stopped, stopped])))).toBe('undecided');
});

test('a race with a largest ratio goes on until that is decided too', () => {
  const slower = { ratio: 2, low: 1.1, high: 3.6 };
  expect([undefined, 1.05, 1.5, 4].map((most) => isSettled(slower, most))).toEqual([true, true, false, true]);
});
