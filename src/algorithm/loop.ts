import { needsMinRate } from '../formulation/variants.js';
import { runDual } from './dual.js';
import { findMinRate, findThroughput, iterate } from './iterate.js';
import type { Run } from './run.js';
import { stuckByPaper } from './stuck.js';

/** Runs the algorithm until `run.state` has a rate for every session. */
export async function runLoop(run: Run): Promise<void> {
  const { variant, objective } = run.problem;
  if (run.state.rates.length === 0) return;
  if (variant.dual) return runDual(run);
  if (objective === 'paper') await findThroughput(run, await findMinRate(run));
  else if (needsMinRate(variant)) await findMinRate(run);
  await iterate(run, stuckByPaper);
}
