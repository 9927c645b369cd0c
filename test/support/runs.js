import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { solve } from '../../src/index.js';
import { example, needDriver, needSolver, scratch } from './tools.js';

export const exampleCommunity = JSON.parse(readFileSync(example, 'utf8'));

/** Solves a community in a new folder, and returns the record. GLPK is the default, since it starts fastest. */
export async function keptRun(context, community, { solver = 'glpk', ...options } = {}) {
  if (solver === 'nl') options.solverConfig = await needDriver(context);
  if (!options.solverConfig) await needSolver(context, solver);
  return solve(community, { solver, out: join(scratch(), 'run'), ...options });
}
