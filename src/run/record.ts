import type { IterationRecord } from '../algorithm/run.js';
import type { CommunitySize } from '../community/graph.js';
import type { Allocation } from '../community/types.js';
import type { SolverFormat } from '../formats/kinds.js';
import type { StoredSwitch } from '../formulation/stored-switch.js';
import type { Flows, Numerics, Objective, Step } from '../formulation/variants.js';
import type { AdapterName, Solver, SolverOptions, SolveStatus, StartReason } from '../solvers/types.js';
import { groupBy, sum } from '../support/arrays.js';
import type { Check } from '../check/compare.js';

export const RECORD_VERSION = 1;
export const RECORD_FILE = 'record.json';

export type RunStatus = 'solved' | 'wrong' | 'timeout' | 'out-of-memory' | 'failed' | 'cancelled';

export const PHASES = ['build', 'write', 'process', 'solver', 'parse'] as const;

/** Seconds. `solver` is the solver's own clock, and so a part of `process`. */
export type Times = Record<(typeof PHASES)[number], number>;

/** One call of the solver. */
export interface StepRecord {
  iteration: number;
  step: Step;
  /** The guard's calls are left out of comparisons. */
  guard: boolean;
  status: SolveStatus;
  said: string;
  rows: number;
  columns: number;
  start?: 'used' | 'unused' | 'unsupported';
  /** Why the start was not used. */
  startReason?: StartReason;
  /** The solver's work, where it tells. Only a MIP has nodes. */
  simplexIterations?: number;
  nodes?: number;
  /** The solver printed no clock, so `seconds.solver` is the time of its process. */
  unclocked?: boolean;
  /** Why it came without the duals or the basis that were wanted. */
  lacking?: string;
  /** Of a call that failed. A process that was ended by a signal has no exit code. */
  exitCode?: number;
  logEnd?: string;
  /** It was handed the last level's basis. */
  basis?: boolean;
  /** It repeats a call that gave no optimum. */
  retry?: boolean;
  seconds: Times;
  /** Inside the run folder. */
  folder: string;
}

export interface Totals {
  /** Building, writing, running and parsing, without the guard. Checking the answer is in no total. */
  seconds: number;
  processSeconds: number;
  solverSeconds: number;
  guardSeconds: number;
  iterations: number;
  solverCalls: number;
  mipCalls: number;
  /** Iterations in which the guard corrected step 6's proposal, or stood in for it at its time limit. */
  repairs: number;
  /** Calls of step 6 that crashed or gave no answer. With any, the run's time is not its variant's. */
  solverFailures: number;
  retries: number;
  stepTimeouts: number;
  startsGiven: number;
  startsUsed: number;
  /** Without the guard. Absent unless the solver reported them for every call. */
  simplexIterations?: number;
  nodes?: number;
}

/** The starts that were tried in vain, and those never looked at. Of any other unused ones, the log cannot tell. */
export interface UnusedStarts {
  startsRefused: number;
  startsIgnored: number;
}

/** What `solve` returns, prints with --json and stores as record.json. */
export interface RunRecord {
  version: number;
  fairswarm: string;
  status: RunStatus;
  /** Why the status is not `solved`. */
  message?: string;
  community: CommunitySize & { name: string; unit?: string };
  variant: string;
  switches: readonly string[];
  /** Those of them that are a user's. Their texts lie in the run folder's `switches/`. */
  ownSwitches?: StoredSwitch[];
  objective: Objective;
  flows: Flows;
  format: SolverFormat;
  guard: boolean;
  /** Absent in the records of format version 1, which ran at 1e-3 and 1e-9. */
  tau?: number;
  epsilon?: number;
  /** Absent in older records, whose step 6 was neither scaled nor eased. */
  numerics?: Numerics;
  limits: { time?: number; step?: number; select: number; memory?: number };
  solver: {
    name: string;
    /** Absent in older records. */
    adapter?: AdapterName;
    version: string;
    /** The package's build string, or else a hash of the program. Absent in older records. */
    build?: string;
    command: string[];
    options: SolverOptions;
    lpOptions: SolverOptions;
    /** Absent in older records, whose MIPs ran at each solver's default tolerances. */
    mipOptions?: SolverOptions;
  };
  /** The models' capacities are the community's times 10 to this power. */
  scaleExponent: number;
  /** φ and σ, in the community's unit. */
  minRate?: number;
  throughput?: number;
  started: string;
  folder: string;
  totals: Totals & UnusedStarts;
  /** The largest solver process, sampled. */
  solverPeakBytes: number;
  check?: Check;
  /** False when the run stopped early: `allocation` then has only the sessions that were fixed. */
  complete: boolean;
  /** Of the rates, where the community names one. */
  unit?: string;
  allocation: Allocation;
  iterations: IterationRecord[];
  steps: StepRecord[];
}

/** What the solver was told. The run's own options outrank those for LPs and MIPs, so they show there too. */
export function solverRecordOf(solver: Solver, own: SolverOptions = {}): RunRecord['solver'] {
  const { name, adapter, version, build, command } = solver;
  const asGiven = (options: SolverOptions = {}): SolverOptions =>
    Object.fromEntries(Object.entries(options).map(([key, value]) => [key, own[key] ?? value]));
  const [lpOptions, mipOptions] = [asGiven(solver.lpOptions), asGiven(solver.mipOptions)];
  return { name, adapter, version, build, command, options: { ...solver.options, ...own }, lpOptions, mipOptions };
}

export function timesOf(steps: readonly StepRecord[]): Times {
  return Object.fromEntries(PHASES.map((phase) => [phase, sum(steps.map(({ seconds }) => seconds[phase]))])) as Times;
}

/** Step 6 always has an optimum, so any other end but a limit is the solver's fault. */
export function isSolverFailure({ step, guard, status }: Pick<StepRecord, 'step' | 'guard' | 'status'>): boolean {
  return step === 'select' && !guard && ['error', 'infeasible', 'unbounded'].includes(status);
}

export type SolverEffort = [simplexIterations: number, nodes: number];

/** The work of some calls, unless one of them left its own untold: a part must not pass for the whole. */
export function effortOf(steps: readonly StepRecord[]): SolverEffort | undefined {
  const simplexIterations = sum(steps.map((call) => call.simplexIterations ?? NaN));
  const nodes = sum(steps.map((call) => call.nodes ?? (call.step === 'select' ? NaN : 0)));
  return Number.isNaN(simplexIterations + nodes) ? undefined : [simplexIterations, nodes];
}

/** By step, with the guard apart. A step whose work is not known is left out. */
export function stepWorkOf(steps: readonly StepRecord[]): Record<string, SolverEffort> {
  const byStep: Record<string, SolverEffort> = {};
  for (const [name, calls] of groupBy(steps, ({ step, guard }) => (guard ? 'guard' : step))) {
    const work = effortOf(calls);
    if (work) byStep[name] = work;
  }
  return byStep;
}

export function totalsOf(steps: readonly StepRecord[], iterations: readonly IterationRecord[]): RunRecord['totals'] {
  const [own, guard] = [false, true].map((isGuard) => timesOf(steps.filter((step) => step.guard === isGuard)));
  const elapsed = (times: Times): number => times.build + times.write + times.process + times.parse;
  const count = (test: (step: StepRecord) => unknown): number => steps.filter(test).length;
  const [simplexIterations, nodes] = effortOf(steps.filter((step) => !step.guard)) ?? [];
  return {
    seconds: elapsed(own),
    processSeconds: own.process,
    solverSeconds: own.solver,
    guardSeconds: elapsed(guard),
    iterations: iterations.length,
    solverCalls: steps.length,
    mipCalls: count(({ step }) => step === 'select'),
    repairs: iterations.filter(({ repair }) => repair).length,
    solverFailures: count(isSolverFailure),
    retries: count(({ retry }) => retry),
    stepTimeouts: count(({ status }) => status === 'time-limit'),
    startsGiven: count(({ start }) => start),
    startsUsed: count(({ start }) => start === 'used'),
    startsRefused: count(({ startReason }) => startReason === 'refused'),
    startsIgnored: count(({ startReason }) => startReason === 'ignored'),
    simplexIterations,
    nodes,
  };
}
