import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { exact, readCommunity, verify } from '../../src/index.js';
import { errorOf, expectedOf, readCase } from '../support/cases.js';
import { communities, withUnlimited } from '../support/communities.js';
import { spreadCommunity } from '../support/spread.js';
import { root } from '../support/tools.js';

const OBJECTIVES = ['fair', 'paper'];
const changed = (allocation, place, change) =>
  allocation.map((entry, i) => (i === place ? { ...entry, rate: change(entry.rate) } : entry));

describe.for([
  ['huge-download.csv', { 'film bob': 900 }],
  ['huge-upload.csv', { 'film bob': 100, 'book dee': 300, 'iso fay': 1e12 }],
  ['wide-spread.json', { 't6 u5': 2 }],
  ['unlimited.csv', { 'film bob': 900 }],
  ['seeder-no-download.csv', { 'film bob': 900 }],
])('%s', ([file, rates]) => {
  test.for(OBJECTIVES)('has its rates under %s, and no others pass', async (objective) => {
    const community = await readCommunity(join(root, 'test', 'fixtures', 'field', file));
    const { allocation } = exact(community, { objective });
    const isRight = async (tried) => (await verify(community, tried, { objective })).right;
    expect(await isRight(allocation)).toBe(true);
    for (const [session, rate] of Object.entries(rates)) {
      const place = allocation.findIndex(({ torrent, user }) => `${torrent} ${user}` === session);
      expect(allocation[place].rate).toBe(rate);
      for (const factor of [0, 1 / 3, 0.75, 1.001])
        expect(await isRight(changed(allocation, place, () => factor * rate))).toBe(false);
    }
  });
});

const spreads = fc
  .record({ spread: fc.constantFrom(1e3, 1e6, 1e9, 1e12, 1e30), seed: fc.nat(1e6), round: fc.boolean() })
  .map(spreadCommunity);
const anyCapacities = fc.oneof(communities(), withUnlimited(communities()), fc.noBias(spreads));

test('a right answer with any one rate moved by 1% is rejected, whatever the capacities', async () => {
  const property = fc.asyncProperty(anyCapacities, fc.constantFrom(...OBJECTIVES), async (community, objective) => {
    const { allocation } = exact(community, { objective });
    expect((await verify(community, allocation, { objective })).right).toBe(true);
    const least = Math.min(...allocation.map(({ rate }) => rate || Infinity));
    for (const [place, { torrent, user, rate }] of allocation.entries()) {
      // A zero is moved by 1% of the smallest positive rate.
      const step = 0.01 * (rate || (least < Infinity ? least : 1));
      for (const by of [-step, step]) {
        const moved = changed(allocation, place, () => rate + by);
        const { right, wrongSessions, worst } = await verify(community, moved, { objective });
        expect([right, wrongSessions, worst[0].torrent, worst[0].user]).toEqual([false, 1, torrent, user]);
      }
    }
  });
  await fc.assert(property, { seed: 7, numRuns: 80 });
});

test("the tests' own comparison and verify draw the same line", async () => {
  const factors = fc.constantFrom(1.3e-8, 1.3e-7, 1.3e-6, 1.3e-5, 0.9e-4, 1.1e-4, -0.9e-4, -1.1e-4);
  const property = fc.asyncProperty(anyCapacities, fc.nat(), factors, async (community, place, factor) => {
    const { allocation } = exact(community, { objective: 'paper' });
    const moved = changed(allocation, place % allocation.length, (rate) => rate * (1 + factor));
    expect((await verify(community, moved)).right).toBe(errorOf(community, moved, allocation) <= 1);
  });
  await fc.assert(property, { seed: 8, numRuns: 300 });
});

test('a given tolerance lets rounded rates pass, and the verdict names it', async () => {
  const community = readCase('thirds');
  const rounded = expectedOf('thirds', 'paper').map((entry) => ({ ...entry, rate: Math.round(entry.rate) }));
  expect(await verify(community, rounded)).toMatchObject({ right: false, relativeTolerance: 1e-4 });
  expect(await verify(community, rounded, { tolerance: 1e-3 })).toMatchObject({ right: true, relativeTolerance: 1e-3 });
  const moved = changed(rounded, 0, (rate) => 0.99 * rate);
  expect((await verify(community, moved, { tolerance: 1e-3 })).right).toBe(false);
});
