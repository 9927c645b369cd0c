import { describe, expect, test } from 'vitest';
import { exact, solve } from '../../src/index.js';
import { checkAgreement } from '../support/agreement.js';
import { caseNames, errorOf, expectedOf, readCase } from '../support/cases.js';
import { needSolver, scratch } from '../support/tools.js';

const OBJECTIVES = ['paper', 'fair'];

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

  test('dual on highs with swarms', async (context) => {
    for (const objective of OBJECTIVES)
      await expectRight(context, name, { variant: 'dual', solver: 'highs', flows: 'swarms', objective });
  });

  // Each flow model under one objective, and the other way round for the next case.
  test.for([
    ['ref+basis', 'edges', OBJECTIVES[caseNames.indexOf(name) % 2]],
    ['ref', 'swarms', OBJECTIVES[1 - (caseNames.indexOf(name) % 2)]],
  ])('%s on cbc with %s, objective %s', async ([variant, flows, objective], context) => {
    await expectRight(context, name, { variant, solver: 'cbc', flows, objective });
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
  await checkAgreement({ exact, solve }, scratch(), 8);
});
