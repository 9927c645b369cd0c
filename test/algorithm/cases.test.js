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

  // The cases take turns with the objectives and flow models.
  const turn = caseNames.indexOf(name);
  const [variant, flows] = turn % 4 < 2 ? ['ref', 'swarms'] : ['ref+basis', 'edges'];
  test.for([
    { variant: 'dual', solver: 'highs', flows: 'swarms', objective: OBJECTIVES[turn % 2] },
    { variant, solver: 'cbc', flows, objective: OBJECTIVES[1 - (turn % 2)] },
  ])('$variant on $solver with $flows, objective $objective', async (options, context) => {
    await expectRight(context, name, options);
  });
});

// `npm run matrix` runs all combinations. These have every switch on and off, every solver and both formats.
test.for([
  ['floor-changes-answer', 'ref', 'highs-wasm', 'lp', 'paper'],
  ['no-self-upload', '2', 'highs-wasm', 'mps', 'fair'],
  ['thirds', 'dual+basis', 'highs-wasm', 'mps', 'paper'],
  ['water-filling', '1', 'highs', 'lp', 'paper'],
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
