// Step 6 is feasible, and rates that tie come out equal, also where the floor binds.
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { emitSet, exact, generate, readCommunity, runBatch, solve } from '../../src/index.js';
import { storedResults, writeExperiment } from '../support/batches.js';
import { directOptimum } from '../support/models.js';
import { sparseCommunity } from '../support/sparse.js';
import { needSolver, root, scratch } from '../support/tools.js';

const fieldFile = (file) => join(root, 'test', 'fixtures', 'field', file);
const ratesOf = ({ allocation }) => allocation.map(({ rate }) => rate);

/** The floor keeps a's session in t2 at 0 and needs all of b's rate, which ends `gap` above that of two others. */
async function nearTie(gap) {
  const community = await readCommunity(fieldFile('split-tie.csv'));
  for (const user of community.users) {
    for (const side of ['upload', 'download']) user[side] *= 100;
    if (user.id === 's2') user.upload += gap;
    if (user.id === 'b') user.download += gap;
  }
  return community;
}

async function expectFlawless(context, community, options) {
  await needSolver(context, options.solver);
  const record = await solve(community, { variant: '3', out: scratch(), keep: 'none', ...options });
  expect(record.status, record.message).toBe('solved');
  expect(record.totals).toMatchObject({ solverFailures: 0, repairs: 0 });
  return record;
}

test('the exact rates under the floor have no slivers', async () => {
  expect(ratesOf(exact(await readCommunity(fieldFile('split-tie.csv')), { objective: 'paper' }))).toEqual([
    10, 0, 10, 10, 0,
  ]);
});

describe.for(['highs', 'cbc', 'scip', 'glpk'])('on %s', (solver) => {
  test.for(['split-tie.csv', 'split-tie.json'])('%s is right without the guard', async (file, context) => {
    const community = await readCommunity(fieldFile(file));
    const found = ratesOf(await expectFlawless(context, community, { solver, guard: false }));
    ratesOf(exact(community, { objective: 'paper' })).forEach((rate, s) =>
      expect(Math.abs(found[s] - rate)).toBeLessThanOrEqual(1e-10 * rate),
    );
  });

  test('an exported set reaches its listed optima, and leaves out no model', async (context) => {
    const found = await needSolver(context, solver);
    const out = scratch();
    const { models } = await emitSet(await readCommunity(fieldFile('split-tie.json')), {
      variant: '3',
      format: 'lp',
      out,
    });
    expect(models.filter(({ step }) => step === 'select')).toHaveLength(models.at(-1).iteration);
    for (const { file, optimum } of models)
      expect(await directOptimum(found, join(out, file)), file).toBeCloseTo(optimum, 4);
  });
});

test.for([
  ['cbc', false],
  ['cbc', true],
  ['highs', false],
])('sparse communities with round capacities, on %s with the guard %s', async ([solver, guard], context) => {
  const binding = Array.from({ length: 30 }, (_, seed) => sparseCommunity(seed + 1)).filter(
    (community) => exact(community, { objective: 'paper' }).floorBinds,
  );
  expect(binding.length).toBeGreaterThan(5);
  for (const community of guard ? binding.slice(0, 3) : binding) {
    const record = await expectFlawless(context, community, { solver, guard });
    expect(ratesOf(record).filter((rate) => rate > 0 && rate < 1)).toEqual([]);
  }
});

test.for([5e-4, 4e-6])('a rate that the floor needs may end %d above a level', async (gap, context) => {
  const community = await nearTie(gap);
  for (const solver of ['highs', 'cbc'])
    for (const guard of [true, false]) await expectFlawless(context, community, { solver, guard });
});

test('a given epsilon splits a tie, and step 6 is feasible all the same', async (context) => {
  const community = generate({ kind: 'overdemand', users: 20, torrents: 8, seed: 1 });
  const split = ratesOf(exact(community, { objective: 'paper', epsilon: 1e-9 }));
  expect(split.filter((rate) => rate < 1447 && rate > 1446.999)).not.toEqual([]);
  await expectFlawless(context, community, { solver: 'highs', epsilon: 1e-9 });
});

test('every replayed call is solved', async (context) => {
  await needSolver(context, 'cbc');
  const communities = ['split-tie.csv', 'split-tie.json'].map(fieldFile);
  const { file, out } = writeExperiment({ communities, variants: ['1'], solvers: ['cbc'], sample: 'all' });
  await runBatch(file, { out, jobs: 1 });
  expect(storedResults(out).map(({ status }) => status)).toEqual(['estimated', 'estimated']);
});
