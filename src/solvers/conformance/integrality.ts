import { inTemporaryFolder } from '../../support/space.js';
import { type Call, callSolver } from '../call.js';
import { knapsack } from './models.js';

const known = new Map<string, string | undefined>();

/**
 * The proof that a program relaxes binaries, if it does. AMPL's protocol lets it do so and report success; and step 6's
 * relaxation is mostly whole, so a run would not show it, and would pass off an LP's time as a MIP's.
 */
export async function relaxationBy(
  call: Pick<Call, 'solver' | 'format' | 'render' | 'options' | 'signal'>,
): Promise<string | undefined> {
  if (call.solver.adapter !== 'nl') return undefined;
  const key = JSON.stringify([call.solver, call.options]);
  if (!known.has(key)) {
    const tried = await inTemporaryFolder((folder) => callSolver({ ...call, model: knapsack(), folder, seconds: 5 }));
    known.set(key, tried.fractional && tried.said);
  }
  return known.get(key);
}
