// test/fixtures/v1, v2 and v3 hold a batch and an archive of each release, with the results.csv that it made of them.
// In v3, the hosts are called node17 and node18, and the user is someone.
import { cpSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { parse } from 'csv-parse/sync';
import { describe, expect, test } from 'vitest';
import { addToArchive, readArchive } from '../../src/experiment/archive.js';
import { readResults, saveResults } from '../../src/experiment/results.js';
import { openStore, restoreArchived, scheduleOf, shardOf } from '../../src/experiment/schedule.js';
import { readPlan, readStore } from '../../src/experiment/store.js';
import { batchStatus, inspect, report } from '../../src/index.js';
import { resultsCsv } from '../../src/report/results-csv.js';
import { root, scratch } from '../support/tools.js';

const fixture = (name) => join(root, 'test', 'fixtures', name);
const rowsOf = (text) => parse(text, { columns: true });
const rowsIn = (folders) => rowsOf(resultsCsv(readResults(folders).entries));
const copyOf = (name) => {
  const folder = scratch();
  cpSync(fixture(name), folder, { recursive: true });
  return folder;
};

/** A row as its release wrote it, but for the names, the status of a run whose step 6 failed, and wider intervals. */
function asToday({ host, ...row }) {
  for (const [name, end] of Object.entries(row)) {
    if (end && name.endsWith('seconds_low')) row[name] = expect.toSatisfy((low) => low !== '' && +low <= +end);
    if (end && name.endsWith('seconds_high')) row[name] = expect.toSatisfy((high) => high !== '' && +high >= +end);
  }
  for (const text of ['message', 'cause'])
    if (row[text]) row[text] = row[text].replace('someone@node17.example.org in /home/someone/', '<user>@<host> in …/');
  if (row.solver_failures > 0) Object.assign(row, { status: 'failed', message: row.message || expect.any(String) });
  return { ...row, host: host && expect.stringMatching(/^host-\w{8}$/) };
}

describe.for([
  ['v1', { solved: 2, timeout: 1, unsupported: 1, missing: 1 }],
  ['v2', { solved: 2, estimated: 2, failed: 1, unsupported: 1, missing: 1 }],
  ['v3', { solved: 3, estimated: 1, failed: 2, unsupported: 1, missing: 0 }],
])('what was stored as %s', ([version, counts]) => {
  const [batch, archive] = ['batch', 'archive'].map((kind) => fixture(`${version}/${kind}`));

  test.for(['batch', 'archive'])('gives the rows that its release gave for the %s', (kind) => {
    const released = rowsOf(readFileSync(fixture(`${version}/${kind}.csv`), 'utf8'));
    expect(rowsIn(fixture(`${version}/${kind}`))).toMatchObject(released.map(asToday));
  });

  test('has its statuses', () => expect(batchStatus(batch)).toMatchObject({ ...counts, damaged: 0 }));

  test("is the same when saved in today's format, and then counts once", async () => {
    const out = scratch();
    await saveResults(readResults(archive), out);
    const brief = (folders) =>
      rowsIn(folders).map(({ key, status, seconds }) => [key, status, +Number(seconds).toPrecision(5)]);
    for (const folders of [out, [archive, out], [out, archive]]) expect(brief(folders)).toEqual(brief(archive));
    const both = scratch();
    await saveResults(readResults([archive, out]), both);
    expect(readArchive(both).measurements).toEqual(readArchive(out).measurements);
  });

  test('is resumed from the archive, with nothing made or archived again', async () => {
    const [out, kept, plan] = [copyOf(`${version}/batch`), scratch(), readPlan(batch)];
    const dueIn = (store) => scheduleOf(plan, shardOf(plan, {}), store).due.map(({ key }) => key);
    await addToArchive(kept, plan, readStore(batch));
    const before = readFileSync(join(kept, 'results.jsonl'), 'utf8');
    for (const kind of ['results', 'calls']) rmSync(join(out, kind), { recursive: true, force: true });
    const store = openStore({ out, archive: kept });
    expect(dueIn(store)).toHaveLength(counts.missing);
    restoreArchived(out, plan, store);
    expect(batchStatus(out)).toEqual(batchStatus(batch));
    await addToArchive(kept, plan, readStore(out));
    expect(readFileSync(join(kept, 'results.jsonl'), 'utf8')).toBe(before);
  });
});

test('the estimates that format version 2 stored are those that its calls give', () => {
  const batch = copyOf('v2/batch');
  const estimates = () => readResults(batch).entries.flatMap(({ result }) => (result?.sample ? result : []));
  const stored = estimates();
  expect(stored).toHaveLength(2);
  for (const { key } of stored) rmSync(join(batch, 'results', `${key}.json`));
  // The stored intervals are those of that release's estimator, and it did not count resumptions.
  const without = (result) => ({
    ...result,
    kind: undefined,
    measures: { ...result.measures, resumed: undefined },
    sample: { ...result.sample, intervals: undefined },
  });
  expect(estimates().map(without)).toEqual(stored.map(without));
});

test('a report on old files names no host and no user, and still tells the hosts apart', async () => {
  const out = scratch();
  const { summary } = await report([fixture('v3/batch'), fixture('v3/archive')], { out });
  expect(summary.map(({ text }) => text).join()).toContain(
    '3 were solved and checked and 1 estimated from checked calls; 2 failed',
  );
  for (const file of readdirSync(out, { recursive: true }).filter((name) => name.includes('.')))
    expect(readFileSync(join(out, file), 'utf8').match(/node1[78]|someone|example\.org|\/home\//g), file).toBeNull();
  const sameHost = (file) => rowsOf(readFileSync(file, 'utf8')).map(({ host }, _, rows) => host === rows[0].host);
  expect(sameHost(join(out, 'results.csv'))).toEqual(sameHost(fixture('v3/batch.csv')));
});

test('a damaged old line is refused by its fault', () => {
  const archive = copyOf('v3/archive');
  const file = join(archive, 'results.jsonl');
  writeFileSync(file, readFileSync(file, 'utf8').replace('"jobs":1', '"jobs":"one"'));
  expect(() => readResults(archive)).toThrow(/line \d+.*jobs/);
});

test.for(['v1/inspect/glpk', 'v3/inspect/glpk'])('the run folder %s opens', async (name) => {
  const { columns } = await inspect(fixture(name), { iteration: 3, step: 'level' });
  expect(columns.some(({ value }) => value > 0)).toBe(true);
  const { summary } = await report(fixture(name), { out: scratch() });
  expect(summary[0].text).toContain('on glpk 5.0: solved');
});
