// What a reader is told first, in the terminal and on the page.
import { join } from 'node:path';
import { parse } from 'csv-parse/sync';
import { describe, expect, test } from 'vitest';
import { findingsOf } from '../../src/analysis/findings.js';
import { mean } from '../../src/analysis/statistics.js';
import { readResults } from '../../src/experiment/results.js';
import { whichFormulation, whichSolver } from '../../src/report/answers.js';
import { variantsCsv } from '../../src/report/comparisons-csv.js';
import { headlineOf } from '../../src/report/headline.js';
import { latexTable } from '../../src/report/latex.js';
import { renderPage } from '../../src/report/page.js';
import { claimsSection } from '../../src/report/sections/claims.js';
import { timesSection } from '../../src/report/sections/times.js';
import { cellOf, csvTable } from '../../src/report/table.js';
import { terminalText } from '../../src/report/terminal.js';
import { groupBy } from '../../src/support/arrays.js';
import { writeText } from '../../src/support/files.js';
import { sharedBrowser } from '../support/browser.js';
import { entry, networksOf, normals, paperEntries, resultsOf, simulate, TWELVE } from '../support/simulate.js';
import { root, scratch } from '../support/tools.js';
import { twoTracks } from './two-tracks.js';

const openPage = sharedBrowser();
const analysed = (...runs) => findingsOf(resultsOf(runs.flat()), 'process');
const textsOf = (row) => row.map((cell) => cellOf(cell).text);

/** The command adds one line. */
function screenOf(findings) {
  const lines = terminalText(findings).split('\n');
  expect([lines.length < 40, lines.filter((line) => [...line].length > 100)]).toEqual([true, []]);
  return lines.join('\n');
}

describe('a comparison on both tracks', () => {
  const findings = analysed(twoTracks());

  test('says which solver is fastest on each, and by size', () => {
    const { text, tables } = whichSolver(findings);
    expect(text.split('\n')).toEqual([
      'On the stock track: With presolve, cbc is fastest. Without presolve, highs is fastest.',
      'On the tuned track: With presolve, cbc is fastest. Without presolve, none is shown fastest, but highs is with 100 users and cbc is with 500 users.',
    ]);
    const [stock, tuned] = tables.map((table) => parse(csvTable(table), { columns: true, cast: true }));
    const near = (truth) => expect.toSatisfy((value) => Math.abs(Math.log(value / truth)) < 0.1);
    expect(stock[0]).toMatchObject({ cbc: near(0.7), 'cbc note': '≈', communities: 24, 'edges high': 864_000 });
    expect(tuned[0]).toMatchObject({ cbc: near(0.4), scip: near(4), 'scip note': '≈†', communities: 27 });
    expect(tuned.slice(5, 8).map(({ cbc }) => cbc)).toEqual([2, 1, 0.5].map(near));
  });

  test('fits the terminal, with the leaders and what is missing', () =>
    expect(screenOf(findings)).toMatch(
      /stock track\n[^]*500 users[^]*tuned track\n[^]*500 users[^]*leading variants[^]*dual[^]*18\splanned\sruns/,
    ));

  test('fits the first screen, with a picture of each track', async (context) => {
    const file = join(scratch(), 'report.html');
    writeText(file, renderPage('both', [{ id: 'process', ...(await headlineOf(findings)), sections: [] }], 'process'));
    const { page } = await openPage(context, file, { width: 1366, height: 768 });
    const exhibits = page.locator('#which-solver :is(figure, table)');
    expect(await exhibits.evaluateAll((all) => all.map((each) => each.getBoundingClientRect().bottom < 768))).toEqual(
      Array(4).fill(true),
    );
  });

  test('divides every tuned solver by its stock self', () => {
    const changes = findings.comparisons.filter(({ factor }) => factor === 'tuning');
    expect(changes.map((own) => `${own.this} over ${own.other}`)).toEqual(Array(3).fill('tuned over stock'));
  });
});

test('an experiment on options gets their ratios, and no claims of the paper', () => {
  const on = (seconds, more) => simulate(networksOf([100], [50]), ['ref', '3'], () => [seconds, more]);
  const findings = analysed(on(10), on(4, { solverOptions: { cuts: 'off' } }));
  expect(screenOf(findings)).toMatch(
    /^Fastest: cuts=off over default on cbc is 0\.40[^]*^cuts=off over default on cbc +3 +0\.40 .* faster/m,
  );
  expect(claimsSection(findings).tables).toEqual([]);
});

test('communities of one size are said to give no answer by size', () =>
  expect(
    whichSolver(analysed(simulate(networksOf([100], [50], [1, 2]), ['ref'], () => 1, ['cbc', 'highs']))).text,
  ).toContain('too alike to answer by size'));

test('many solvers with long names still fit the terminal', () => {
  const solvers = Array.from({ length: 8 }, (_, i) => `${'long'.repeat(10)}${i}`);
  const runs = simulate(
    networksOf([100, 300], [50]),
    ['ref', '3'],
    ({ solver }) => 1 + solvers.indexOf(solver),
    solvers,
  );
  expect(screenOf(analysed(runs, entry('W'.repeat(150), '3', 'running')))).toContain('Of 97 runs');
});

test("the paper's times come out as its Figures 2 to 14", async () => {
  const { tables } = await timesSection(analysed(paperEntries()));
  const tableOf = (title) => tables.find((table) => table.title === title);
  const [seconds, variation] = ['Seconds', 'Coefficient of variation in percent'].map((what) =>
    tableOf(`${what} on Gurobi, overdemand`),
  );
  expect(tables).toHaveLength(13);
  expect(seconds.head.slice(1)).toEqual(
    [100, 300, 500].flatMap((users) => [50, 100, 200].map((torrents) => `${users}-${torrents}`)),
  );
  expect(seconds.rows.slice(0, 12).map(([name]) => name)).toEqual(TWELVE);
  const lowestIn = ({ rows }, column) =>
    rows.filter((row) => row[column]?.lowest).map((row) => [row[0], row[column].text]);
  expect([lowestIn(seconds, 1), lowestIn(seconds, 9), lowestIn(variation, 2)].flat()).toEqual([
    ['8', '8.68'],
    ['ref', '10,037'],
    ['10', '1.15'],
  ]);
  expect(latexTable(seconds).match(/\\begin\{tabular\}|\\cellcolor\[HTML\]\{\w{6}\}\\underline/g)).toHaveLength(1 + 9);
  expect(textsOf(tableOf('Mean seconds by kind').rows[0]).slice(0, 4)).toEqual(['ref', '394', '61.0', '2,482']);
});

test('a whole run of at least 33 s is shown, and not its estimate of 17', async () => {
  const [network] = networksOf([100], [50]);
  const whole = entry(network, 'ref', 33.5, { measures: { stepTimeouts: 1 } });
  const { tables } = await timesSection(analysed(whole, entry(network, 'ref', 17, { sample: { size: 2 } })));
  const [, cell] = tables[0].rows.find(([name]) => name === 'ref');
  expect([cell.text, cell.tip]).toEqual(['≥33.5', expect.stringMatching(/Sampled run: ≈17/)]);
});

test('a slow rival on one community hides no leader, and any two variants are compared', () => {
  const networks = networksOf([100, 300], [50, 100]);
  const noise = normals(1);
  const secondsOf = ({ variant, has }) => (variant === 'dual' ? 0.1 : has('presolve') ? 1 : 5) * Math.exp(noise() / 20);
  const findings = analysed(
    simulate(networks, ['ref', '3', '8', 'dual'], secondsOf, ['scip']),
    entry(networks[0], '4+indicator', 24, { solver: 'scip' }),
  );
  const [papers, all] = whichFormulation(findings)
    .tables[0].rows.map(textsOf)
    .filter(([solver]) => solver === 'scip');
  expect([papers.slice(1, 3).sort(), all.slice(1, 3)]).toEqual([
    ['8', 'ref'],
    ['dual', 'none'],
  ]);
  const some = findings.main.filter(({ formulation }) => /^[38]$/.test(formulation.name));
  expect(parse(variantsCsv(some), { columns: true, cast: true })).toMatchObject([
    { this: 8, other: 3, networks: 12, verdict: 'faster' },
  ]);
});

describe('the published comparison', () => {
  const results = readResults(join(root, 'data', 'comparison'));

  test('has the ratio that its runs give, with the seeds of a size as one observation', () => {
    const sampled = results.entries.filter(
      ({ variant, tuning, sampleSize, result }) => variant === '3' && tuning === 'stock' && sampleSize && result,
    );
    // With a time at a limit, the ratio is fitted and no plain mean.
    const limited = sampled.filter(({ outcome }) => outcome.kind === 'censored').map(({ community }) => community.name);
    const entries = sampled.filter(({ community }) => !limited.includes(community.name));
    const sizes = [...groupBy(entries, ({ community }) => community.name.replace(/-s\d+$/, '')).values()];
    const logOn = (runs, name) =>
      mean(runs.filter(({ solver }) => solver === name).map(({ result }) => Math.log(result.measures.processSeconds)));
    const ratio = Math.exp(mean(sizes.map((runs) => logOn(runs, 'cbc') - logOn(runs, 'highs'))));
    const [row] = whichSolver(findingsOf({ ...results, entries }, 'process')).tables[0].rows;
    expect(row[1].figure.value).toBeCloseTo(ratio, 6);
  });

  test('fits the terminal, with both tracks and the error of the estimates', () =>
    expect(screenOf(findingsOf(results, 'process'))).toMatch(/stock track\n[^]*tuned track\n[^]*median\serror/));
});
