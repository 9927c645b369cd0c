import type { Solver, SolverOptions } from './types.js';

/** The solver as the paper ran its own: with its default MIP tolerances and gaps, and its own handling of products. */
export function withDefaultMipOptions(solver: Solver): Solver {
  const kept = (options: SolverOptions = {}): SolverOptions =>
    Object.fromEntries(Object.entries(options).filter(([name]) => !solver.tightOnly?.includes(name)));
  return { ...solver, options: kept(solver.options), mipOptions: kept(solver.mipOptions) };
}
