import { buildGraph } from '../community/graph.js';
import type { Allocation, Community } from '../community/types.js';
import type { Objective } from '../community/objective.js';
import { checkRates } from './check.js';
import { type Check, ratesOf } from './compare.js';

export interface VerifyOptions {
  /** Default `paper`. */
  objective?: Objective;
  /** The floor is (1 − ε)σ. Default 1e-9. */
  epsilon?: number;
  /** The share of its reference by which a rate may miss, for rates that were rounded. Default 1e-4. */
  tolerance?: number;
  /** Has no effect: no check needs a solver. */
  solverConfig?: string;
  signal?: AbortSignal;
}

export function verifyAllocation(
  community: Community,
  allocation: Allocation,
  options: VerifyOptions = {},
): Promise<Check> {
  const graph = buildGraph(community);
  const { rates, problems } = ratesOf(graph, allocation);
  return checkRates(graph, rates, { ...options, objective: options.objective ?? 'paper' }, problems);
}
