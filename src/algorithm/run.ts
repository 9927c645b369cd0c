import type { Problem, State } from '../formulation/problem.js';
import type { Step } from '../formulation/variants.js';
import type { Basis, Model } from '../model/types.js';
import type { Solution } from '../solvers/call.js';
import type { Capabilities } from '../solvers/types.js';
import { WorkError } from '../support/errors.js';
import type { IterationRecord } from '../run/record.js';

export interface StepRequest {
  step: Step;
  build: () => Model;
  /** The call belongs to the guard. */
  guard?: boolean;
  wants?: { duals?: boolean; basis?: boolean };
  basisFor?: (model: Model) => Basis | undefined;
}

export interface Solved extends Solution {
  model: Model;
  /** For a user: the command, the end of the log and the folder. */
  report: () => string;
}

/** What the loop works on. It knows nothing of files, limits or clocks. */
export interface Run {
  problem: Problem;
  state: State;
  guard: boolean;
  capabilities: Capabilities;
  /** An LP comes back with an optimum or not at all; step 6 comes back however it ended. */
  solve: (request: StepRequest) => Promise<Solved>;
  onIteration: (iteration: IterationRecord) => void;
}

/** Ends a run early, keeping what it has fixed. */
export class RunStop extends WorkError {
  constructor(
    readonly status: 'timeout' | 'out-of-memory' | 'failed',
    message: string,
  ) {
    super(message);
  }
}
