import fc from 'fast-check';
import { expect, test } from 'vitest';
import { exact, explain, generate } from '../../src/index.js';
import { seededRandom } from '../../src/support/random.js';
import { caseNames, CASES_EPSILON, errorOf, expectedOf, readCase } from '../support/cases.js';
import { communities } from '../support/communities.js';
import { chainOfLps } from '../support/lp-chain.js';

const paper = { objective: 'paper' };

/** Small swarms, in which downloads and uploads both run out. Few distinct capacities make ties. */
function sparseCommunity(seed) {
  const random = seededRandom(seed);
  const kinds = seed % 2 === 0 ? 5 : 60;
  const users = Array.from({ length: random.integer(6, 24) }, (_, i) => ({
    id: `u${i}`,
    upload: random.integer(1, kinds) ** 2,
    download: random.integer(1, kinds) ** 2,
  }));
  const torrents = Array.from({ length: random.integer(4, 16) }, (_, t) => {
    const [seeder, ...leechers] = random
      .shuffled(users)
      .slice(0, random.integer(2, t === 0 ? 12 : 4))
      .map(({ id }) => id);
    const links = t % 5 === 4 && { links: leechers.map((to, i) => [leechers[i - 1] ?? seeder, to]) };
    return { id: `t${t}`, seeders: [seeder], leechers, ...links };
  });
  return { users, torrents };
}

async function expectChainAgrees(community, epsilon) {
  const ours = exact(community, { ...paper, epsilon });
  const chain = await chainOfLps(community, epsilon);
  expect(ours.throughput / chain.throughput).toBeCloseTo(1, 8);
  expect(errorOf(community, ours.allocation, chain.allocation)).toBeLessThan(0.01);
}

test.for(caseNames)("gives the paper's rates of %s", (name) => {
  const community = readCase(name);
  expect(
    errorOf(community, exact(community, { ...paper, epsilon: CASES_EPSILON }).allocation, expectedOf(name, 'paper')),
  ).toBeLessThan(0.01);
});

test.for([1e-9, 1e-3, 0.02])('agrees with a chain of LPs where the floor binds, at ε = %d', async (epsilon) => {
  const property = fc.asyncProperty(fc.noBias(fc.nat(1e6)), async (seed) => {
    const community = sparseCommunity(seed);
    fc.pre(exact(community, { ...paper, epsilon }).floorBinds);
    await expectChainAgrees(community, epsilon);
  });
  await fc.assert(property, { seed: 5, numRuns: 25, endOnFailure: true });
});

test('agrees with a chain of LPs on a generated network', async () => {
  const community = generate({ kind: 'overdemand', users: 16, torrents: 10, seed: 7 });
  expect(exact(community, paper).floorBinds).toBe(true);
  await expectChainAgrees(community, 1e-9);
});

test('its transfers carry the rates within the capacities, and explain covers every session', () => {
  const total = (items) => items.reduce((sum, { rate }) => sum + rate, 0);
  const arbitrary = fc.oneof(communities(), fc.noBias(fc.nat(1e6)).map(sparseCommunity));
  const property = fc.property(arbitrary, (community) => {
    const { allocation, transfers } = exact(community, { ...paper, transfers: true });
    const carried = allocation.map(({ torrent, user }) => ({
      torrent,
      user,
      rate: total(transfers.filter((one) => one.torrent === torrent && one.to === user)),
    }));
    expect(errorOf(community, carried, allocation)).toBeLessThan(1e-6);
    expect(transfers.filter(({ from, to }) => from === to)).toEqual([]);
    for (const { id, upload, download } of community.users) {
      const own = allocation.filter(({ user }) => user === id);
      expect(total(transfers.filter(({ from }) => from === id))).toBeLessThanOrEqual(upload * (1 + 1e-12));
      expect(total(own)).toBeLessThanOrEqual(download * (1 + 1e-12));
      const { sessions } = explain(community, id, paper);
      expect(sessions.map(({ rate }) => rate)).toEqual(own.map(({ rate }) => rate));
      for (const { rate, limit } of sessions) if (limit.kind === 'floor') expect(limit.own.rate).toBeGreaterThan(rate);
    }
  });
  fc.assert(property, { seed: 6, numRuns: 100 });
});

test.for([1e-100, 1e100])('a capacity of %d loses no rate', (extreme) => {
  const users = [extreme, 3].flatMap((upload, i) => [
    { id: `s${i}`, upload, download: 0 },
    { id: `l${i}`, upload: 0, download: Infinity },
  ]);
  const torrents = [0, 1].map((i) => ({ id: `t${i}`, seeders: [`s${i}`], leechers: [`l${i}`] }));
  for (const objective of ['fair', 'paper'])
    expect(exact({ users, torrents }, { objective }).allocation.map(({ rate }) => rate)).toEqual([extreme, 3]);
});
