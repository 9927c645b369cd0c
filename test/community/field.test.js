import { copyFileSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { exact, readCommunity } from '../../src/index.js';
import { saved } from '../support/reading.js';
import { cli, root, scratch } from '../support/tools.js';

const field = (file) => join(root, 'test', 'fixtures', 'field', file);

test.for([
  ['unit-headings.csv', { rate: 900, unit: 'kbit/s' }],
  ['unit-cells.csv', { rate: 8, unit: 'Mbps' }],
  ['members.csv', { rate: 900, users: field('users.csv') }],
  ['igraph-no-user.graphml', { rate: 900 }],
  ['igraph-some-seeds.graphml', { rate: 900 }],
  ['grouped.graphml', { rate: 900 }],
  ['flag-pandas.csv', { rate: 900 }],
  ['r-write-table.txt', { rate: 900 }],
  ['graph-tool.graphml', { rate: 900 }],
  ['edge-capacity.graphml', { rate: 900, ignore: ['capacity'] }],
])('%s gives its rate', async ([file, { rate, unit, ...options }]) => {
  const warnings = [];
  const result = exact(await readCommunity(field(file), { ...options, onWarning: (text) => warnings.push(text) }));
  expect([result.allocation, result.unit, warnings]).toEqual([[{ torrent: 'film', user: 'bob', rate }], unit, []]);
});

test.for([
  ['ids-zeros.csv', 'the torrents "007", "7" look alike'],
  ['ids-pandas.csv', 'the torrents "7", "7.0" look alike'],
  ['ids-case.csv', 'the torrents "FILM", "film" look alike'],
  ['ids-excel.csv', 'the torrent "4.20017E+15" looks rounded'],
  ['edge-capacity.graphml', 'edge from "a" to "s": "capacity" is "50"'],
])('%s is refused', async ([file, message]) => {
  await expect(readCommunity(field(file))).rejects.toThrow(message);
});

test.for([
  ['ids-pandas.csv', ['--ids', 'merge'], 900],
  ['ids-case.csv', ['--ids', 'merge'], 800],
  ['inactive.csv', [], 10],
  ['inactive.csv', ['--ignore', 'weight', '--ignore', 'priority,Active'], 910],
])('%s with %j gives bob %d', async ([file, flags, rate]) => {
  const { stdout } = await cli(['exact', ...flags, field(file), '--json']);
  expect(JSON.parse(stdout).allocation[0]).toMatchObject({ user: 'bob', rate });
});

describe('two tables with a unit', () => {
  function workplace() {
    const cwd = scratch();
    copyFileSync(field('members.csv'), join(cwd, 'members.csv'));
    saved('user,Upload [Mbit/s],Download [Mbit/s]\nann,900,500\nbob,300,2000\n', 'users.csv', cwd);
    saved('torrent,user,rate\nfilm,bob,900\n', 'rates.csv', cwd);
    return cwd;
  }

  test.for([
    ['solve', ['--solver', 'highs-wasm'], /rate \(Mbit\/s\)\nfilm +bob +900\n/],
    ['exact', [], /rate \(Mbit\/s\)\nfilm +bob +900/],
    ['exact', ['--json', '--unit', 'kbit/s'], /"unit": ?"kbit\/s"[^]*"rate": ?900000/],
    ['verify', ['rates.csv'], /^Right.*largest error 0 Mbit\/s/],
    ['explain', ['--user', 'bob'], /"film" gets 900 Mbit\/s/],
    ['convert', ['--format', 'csv'], /upload \(Mbit\/s\),download \(Mbit\/s\)\nann,film,seeder,900,500/],
    ['info', [], /sessions +1\n[^]*Mbit\/s|Mbit\/s[^]*sessions +1\n/],
  ])('are read by %s %j', async ([command, more, shown]) => {
    const args = [command, 'members.csv', '--users', 'users.csv', ...more];
    const { exitCode, stdout, stderr } = await cli(args, { cwd: workplace() });
    expect(exitCode, stderr).toBe(0);
    expect(stdout).toMatch(shown);
  });

  test('are read by emit', async () => {
    const cwd = workplace();
    await cli(['emit', 'members.csv', '--users', 'users.csv', '--step', 'min-rate', '--out', 'step.lp'], { cwd });
    expect(readFileSync(join(cwd, 'step.lp'), 'utf8')).toMatch(/Mbit\/s[^]*<= 9000\b/);
  });

  test('are read in an experiment', async () => {
    const cwd = workplace();
    const communities = [{ file: 'members.csv', users: 'users.csv', name: 'tracker' }];
    saved(JSON.stringify({ communities, variants: ['dual'], solvers: ['highs-wasm'] }), 'plan.json', cwd);
    const { exitCode, stderr } = await cli(['batch', 'plan.json', '--out', 'out'], { cwd });
    expect(exitCode, stderr).toBe(0);
    const folder = join(cwd, 'out', 'allocations');
    expect(readdirSync(folder).map((file) => readFileSync(join(folder, file), 'utf8'))).toEqual([
      'torrent,user,rate,unit\nfilm,bob,900,Mbit/s\n',
    ]);
  });
});
