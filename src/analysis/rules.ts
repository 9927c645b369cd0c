// The thresholds of every verdict. They are fixed before the runs that they judge: see docs/reports.md.

/** The chance that an interval misses. */
export const ALPHA = 0.05;

/** Times within this factor, either way, are a tie. */
export const MARGIN = 1.1;

/** Fewer networks give a value, but no interval and no verdict. */
export const LEAST_NETWORKS = 3;

/**
 * A switch has four chances to seem to matter by luck, so they share ALPHA: its direction, a disagreement of its pairs,
 * and a change with size or with kind.
 */
export const EFFECT_ALPHAS = { direction: 0.02, pairs: 0.02, size: 0.005, kind: 0.005 };

/** A trend needs networks of one kind whose edges differ by this factor. Seeds of one size give none. */
export const LEAST_SPAN = 1.5;

/** Time that grows as a smaller power of the edges does not grow. */
export const FLAT_EXPONENT = 0.1;

/** Solvers reach the same optima when they go wrong on less than this share of networks. */
export const RARE_SHARE = 0.25;
