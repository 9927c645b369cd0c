import { join } from 'node:path';
import { inTemporaryFolder } from '../support/space.js';
import { loadTemplates } from '../support/templates.js';
import { callSolver } from './call.js';
import { knapsack, thirds } from './conformance/models.js';
import type { Solver } from './types.js';
import { nameWithVersion } from './versions.js';

/** Tuned options were found on one version. Another is tried with them, and runs stock if it refuses any. */
export async function withUsableTuning(solver: Solver): Promise<Solver> {
  const { tuned, format } = solver;
  if (!tuned || tuned.version === solver.version) return solver;
  const refusal = await inTemporaryFolder(async (root) => {
    for (const [kind, options] of Object.entries(tuned.options)) {
      if (Object.keys(options).length === 0) continue;
      const [model, folder] = [kind === 'mip' ? knapsack() : thirds(), join(root, kind)];
      const tried = await callSolver({ solver, model, format, folder, options, render: loadTemplates(), seconds: 10 });
      if (tried.refusedOption) return tried.said;
      // A solver that is broken will show it in the run, and need not be waited for again.
      if (tried.status !== 'optimal') break;
    }
    return undefined;
  });
  if (!refusal) return solver;
  const untuned = `${nameWithVersion(solver)} refuses an option that was tuned on ${tuned.version}, so it runs stock: ${refusal}`;
  return { ...solver, tuned: undefined, untuned };
}
