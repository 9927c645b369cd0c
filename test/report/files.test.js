import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { parse } from 'csv-parse/sync';
import { expect, test } from 'vitest';
import { findingsOf } from '../../src/analysis/findings.js';
import { runsOf } from '../../src/analysis/timings.js';
import { readResults } from '../../src/experiment/results.js';
import { report, runBatch } from '../../src/index.js';
import { batchView } from '../../src/report/batch-view.js';
import { cellOf } from '../../src/report/table.js';
import { writeExperiment } from '../support/batches.js';
import { entry, networksOf, resultsOf, simulate, writeArchive } from '../support/simulate.js';
import { typeset } from './latex.js';
import { cli, root, scratch } from '../support/tools.js';

const read = (folder, name) => readFileSync(join(folder, name), 'utf8');
const rowsOf = (folder, name) => parse(read(folder, name), { columns: true });
const linesOf = (folder) => read(folder, 'results.jsonl').trimEnd().split('\n').slice(1).map(JSON.parse);

test('the command merges folders, and leaves their results as they were', async () => {
  const runs = simulate(networksOf([100], [50]), ['5', '11'], ({ has }) => (has('presolve') ? 4 : 10));
  const [a, b] = [writeArchive(scratch(), runs.slice(0, 3), 'a'), writeArchive(scratch(), runs.slice(1), 'b')];
  const before = read(a, 'results.jsonl');
  expect(await cli(['report', a, b])).toMatchObject({ exitCode: 2, stderr: expect.stringContaining('needs --out') });

  const { stdout } = await cli(['report', a, b, a, '--out', a]);
  expect(stdout).toMatch(/^presolve +0\.40 [^]*Of 6 runs[^]*5\sresults\s[^]*not\scounted\sagain/m);
  expect([rowsOf(a, 'results.csv').length, read(a, 'results.jsonl')]).toEqual([6, before]);
});

test('an estimate is marked in every table and figure, and a lower bound wherever its time is', async () => {
  const networks = networksOf([100, 300], [50]);
  const calls = [{ key: 'k', step: 'level' }];
  const runs = [1, 2].flatMap((repeat) =>
    simulate(networks, ['3', '5', '11'], ({ network, variant }) => {
      const lowerBound = network === networks[5] && variant === '5';
      const seconds = lowerBound ? 777 : repeat + network.users / Number(variant);
      const measures = { steps: { select: [seconds, 1] }, simplexIterations: 9, nodes: 9 };
      return [seconds, { repeat, measures, sample: { size: 2, calls, lowerBound } }];
    }),
  );
  const { answers, sections } = await batchView(findingsOf(resultsOf(runs), 'process'));
  const texts = [...answers, ...sections.slice(1)].flatMap(({ tables = [], figures = [] }) => [
    ...tables.map(({ title, rows }) => [title, rows.flat().map((cell) => cellOf(cell).text)]),
    ...figures.map(({ name, svg }) => [name, [...svg.matchAll(/>([^<]+)</g)].map(([, text]) => text)]),
  ]);
  const unmarked = texts.filter(([, own]) => !/≈|Hollow marks/.test(own.join('\n')));
  // These give no time of ours.
  expect(unmarked.map(([name]) => name)).toEqual(['Runs without a full time', 'Provenance']);
  expect(texts.flatMap(([, own]) => own.filter((text) => /\b777\b/.test(text)))).toEqual(['≥≈777']);

  const measured = await batchView(
    findingsOf(resultsOf(networks.map((network) => entry(network, '5', 10))), 'process'),
  );
  expect(JSON.stringify([measured.answers, measured.sections.slice(1)])).not.toContain('≈');
});

test('a report can be narrowed and given a baseline, and loses no result by it', async () => {
  const seconds = ({ solver, has }) => (solver === 'cbc' ? 2 : 1) * (has('presolve') ? 1 : 5);
  const runs = simulate(networksOf([100, 300], [50]), ['ref', '1', '3'], seconds, ['cbc', 'highs', 'scip']);
  const [source, out] = [writeArchive(scratch(), runs), scratch()];
  const flags = '--solver cbc,highs --variant ref --variant 3 --community balanced,*-300-* --baseline cbc,3'.split(' ');
  expect(await cli(['report', source, '--out', out, ...flags])).toMatchObject({ exitCode: 0, stderr: '' });
  expect(
    rowsOf(out, 'comparisons.csv').map((row) => [row.this, row.other, row.variant, row.networks, row.ratio].join()),
  ).toEqual(['highs,cbc,ref,4,0.5', 'highs,cbc,3,4,0.5']);
  expect(read(out, 'tables.md')).toMatch(/over that of 3, on the same solver[^#]*\| ref \| 0\.20 /);
  expect([rowsOf(out, 'results.csv').length, linesOf(out).length]).toEqual([16, runs.length]);

  await expect(report(source, { out, solvers: ['hihgs'] })).rejects.toThrow(
    'no solver "hihgs" (did you mean "highs"?)',
  );
  await expect(report(source, { out, baseline: 'dual' })).rejects.toThrow('no baseline "dual"; they have');
});

test('a failed step 6 is shown with its stored cause, and every cell without a time has a reason', async () => {
  const [network, other] = networksOf([100], [50]);
  const failure = { step: 'select', iteration: 11, said: 'it was ended by SIGABRT', errorLine: 'Assertion failed' };
  const runs = [
    entry(network, '3', 1, { measures: { solverFailures: 1 }, failure }),
    entry(network, '4', 'unsupported'),
    entry(network, 'ref', 'missing'),
    entry(other, 'ref', 1),
  ];
  const { sections } = await batchView(findingsOf(resultsOf(runs), 'process'));
  const rowsIn = (name) => sections.flatMap(({ tables }) => tables).find(({ title }) => title === name).rows;
  const cause = expect.stringMatching(/iteration 11.*SIGABRT.*Assertion failed/);
  expect(rowsIn('Seconds').slice(1, 4)).toMatchObject([
    ['ref', { text: '1.00' }, { text: 'no result' }],
    ['3', { text: '' }, { text: 'failed', tip: cause }],
    ['4', { text: '' }, { text: 'unsupported' }],
  ]);
  expect(rowsIn('Runs without a full time')[0]).toContainEqual(cause);
});

test("users' long and foreign names stay text in LaTeX, and fit", async (context) => {
  const names = ['W'.repeat(150), 'a_b%{\\x}$ &#~^', '網絡 ð Vinkó'];
  const runs = names.flatMap((name) =>
    ['ref', '3'].flatMap((variant) => ['cbc', `M${name}`].map((solver) => entry(name, variant, 2, { solver }))),
  );
  const out = writeArchive(scratch(), runs);
  await report(out);
  expect(await typeset(context, join(out, 'tables.tex'))).toEqual([]);
});

test("a real batch shows the effect of a user's switch, and how its estimates agree with whole runs", async () => {
  const { file, out } = writeExperiment({
    switches: [join(root, 'examples', 'switches', 'tight-m.js')],
    parts: [{ variants: ['3', '3+tight-m'] }, { variants: ['3'], sample: 2 }],
  });
  await runBatch(file, { out });
  const { summary } = await report(out);
  const runs = rowsOf(out, 'results.csv');
  expect(runs.map(({ status }) => status)).toEqual(['solved', 'solved', 'estimated']);
  const [effect, pair] = rowsOf(out, 'effects.csv');
  expect([effect.switch, pair.pair]).toEqual(['tight-m', '3+tight-m : 3']);
  expect(Number(effect.time)).toBeCloseTo(runs[1].process_seconds / runs[0].process_seconds, 3);
  expect(readdirSync(join(out, 'figures'))).toContainEqual(expect.stringMatching(/^02-the-effect-of-each-switch/));
  expect(summary.at(-1).text).toMatch(/Against whole runs, the estimates' median error is [\d.]+% on highs/);
});

test("the first release's results open whole, and results.csv has all its columns", async () => {
  const old = join(root, 'test', 'fixtures', 'v1', 'comparison');
  const out = scratch();
  const { summary } = await report(old, { out });
  expect(linesOf(out)).toMatchObject(linesOf(old).map(({ key, status, finished }) => ({ key, status, finished })));
  const columns = read(old, 'columns.csv').trimEnd().split(',');
  expect(Object.keys(rowsOf(out, 'results.csv')[0])).toEqual(expect.arrayContaining(columns));
  expect(summary.slice(0, 4).map(({ label }) => label)).toEqual([
    'Fastest',
    'What mattered',
    'What went wrong',
    "The paper's claims",
  ]);
  expect(summary[1].text).toMatch(/^presolve multiplies the time by .* 0\.16 \(0\.11 to 0\.24\) on cbc/);
  expect(summary[2].text).toContain('Of 411 runs, 410 were solved and checked; 1 timeout.');
  expect(runsOf(findingsOf(readResults(out), 'process').contenders)).toHaveLength(411);
});
