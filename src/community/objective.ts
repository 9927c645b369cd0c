/** `paper` keeps the throughput floor; `fair` is plain max-min fairness. */
export const OBJECTIVES = ['paper', 'fair'] as const;
export type Objective = (typeof OBJECTIVES)[number];

/** The floor is (1 − ε)σ. The paper gives no ε, so this is the default. */
export const EPSILON = 1e-9;
