// The thresholds of every verdict. They are fixed before the runs that they judge: see docs/reports.md.

/** The chance that an interval misses. */
export const ALPHA = 0.05;

/** Times within this factor, either way, are a tie. */
export const MARGIN = 1.1;

/** Fewer networks give a value, but no interval and no verdict. */
export const LEAST_NETWORKS = 3;

/** For a change with size and for one with kind, which are looked for on top of every effect. */
export const TREND_ALPHA = 0.01;

/** A trend needs networks of one kind whose edges differ by this factor. Seeds of one size give none. */
export const LEAST_SPAN = 1.5;

/** Time that grows as a smaller power of the edges does not grow. */
export const FLAT_EXPONENT = 0.1;

/** Solvers reach the same optima when they go wrong on less than this share of networks. */
export const RARE_SHARE = 0.25;
