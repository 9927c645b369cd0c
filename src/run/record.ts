import type { IterationRecord } from '../algorithm/run.js';
import type { CommunitySize } from '../community/graph.js';
import type { Allocation } from '../community/types.js';
import type { SolverFormat } from '../formats/kinds.js';
import type { StoredSwitch } from '../formulation/stored-switch.js';
import type { Flows, Objective, Step } from '../formulation/variants.js';
import type { Solver, SolverOptions, SolveStatus } from '../solvers/types.js';
import { sum } from '../support/arrays.js';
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
  repairs: number;
  retries: number;
  stepTimeouts: number;
  startsGiven: number;
  startsUsed: number;
}

/** What `solve` returns, prints with --json and stores as record.json. */
export interface RunRecord {
  version: number;
  fairswarm: string;
  status: RunStatus;
  /** Why the status is not `solved`. */
  message?: string;
  community: CommunitySize & { name: string };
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
  limits: { time?: number; step?: number; select: number; memory?: number };
  solver: {
    name: string;
    version: string;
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
  totals: Totals;
  /** The largest solver process, sampled. */
  solverPeakBytes: number;
  check?: Check;
  /** False when the run stopped early: `allocation` then has only the sessions that were fixed. */
  complete: boolean;
  allocation: Allocation;
  iterations: IterationRecord[];
  steps: StepRecord[];
}

/** What the solver was told. The run's own options outrank those for LPs and MIPs, so they show there too. */
export function solverRecordOf(solver: Solver, own: SolverOptions = {}): RunRecord['solver'] {
  const { name, version, command } = solver;
  const asGiven = (options: SolverOptions = {}): SolverOptions =>
    Object.fromEntries(Object.entries(options).map(([key, value]) => [key, own[key] ?? value]));
  const [lpOptions, mipOptions] = [asGiven(solver.lpOptions), asGiven(solver.mipOptions)];
  return { name, version, command, options: { ...solver.options, ...own }, lpOptions, mipOptions };
}

export function timesOf(steps: readonly StepRecord[]): Times {
  return Object.fromEntries(PHASES.map((phase) => [phase, sum(steps.map(({ seconds }) => seconds[phase]))])) as Times;
}

export function totalsOf(steps: readonly StepRecord[], iterations: readonly IterationRecord[]): Totals {
  const [own, guard] = [false, true].map((isGuard) => timesOf(steps.filter((step) => step.guard === isGuard)));
  const elapsed = (times: Times): number => times.build + times.write + times.process + times.parse;
  const count = (test: (step: StepRecord) => unknown): number => steps.filter(test).length;
  return {
    seconds: elapsed(own),
    processSeconds: own.process,
    solverSeconds: own.solver,
    guardSeconds: elapsed(guard),
    iterations: iterations.length,
    solverCalls: steps.length,
    mipCalls: count(({ step }) => step === 'select'),
    repairs: iterations.filter(({ repair }) => repair).length,
    retries: count(({ retry }) => retry),
    stepTimeouts: count(({ status }) => status === 'time-limit'),
    startsGiven: count(({ start }) => start),
    startsUsed: count(({ start }) => start === 'used'),
  };
}
