import type { Problem, State } from '../formulation/problem.js';
import type { Step } from '../formulation/variants.js';
import { partOf } from '../model/blocks.js';
import type { Basis, Model } from '../model/types.js';
import type { Solution } from '../solvers/call.js';
import { sum } from '../support/arrays.js';
import { WorkError } from '../support/errors.js';

export interface StepRequest {
  step: Step;
  /** What the model is built from. */
  state: State;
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

export type Optimum = Solved & { point: Float64Array };

/** What was wrong with step 6's proposal. */
export type Repair = 'too-many' | 'none-stuck' | 'no-answer';

export interface IterationRecord {
  iteration: number;
  /** In the community's unit. */
  level: number;
  /** The number of sessions that this iteration fixed. */
  fixed: number;
  /** `presolve` stands for step 5, whichever switch made it, and `method` for a way of the method's own. */
  by: 'presolve' | 'select' | 'confirm' | 'duals' | 'shares' | 'method';
  repair?: Repair;
}

/** The sessions that an iteration fixes, at its level unless `rates` has one for each. */
export interface StuckSessions extends Pick<IterationRecord, 'by' | 'repair'> {
  stuck: Int32Array;
  rates?: Float64Array;
}

/** What the loop works on. It knows nothing of files, limits or clocks. */
export interface Run {
  problem: Problem;
  state: State;
  guard: boolean;
  /** For an LP. It returns an optimum, or throws. */
  optimise: (request: StepRequest) => Promise<Optimum>;
  /** For step 6. It also returns when the solver found no optimum. */
  solve: (request: StepRequest) => Promise<Solved>;
  /** Runs work that calls a user's code outside a request's `build`, so that the run's limits hold there too. */
  supervise: <Result>(work: () => Result) => Promise<Result>;
  onIteration: (iteration: IterationRecord) => void;
}

/** φ, σ or φ_k: the step's own objective, without any costs that a switch has added to it. */
export function optimumOf({ model, point }: Optimum): number {
  return Math.max(0, sum(Float64Array.from(model.objective, (column) => point[column])));
}

/**
 * Where x is continuous, the floor's slack can lift a stuck session's x to a fraction. So a session rises only if it
 * rises by nearly all of τ, which is also what a binary x means.
 */
const RISING_X = 0.99;

/** For each free session, whether it rises in a solution of step 6. */
export function risingIn({ model, point }: { model: Model; point: Float64Array }): boolean[] {
  return Array.from(partOf(point, model.columns, 'x'), (x) => x >= RISING_X);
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
