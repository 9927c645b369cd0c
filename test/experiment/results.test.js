// test/fixtures/v1 and v2 hold a batch and an archive of each release, with the results.csv that it made of them.
import { cpSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { parse } from 'csv-parse/sync';
import { expect, test } from 'vitest';
import { readResults, saveResults } from '../../src/experiment/results.js';
import { batchStatus, report } from '../../src/index.js';
import { cli, root, scratch } from '../support/tools.js';

const fixture = (...parts) => join(root, 'test', 'fixtures', ...parts);
const rowsOf = (file) => parse(readFileSync(file, 'utf8'), { columns: true });
const copyOf = (...parts) => {
  const folder = scratch();
  cpSync(fixture(...parts), folder, { recursive: true });
  return folder;
};

test.for(['v1/batch', 'v1/archive', 'v2/batch', 'v2/archive'])(
  '%s gives the rows that its release gave',
  async (name) => {
    const out = scratch();
    await report(fixture(name), { out });
    expect(rowsOf(join(out, 'results.csv'))).toMatchObject(rowsOf(fixture(`${name}.csv`)));
    const keysAndStates = (folder) => readResults(folder).entries.map(({ key, status }) => [key, status]);
    expect(keysAndStates(out)).toEqual(keysAndStates(fixture(name)));
  },
);

test('the estimates that format version 2 stored are those that its calls give', () => {
  const batch = copyOf('v2', 'batch');
  const estimates = () => readResults(batch).entries.flatMap(({ result }) => (result?.sample ? result : []));
  const stored = estimates();
  expect(stored).toHaveLength(2);
  for (const { key } of stored) rmSync(join(batch, 'results', `${key}.json`));
  expect(estimates()).toEqual(stored.map((result) => ({ ...result, kind: undefined })));
});

test("an earlier release's failed step 6 counts as failed", () => {
  expect(batchStatus(fixture('v2', 'batch'))).toMatchObject({ solved: 2, estimated: 2, failed: 1, missing: 1 });
});

test('a report leaves alone the results in --out that it did not read', async () => {
  const archive = copyOf('v2', 'archive');
  const { exitCode, stderr } = await cli(['report', fixture('v1', 'batch'), '--out', archive]);
  expect([exitCode, stderr]).toEqual([0, expect.stringContaining('holds 7 results that this report did not read')]);
  expect(readFileSync(join(archive, 'results.jsonl'))).toEqual(readFileSync(fixture('v2', 'archive', 'results.jsonl')));
});

test('results are saved over those that they include', async () => {
  const out = scratch();
  await saveResults(readResults(fixture('v1', 'batch')), out);
  await saveResults(readResults([fixture('v1', 'batch'), fixture('v2', 'archive')]), out);
  expect(readResults(out).entries).toHaveLength(5 + 7);
});
