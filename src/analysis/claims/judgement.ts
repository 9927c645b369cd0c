import type { Network } from '../networks.js';
import type { Labelled } from '../statistics.js';

/** `tie`: the difference that is claimed is shown to be small, which `too little data` does not say. */
export type ClaimVerdict = 'holds' | 'does not hold' | 'tie' | 'depends' | 'too little data';

/** What one solver's times, or two solvers', say of a claim. */
export interface Judgement {
  series: string;
  verdict: ClaimVerdict;
  /** For `depends`. */
  on?: string[];
  evidence: Labelled[];
  /** Counts that go with the evidence, such as the runs that have no time. */
  note?: string;
  networks: Network[];
  /** It ran under other rules than the baseline, and has no vote. */
  aside?: boolean;
}

export interface JudgedClaim {
  claim: string;
  rule: string;
  /** How many of each solver's first estimates the verdict chiefly rests on; 1 by default. */
  shown?: number;
  verdict: ClaimVerdict;
  on: string[];
  solvers: Judgement[];
}

/** The first verdict whose test is passed. */
export function firstOf(...tests: [ClaimVerdict, boolean][]): ClaimVerdict {
  return tests.find(([, passed]) => passed)?.[0] ?? 'too little data';
}
