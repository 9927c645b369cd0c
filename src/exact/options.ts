import * as z from 'zod';
import { OBJECTIVES, type Objective } from '../community/objective.js';
import { numeric, validate } from '../support/schema.js';

export interface ObjectiveOptions {
  objective?: Objective;
  /** The floor is (1 − ε)σ. Default 0. */
  epsilon?: number;
}

/** From 0 to below 1. */
export const share = numeric(z.number().min(0).lt(1, 'must be below 1'));

export const objectiveSchema = z.object({ objective: z.enum(OBJECTIVES).optional(), epsilon: share.optional() });

export function objectiveOf(options: ObjectiveOptions): ObjectiveOptions & { objective: Objective } {
  const { objective = 'fair', epsilon } = validate(objectiveSchema, options, 'options');
  return { objective, epsilon };
}
