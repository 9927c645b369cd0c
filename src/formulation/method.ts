// The interface of a method: the loop that fixes the rates. Built-in ones and users' are written against the same one.
import type { Editor, Item, StepSession, StepView } from './switch.js';

/**
 * Work that a method waits for with `yield*`. A method is a generator and not an async function, so that a run's limits
 * can stop its code, and so that replay can answer in the solver's place.
 */
export type Work<Result> = Generator<unknown, Result, unknown>;

/** An optimal solution. Rows and columns are named as in the model files, as in `value('f', session)`. */
export interface Solution {
  value(columns: string, ...items: Item[]): number;
  /** What the objective gains per unit added to the row's right side; undefined unless duals were asked for and given. */
  dual(rows: string, ...items: Item[]): number | undefined;
}

export interface LevelSolution extends Solution {
  /** φ_k. */
  readonly level: number;
  /** A rate that is less than this above the level is at the level. */
  readonly tolerance: number;
}

export interface SolveRequest {
  duals?: boolean;
}

export interface LevelRequest extends SolveRequest {
  /**
   * Leaves out the download rows and the floor, and gives every free session exactly z. The method must then hold users
   * to their downloads itself, and end with `testFloor`.
   */
  uploadsOnly?: boolean;
}

export type ProbeStep = StepView & Editor;

/** What a method works with. An iteration is some of these calls, and then one `fix`. The lists follow the run. */
export interface Loop extends Pick<StepView, 'users' | 'torrents' | 'free' | 'fixed'> {
  /** Step 4, with the variant's switches. Steps 1 and 2 come before the first, where they are needed. */
  level(request?: LevelRequest): Work<LevelSolution>;
  /** Step 5: the sessions that the variant's switches know to be stuck. */
  stuck(): Work<StepSession[]>;
  /** Step 6, with the variant's switches and the guard: the sessions that cannot rise. */
  select(): Work<StepSession[]>;
  /** Those of the candidates that cannot rise, by the guard's LPs. Here they count as the method's time. */
  confirm(candidates: readonly StepSession[]): Work<StepSession[]>;
  /**
   * Solves a model of the method's own. It starts with the flow rows, the fixed rates, the floor `total` and, after
   * step 4, the rows `least`, f ≥ φ_k. `edit` gives it costs, which are maximised.
   */
  probe(edit: (step: ProbeStep) => void, request?: SolveRequest): Work<Solution>;
  /** Step 7, which ends the iteration: fixes sessions at the level, or at rates of their own. */
  fix(sessions: readonly StepSession[], rate?: (session: StepSession) => number): Work<void>;
  /** Whether rates that were found without the floor stand. If not, every session is free again, under the floor. */
  testFloor(): Work<boolean>;
}

export interface Method {
  kind: 'method';
  /** It begins a variant's name, as in `name+basis`. */
  name: string;
  description: string;
  /** A variant can have only switches whose keys are among these. Default `level`; `select()` needs `select`. */
  takes?: readonly ('level' | 'stuck' | 'select' | 'start' | 'usesMinRate')[];
  /** The flow model that it has unless another is named. Default `edges`. */
  flows?: string;
  /** It calls only a plain `level`, `stuck`, `select` and `fix`, and reads no solution, so the exact rates can answer. */
  replayable?: boolean;
  /** For forecasts: it needs a solver call for each of these. A bottleneck is a level at which uploaders run out. */
  calls?: 'bottlenecks' | 'levels' | 'sessions';
  run(loop: Loop): Work<void>;
}
