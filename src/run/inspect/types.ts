import type { IterationRecord } from '../../algorithm/run.js';
import type { Sense } from '../../model/types.js';
import type { RunRecord, StepRecord } from '../record.js';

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
  /** Missing only where variant `dual` fixed a share and later threw it away. */
  rate?: number;
}

/** Why some sessions cannot rise, as step 4's solution shows it. A session may have two causes. */
export interface Hold {
  /**
   * `download`: its user's download is used up, by sessions that are fixed or at the level. `upload`: so is the upload
   * of everybody who could send to it. `floor`: neither is so, but rising would take the throughput below the floor.
   */
  cause: 'download' | 'upload' | 'floor';
  sessions: Session[];
  /** For `upload`: those who could send to these sessions. */
  uploaders?: string[];
}

export interface InspectedIteration extends IterationRecord {
  /** Who was fixed. */
  sessions: FixedSession[];
  /** Set when the folder no longer tells who was fixed: they are among `sessions`, if it names any. */
  uncertain?: true;
  /** Set when variant `dual` set these fair rates aside, since they did not surely meet the floor. */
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
}

export interface InspectedColumn {
  name: string;
  /** Missing when the solver left no point. */
  value?: number;
  /** What the solver gave for a binary that it did not leave at 0 or 1 exactly. */
  unrounded?: number;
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
  /** What the step's maximum gains per unit added to `rhs`: at least 0 for `<=`, at most 0 for `>=`. */
  dual?: number;
}

export interface StepInspection extends InspectedCall {
  solver: string;
  unit?: string;
  /** The sum that the step maximises, and its value. */
  maximises: string;
  objectiveValue?: number;
  /** How this call's iteration ended, if it did and the call is a part of it. */
  outcome?: InspectedIteration;
  /** What a reader must know to understand the numbers, or their absence. */
  notes: string[];
  /** What each family of rows and of columns stands for, as far as the model file says. */
  comments: Record<'rows' | 'columns', Record<string, string>>;
  columns: InspectedColumn[];
  rows: InspectedRow[];
}
