import { expect, test } from 'vitest';
import { HEAD, readText } from '../support/reading.js';

const users = 'id,username,upload,download,uploaded\n1,ida,640,\\N,99\n2,max,10,7000,5\n';
const members = 'user,torrent,role\nida,iso,seeder\nmax,iso,leecher\n';

test.for([
  [members, 'max'],
  ['User name;Info hash;Status\nida;iso;Seeding\nmax;iso;Leeching\n', 'max'],
  ['id,user_id,torrent_id,seeder\n2,1,7,yes\n1,2,7,no\n', '2'],
  ['uid;fid;seeder\n1;7;1,0\n2;7;0.00E+00\n', '2'],
  ['uid,fid,remaining\n1,7,0\n2,7,52428800\n', '2'],
  ['uid;fid;left\n1;7;0\n2;7;52\u00a0428\u00a0800\n', '2'],
  ['uid,fid,left\n1,7,0.00E+00\n2,7,5.24E+07\n', '2'],
])('the memberships %j find their users', async ([text, leecher]) => {
  expect(await readText(text, { users })).toMatchObject({ rates: { [leecher]: 640 }, warnings: [] });
});

test('two tables give the community of one, with its unit and its idle users', async () => {
  const two = await readText(members, { users: 'user,Up (kbps),Down (kbps)\nida,640,5\nmax,10,70\nzed,1,2\n' });
  const rows = 'ida,iso,seeder,640,5\nmax,iso,leecher,10,70\nzed,,,1,2\n';
  expect(two).toEqual(await readText(HEAD + rows, { unit: 'kbps' }));
});

test.for([
  [`${members}mox,iso,leecher\n`, users, /mine: line 4: the user "mox" is not in .*users.csv \(did you mean "max"/],
  ['user_id,torrent,role\n1.0,iso,seeder\n', users, /line 2: the users "1", "1.0" look alike/],
  [`${members}max,iso,seeder\n`, users, /line 4: the user "max" both seeds and leeches/],
  [members, `${users}2,max,11,7000,5\n`, /users.csv: line 4: conflicting upload for user "max"/],
  [members, users.replace('7000', 'NULL'), /users.csv: line 3: the download of user "max" is missing/],
  [members, users.replace('640', 'inf').replace('7000', '∞'), /mine: line 3: the rate of user "max" .* has no bound/],
  ['user,torrent,role\n1,iso,seeder\n', 'id,name,upload,download\n1,2,5,5\n2,1,9,9\n', /may be those of the column/],
  ['uid,fid,seeder\n1,7,2\n', users, /line 2: seeder: expected yes or no, found "2"/],
  [members, 'who,upload,download\nida,1,1\n', /no column "user"/],
  [users, members, /the memberships come first/],
  [members, undefined, /give both, as in: members.csv --users users.csv/],
  [members, '{"users":[]}', /users.csv: not a table/],
])('a fault of two tables is named: %#', async ([text, own, message]) => {
  await expect(readText(text, { users: own })).rejects.toThrow(message);
});

test('a user with two clients counts once, with a warning', async () => {
  const text = 'uid,fid,left,port\n1,7,0,1\n2,7,500,1\n2,7,20,2\n1,7,0,2\n';
  expect(await readText(text, { users })).toMatchObject({
    rates: { 2: 640 },
    warnings: [expect.stringMatching(/line 4: the user "2" is repeated in torrent "7", and counts once \(2 such rows/)],
  });
});

test('a row of totals gets a warning, and a member of that name does not', async () => {
  const totalled = { users: `${users},Total,650,,104\n` };
  expect(await readText(members, totalled)).toMatchObject({
    rates: { max: 640 },
    warnings: [expect.stringContaining('users.csv: "Total" looks like a row of totals')],
  });
  expect((await readText(`${members}Total,iso,seeder\n`, totalled)).warnings).toEqual([]);
});
