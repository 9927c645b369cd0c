import type { IterationRecord } from '../algorithm/run.js';
import type { SolverFormat } from '../formats/kinds.js';
import type { Sense } from '../model/types.js';
import type { RunRecord, StepRecord } from '../run/record.js';
import type { Settings } from '../run/settings.js';
import type { Verdict } from '../solvers/any-model.js';

/** From the labels in model files to the ids. */
export type Legend = Record<'user' | 'torrent', Map<string, string>>;

/** What inspecting needs of a record. */
export interface RunFacts
  extends
    Pick<RunRecord, 'message' | 'variant' | 'objective' | 'flows' | 'format' | 'guard'>,
    Pick<RunRecord, 'scaleExponent' | 'minRate' | 'throughput' | 'allocation' | 'iterations' | 'steps'> {
  status: RunInspection['status'];
  community: { name: string; unit?: string; users: number; torrents: number; sessions: number };
  solver: { name: string; version: string; adapter?: string };
}

/** A run folder as it lies now, which need not be where it was written. */
export interface KeptRun {
  folder: string;
  record: RunFacts;
  legend: Legend;
  unit?: string;
  /** One for each of the record's steps, if there is a record. */
  calls: InspectedCall[];
}

export interface InspectOptions {
  /** With `step`, the default is the first iteration that has that step. */
  iteration?: number;
  step?: StepRecord['step'];
  /** Which of the step's calls in that iteration, from 1. Default: the last. */
  call?: number;
  /** Only this user's sessions, rows and columns. */
  user?: string;
  /** Spell out every term of a long row. */
  all?: boolean;
}

export interface Session {
  torrent: string;
  user: string;
}

export interface FixedSession extends Session {
  /** Missing only where a method fixed a share and later threw it away. */
  rate?: number;
}

/** Of some users together. */
export interface Capacity {
  capacity: number;
  /** What the sessions that were fixed earlier leave of it. */
  left: number;
}

/**
 * Why some sessions cannot rise, as step 4's solution shows it. A session may have two causes. With 0 for what is
 * missing, `rate` = (`upload.left` + `download.left` − `floor`) / `sharing`.
 */
export interface Hold {
  /**
   * `download`: its user's download is used up, by sessions that are fixed or at the level. `upload`: so is all upload
   * that could be shifted to it. `floor`: neither is so, but rising would take the throughput below the floor.
   */
  cause: 'download' | 'upload' | 'floor';
  sessions: Session[];
  rate: number;
  /** How many free sessions share what is left. They are `sessions`, and any that a later iteration fixes. */
  sharing: number;
  /** The users whose rows `upload` hold these sessions, except those who have nothing left. */
  uploaders?: string[];
  upload?: Capacity;
  /** The users whose rows `download` hold them. */
  downloaders?: string[];
  download?: Capacity;
  /** For `floor`: what all free sessions must carry. Each draws on `upload` or on `download`, and `sharing` on both. */
  floor?: number;
}

export interface InspectedIteration extends IterationRecord {
  /** Who was fixed. */
  sessions: FixedSession[];
  /** Set when the folder no longer tells who was fixed: they are among `sessions`, if it names any. */
  uncertain?: true;
  /** Set when a method set these fair rates aside, since they did not surely meet the floor. */
  discarded?: true;
  /** Only for an iteration that was asked for, and whose step 4 is kept. */
  holds?: Hold[];
  seconds: number;
  guardSeconds: number;
}

/** The optional keys are missing only in a folder that has no record. */
export interface InspectedCall
  extends
    Pick<StepRecord, 'iteration' | 'step' | 'folder'>,
    Partial<Pick<StepRecord, 'guard' | 'status' | 'said' | 'retry'>> {
  /** Its number among the calls of this step in this iteration, and how many those are. */
  call: number;
  calls: number;
  seconds?: number;
  /** Whether its model file is in the folder. */
  kept: boolean;
}

export interface RunInspection extends Pick<RunRecord, 'message' | 'variant' | 'objective' | 'flows'> {
  status: RunRecord['status'] | 'unrecorded';
  community: string;
  /** Of all rates, if the community names one. */
  unit?: string;
  solver: string;
  sessions: number;
  /** Those that ended. */
  iterations: InspectedIteration[];
  calls: InspectedCall[];
  /** A line for each model file that was edited after the run. */
  edits?: string[];
}

export interface InspectedColumn {
  name: string;
  /** Missing when the solver left no point. */
  value?: number;
  /** What the solver gave for an integer column, if that was not exactly whole. */
  unrounded?: number;
  /** Its finite bounds, except a lower one of 0 and a binary's. */
  lower?: number;
  upper?: number;
}

export interface InspectedRow {
  name: string;
  /** The left side, shortened if it is long. */
  terms: string;
  sense: Sense;
  rhs: number;
  activity?: number;
  /** At least 0 where the row holds. */
  slack?: number;
  tight?: boolean;
  /** Set for an indicator row whose binary has the other value, so that it need not hold. */
  inactive?: true;
  /** What the step's maximum gains per unit added to `rhs`: at least 0 for `<=`, at most 0 for `>=`. */
  dual?: number;
}

/** A model beside its solution, in the community's unit. */
export interface ModelView {
  /** The sum that the step maximises, and its value. */
  maximises: string;
  objectiveValue?: number;
  /** What a reader must know to understand the numbers, or their absence. */
  notes: string[];
  /** What each family of rows and of columns stands for, as far as the model file says. */
  comments: Record<'rows' | 'columns', Record<string, string>>;
  columns: InspectedColumn[];
  rows: InspectedRow[];
}

export interface StepInspection extends InspectedCall, ModelView {
  variant: string;
  solver: string;
  unit?: string;
  /** How this call's iteration ended, if it did and the call is a part of it. */
  outcome?: InspectedIteration;
}

export interface SolveModelOptions
  extends Pick<Settings, 'solver' | 'solverOptions' | 'solverConfig'>, Pick<InspectOptions, 'user' | 'all'> {
  /** Of the file. Default: as its text shows. */
  format?: SolverFormat;
  /** Of a file without UTF-8's byte order mark. Default: detected. */
  encoding?: string;
  /** Seconds for the solver. */
  timeLimit?: number;
  signal?: AbortSignal;
  onWarning?: (message: string) => void;
}

/** The optimum of a model file before any edit, in the community's unit. */
export interface Comparison {
  /** The file's header, or the record of the run folder in which it lies. */
  source: 'header' | 'run';
  optimum: number;
  /** The header may give only a bound on step 6's optimum. */
  relation: 'exactly' | 'at most' | 'at least';
  /** The new optimum less this one. It is 0 within the solvers' precision, and missing if there is no new optimum. */
  difference?: number;
}

export interface ModelSolution extends Omit<ModelView, 'maximises' | 'objectiveValue'> {
  status: Verdict['status'];
  /** The status in the solver's own words. */
  said: string;
  file: string;
  solver: string;
  /** By the solver's own clock. */
  seconds: number;
  /** These three come from the file's header. */
  step?: StepRecord['step'];
  iteration?: number;
  unit?: string;
  /** One of these is the objective. A step maximises, and a file from elsewhere keeps its own sense. */
  maximises?: string;
  minimises?: string;
  /** Its value. A row's `dual` is what this gains per unit added to the row's right side. */
  objective?: number;
  /** Of a MIP at its time limit: no point is better than `bound`, and `gap` is its distance as a share of `objective`. */
  bound?: number;
  gap?: number;
  /** The value with the file's own sign and unit, as a solver prints it. */
  fileObjective?: number;
  before?: Comparison;
}
