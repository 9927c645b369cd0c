import { copyFileSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { parse } from 'csv-parse/sync';
import { expect, test } from 'vitest';
import { report, runBatch, solve } from '../../src/index.js';
import { storedResults, writeExperiment } from '../support/batches.js';
import { sharedBrowser } from '../support/browser.js';
import { readCase } from '../support/cases.js';
import { example, scratch } from '../support/tools.js';

const openPage = sharedBrowser();

const open = (context, folder) => openPage(context, join(folder, 'report.html'));

test("an unfinished batch is reported, with users' names as text, and again from its compact results", async (context) => {
  const names = ['<script>', '=1+1', 'a_b%'];
  const folder = scratch();
  names.forEach((name, i) =>
    writeFileSync(join(folder, `${name}.json`), readFileSync(example, 'utf8').replace('900', `90${i}`)),
  );
  const { file, out } = writeExperiment({
    name: '</title><script>',
    communities: names.map((name) => join(folder, `${name}.json`)),
    variants: ['dual', '8'],
  });
  await runBatch(file, { out });
  rmSync(
    join(
      out,
      'results',
      `${storedResults(out).find(({ status, community }) => status === 'solved' && community.name === 'a_b%').key}.json`,
    ),
  );
  const { summary } = await report(out);
  expect(summary[2].text).toMatch(/Of 6 runs, 2 were solved.*3 cannot run.*1 planned run has no result/);

  const read = (name, from = out) => readFileSync(join(from, name), 'utf8');
  const rows = parse(read('results.csv'), { columns: true }).filter(({ variant }) => variant === 'dual');
  expect(rows.map(({ community, status, seconds }) => [community, status, seconds > 0])).toEqual([
    ['<script>', 'solved', true],
    ["'=1+1", 'solved', true],
    ['a_b%', 'missing', false],
  ]);
  expect(read('tables.tex')).toContain('\\textless{}script\\textgreater{}');
  expect(read('tables.tex')).toContain(' a\\_b\\% ');
  expect(read('tables.md')).not.toContain('<script>');

  const copy = scratch();
  copyFileSync(join(out, 'results.jsonl'), join(copy, 'results.jsonl'));
  await report(copy);
  expect(read('tables.md', copy)).toBe(read('tables.md'));

  const { page, complaints } = await open(context, out);
  expect(await page.locator('script').count()).toBe(0);
  expect(await page.locator('.heat-map :is(td, th)').allTextContents()).toEqual(
    expect.arrayContaining([...names, 'unsupported', 'no result']),
  );
  expect(complaints).toEqual([]);
});

test('a single run is reported with its levels and rates', async (context) => {
  const { folder } = await solve(readCase('thirds'), { out: scratch() });
  await report(folder);
  const { page, complaints } = await open(context, folder);
  expect(await page.locator('h2').allTextContents()).toEqual([
    'Levels by iteration',
    'Distribution of rates',
    'Seconds by step',
  ]);
  expect([await page.locator('svg').count(), await page.getByText('666.6667').count(), complaints]).toEqual([2, 1, []]);
});
