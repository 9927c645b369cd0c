/** `paper` keeps the throughput floor; `fair` is plain max-min fairness. */
export const OBJECTIVES = ['paper', 'fair'] as const;
export type Objective = (typeof OBJECTIVES)[number];

/** The floor is (1 − ε)σ. The paper gives no ε. Any above 0 would be taken from one of two rates that tie. */
export const EPSILON = 0;
