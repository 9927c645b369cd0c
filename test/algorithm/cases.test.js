import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { exact, solve } from '../../src/index.js';
import { caseNames, errorOf, expectedOf, readCase } from '../support/cases.js';
import { communities } from '../support/communities.js';
import { needSolver, scratch } from '../support/tools.js';

async function expectRight(context, name, options) {
  await needSolver(context, options.solver);
  const record = await solve(readCase(name), { ...options, out: scratch(), keep: 'none' });
  expect(record.status, record.message).toBe('solved');
  expect(errorOf(readCase(name), record.allocation, expectedOf(name, options.objective))).toBeLessThanOrEqual(1);
  return record;
}

describe.for(caseNames)('%s', (name) => {
  test('exact', () => {
    expect(errorOf(readCase(name), exact(readCase(name)).allocation, expectedOf(name, 'fair'))).toBeLessThan(1e-6);
  });

  test.for([
    ['dual', 'highs', 'swarms'],
    ['ref+basis', 'cbc', 'edges'],
    ['ref', 'cbc', 'swarms'],
  ])('%s on %s with %s', async ([variant, solver, flows], context) => {
    for (const objective of ['paper', 'fair']) await expectRight(context, name, { variant, solver, flows, objective });
  });
});

// `npm run matrix` runs all combinations. These have every switch on and off, every solver and both formats.
test.for([
  ['floor-changes-answer', 'ref', 'highs-wasm', 'lp', 'paper'],
  ['no-self-upload', '2', 'highs-wasm', 'mps', 'fair'],
  ['thirds', 'dual+basis', 'highs-wasm', 'mps', 'paper'],
  ['large-units', '1', 'highs', 'lp', 'paper'],
  ['overdemand-20-10-s4', '11+mccormick+basis', 'highs', 'mps', 'paper'],
  ['overdemand-20-10-s6', '2', 'cbc', 'lp', 'paper'],
  ['large-units', '5+mccormick', 'cbc', 'mps', 'fair'],
  ['overdemand-20-10-s1', 'ref+basis', 'glpk', 'lp', 'paper'],
  ['overdemand-20-10-s4', '3', 'glpk', 'mps', 'fair'],
  ['overdemand-20-10-s6', 'dual', 'glpk', 'mps', 'paper'],
  ['overdemand-20-10-s1', '8', 'scip', 'lp', 'paper'],
  ['floor-changes-answer', '5', 'scip', 'mps', 'paper'],
  ['nobody-to-upload', '6', 'scip', 'mps', 'fair'],
  ['explicit-links', '2', 'scip', 'lp', 'paper'],
  ['floor-changes-answer', 'dual', 'scip', 'lp', 'paper'],
])('%s: %s on %s, reading %s, objective %s', async ([name, variant, solver, format, objective], context) => {
  await expectRight(context, name, { variant, solver, format, objective });
});

test('all methods agree on random communities, in any unit and order', async (context) => {
  for (const solver of ['highs', 'cbc']) await needSolver(context, solver);
  const property = fc.asyncProperty(communities(), fc.constantFrom(1e-7, 1 / 3, 1024, 1e9), async (community, unit) => {
    const fair = exact(community).allocation;
    const changed = {
      users: community.users
        .map(({ id, upload, download }) => ({ id, upload: upload * unit, download: download * unit }))
        .reverse(),
      torrents: community.torrents.toReversed(),
    };
    const answer = async (input, options) => {
      const record = await solve(input, { ...options, out: scratch(), keep: 'none' });
      expect(record.status, record.message).toBe('solved');
      return record.allocation.map((entry) => ({ ...entry, rate: input === changed ? entry.rate / unit : entry.rate }));
    };
    for (const objective of ['fair', 'paper']) {
      const answers = [
        await answer(community, { variant: 'dual', solver: 'highs', objective }),
        await answer(changed, { variant: 'ref+basis', solver: 'cbc', objective }),
        await answer(community, { variant: 'ref', flows: 'swarms', solver: 'highs', objective }),
      ];
      for (const allocation of answers)
        expect(errorOf(community, allocation, objective === 'fair' ? fair : answers[0])).toBeLessThanOrEqual(1);
    }
  });
  await fc.assert(property, { seed: 2026, numRuns: 30, endOnFailure: true });
});
