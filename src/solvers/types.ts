import type { SolverFormat } from '../formats/kinds.js';
import type { Basis, Model } from '../model/types.js';

export const ADAPTERS = ['highs', 'highs-wasm', 'cbc', 'scip', 'glpk', 'nl', 'gurobi', 'cplex'] as const;
export type AdapterName = (typeof ADAPTERS)[number];

/** Options under the solver's own names. */
export type SolverOptions = Record<string, string | number | boolean>;

/** `stock` is a solver as it comes, with only what a right answer needs. `tuned` adds the options that won a race. */
export const TUNINGS = ['tuned', 'stock'] as const;
export type Tuning = (typeof TUNINGS)[number];

/** What is tuned apart: the loop's LPs, the wide ones of those, the MIP, an LP whose duals a method reads, and one from a basis. */
export const CALL_KINDS = ['lp', 'wide', 'mip', 'dual', 'basis'] as const;
export type CallKind = (typeof CALL_KINDS)[number];

/**
 * Calls that need options of their own: they give duals, start from a basis, maximise a count, or are LPs that maximise
 * small rises, whose dual objective is a small difference of large terms.
 */
export const NEEDS = ['duals', 'basis', 'count', 'rises'] as const;
export type Need = (typeof NEEDS)[number];

export const CAPABILITIES = ['bilinear', 'indicator', 'start', 'duals', 'basis'] as const;

export interface Capabilities {
  /** Takes a row with products of columns. */
  bilinear: boolean;
  /** Takes a row that holds only where a binary has a given value. Absent in what earlier versions stored. */
  indicator?: boolean;
  /** Reads a MIP start. */
  start: boolean;
  /** Reports row duals that can be trusted. */
  duals: boolean;
  /** Reads and writes a simplex basis. */
  basis: boolean;
}

/** What AMPL's protocol leaves to each program. The patterns are regular expressions. */
export interface Driver {
  /** The option that takes a time limit in seconds. Without one, the program is killed at the limit. */
  timeOption?: string;
  /** What its version line must hold, where another program has the same name. */
  banner?: string;
  /** The date, as YYYYMMDD, of the oldest of AMPL's drivers that has all the entry's options. */
  oldest?: number;
  /** The log's proof that a start was taken, and that one was tried in vain. */
  startUsed?: string;
  startRefused?: string;
  /** Set from its version line, where it takes options in another way than AMPL's old library ASL does. */
  dialect?: 'MP' | 'SCIP';
}

/** An entry of solvers.config.json. */
export interface SolverEntry {
  name: string;
  adapter: AdapterName;
  command: string[];
  format: SolverFormat;
  capabilities: Capabilities;
  options: SolverOptions;
  /** Added for a model without integer columns. */
  lpOptions: SolverOptions;
  /** Added for a model with integer columns. A plan that an earlier version stored has none. */
  mipOptions?: SolverOptions;
  /** Added for the calls that have these needs. */
  when?: Partial<Record<Need, SolverOptions>>;
  /** Added on the track `tuned`. They were found on this version. */
  tuned?: { version: string; options: Partial<Record<CallKind, SolverOptions>> };
  /** Added for the second try at an LP that must have an optimum but gave none. */
  retryOptions: SolverOptions;
  /** The options that `--numerics paper` leaves at the solver's defaults. */
  tightOnly?: string[];
  env: Record<string, string>;
  install: { linux: string; macos: string };
  /** For the adapter `nl`. */
  driver?: Driver;
  /** The entry was written from the solver's manuals and other people's logs, and has never been run. */
  neverRun?: boolean;
}

/** An entry whose program was found. Its command begins with an absolute path. */
export interface Solver extends SolverEntry {
  version: string;
  /** The package's build string, or else a hash of the program. */
  build?: string;
  /** Why it cannot take the entry's tuned options. */
  untuned?: string;
  /** Capabilities of the entry that this program does not have, each with the reason. */
  lacks?: Partial<Record<keyof Capabilities, string>>;
}

/** An entry whose program was not found, or is of no use. */
export interface Missing extends SolverEntry {
  reason: string;
}

export type SolveStatus = 'optimal' | 'infeasible' | 'unbounded' | 'time-limit' | 'out-of-memory' | 'error';

/** One call of a solver, as its adapter sees it. File names are relative to `folder`. */
export interface Job {
  folder: string;
  file: string;
  format: SolverFormat;
  model: Model;
  options: SolverOptions;
  /** The solver's version. */
  version?: string;
  driver?: Driver;
  seconds?: number;
  start?: Float64Array;
  basis?: Basis;
  wants: { duals?: boolean; basis?: boolean };
}

/** What a solver said, in the model's order of rows and columns. */
export interface Answer {
  status: SolveStatus;
  /** The status in the solver's own words, or what went wrong. */
  said: string;
  /** Only an optimum, or a feasible point at a time limit. */
  point?: Float64Array;
  /** For the minimisation in the file. */
  duals?: Float64Array;
  basis?: Basis;
  /** Why an optimum came without the duals or the basis that were wanted. */
  lacking?: string;
  /** From a solver that reports it in its solution file. */
  effort?: Effort;
}

/** What a solver says that a call cost it. Each figure covers the whole solve, and is absent if it did not say. */
export interface Effort {
  /** Wall time. */
  seconds?: number;
  simplexIterations?: number;
  /** Of an interior-point method. Absent where none ran. */
  ipmIterations?: number;
  nodes?: number;
}

/** Why a start was not used: it was tried and refused, it was never looked at, or this solver's log cannot tell. */
export type StartReason = 'refused' | 'ignored' | 'unknown';

/** An adapter only knows how to talk to its solver. Limits, measurement and checks belong to the runner. */
export interface Adapter {
  /** `otherwise` stands for the version of a program that need not give one. */
  version: { arguments: string[]; pattern: RegExp; otherwise?: string };
  /** The least and the newest version that the adapter is written for. A capability may need a later one than `least`. */
  versions?: { least: string; newest: string } & Partial<Record<keyof Capabilities, string>>;
  /** The formats that the solver reads. */
  formats: readonly SolverFormat[];
  /** What an entry may not claim, since the adapter cannot do it. */
  cannot?: readonly (keyof Capabilities)[];
  /** Fits an entry to the program that was found, or says why it is the wrong one. `banner` is its version line. */
  fit?: (solver: Solver, banner: string) => Solver | string;
  /** Writes the solver's other input files, and returns its arguments. */
  prepare: (job: Job) => string[];
  /** Throws a WorkError for output that is missing or damaged. */
  read: (job: Job, log: string) => Answer;
  /** Log lines that say an option was refused. */
  refusal: RegExp;
  /** Other log lines that void the answer, whatever its status. */
  fatal?: RegExp;
  /** The log's proof that a start was taken, and that one was tried in vain; and what it means to find neither. */
  start?: { used: RegExp; refused: RegExp; otherwise: StartReason };
  /** Captures the lower bound on a MIP's objective from the last log line that it fits. */
  bound?: RegExp;
  /** The option that limits a search's nodes, and the log of a search that ended there. */
  nodeLimit?: { option: string; reached: RegExp };
  effort?: (job: Job, log: string) => Effort;
}
