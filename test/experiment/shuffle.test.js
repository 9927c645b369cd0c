import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { runBatch } from '../../src/index.js';
import { storedResults, writeExperiment } from '../support/batches.js';
import { needSolver } from '../support/tools.js';

const communities = [{ kind: 'balanced', users: 20, torrents: 5 }];

test.for([
  ['highs', '1+basis'],
  ['cbc', '1+basis'],
  ['scip', '7'],
])('shuffled runs on %s are right, and their starts still fit', async ([solver, variant], context) => {
  await needSolver(context, solver);
  const { file, out } = writeExperiment({ communities, variants: [variant], solvers: [solver], shuffle: true });
  expect((await runBatch(file, { out })).counts).toMatchObject({ solved: 1 });
  const [{ measures, shuffle }] = storedResults(out);
  expect(measures.mipCalls).toBeGreaterThan(0);
  expect([shuffle, measures.repairs, measures.startsRefused]).toEqual([true, 0, 0]);
  // HiGHS ends MIPs this small in its presolve, before it looks at a start.
  expect(solver === 'highs' ? measures.startsGiven : measures.startsUsed).toBe(measures.mipCalls);
});

test('each repeat has its own order, which its number decides, in whole and in sampled runs', async (context) => {
  await needSolver(context, 'glpk');
  const settings = { communities, variants: ['11+no-product'], solvers: ['glpk'], format: 'lp', keep: 'all' };
  const parts = [{}, { sample: 1 }];
  const { file, out } = writeExperiment({ ...settings, parts, shuffle: [false, true], repeats: 2 });
  expect((await runBatch(file, { out })).counts).toMatchObject({ solved: 4, estimated: 4 });
  const firstModel = (shuffle, repeat, sampled) => {
    const { key, sample } = storedResults(out).find(
      (run) => Boolean(run.shuffle) === shuffle && run.repeat === repeat && 'sample' in run === sampled,
    );
    const text = readFileSync(join(out, 'runs', sample?.calls[0].key ?? key, '000', 'min-rate', 'model.lp'), 'utf8');
    return text.replace(/^\\.*\n/gm, '');
  };
  const words = (text) => text.match(/[a-z]+\(.*?\)/g).sort();
  const [plain, one, two] = [firstModel(false, 1, false), firstModel(true, 1, false), firstModel(true, 2, false)];
  expect(firstModel(false, 2, false)).toBe(plain);
  expect(new Set([plain, one, two]).size).toBe(3);
  expect(words(one)).toEqual(words(plain));
  expect(firstModel(true, 2, true)).toBe(two);
});
