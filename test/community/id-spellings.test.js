import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { communityText } from '../../src/community/files.js';
import { loadCommunities } from '../../src/experiment/communities.js';
import { readExperiment } from '../../src/experiment/file.js';
import { readAllocation, readCommunity, verify } from '../../src/index.js';
import { csvText } from '../../src/support/csv-write.js';
import { HEAD, readText, saved } from '../support/reading.js';
import { root } from '../support/tools.js';

const quoted = JSON.stringify;
const LONG = '1234567890123456789';

const SPELLINGS = [
  ...['007', '7.0', '7.00', '7,0', '7.', '+7', '7e0', '7.00E+00', "'7", '="007"', '７', '0x7', '0x1.cp+2'].map((id) => [
    '7',
    id,
  ]),
  ...['1e+05', '1.0E5', '100,000', '100.000', '100 000', "100'000", '1,00,000', '100,000.00'].map((id) => [
    '100000',
    id,
  ]),
  ['0', '-0.0'],
  ['-3', '−3.0'],
  ['1.5', '1,50'],
  ['0.5', '.5'],
  [LONG, `0${LONG}`],
];

const ROUNDINGS = [
  '1.23457E+18',
  '1,23457E+18',
  '1234567890123450000',
  '1.2345678901234568e+18',
  '1.23456789012346e+18',
  '1234567890123456768',
  '1234567890123456800',
];

/** A file with these ids as its users or as its torrents. The GraphML is as another program would write it. */
async function textOf(kind, ids, format = 'csv') {
  const name = (own, i) => (own === kind ? ids[i] : `${own}${i}`);
  const community = {
    users: ids.map((_, i) => ({ id: name('user', i), upload: 1, download: 1 })),
    torrents: ids.map((_, i) => ({ id: name('torrent', i), seeders: [], leechers: [name('user', i)] })),
  };
  return foreign(await communityText(community, format));
}

const foreign = (text) => text.replace(/<data key="torrents">.*/, '');

async function expectRefusal(ids, words, formats = ['csv', 'graphml']) {
  for (const kind of ['user', 'torrent']) {
    for (const format of formats) {
      const text = await textOf(kind, ids, format);
      for (const part of words(kind)) await expect(readText(text)).rejects.toThrow(part);
      const { community } = await readText(text, { ids: 'exact' });
      expect(community[`${kind}s`].map(({ id }) => id)).toEqual(ids);
    }
  }
}

const twoTables = (user, member, ids) =>
  readText(
    csvText([
      ['user', 'torrent', 'role'],
      [member, 't', 'seeder'],
    ]),
    {
      ids,
      users: csvText([
        ['name', 'id', 'upload', 'download'],
        ['ann', user, 1, 1],
      ]),
    },
  );

describe.for(SPELLINGS)('%s and %s', ([one, other]) => {
  test('are refused by name, unless they are to stay apart', async () => {
    await expectRefusal([one, other], (kind) => [`the ${kind}s ${quoted(one)}, ${quoted(other)} look alike`]);
  });

  test('are one user of two tables only if merged', async () => {
    await expect(twoTables(one, other)).rejects.toThrow('look alike');
    await expect(twoTables(other, one, 'exact')).rejects.toThrow(`(did you mean ${quoted(other)}?)`);
    expect((await twoTables(one, other, 'merge')).community.torrents[0].seeders).toEqual([one]);
  });
});

test.for(ROUNDINGS)('%s is traced to the id that it was rounded from', async (id) => {
  await expectRefusal([LONG, id], (kind) => [`the ${kind} "${id}" looks rounded from "${LONG}"`]);
  await expect(twoTables(LONG, id, 'merge')).rejects.toThrow(`looks rounded from "${LONG}"`);
  await expect(twoTables(id, LONG, 'exact')).rejects.toThrow(`(did you mean "${id}"?)`);
});

test('ids that have all been through doubles look rounded', async () => {
  await expectRefusal(['1234567890123456768', '2234567890123456768'], () => ['looks rounded']);
});

test.for(['4.20017E+15', '1.23E+08', '4.2e+18', '1234567890123450000', '9007199254740992.0'])(
  '%s looks rounded on its own',
  async (id) => {
    await expectRefusal([id], (kind) => [`the ${kind} "${id}" looks rounded,`]);
  },
);

test.for([
  ['7', '70', '0.7', '-7', '17'],
  ['1e+05', '1.2e+07', '1.2345678E7', '12e45678'],
  ['10.0.0.1', '10.0.0.10', '100.0.0.1'],
  [LONG, '1234567890123456788', '1234567890123456780'],
  Array.from({ length: 25 }, (_, i) => String(10n ** 15n + BigInt(i))),
])('ids such as %s and %s are read as they are', async (ids) => {
  expect((await readText(await textOf('user', ids))).community.users.map(({ id }) => id)).toEqual(ids);
});

test.for(['NA', 'nan', '#N/A', '#REF!', '######'])('the id %s in a table may be a missing value', async (id) => {
  await expectRefusal([id], (kind) => [`line 2: the ${kind} "${id}" may stand for a missing value`], ['csv']);
});

test('a refusal of users names their own table and line', async () => {
  await expect(
    readText('user,torrent,role\n7,t,seeder\n', { users: 'id,upload,download\n7,1,1\n7.0,2,2\n' }),
  ).rejects.toThrow('users.csv: line 3: the users "7", "7.0" look alike');
});

describe('merging', () => {
  const split = `${HEAD}ann,FILM,seeder,900,500\nbob,film,leecher,300,2000\nAnn,book,leecher,900,500\nbob,book,seeder,300,2000\n`;

  test.for(['csv', 'graphml'])('joins a swarm in %s', async (format) => {
    const text = await communityText((await readText(split, { ids: 'exact' })).community, format);
    expect((await readText(text, { ids: 'merge' })).rates).toEqual({ bob: 900, ann: 300 });
  });

  test('respells links, and adds none', async () => {
    const text = `${HEAD.trim()},links\n7,t,s,5,1,\n9,t,s,50,1,\n8,T,l,1,99,"[""7.0""]"\n`;
    await expect(readText(text)).rejects.toThrow('line 4: the users "7", "7.0" look alike');
    const { community, rates } = await readText(text, { ids: 'merge' });
    expect(rates).toEqual({ 8: 5 });
    expect((await readText(await communityText(community, 'graphml'), { ids: 'merge' })).rates).toEqual({ 8: 5 });
  });

  test('needs no option for two Unicode forms of one accent', async () => {
    const text = `${HEAD}ann,caf\u00e9,seeder,900,1\nbob,cafe\u0301,leecher,1,2000\n`;
    expect([(await readText(text)).rates, (await readText(text, { ids: 'exact' })).rates]).toEqual([
      { bob: 900 },
      { bob: 0 },
    ]);
  });

  test('does not guess whether 1,000 is 1 or 1000', async () => {
    const text = await textOf('torrent', ['1,000', '1', '1000']);
    await expect(readText(text, { ids: 'merge' })).rejects.toThrow('"1,000" could be any of the others');
  });

  test("gives an allocation the community's spelling", async () => {
    const { community } = await readText(split, { ids: 'merge' });
    const file = saved('torrent,user,rate\nfilm,bob,900\nbook,ANN,300\n');
    await expect(readAllocation(file, { community })).rejects.toThrow('the users "ann", "ANN" look alike');
    const verdict = async (ids) => (await verify(community, await readAllocation(file, { community, ids }))).right;
    expect([await verdict('merge'), await verdict('exact')]).toEqual([true, false]);
  });

  test("is chosen for one file by an experiment's entry, as is what to ignore", async () => {
    const file = saved(split.replace('\n', ',weight\n').replace('500\n', '500,2\n'));
    const entries = [{ file, ids: 'merge', ignore: 'weight' }, file];
    const { communities } = await readExperiment(saved(JSON.stringify({ communities: entries })));
    const sizes = async (options) => {
      const problems = [];
      const [loaded] = await loadCommunities([communities], '.', options, problems);
      return [loaded.map(({ info }) => info.torrents), problems.length];
    };
    expect(await sizes({})).toEqual([[2], 1]);
    expect(await sizes({ ids: 'exact', ignore: ['weight'] })).toEqual([[2, 3], 0]);
  });
});

describe('what d2ca8b2 wrote with ids that look alike, rounded and missing', () => {
  const stored = (file) => join(root, 'test', 'fixtures', 'field', 'exact-ids', file);

  // Its CSV is the same, byte for byte, as one whose ids a spreadsheet has damaged.
  test.for([['json'], ['graphml'], ['csv', 'exact'], ['json', 'merge']])('stays exact in %s', async ([ending, ids]) => {
    const community = await readCommunity(stored(`community.${ending}`), { ids });
    expect(community.users.map(({ id }) => id)).toEqual(['7', '007', 'NA']);
    for (const options of [{}, { community }])
      expect((await verify(community, await readAllocation(stored('allocation.csv'), options))).right).toBe(true);
  });

  test('is refused once an edit has respelled an id of its GraphML', async () => {
    const text = await communityText(await readCommunity(stored('community.json')), 'graphml');
    await expect(readText(text.replace('"torrent">film', '"torrent">Film'))).rejects.toThrow('"Film" look alike');
  });
});

test.for([
  ['a member', '{"users":[{"id":7,"upload":1}],"torrents":[{"id":1,"seeders":[7.00]}]}'],
  ['a link', '{"users":[{"id":7,"upload":1}],"torrents":[{"id":1,"seeders":[7],"links":[["007",7]]}]}'],
  ['a link in a table', 'user,torrent,role,upload,download,links\n7,t,s,1,1,\n8,t,l,1,1,"[""7.0""]"\n'],
])('%s in another spelling is an error that names both', async ([, text]) => {
  await expect(readText(text, { ids: 'exact' })).rejects.toThrow('(did you mean "7"?)');
});

test("verify names the community's spelling of an allocation's ids", async () => {
  const { community } = await readText(`${HEAD}1,7,seeder,900,1\n2,7,leecher,1,2000\n`);
  const { right, problems } = await verify(community, [{ torrent: '7.0', user: '002', rate: 900 }]);
  expect(right).toBe(false);
  expect(problems[0]).toMatch(/^unknown session.*("7".*"2"|"2".*"7")/);
});
