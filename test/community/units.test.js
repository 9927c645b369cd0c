import fc from 'fast-check';
import { expect, test } from 'vitest';
import { communityText } from '../../src/community/files.js';
import { readAllocation } from '../../src/index.js';
import { HEAD, readText, saved } from '../support/reading.js';

/** Ida seeds and Max leeches, so Max gets the less of her upload and his download. */
const table = (headings, ida, max) => `user,torrent,role,${headings}\nida,iso,seeder,${ida}\nmax,iso,leecher,${max}\n`;
const cells = (upload, download) => table('upload,download', `${upload},`, `0,${download}`);
const json = (ida, max, top = {}) =>
  JSON.stringify({
    ...top,
    users: [
      { id: 'ida', ...ida },
      { id: 'max', ...max },
    ],
    torrents: [{ id: 'iso', seeders: ['ida'], leechers: ['max'] }],
  });

test.for([
  ['upload (kbit/s),download (kbit/s)', 'kbit/s'],
  ['Upload [Mbit/s],Download [Mbit/s]', 'Mbit/s'],
  ['upload_kbps,download_kbps', 'kbps'],
  ['Up speed in MiB/s,Down speed in MiB/s', 'MiB/s'],
  ['upload..kbit.s.,download..kbit.s.', 'kbit/s'],
  ['"upload\n(kB/s)","download\n(kB/s)"', 'kB/s'],
  ['upload (mb/s),download (mb/s)', 'mb/s'],
])('the headings %j give rates in %s', async ([headings, unit]) => {
  expect(await readText(table(headings, '640,50', '10,7000'))).toMatchObject({
    unit,
    rates: { max: 640 },
    warnings: [],
  });
});

test.for(
  Object.entries({
    cells: cells('20 Mbps', '6Mbps'),
    'a column': table('upload,download,unit', '20,,Mbps', '0,6,Mbps'),
    'a column, once': table('upload,download,unit', '20,,Mbps', '0,6,'),
    'a row under the headings': table('upload,download\n,,,Mbps,Mbps', '20,', '0,6'),
    'a JSON key': json({ upload: 20 }, { upload: 0, download: 6 }, { unit: 'Mbps' }),
    'JSON values': json({ upload: '20 Mbps' }, { upload: 0, download: '6 Mbps' }),
    'the names of JSON keys': json({ upload_Mbps: 20, download_Mbps: null }, { upload_Mbps: 0, download_Mbps: 6 }),
  }),
)('one unit is read from %s', async ([, text]) => {
  expect(await readText(text)).toMatchObject({ unit: 'Mbps', rates: { max: 6 }, warnings: [] });
});

test.for(
  Object.entries({
    cells: cells('1.1 Mbps', '7000 kbps'),
    headings: table('upload (Mbps),download (kbps)', '1.1,', '0,7000'),
    'a cell and its heading': table('upload (kbps),download (kbps)', '1.1 Mbps,', '0,7000'),
    'two columns': table('upload,unit,download,unit', '1.1,Mbps,,', '0,Mbps,7000,kbps'),
    'JSON users': json({ upload: 1.1, unit: 'Mbps' }, { upload: 0, download: 7000 }, { unit: 'kbps' }),
    'JSON keys': json({ upload: 1.1, upload_unit: 'Mbps' }, { upload: 0, download: 7000, downloadUnit: 'kbps' }),
  }),
)('the mixed units of %s are converted to the smallest', async ([, text]) => {
  expect(await readText(text)).toMatchObject({
    unit: 'kbps',
    rates: { max: 1100 },
    warnings: [expect.stringContaining('converted to kbps, with 1 Mbps = 1000 kbps')],
  });
});

test.for([
  ['1 kbps', 1e3],
  ['1 mbps', 1e6],
  ['1 Mb/s', 1e6],
  ['1 MB/s', 8e6],
  ['1 MBps', 8e6],
  ['1 Mbit', 1e6],
  ['1 KiB/s', 8192],
  ['1 Gibit/s', 2 ** 30],
  ['1 Mo/s', 8e6],
  ['3 kilobytes per minute', 400],
  ['9 GB/h', 2e7],
])('%s is %d bit/s', async ([typed, max]) => {
  expect((await readText(cells(typed, 'inf'), { unit: 'bit/s' })).rates).toEqual({ max });
});

test.for([
  [cells('2 mb', '700 kbps'), /line 2: upload: the unit "mb" may mean bits or bytes/],
  [cells('2 mb/s', '700 kbps'), /the unit "mb\/s" may mean bits or bytes/],
  [cells('2 MBPS', '700 kbps'), /the unit "MBPS" may mean bits or bytes/],
  [cells('2 MB', '700 kbps'), /the unit "MB" names no time/],
  [cells('2 TB/month', '700 kbps'), /a time of no fixed length/],
  [cells('2 Mbps', '700'), /line 3: download: 700 has no unit, but there is "Mbps" at line 2/],
  [cells('2M', '700k'), /line 2: upload: expected a finite number or "unlimited", found "2M"/],
  [cells('"1,500 kbps"', '700 kbps'), /"1,500" may mean 1500 or 1.5/],
  [table('upload (Mbps),download,unit', '2,,kbps', '0,7,kbps'), /line 2: upload: its heading says "Mbps", but its row/],
  [table('upload (%),download (%)', '2 furlongs,', '0,7'), /found "2 furlongs"/],
  [table('upload (ms),download (ms)', '2,', '0,7'), /in "upload \(ms\)": expected a unit of bandwidth/],
  [table('uploaded,downloaded', '2,', '0,7'), /"uploaded" \(a total, not a capacity\)/],
  [table('upload (kbps),upload (Mbps),download (kbps)', '2,2,', '0,0,7'), /more than one column is headed "upload"/],
  [json({ upload: 2, upload_unit: 'fast' }, { upload: 0, download: 7 }), /users\[0\].upload: .*found "2 fast"/],
])('nothing is guessed in %j', async ([text, message]) => {
  await expect(readText(text)).rejects.toThrow(message);
});

test('an asked unit is that of plain numbers, and others are converted to it', async () => {
  expect(await readText(cells('500 kbps', '7'), { unit: 'Mbps' })).toMatchObject({
    unit: 'Mbps',
    rates: { max: 0.5 },
  });
  await expect(readText(cells('500 kbps', '7'), { unit: 'mb/s' })).rejects.toThrow('may mean bits or bytes');
  await expect(readText(cells('5', '7'), { unit: 'fast' })).rejects.toThrow('expected a unit of bandwidth');
});

test('a user may repeat a capacity in another unit, but not change it', async () => {
  const rows = (again) => `${HEAD}ida,iso,seeder,2 Mbps,\nida,pdf,seeder,${again},\n`;
  expect((await readText(rows('2000 kbps'))).community.users[0].upload).toBe(2000);
  await expect(readText(rows('2 kbps'))).rejects.toThrow('2 kbps here, 2000 kbps on line 2');
});

test('the spelling of each amount changes no rate', async () => {
  const sizes = { 'bit/s': 1, kbps: 1e3, 'Mbit/s': 1e6, 'kB/s': 8e3, 'KiB/s': 8192, 'MB/s': 8e6 };
  const amount = fc.tuple(fc.integer({ min: 1, max: 9999 }), fc.constantFrom(...Object.keys(sizes)));
  const property = fc.asyncProperty(amount, amount, async (upload, download) => {
    const { unit, rates } = await readText(cells(upload.join(' '), download.join(' ')));
    const bits = Math.min(...[upload, download].map(([value, own]) => value * sizes[own]));
    expect((rates.max * sizes[unit]) / bits).toBeCloseTo(1, 12);
  });
  await fc.assert(property, { seed: 3, numRuns: 60 });
});

test.for(['json', 'csv', 'graphml'])('%s keeps the unit', async (format) => {
  const { community } = await readText(cells('20 MiB/s', '6 MiB/s'));
  expect(await readText(await communityText(community, format))).toMatchObject({ community, warnings: [] });
});

test.for([
  'torrent,user,rate (Mbit/s)\niso,max,1.5\n',
  'torrent,user,rate,unit\niso,max,1.5,Mbit/s\n',
  'torrent,user,rate\niso,max,1500\n',
  '{"unit":"Mbit/s","allocation":[{"torrent":"iso","user":"max","rate":1.5}]}',
])("the rates of %j come in the community's unit", async (text) => {
  expect(await readAllocation(saved(text), { unit: 'kbit/s' })).toEqual([{ torrent: 'iso', user: 'max', rate: 1500 }]);
});
