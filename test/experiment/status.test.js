import { readFileSync } from 'node:fs';
import { hostname } from 'node:os';
import { join } from 'node:path';
import { parse } from 'csv-parse/sync';
import { expect, test } from 'vitest';
import { readResults } from '../../src/experiment/results.js';
import { statusOf } from '../../src/experiment/status.js';
import { inspect, runBatch } from '../../src/index.js';
import { resultsCsv } from '../../src/report/results-csv.js';
import { storedResults, writeExperiment } from '../support/batches.js';
import { wrappedSolver } from '../support/faults.js';
import { needSolver, scratch } from '../support/tools.js';

test('a run whose step 6 failed is failed everywhere, and its cause names no host and no folder', async (context) => {
  const script = 'case $PWD in */select) echo "Error: $HOSTNAME cannot read $PWD/key"; exit 3 ;; esac; real';
  const solverConfig = wrappedSolver(await needSolver(context, 'glpk'), script);
  const { file, out } = writeExperiment({ variants: ['3'], solvers: ['glpk'], solverConfig });
  const archive = scratch();
  const { counts } = await runBatch(file, { out, archive });
  expect([counts, (await statusOf(out, expect.fail)).counts]).toMatchObject([{ failed: 1 }, { failed: 1 }]);

  const [result] = storedResults(out);
  const [row] = parse(resultsCsv(readResults(archive).entries), { columns: true });
  const record = JSON.parse(readFileSync(join(out, result.folder, 'record.json'), 'utf8'));
  expect([result, row, record].map(({ status }) => status)).toEqual(['failed', 'failed', 'failed']);
  expect(record.check.right).toBe(true);
  expect(JSON.stringify(await inspect(join(out, result.folder)))).toContain('"status":"failed"');
  expect(row.cause).toMatch(/Error: <host> cannot read …\/key$/);
  for (const text of [JSON.stringify(result), readFileSync(join(archive, 'results.jsonl'), 'utf8')]) {
    expect(text).not.toMatch(new RegExp(`\\b${hostname()}\\b`));
    expect(text).not.toContain(out);
  }
});

test("CBC's nodes are kept, although it reports no simplex iterations for a MIP", async (context) => {
  await needSolver(context, 'cbc');
  const { file, out } = writeExperiment({ variants: ['3'], solvers: ['cbc'], parts: [{}, { sample: 1 }] });
  await runBatch(file, { out });
  const rows = parse(resultsCsv(readResults(out).entries), { columns: true });
  const count = expect.stringMatching(/^\d+$/);
  const work = { nodes: count, select_nodes: count, level_simplex_iterations: count, simplex_iterations: '' };
  expect(rows).toMatchObject([work, work]);
});
