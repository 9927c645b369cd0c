import { buildGraph } from '../community/graph.js';
import type { Objective } from '../community/objective.js';
import type { Allocation, Community } from '../community/types.js';
import { type ObjectiveOptions, objectiveSchema, share } from '../exact/options.js';
import { validate } from '../support/schema.js';
import { checkRates } from './check.js';
import { type Check, ratesOf } from './compare.js';

export interface VerifyOptions extends ObjectiveOptions {
  /** Default `paper`. */
  objective?: Objective;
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
  const schema = objectiveSchema.extend({ tolerance: share.optional() });
  const { objective = 'paper', ...rest } = validate(schema, options, 'options');
  const graph = buildGraph(community);
  const { rates, problems } = ratesOf(graph, allocation);
  return checkRates(graph, rates, { ...rest, objective }, problems);
}
