// The thresholds of every verdict: see docs/reports.md.

/** The chance that an interval misses. */
export const ALPHA = 0.05;

/** Times within this factor, either way, are a tie. */
export const MARGIN = 1.1;

/** Fewer networks give a value, but no interval and no verdict. */
export const LEAST_NETWORKS = 3;

/** Without an interval, a variant that is slower by this factor wherever it ran is still no rival for the lead. */
export const FAR = 3;

/**
 * A comparison has four tests that could show a difference by chance, so they share ALPHA: its direction, a disagreement
 * of its pairs, and a change with size or with kind.
 */
export const TEST_ALPHAS = { direction: 0.02, pairs: 0.02, size: 0.005, kind: 0.005 };

/** A fit against size needs networks of one kind whose edges differ by this factor. Seeds of one size give none. */
export const LEAST_SPAN = 1.5;

/** Time is roughly proportional to the edges when its exponent lies in this range. */
export const PROPORTIONAL = [0.8, 1.2] as const;

/** Two solvers are equally reliable when they go wrong on less than this share of networks. */
export const RARE_SHARE = 0.25;
