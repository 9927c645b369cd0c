import type { Solver } from './types.js';

/** The solver as the paper ran its own: with default MIP tolerances, and its own handling of products. */
export function withDefaultMipOptions(solver: Solver): Solver {
  return { ...solver, mipOptions: {} };
}
