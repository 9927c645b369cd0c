import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { parse } from 'csv-parse/sync';
import { expect, test } from 'vitest';
import { readResults } from '../../src/analysis/entries.js';
import { findingsOf } from '../../src/analysis/findings.js';
import { report, runBatch } from '../../src/index.js';
import { batchView } from '../../src/report/batch-view.js';
import { cellOf } from '../../src/report/table.js';
import { writeExperiment } from '../support/batches.js';
import { entry, networksOf, resultsOf, simulate, writeCompact } from '../support/simulate.js';
import { cli, root, scratch } from '../support/tools.js';

const read = (folder, name) => readFileSync(join(folder, name), 'utf8');
const rowsOf = (folder, name) => parse(read(folder, name), { columns: true });
const linesOf = (folder) => read(folder, 'results.jsonl').trimEnd().split('\n').slice(1).map(JSON.parse);

test('the command merges folders, and leaves their results as they were', async () => {
  const runs = simulate(networksOf([100], [50]), ['5', '11'], ({ has }) => (has('presolve') ? 4 : 10));
  const [a, b] = [writeCompact(scratch(), runs.slice(0, 3), 'a'), writeCompact(scratch(), runs.slice(1), 'b')];
  const before = read(a, 'results.jsonl');
  expect(await cli(['report', a, b])).toMatchObject({ exitCode: 2, stderr: expect.stringContaining('needs --out') });

  const { stdout } = await cli(['report', a, b, a, '--out', a]);
  expect(stdout).toMatch(/presolve multiplies the time by 0\.40[^]*Of 6 runs[^]*5 results .* not counted again/);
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
  const { points, sections } = await batchView(findingsOf(resultsOf(runs), 'process'), runs);
  const texts = sections.flatMap(({ tables = [], drawn = [], figures = [] }) => [
    ...[...tables, ...drawn].map(({ title, rows }) => [title, rows.flat().map((cell) => cellOf(cell).text)]),
    ...figures.map(({ name, svg }) => [name, [...svg.matchAll(/>([^<]+)</g)].map(([, text]) => text)]),
  ]);
  const unmarked = texts.filter(([, own]) => !/≈|Hollow marks|estimate's interval|^±/m.test(own.join('\n')));
  // These give no time of ours.
  expect(unmarked.map(([name]) => name)).toEqual([
    'The rules',
    "The evidence in the paper's times",
    'Graph sizes',
    'Accuracy',
    'Runs without a time',
    'Provenance',
  ]);
  const bounds = texts.flatMap(([, own]) => own.filter((text) => /\b777\b/.test(text)));
  expect(bounds).toEqual(['≥≈777', '≥≈777']);
  expect(points[0].sentences[0]).toMatch(/^Variant 11 on cbc \(≈/);

  const measured = networks.map((network) => entry(network, '5', 10));
  expect(JSON.stringify(await batchView(findingsOf(resultsOf(measured), 'process'), measured))).not.toContain('≈');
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
  expect(readdirSync(join(out, 'figures')).join()).toContain('pairs_tight-m.svg');
  expect(summary.at(-1).text).toMatch(/Against whole runs, their median error is [\d.]+% on highs-wasm/);
});

test("the first release's results open whole, and its files keep their keys and columns", async () => {
  const old = join(root, 'test', 'fixtures', 'v1', 'comparison');
  const out = scratch();
  const { summary } = await report(old, { out });
  expect(linesOf(out)).toEqual(linesOf(old));
  const columns = read(old, 'columns.csv').trimEnd();
  expect(read(out, 'results.csv').slice(0, columns.length)).toBe(columns);
  expect(summary.slice(0, 4).map(({ label }) => label)).toEqual([
    'Fastest',
    'What mattered',
    'What went wrong',
    "The paper's claims",
  ]);
  expect(summary[1].text).toContain('presolve multiplies the time by 0.16 (0.11 to 0.24) on cbc');
  expect(summary[2].text).toContain('Of 411 runs, 410 were solved and checked; 1 timeout.');
  expect(findingsOf(readResults(out), 'process').cells.flatMap(({ runs }) => runs)).toHaveLength(411);
});
