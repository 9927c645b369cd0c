import { buildGraph } from '../community/graph.js';
import type { Allocation, Community } from '../community/types.js';
import type { Objective } from '../formulation/variants.js';
import { checkRates } from './check.js';
import { type Check, ratesOf } from './compare.js';

export interface VerifyOptions {
  /** Default `paper`. */
  objective?: Objective;
  /** A solver is needed only where the floor binds. */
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
