/** The formats that solvers are given. */
export const SOLVER_FORMATS = ['lp', 'mps', 'nl'] as const;
export type SolverFormat = (typeof SOLVER_FORMATS)[number];

export const FORMATS = [...SOLVER_FORMATS, 'ampl'] as const;
export type Format = (typeof FORMATS)[number];

/** The formats that can hold indicator rows. */
export const INDICATOR_FORMATS: readonly Format[] = ['lp', 'mps'];
