/** The formats that solvers are given. */
export const SOLVER_FORMATS = ['lp', 'mps', 'nl'] as const;
export type SolverFormat = (typeof SOLVER_FORMATS)[number];

export const FORMATS = [...SOLVER_FORMATS, 'ampl'] as const;
export type Format = (typeof FORMATS)[number];
