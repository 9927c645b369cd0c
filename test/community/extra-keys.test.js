import { expect, test } from 'vitest';
import { HEAD, readText } from '../support/reading.js';

const text = ({ top, user, torrent }) =>
  JSON.stringify({
    users: [
      { id: 'ida', upload: 640, download: 1, ...user },
      { id: 'max', upload: 0, download: 7000 },
    ],
    torrents: [{ id: 'iso', seeders: ['ida'], leechers: ['max'], ...torrent }],
    ...top,
  });

test("a tracker's other keys are named once, and change nothing", async () => {
  const { rates, warnings } = await readText(
    text({
      top: { exported: '2024-05-01', name: 7, description: null },
      user: { uploaded: 5e9, ip: '192.0.2.1', profile: { upload: 1 } },
      torrent: { link: 'magnet:?', size: 12 },
    }),
  );
  expect(rates).toEqual({ max: 640 });
  expect(warnings).toEqual([expect.stringMatching(/not read: "exported", "uploaded" of users, .*"size" of torrents$/)]);
});

test.for([
  [{ user: { download: undefined, dowload: 5 } }, 'users[0]: unknown key "dowload" (did you mean "download"?)'],
  [{ user: { upload: undefined, Upload: 5 } }, 'unknown key "Upload" (did you mean "upload"?)'],
  [{ torrent: { seeders: undefined, seeds: ['ida'] } }, 'unknown key "seeds" (did you mean "seeders"?)'],
  [{ torrent: { leecher: ['ida'] } }, 'unknown key "leecher" (did you mean "leechers"?)'],
  [{ torrent: { lnks: [] } }, 'unknown key "lnks" (did you mean "links"?)'],
  [{ top: { units: 'kbps' } }, 'unknown key "units" (did you mean "unit"?)'],
])('a misspelling is refused: %j', async ([parts, message]) => {
  await expect(readText(text(parts))).rejects.toThrow(message);
});

/** Max gets 10 from Cy, and 640 more while Ida counts. Each text gives Ida the value `hers`, and the rest `theirs`. */
function formsWith(name, hers, theirs) {
  const table = (head, ...rows) =>
    [`${head},${name}`, ...rows.map((row) => `${row},${(row.startsWith('ida') ? hers : theirs) ?? ''}`)].join('\n');
  const members = ['user,torrent,role', 'ida,iso,seeder', 'cy,iso,seeder', 'max,iso,leecher'];
  const users = ['user,upload,download', 'ida,640,1', 'cy,10,1', 'max,0,7000'];
  const json = {
    users: [
      { id: 'ida', upload: 640, [name]: hers },
      { id: 'cy', upload: 10, [name]: theirs },
      { id: 'max', upload: 0, download: 7000, [name]: theirs },
    ],
    torrents: [
      {
        id: 'iso',
        seeders: ['ida', 'cy'],
        leechers: ['max'],
        links: [
          ['ida', 'max'],
          ['cy', 'max'],
        ],
      },
    ],
  };
  const rows = ['ida,iso,seeder,640,1,', 'cy,iso,seeder,10,1,', 'max,iso,leecher,0,7000,"[""ida"",""cy""]"'];
  return [
    [table(`${HEAD.trim()},links`, ...rows)],
    [table(...members), users.join('\n')],
    [members.join('\n'), table(...users)],
    [JSON.stringify(json)],
  ];
}

test.for([
  ['active', 0, 1],
  ['isEnabled', false, true],
  ['is_deleted', 'yes', null],
  ['Banned', '1.0', '0.0'],
  ['deleted_at', '2024-05-01', null],
  ['status', 'Inactive', 'ok'],
])('%s = %s takes a member out, in tables and JSON', async ([name, hers, theirs]) => {
  for (const [text, users] of formsWith(name, hers, theirs)) {
    expect(await readText(text, { users })).toMatchObject({
      rates: { max: 10 },
      warnings: [expect.stringContaining('left out 1 ')],
    });
    expect(await readText(text, { users, ignore: [name] })).toMatchObject({ rates: { max: 650 }, warnings: [] });
  }
});

test.for([
  ['Weight', 2, 1],
  ['rate_limit', 50, null],
  ['uploadLimit', 0, 'unlimited'],
  ['upload (Mbps)', 5, null],
  ['active', 'sometimes', 1],
])('%s = %s is refused until it is ignored, unless no value limits anything', async ([name, hers, theirs]) => {
  for (const [text, users] of formsWith(name, hers, theirs)) {
    await expect(readText(text, { users })).rejects.toThrow(/(line 2|users\[0\]): ".*--ignore /);
    expect((await readText(text, { users, ignore: [name.toUpperCase()] })).rates).toEqual({ max: 650 });
  }
  for (const [text, users] of formsWith(name, theirs, theirs))
    expect((await readText(text, { users })).rates).toEqual({ max: 650 });
});

test('only a membership must say whether it is active', async () => {
  const rows = `${HEAD.trim()},active\nida,iso,seeder,640,1,1\nmax,iso,leecher,0,7000,1\n`;
  expect((await readText(`${rows}Total,,,640,7001,\n`)).rates).toEqual({ max: 640 });
  await expect(readText(`${rows}cy,iso,seeder,10,1,\n`)).rejects.toThrow('line 4: "active" must be yes or no');
});

test('a deleted torrent is left out', async () => {
  expect((await readText(text({ torrent: { deleted: true } }))).community.torrents).toEqual([]);
});

test.for([
  [text({ top: { links: [['ida', 'max']] } }), 'links'],
  [text({ torrent: { peers: ['cy'] } }), 'peers'],
  [`${HEAD.trim()},Unit\nida,iso,seeder,640,1,fast\nmax,iso,leecher,0,7000,slow\n`, 'Unit'],
])('other input that may change the rates is refused until it is ignored: %#', async ([text, name]) => {
  await expect(readText(text)).rejects.toThrow(`--ignore ${name}`);
  expect((await readText(text, { ignore: [name] })).rates).toEqual({ max: 640 });
});

test('an ignored key of JSON is not read, although fairswarm knows it', async () => {
  const cut = text({ top: { unit: 'furlongs' }, user: { upload_unit: 'Mbps' }, torrent: { links: [] } });
  const { rates } = await readText(cut, { ignore: ['links', 'unit', 'upload_unit', 'download'] });
  expect(rates).toEqual({ max: 640 });
});
