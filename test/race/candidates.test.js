import { join } from 'node:path';
import { expect, test } from 'vitest';
import { readCandidates } from '../../src/race/candidates.js';
import { callSolver } from '../../src/solvers/call.js';
import { knapsack, thirds } from '../../src/solvers/conformance/models.js';
import { loadTemplates } from '../../src/support/templates.js';
import { needSolver, root, scratch } from '../support/tools.js';

test.for(['highs', 'cbc', 'scip'])('%s accepts every packaged candidate', async (name, context) => {
  const solver = await needSolver(context, name);
  const candidates = await readCandidates(join(root, 'data/tuning/candidates.json'), solver);
  expect(candidates.length).toBeGreaterThan(10);
  for (const { kinds, options } of candidates) {
    const model = kinds.includes('mip') ? knapsack() : thirds();
    const call = { solver, model, options, format: solver.format, folder: scratch(), render: loadTemplates() };
    const { status, said } = await callSolver(call);
    expect.soft(status, `${JSON.stringify(options)}: ${said}`).toBe('optimal');
  }
});
