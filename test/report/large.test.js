// The report on a large comparison, which c00b1ac stored, with limits and failures: its figures, its page in a browser, and its LaTeX.
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { parse } from 'csv-parse/sync';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { compare } from '../../src/analysis/compare.js';
import { findingsOf } from '../../src/analysis/findings.js';
import { solverTable } from '../../src/analysis/solvers.js';
import { readResults } from '../../src/experiment/results.js';
import { sharedBrowser } from '../support/browser.js';
import { typeset } from './latex.js';
import { cli, root } from '../support/tools.js';

const openPage = sharedBrowser();

const stored = join(root, 'test', 'fixtures', 'v2', 'comparison');
const out = mkdtempSync(join(tmpdir(), 'fairswarm report '));
const read = (name) => readFileSync(join(out, name), 'utf8');
const between = (low, high) => expect.toSatisfy((value) => low <= value && value <= high);

beforeAll(
  async () => expect(await cli(['report', stored, '--out', out])).toMatchObject({ exitCode: 0, stderr: '' }),
  120_000,
);
afterAll(() => rmSync(out, { recursive: true, force: true }));

test('the solver table agrees with a recomputation by other scripts, within its intervals', () => {
  const results = readResults(stored);
  const { main, ranking, comparisons } = findingsOf(results, 'process');
  const { solvers, rows } = solverTable(main, ranking);
  expect(solvers.map(({ name }) => name)).toEqual(['highs', 'cbc', 'scip']);
  expect(
    rows
      .slice(0, 2)
      .map(({ formulations, ratios }) => [
        formulations.map(({ name }) => name).join(),
        ...ratios.map(({ time }) => time.value),
      ]),
  ).toEqual([
    ['ref', between(0.64, 0.81), between(2.34, 3.24)],
    ['1,2,3', between(2, 2.51), between(3.47, 5.5)],
  ]);
  const row = (variant) =>
    parse(read('comparisons.csv'), { columns: true }).find(
      (own) => [own.this, own.other, own.variant].join() === `cbc,highs,${variant}`,
    );
  expect(row('ref')).toMatchObject({ factor: 'solver', networks: '20', other_failures: '1' });
  expect([row('ref').ratio, row('3').level, row('3').select].map(Number)).toEqual(
    [0.72, 0.64, 3.42].map((value) => expect.closeTo(value, 2)),
  );

  const entries = results.entries.filter(({ variant, community }) => variant === 'dual' && community.edges > 30_000);
  const large = findingsOf({ ...results, entries }, 'process');
  expect(solverTable(large.main, large.ranking).rows[0].ratios.map(({ time }) => time.value)).toEqual(
    [7.3, 5.6].map((value) => expect.closeTo(value, 1)),
  );
  // Without the runs that reached their limit, it would be 0.55.
  const mccormick = comparisons
    .find((own) => own.this === 'mccormick')
    .pairs.find(([{ formulation }]) => formulation.name === '3');
  expect(compare([mccormick]).time.value).toBeCloseTo(0.45, 2);
});

test.for([
  [1366, 768],
  [390, 844],
])('at %i px the page answers first, fits, and gives its downloads', async ([width, height], context) => {
  const { page, complaints } = await openPage(context, join(out, 'report.html'), { width, height });
  const bottomOf = (selector) =>
    page
      .locator(selector)
      .first()
      .evaluate((element) => element.getBoundingClientRect().bottom);
  expect(await page.locator('.answers h2').allTextContents()).toEqual([
    'Which solver?',
    'Which formulation?',
    'How sure is that?',
  ]);
  expect(await bottomOf(width > 400 ? '.answers' : '#which-solver table:visible')).toBeLessThan(height);
  expect(await page.locator('details[open]').count()).toBe(0);
  const answer = () => page.locator('#which-solver').innerText();
  const byProcess = await answer();
  expect(byProcess).toMatch(/With presolve, cbc is fastest\. Without presolve, highs is fastest where it finishes/);

  await page.getByLabel("the solver's own clock").check();
  expect(await answer()).not.toBe(byProcess);
  await page.locator('#which-solver').getByText('evidence').click();
  const section = page.locator('#solvers-head-to-head');
  for (const [format, name, start] of [
    ['SVG', 'each-solver-against-highs-solver-clock.svg', '<svg'],
    ['CSV', 'cbc-against-highs-solver-clock.csv', 'variant,verdict,time ratio'],
    ['LaTeX', 'cbc-against-highs-solver-clock.tex', '\\providecommand'],
  ]) {
    const [download] = await Promise.all([
      page.waitForEvent('download'),
      section.locator(`a:visible:text-is("${format}")`).first().click(),
    ]);
    expect([download.suggestedFilename(), readFileSync(await download.path(), 'utf8').slice(0, start.length)]).toEqual([
      name,
      start,
    ]);
  }

  const facts = await page.evaluate(() => {
    const { document } = globalThis;
    const all = (selector) => [...document.querySelectorAll(selector)];
    for (const details of all('details')) details.open = true;
    return {
      overflow: document.documentElement.scrollWidth - document.documentElement.clientWidth,
      deadLinks: all('a[href^="#"]').filter(({ hash }) => !document.querySelector(hash)).length,
      withoutDownloads: all('figure, table').length - all('.downloads').length,
      silentCells: all('.heat-map td.number').filter(({ title, textContent }) => !title || !textContent).length,
      failed: all('#beside-the-paper td').find(({ textContent }) => textContent === 'failed').title,
      nonsense: document.body.innerText.match(/.*(NaN|undefined|Infinity|±).*/)?.[0] ?? '',
    };
  });
  expect(facts).toEqual({
    overflow: 0,
    deadLinks: 0,
    withoutDownloads: 0,
    silentCells: 0,
    failed: expect.stringContaining('SIGABRT'),
    nonsense: '',
  });
  expect(complaints).toEqual([]);
});

test('every table fits an A4 article, and has a label of its own', async (context) => {
  const labels = read('tables.tex').match(/\\label\{.*\}/g);
  expect([labels.length, new Set(labels).size]).toEqual(
    Array(2).fill(read('tables.tex').match(/\\begin\{table\}/g).length),
  );
  expect(await typeset(context, join(out, 'tables.tex'))).toEqual([]);
});

test('provenance has the limit that step 6 had by default', () => {
  expect(read('tables.md')).toMatch(/sampled call: 120 s; step 6: 20 s plus 1 s per 500 flow columns \(27 to \d+ s/);
});
