import { once } from 'node:events';
import { describe, expect, test } from 'vitest';
import { communityText } from '../../src/community/files.js';
import { readAllocation, readCommunity, verify } from '../../src/index.js';
import { csvText } from '../../src/support/csv-write.js';
import { HEAD, readText, saved } from '../support/reading.js';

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

/** The warnings of a community with these ids as its users and as its torrents. */
async function warningsOf(ids, format = 'csv') {
  const community = {
    users: ids.map((id) => ({ id, upload: 1, download: 1 })),
    torrents: ids.map((id) => ({ id, seeders: [], leechers: [id] })),
  };
  const read = await readText(await communityText(community, format));
  expect(read.community).toEqual(community);
  return read.warnings;
}

const forBothKinds = (words) => ['user', 'torrent'].map((kind) => expect.stringContaining(words(kind)));

const twoTables = (user, member) =>
  readText(
    csvText([
      ['user', 'torrent', 'role'],
      [member, 't', 'seeder'],
    ]),
    {
      users: csvText([
        ['name', 'id', 'upload', 'download'],
        ['ann', user, 1, 1],
      ]),
    },
  );

describe.for(SPELLINGS)('%s and %s', ([one, other]) => {
  test('stay apart with a warning, in every format and in an allocation', async () => {
    const expected = forBothKinds((kind) => `the ${kind}s ${quoted(one)}, ${quoted(other)} look alike`);
    for (const format of ['csv', 'json', 'graphml']) expect(await warningsOf([one, other], format)).toEqual(expected);
    const warnings = [];
    const file = saved(
      csvText([
        ['torrent', 'user', 'rate'],
        [one, one, 1],
        [other, other, 1],
      ]),
    );
    await readAllocation(file, { onWarning: (warning) => warnings.push(warning) });
    expect(warnings).toEqual(expected);
  });

  test('are both named when two tables disagree', async () => {
    await expect(twoTables(one, other)).rejects.toThrow(`(did you mean ${quoted(one)}?)`);
    await expect(twoTables(other, one)).rejects.toThrow(`(did you mean ${quoted(other)}?)`);
  });
});

test.for(ROUNDINGS)('%s is traced to the id that it was rounded from', async (id) => {
  expect(await warningsOf([LONG, id])).toEqual(
    forBothKinds((kind) => `the ${kind} "${id}" looks rounded from "${LONG}"`),
  );
  await expect(twoTables(LONG, id)).rejects.toThrow(`(did you mean "${LONG}"?)`);
  await expect(twoTables(id, LONG)).rejects.toThrow(`(did you mean "${id}"?)`);
});

test.for(['4.20017E+15', '1.23E+08', '4.2e+18', '1234567890123450000', '9007199254740992.0'])(
  '%s looks rounded on its own',
  async (id) => {
    expect(await warningsOf([id])).toEqual(forBothKinds((kind) => `the ${kind} "${id}" looks rounded,`));
  },
);

test.for([
  ['7', '70', '0.7', '-7', '17'],
  ['1e+05', '1.2e+07', '1.2345678E7', '12e45678'],
  ['10.0.0.1', '10.0.0.10', '100.0.0.1'],
  [LONG, '1234567890123456788', '1234567890123456780'],
  Array.from({ length: 25 }, (_, i) => String(10n ** 15n + BigInt(i))),
])('ids such as %s and %s get no warning', async (ids) => {
  expect(await warningsOf(ids)).toEqual([]);
});

test.for(['NA', 'nan', '#N/A', '#REF!', '######'])('the id %s in a table may be a missing value', async (id) => {
  expect(await warningsOf([id])).toEqual(forBothKinds((kind) => `the ${kind} "${id}" is taken for a name, but may`));
});

test('a warning about the users names their own table', async () => {
  const { warnings } = await readText('user,torrent,role\n7,t,seeder\n', {
    users: 'id,upload,download\n7,1,1\n7.0,2,2\n',
  });
  expect(warnings).toEqual([expect.stringContaining('users.csv: the users "7", "7.0" look alike')]);
});

test('rounding is named also when the merged users make the file invalid', async () => {
  const warnings = [];
  const file = saved(`${HEAD}4.2E+15,t,seeder,1,1\n4.2E+15,u,seeder,2,1\n`);
  await expect(readCommunity(file, { onWarning: (text) => warnings.push(text) })).rejects.toThrow('conflicting upload');
  expect(warnings).toEqual([expect.stringContaining('looks rounded')]);
});

test.for([
  ['a member', '{"users":[{"id":7,"upload":1}],"torrents":[{"id":1,"seeders":[7.00]}]}'],
  ['a link', '{"users":[{"id":7,"upload":1}],"torrents":[{"id":1,"seeders":[7],"links":[["007",7]]}]}'],
  ['a link in a table', 'user,torrent,role,upload,download,links\n7,t,s,1,1,\n8,t,l,1,1,"[""7.0""]"\n'],
])('%s in another spelling is an error that names both', async ([, text]) => {
  await expect(readText(text)).rejects.toThrow('(did you mean "7"?)');
});

test("verify names the community's spelling of an allocation's ids", async () => {
  const { community } = await readText(`${HEAD}1,7,seeder,900,1\n2,7,leecher,1,2000\n`);
  const { right, problems } = await verify(community, [{ torrent: '7.0', user: '002', rate: 900 }]);
  expect(right).toBe(false);
  expect(problems[0]).toMatch(/^unknown session.*("7".*"2"|"2".*"7")/);
});

test("a program that takes no warnings hears of a split swarm through Node's", async () => {
  const warned = once(process, 'warning');
  await readCommunity(saved(`${HEAD}a,7,seeder,1,1\nb,7.0,leecher,1,1\n`));
  expect((await warned)[0].message).toContain('"7", "7.0" look alike');
});
