import { setTimeout } from 'node:timers/promises';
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
  /** Heeded before and after the reference is computed, which is one synchronous step. */
  signal?: AbortSignal;
}

export async function verifyAllocation(
  community: Community,
  allocation: Allocation,
  options: VerifyOptions = {},
): Promise<Check> {
  const schema = objectiveSchema.extend({ tolerance: share.optional() });
  const { objective = 'paper', ...rest } = validate(schema, options, 'options');
  await heed(options.signal);
  const graph = buildGraph(community);
  const { rates, problems } = ratesOf(graph, allocation);
  const check = checkRates(graph, rates, { ...rest, objective }, problems);
  await heed(options.signal);
  return check;
}

/** A timeout or a handler can abort only while the event loop runs, so this gives it a turn. */
async function heed(signal?: AbortSignal): Promise<void> {
  if (signal) await setTimeout(0);
  signal?.throwIfAborted();
}
