// The report on a large comparison, which c00b1ac stored, with limits and failures: its figures, its page in a browser, and its LaTeX.
import { mkdtempSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { parse } from 'csv-parse/sync';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { compare } from '../../src/analysis/compare.js';
import { findingsOf } from '../../src/analysis/findings.js';
import { solverTable } from '../../src/analysis/solvers.js';
import { meanRatio } from '../../src/analysis/statistics.js';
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
    [0.73, 0.64, 3.59].map((value) => expect.closeTo(value, 2)),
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
  const eachSeed = compare([mccormick]).ratios.map((ratio) => ({ ...ratio, network: undefined }));
  expect(meanRatio(eachSeed).value).toBeCloseTo(0.45, 2);
});

test.for([
  [1366, 768],
  [390, 844],
])('at %i px the page answers first, fits, and gives its downloads', async ([width, height], context) => {
  const { page, complaints } = await openPage(context, join(out, 'report.html'), { width, height });
  const first = page.locator(`#which-solver ${width > 400 ? 'table' : 'figure'}:visible`);
  expect(await first.evaluate((element) => element.getBoundingClientRect().bottom)).toBeLessThan(height);
  expect(await page.locator('details[open]').count()).toBe(0);
  const answer = () => page.locator('#which-solver').innerText();
  const byProcess = await answer();
  expect(byProcess).toMatch(/With presolve, cbc is fastest\. Without presolve, highs is fastest where it finishes/);

  await page.getByLabel("the solver's own clock").check();
  expect(await answer()).not.toBe(byProcess);
  for (const [format, name, start] of [
    ['SVG', 'solvers-by-size-solver-clock.svg', '<svg'],
    ['CSV', 'time-over-that-of-highs-solver-clock.csv', 'variants,cbc,cbc low,cbc high'],
    ['LaTeX', 'time-over-that-of-highs-solver-clock.tex', '\\providecommand'],
  ]) {
    const link = page.locator(`#which-solver a:visible:text-is("${format}")`);
    const [download] = await Promise.all([page.waitForEvent('download'), link.click()]);
    expect([download.suggestedFilename(), readFileSync(await download.path(), 'utf8').slice(0, start.length)]).toEqual([
      name,
      start,
    ]);
  }

  await page.locator('#which-solver a:visible:text-is("SVG")').focus();
  await page.keyboard.press('Tab');
  // A table that scrolls is a stop of its own.
  if ((await page.locator('td:focus').count()) === 0) await page.keyboard.press('Tab');
  expect(
    await page.locator('td:focus').evaluate((cell) => globalThis.getComputedStyle(cell, '::after').content),
  ).toMatch(/Won \d+/);

  const facts = await page.evaluate(() => {
    const { document } = globalThis;
    const all = (selector) => [...document.querySelectorAll(selector)].filter((each) => each.checkVisibility());
    for (const details of document.querySelectorAll('details')) details.open = true;
    const isOutside = (text) => {
      const [own, frame] = [text, text.ownerSVGElement].map((each) => each.getBoundingClientRect());
      return own.left < frame.left - 1 || own.right > frame.right + 1 || text.textContent.endsWith('…');
    };
    return {
      overflow: document.documentElement.scrollWidth - document.documentElement.clientWidth,
      cutTables:
        document.documentElement.clientWidth > 400 &&
        all('.table').some((each) => each.scrollWidth > each.clientWidth + 1),
      cutLabels: all('svg text')
        .filter(isOutside)
        .map(({ textContent }) => textContent),
      tinyText: all('svg text').filter(
        (text) =>
          parseFloat(text.getAttribute('font-size')) * Math.hypot(text.getScreenCTM().a, text.getScreenCTM().b) < 8.5,
      ).length,
      deadLinks: all('a[href^="#"]').filter(({ hash }) => !document.querySelector(hash)).length,
      withoutDownloads: all('figure, table').length - all('.downloads').length,
      unreachableTips: all('td[title]').filter(({ tabIndex }) => tabIndex < 0).length,
      failed: all('.heat-map td').find(({ textContent }) => textContent === 'failed').title,
      nonsense: document.body.innerText.match(/.*(NaN|undefined|Infinity|±|oo little data).*/)?.[0] ?? '',
    };
  });
  expect(facts).toEqual({
    ...{
      overflow: 0,
      cutTables: false,
      cutLabels: [],
      tinyText: 0,
      deadLinks: 0,
      withoutDownloads: 0,
      unreachableTips: 0,
    },
    failed: expect.stringContaining('SIGABRT'),
    nonsense: '',
  });
  expect(complaints).toEqual([]);
});

test("every figure keeps text of 7 points in an A4 article's 345 by 550", () => {
  const figures = readdirSync(join(out, 'figures')).map((name) => read(join('figures', name)));
  expect(figures.length).toBeGreaterThan(4);
  for (const svg of figures) {
    const [, width, height] = /width="(\d+)" height="(\d+)"/.exec(svg);
    const least = Math.min(...svg.match(/(?<=font-size=")\d+/g));
    expect(least * Math.min(345 / width, 550 / height)).toBeGreaterThan(7);
  }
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
