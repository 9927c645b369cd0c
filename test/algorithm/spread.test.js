import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { buildGraph, toAllocation } from '../../src/community/graph.js';
import { exactRates } from '../../src/exact/rates.js';
import { scaleGraph, shift } from '../../src/formulation/scale.js';
import { generate, readCommunity, solve } from '../../src/index.js';
import { caseNames, errorOf, readCase } from '../support/cases.js';
import { communities, withUnlimited } from '../support/communities.js';
import { spreadCommunity } from '../support/spread.js';
import { needSolver, root, scratch } from '../support/tools.js';

const ADVICE = /^The spread of the capacities is \d(\.\d)?e\d+ .*`fairswarm exact --objective (paper|fair)`/;
const field = (file) => readCommunity(join(root, 'test', 'fixtures', 'field', file));

async function run(context, community, options) {
  await needSolver(context, options.solver);
  return solve(community, { ...options, out: scratch(), keep: 'none' });
}

function expectRight(community, record) {
  expect(record.status, record.message).toBe('solved');
  const graph = buildGraph(community);
  const reference = toAllocation(graph, exactRates(graph, record.objective).rates);
  expect(errorOf(community, record.allocation, reference)).toBeLessThanOrEqual(1);
}

describe('solve', () => {
  test.for([
    ['huge-download.csv', {}, { 'film bob': 900 }],
    ['huge-upload.csv', {}, { 'film bob': 100, 'book dee': 300, 'iso fay': 1e12 }],
    ['wide-spread.json', { variant: '3', objective: 'fair' }, { 't6 u5': 2 }],
    ['unlimited.csv', {}, { 'film bob': 900 }],
    ['seeder-no-download.csv', {}, { 'film bob': 900 }],
  ])('%s', async ([file, options, rates], context) => {
    const record = await run(context, await field(file), { solver: 'cbc', ...options });
    expect(record.status, record.message).toBe('solved');
    const found = new Map(record.allocation.map(({ torrent, user, rate }) => [`${torrent} ${user}`, rate]));
    for (const [session, rate] of Object.entries(rates)) expect(found.get(session) / rate).toBeCloseTo(1, 6);
  });

  test('is right up to a spread of 1e6, and beyond is right or names the spread', async (context) => {
    const pairings = fc.constantFrom(
      { solver: 'glpk', variant: 'ref' },
      { solver: 'glpk', variant: '3', flows: 'swarms' },
      { solver: 'cbc', variant: '2' },
      { solver: 'cbc', variant: 'dual' },
      { solver: 'highs', variant: '11+no-product+basis' },
    );
    const shapes = fc.record({ seed: fc.nat(1e6), round: fc.boolean() });
    for (const spread of [1e3, 1e6, 1e8, 1e12]) {
      const property = fc.asyncProperty(
        fc.noBias(fc.tuple(shapes, pairings, fc.constantFrom('paper', 'fair'))),
        async ([shape, pairing, objective]) => {
          const community = spreadCommunity({ ...shape, spread });
          const record = await run(context, community, { ...pairing, objective });
          if (spread <= 1e6 || record.status === 'solved') expectRight(community, record);
          else expect(record).toMatchObject({ status: 'failed', message: expect.stringMatching(ADVICE) });
        },
      );
      await fc.assert(property, { seed: Math.log10(spread), numRuns: 3, endOnFailure: true });
    }
  });

  test.for([
    ['a share that ε puts a hair above the level', 14, 'cbc'],
    ['a rate that only ε lifts above zero', 22, 'glpk'],
  ])('is right with %s', async ([, seed, solver], context) => {
    const community = spreadCommunity({ spread: 1e6, seed, round: true });
    expectRight(community, await run(context, community, { solver }));
  });

  test("counts no repair where a session can rise only by the floor's slack", async (context) => {
    const community = generate({ kind: 'overdemand', users: 16, torrents: 10, seed: 7 });
    const record = await run(context, community, { solver: 'highs', variant: '3' });
    expectRight(community, record);
    expect(record.totals.repairs).toBe(0);
  });

  test('fails and names the spread where the small rates are lost', async (context) => {
    const community = await field('huge-upload.csv');
    for (const user of community.users) Object.assign(user, { download: 1e30 }, user.id === 'eve' && { upload: 1e30 });
    const record = await run(context, community, { solver: 'cbc', objective: 'fair' });
    expect(record).toMatchObject({ status: 'failed', message: expect.stringMatching(ADVICE) });
    expect(record.message).toContain('1e28');
  });

  test('is right with unlimited capacities', async (context) => {
    const property = fc.asyncProperty(withUnlimited(communities()), async (community) =>
      expectRight(community, await run(context, community, { solver: 'glpk', variant: '3' })),
    );
    await fc.assert(property, { seed: 10, numRuns: 12, endOnFailure: true });
  });
});

describe('the scale', () => {
  test.for(caseNames)('changes only the unit of %s', (name) => {
    const given = buildGraph(readCase(name));
    const { graph, exponent, lowered } = scaleGraph(given);
    expect(lowered).toBe(false);
    for (const side of ['upload', 'download'])
      expect(graph[side]).toEqual(given[side].map((capacity) => shift(capacity, exponent)));
  });

  test.for(['huge-download.csv', 'unlimited.csv'])('is not set by the downloads of %s', async (file) => {
    const { graph, ...rest } = scaleGraph(buildGraph(await field(file)));
    expect(rest).toEqual({ exponent: 1, lowered: true, spread: 1 });
    expect(graph.download[graph.userIds.indexOf('bob')]).toBe(18_000);
  });
});
