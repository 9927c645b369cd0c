/** The formats that solvers are given. */
export const SOLVER_FORMATS = ['lp', 'mps'] as const;
export type SolverFormat = (typeof SOLVER_FORMATS)[number];

export const FORMATS = [...SOLVER_FORMATS, 'nl', 'ampl'] as const;
export type Format = (typeof FORMATS)[number];
