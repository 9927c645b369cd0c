import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { emit, InputError, readAllocation, readCommunity } from '../../src/index.js';
import { HEAD, readText, saved } from '../support/reading.js';
import { cli, example, root, scratch } from '../support/tools.js';

/** One small table as pandas, zstd, lz4 or xz wrote it. The .ods has only the first member that its standard asks for. */
const unread = (ending) => join(root, 'test', 'fixtures', 'field', 'unread', `a.${ending}`);

/** The content alone tells the format, as a community, as its table of users and as an allocation. */
async function expectNamed(content, words) {
  const file = saved(content, 'mine');
  const members = saved('user,torrent,role\nann,film,seeder\n');
  for (const read of [
    () => readCommunity(file),
    () => readCommunity(members, { users: file }),
    () => readAllocation(file),
  ]) {
    const error = await read().catch((caught) => caught);
    expect(error).toBeInstanceOf(InputError);
    expect(error.message).toContain(`${file}: this `);
    expect(error.message).toContain(words);
  }
}

test.for([
  ['csv.xz', 'compressed with xz'],
  ['csv.lzma', 'compressed with lzma'],
  ['csv.bz2', 'compressed with bzip2'],
  ['csv.zst', 'compressed with zstd'],
  ['csv.lz4', 'compressed with lz4'],
  ['csv.zip', 'zip archive'],
  ['csv.tar.gz', 'tar archive'],
  ['xlsx', 'Excel .xlsx'],
  ['ods', 'OpenDocument .ods'],
  ['parquet', 'Parquet'],
  ['feather', 'Feather'],
  ['orc', 'ORC'],
  ['sqlite', 'SQLite'],
  ['pickle', 'pickle'],
  ['dta', 'Stata'],
])('a file in %s is named as such', ([ending, words]) => expectNamed(readFileSync(unread(ending)), words));

test.for([
  ['gzip twice', gzipSync(gzipSync(HEAD))],
  ['binary NL', 'b3 1 1 0\t# problem p\n 1 1 1 0 0\n\0\0'],
  ['LP format', 'max: 3x + 2y;\nc1: x + y <= 4;\n'],
  ['LP format', 'MAX\n 3 x + 2 y\nST\n x + y <= 4\nEND\n'],
  ['GEXF', '<?xml version="1.0"?>\n<gexf version="1.2"><graph/></gexf>'],
  ['GML', 'graph [\n  node [ id 0 ]\n]\n'],
  ['DOT', 'digraph swarm {\n  a -> b\n}\n'],
  ['Pajek', '*Vertices 2\n1 "a"\n'],
  ['HTML', '<!DOCTYPE html>\n<html><body>Not found<br></body></html>'],
  ['workbook in XML', '<?xml version="1.0"?>\n<Workbook></Workbook>'],
  ['SQL dump', '-- dump\n/*!40101 SET NAMES utf8 */;\nDROP TABLE peers;\n'],
])('a file with %s is named as such', ([words, content]) => expectNamed(content, words));

test.for([
  ['lp', 'LP format'],
  ['mps', 'MPS format'],
  ['nl', 'NL format'],
  ['ampl', 'AMPL'],
])('a model that emit wrote as %s points to solve-model', async ([format, words]) => {
  const [file] = await emit(await readCommunity(example), {
    step: 'throughput',
    format,
    out: join(scratch(), 'model'),
  });
  for (const expected of [`a model in ${words}`, '`fairswarm solve-model`'])
    await expectNamed(readFileSync(file), expected);
});

test('a compressed standard input is bad input', async () => {
  expect(await cli(['exact', '-'], { input: readFileSync(unread('csv.xz')) })).toMatchObject({
    exitCode: 2,
    stderr: expect.stringContaining('standard input: this file is compressed with xz'),
  });
});

test.for(['Maximize', 'PAR1', 'BZh9', 'ORC', 'graph [1]'])('a table under the title %s is read', async (title) => {
  expect((await readText(`${title}\n${HEAD}a,t,seeder,5,1\nb,t,leecher,1,9\n`)).rates).toEqual({ b: 5 });
});
