import { expect, test } from 'vitest';
import { SHAPES } from '../../bench/shapes.js';
import { exact } from '../../src/index.js';
import { errorOf } from '../support/cases.js';
import { chainOfLps } from '../support/lp-chain.js';

test('gives each of 3,000 seeders in a chain its own level', () => {
  const { allocation, bottlenecks } = exact(SHAPES.chain(3000));
  expect(bottlenecks).toBe(3000);
  expect(allocation.map(({ rate }) => rate)).toEqual(allocation.map((_, s) => 50 + (s >> 1)));
});

test.for(['uneven chain', 'hidden chain', 'shared path', 'long path', 'ladder', 'grid', 'comb'])(
  'agrees with a chain of LPs on the shape %s',
  async (shape) => {
    const community = SHAPES[shape](8, 1);
    const ours = exact(community, { objective: 'paper' });
    const chain = await chainOfLps(community, 1e-9);
    expect(ours.throughput / chain.throughput).toBeCloseTo(1, 8);
    expect(errorOf(community, ours.allocation, chain.allocation)).toBeLessThan(0.01);
  },
);
