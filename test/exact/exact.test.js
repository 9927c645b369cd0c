import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { exact, explain, generate, verify } from '../../src/index.js';
import { seededRandom } from '../../src/support/random.js';
import { errorOf, expectedOf, readCase } from '../support/cases.js';
import { communities } from '../support/communities.js';

const total = (items, key = 'rate') => items.reduce((sum, item) => sum + item[key], 0);

function uploadersOf({ seeders, leechers, links }, user) {
  return links
    ? links.filter(([, to]) => to === user).map(([from]) => from)
    : [...seeders, ...leechers].filter((other) => other !== user);
}

/**
 * Proves max-min fairness from the transfers alone, on the expanded graph. A session could rise if its user has
 * download to spare or a faster session, and a path of rerouted transfers leads from it to spare upload or to a faster
 * session; or if such a path leads to a faster session of the same user.
 */
function expectFair(community) {
  const { allocation, transfers } = exact(community, { transfers: true });
  const dust = 1e-9 * Math.max(0, ...allocation.map(({ rate }) => rate));
  const users = new Map(
    community.users.map((user) => [user.id, { ...user, sent: transfers.filter(({ from }) => from === user.id) }]),
  );
  const torrents = new Map(community.torrents.map((torrent) => [torrent.id, torrent]));
  const sessions = new Map(allocation.map((session) => [`${session.torrent} ${session.user}`, session]));
  for (const { upload, sent } of users.values()) expect(total(sent)).toBeLessThanOrEqual(upload + dust);
  for (const { torrent, from, to } of transfers) expect(uploadersOf(torrents.get(torrent), to)).toContain(from);
  for (const session of allocation) {
    const own = allocation.filter(({ user }) => user === session.user);
    const { download } = users.get(session.user);
    expect(
      Math.abs(
        total(transfers.filter(({ torrent, to }) => torrent === session.torrent && to === session.user)) - session.rate,
      ),
    ).toBeLessThanOrEqual(dust);
    expect(total(own)).toBeLessThanOrEqual(download + dust);
    const isFaster = ({ rate }) => rate > session.rate + dust;
    if (total(own) >= download - dust && !own.some(isFaster)) continue;
    const reached = new Set([session]);
    for (const { torrent, user } of reached) {
      for (const { upload, sent } of uploadersOf(torrents.get(torrent), user).map((id) => users.get(id))) {
        expect(total(sent)).toBeGreaterThanOrEqual(upload - dust);
        for (const transfer of sent)
          if (transfer.rate > dust) reached.add(sessions.get(`${transfer.torrent} ${transfer.to}`));
      }
    }
    expect([...reached].filter(isFaster)).toEqual([]);
  }
}

describe('exact', () => {
  test('gives feasible transfers under which no session can rise', () => {
    fc.assert(fc.property(communities({ users: 12, torrents: 8 }), expectFair), { seed: 1, numRuns: 400 });
  });

  test.for([1, 2, 3, 4, 5])('is fair with a hundred entangled bottlenecks, seed %i', (seed) => {
    const random = seededRandom(seed);
    const users = Array.from({ length: 500 }, (_, i) => ({
      id: `u${i}`,
      upload: random.integer(0, 60) ** 2,
      download: random.integer(1, 90) ** 2,
    }));
    const torrents = Array.from({ length: 300 }, (_, t) => {
      const [seeder, ...leechers] = random
        .shuffled(users)
        .slice(0, random.integer(2, 3))
        .map(({ id }) => id);
      return { id: `t${t}`, seeders: [seeder], leechers };
    });
    expect(exact({ users, torrents }).bottlenecks).toBeGreaterThan(100);
    expectFair({ users, torrents });
  });

  test('is fair on a generated network', () =>
    expectFair(generate({ kind: 'overdemand', users: 40, torrents: 20, seed: 9 })));

  test('does not depend on the order or the unit', () => {
    const property = fc.property(communities(), fc.constantFrom(1e-9, 0.1, 3, 1e12), (community, unit) => {
      const users = community.users
        .map(({ id, upload, download }) => ({ id, upload: upload * unit, download: download * unit }))
        .reverse();
      const torrents = community.torrents
        .map((torrent) => ({ ...torrent, leechers: torrent.leechers.toReversed() }))
        .reverse();
      const back = exact({ users, torrents }).allocation.map((entry) => ({ ...entry, rate: entry.rate / unit }));
      expect(errorOf(community, back, exact(community).allocation)).toBeLessThan(1e-5);
    });
    fc.assert(property, { seed: 2, numRuns: 500 });
  });

  test('gives a community the same rates beside a far larger one', () => {
    const property = fc.property(communities(), communities(), fc.constantFrom(1e9, 1e30), (small, large, factor) => {
      const big = (id) => `big ${id}`;
      const users = large.users.map(({ id, upload, download }) => ({
        id: big(id),
        upload: upload * factor,
        download: download * factor,
      }));
      const torrents = large.torrents.map(({ id, seeders, leechers }) => ({
        id: big(id),
        seeders: seeders.map(big),
        leechers: leechers.map(big),
      }));
      const both = exact({ users: [...users, ...small.users], torrents: [...torrents, ...small.torrents] });
      const own = both.allocation.filter(({ user }) => !user.startsWith('big'));
      expect(errorOf(small, own, exact(small).allocation)).toBeLessThan(1e-5);
    });
    fc.assert(property, { seed: 9, numRuns: 200 });
  });
});

describe('verify', () => {
  const community = readCase('thirds');
  const right = expectedOf('thirds', 'fair');
  const changed = (...rates) => right.map((entry, i) => ({ ...entry, rate: rates[i] ?? entry.rate }));

  test('accepts the right rates, in any order and up to the tolerance', async () => {
    expect(await verify(community, right.toReversed())).toMatchObject({ right: true, method: 'max-flow' });
    expect((await verify(community, changed(2000 / 3 + 0.004))).right).toBe(true);
    expect((await verify(community, changed(2000 / 3 + 0.005))).right).toBe(false);
  });

  test('names a broken upload or download capacity', async () => {
    const check = await verify(community, changed(3000));
    expect(check).toMatchObject({ right: false, feasible: false, worst: [{ torrent: 't1', user: 'a', rate: 3000 }] });
    expect(check.problems).toEqual([
      expect.stringMatching(/upload capacity.*"t1".*"s".*have 2000: over by 2333.333/),
      expect.stringMatching(/download capacity of "a".*over by 404/),
    ]);
  });

  test('names a small broken upload capacity beside a huge one that is only rounded', async () => {
    const users = [1e30, 3].flatMap((upload, i) => [
      { id: `s${i}`, upload, download: 0 },
      { id: `l${i}`, upload: 0, download: Infinity },
    ]);
    const torrents = [0, 1].map((i) => ({ id: `t${i}`, seeders: [`s${i}`], leechers: [`l${i}`] }));
    const allocation = [1e30 * (1 + 1e-14), 4].map((rate, i) => ({ torrent: `t${i}`, user: `l${i}`, rate }));
    expect((await verify({ users, torrents }, allocation, { tolerance: 0 })).problems).toEqual([
      expect.stringContaining('their uploaders ("s1") have 3: over by 1'),
    ]);
  });

  test('sees that a leecher cannot feed itself', async () => {
    const allocation = [
      { torrent: 't', user: 'a', rate: 515 },
      { torrent: 't', user: 'b', rate: 515 },
    ];
    expect((await verify(readCase('no-self-upload'), allocation)).problems).toEqual([
      expect.stringContaining('have 30: over by 485'),
    ]);
  });

  test('rejects a feasible but unfair allocation', async () => {
    expect(await verify(community, changed(1000, 500, 500))).toMatchObject({
      right: false,
      feasible: true,
      wrongSessions: 3,
      worst: { 0: { user: 'a' } },
    });
  });

  test.for([
    ['missing session: user "a" in torrent "t1"', right.slice(1)],
    ['repeated session: user "a" in torrent "t1"', [...right, right[0]]],
    ['unknown session: user "s" in torrent "t1"', [...right, { torrent: 't1', user: 's', rate: 0 }]],
    ['negative rate', changed(-1)],
  ])('rejects: %s', async ([problem, allocation]) => {
    expect(await verify(community, allocation)).toMatchObject({
      right: false,
      problems: [expect.stringContaining(problem)],
    });
  });

  test('tells the objectives apart where the floor binds', async () => {
    const [fair, paper] = ['fair', 'paper'].map((objective) => expectedOf('floor-changes-answer', objective));
    const check = (allocation, objective) => verify(readCase('floor-changes-answer'), allocation, { objective });
    expect(await check(paper, 'paper')).toMatchObject({
      right: true,
      method: 'max-flow',
      floor: { sessions: 3, largestChange: expect.closeTo(9, 5) },
    });
    expect(await check(fair, 'fair')).toMatchObject({ right: true, method: 'max-flow' });
    expect([(await check(fair, 'paper')).right, (await check(paper, 'fair')).right]).toEqual([false, false]);
  });
});

test('explain names what holds each session', () => {
  expect(explain(readCase('thirds'), 'a').sessions.map(({ limit }) => limit)).toEqual([
    { kind: 'upload', uploaders: ['s'], capacity: 2000, sessions: 3, slower: 0 },
    { kind: 'upload', uploaders: ['r'], capacity: 3000, sessions: 2, slower: 0 },
  ]);
  expect(explain(readCase('nobody-to-upload'), 'a').sessions[0].limit).toEqual({ kind: 'no-uploader' });
  expect(explain(readCase('floor-changes-answer'), 'a').holdsForPaper).toBe(false);
  expect(() => explain(readCase('thirds'), 'aa')).toThrow('unknown user "aa" (did you mean "a"?)');
});

test('explain accounts for every rate', () => {
  const property = fc.property(communities(), (community) => {
    for (const { id } of community.users) {
      for (const { rate, limit } of explain(community, id).sessions) {
        if (limit.kind === 'no-uploader') expect(rate).toBe(0);
        else if (limit.kind === 'download')
          expect(rate * limit.sessions + limit.takenBySlower).toBeCloseTo(limit.capacity, 5);
        else if (limit.slower === 0) expect(rate * limit.sessions).toBeCloseTo(limit.capacity, 5);
        else expect(rate * limit.sessions).toBeGreaterThan(limit.capacity);
      }
    }
  });
  fc.assert(property, { seed: 3, numRuns: 300 });
});
