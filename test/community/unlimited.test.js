import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { effectiveCapacities } from '../../src/community/capacities.js';
import { communityText } from '../../src/community/files.js';
import { buildGraph } from '../../src/community/graph.js';
import { exactRates } from '../../src/exact/rates.js';
import { exact, explain, readCommunity } from '../../src/index.js';
import { canonical, communities, withUnlimited } from '../support/communities.js';
import { scratch } from '../support/tools.js';

function read(text, folder = scratch()) {
  writeFileSync(join(folder, 'mine'), text);
  return readCommunity(join(folder, 'mine'));
}

const pair = (ann, bob) => ({
  users: [
    { id: 'ann', upload: ann[0], download: ann[1] },
    { id: 'bob', upload: bob[0], download: bob[1] },
  ],
  torrents: [{ id: 'film', seeders: ['ann'], leechers: ['bob'] }],
});

/** The pair in each format, with other text for some of the capacities 11, 22, 33 and 44. */
async function spelt(words) {
  const [csv, json, graphml] = await Promise.all(
    ['csv', 'json', 'graphml'].map((format) => communityText(pair([11, 22], [33, 44]), format)),
  );
  const put = (text, spell = String) => text.replace(/\b(11|22|33|44)\b/g, (number) => spell(words[number] ?? number));
  return [put(csv), put(json, JSON.stringify), put(graphml)];
}

test.for(['inf', 'Inf', 'INF', '+inf', 'Infinity', 'UNLIMITED', ' unlimited ', '∞'])(
  '"%s" is unlimited',
  async (word) => {
    const bare = JSON.stringify(pair([11, 22], [33, 44])).replace(/33|44/g, word);
    for (const text of [...(await spelt({ 33: word, 44: word })), bare])
      expect(await read(text)).toEqual(pair([11, 22], [Infinity, Infinity]));
  },
);

test.for(['', 'NA', 'n/a', '#N/A', 'NaN'])('only a seeder may have "%s" as a download', async (word) => {
  for (const text of await spelt({ 22: word })) expect(await read(text)).toEqual(pair([11, Infinity], [33, 44]));
  for (const text of await spelt({ 44: word }))
    await expect(read(text)).rejects.toThrow(/(download|capacity).*missing/);
  for (const text of await spelt({ 11: word })) await expect(read(text)).rejects.toThrow(/upload|capacity/);
});

test("a seeder's NA leaves room for the download that another row gives", async () => {
  const text = 'user,torrent,role,upload,download\na,t,seeder,1,NA\na,u,leecher,1,7\n';
  expect((await read(text)).users).toEqual([{ id: 'a', upload: 1, download: 7 }]);
});

test.for(['-inf', 'infinite', '1e999'])('"%s" is refused', async (word) => {
  for (const text of await spelt({ 44: word }))
    await expect(read(text)).rejects.toThrow(`expected a finite number or "unlimited", found "${word}"`);
});

test('a program may pass Infinity, and leave out the download of a seeder', () => {
  for (const none of [undefined, null, NaN, Infinity])
    expect(exact(pair([900, none], [0, Infinity])).allocation).toEqual([{ torrent: 'film', user: 'bob', rate: 900 }]);
  expect(() => exact(pair([900, 1], [0, null]))).toThrow('users[1].download: missing');
  expect(() => exact(pair([NaN, 1], [0, 1]))).toThrow('users[0].upload: expected a finite number');
  expect(() => exact(pair([-Infinity, 1], [0, 1]))).toThrow('users[0].upload: expected a finite number');
});

test('a rate with no bound is refused by name', async () => {
  const message = /user "bob" in torrent "film" has no bound.*upload of "ann"/;
  const texts = await spelt({ 11: 'inf', 44: 'inf' });
  for (const text of texts) await expect(read(text)).rejects.toThrow(message);
  await expect(read(texts[0])).rejects.toThrow('line 3');
  const community = pair([Infinity, 1], [1, Infinity]);
  expect(() => exact(community)).toThrow(message);
  community.torrents[0].links = [];
  expect(exact(community).allocation[0].rate).toBe(0);
});

test.for(['json', 'csv', 'graphml'])('%s keeps unlimited capacities', async (format) => {
  const folder = scratch();
  const property = fc.asyncProperty(withUnlimited(communities()), async (community) => {
    expect(canonical(await read(await communityText(community, format), folder))).toEqual(canonical(community));
  });
  await fc.assert(property, { seed: 1, numRuns: 60 });
});

test('unlimited, huge and effective capacities give the same rates, and no stand-in is named as a limit', () => {
  const property = fc.property(withUnlimited(communities()), (community) => {
    const graph = buildGraph(community);
    expect([...graph.upload, ...graph.download].every((capacity) => capacity < 1e10)).toBe(true);
    const [upload, download] = [graph.given.upload, graph.given.download].map((side) =>
      side.map((c) => Math.min(c, 1e30)),
    );
    const { rates } = exactRates(graph, 'paper');
    expect(exactRates({ ...graph, upload, download }, 'paper').rates).toEqual(rates);
    expect(exactRates({ ...graph, ...effectiveCapacities(graph) }, 'paper').rates).toEqual(rates);
    const users = new Map(community.users.map((user) => [user.id, user]));
    for (const { id, download } of community.users) {
      for (const { limit } of explain(community, id).sessions) {
        if (limit.kind === 'download') expect(limit.capacity).toBe(download);
        if (limit.kind === 'upload')
          expect(limit.capacity).toBe(limit.uploaders.reduce((total, from) => total + users.get(from).upload, 0));
      }
    }
  });
  fc.assert(property, { seed: 2, numRuns: 300 });
});

test('capacities that nothing could fill do not count towards the spread', () => {
  expect(effectiveCapacities(buildGraph(pair([900, 1e12], [1e-3, 1e12])))).toMatchObject({ greatest: 900, spread: 1 });
});
