import type { IterationRecord } from '../algorithm/run.js';
import type { CommunitySize } from '../community/graph.js';
import type { Allocation } from '../community/types.js';
import type { SolverFormat } from '../formats/kinds.js';
import type { StoredSwitch } from '../formulation/parts.js';
import type { Numerics, Objective, Step } from '../formulation/variants.js';
import { countOf, hasIntegers } from '../model/blocks.js';
import type { Model } from '../model/types.js';
import type { Solution } from '../solvers/call.js';
import type { Solver, SolverOptions, Tuning } from '../solvers/types.js';
import { mapValues, pick, sum } from '../support/arrays.js';
import { lastLines } from '../support/words.js';
import type { Check } from '../check/compare.js';
import type { Totals } from './totals.js';

export { isSolverFailure, totalsOf } from './totals.js';

export const RECORD_VERSION = 1;
export const RECORD_FILE = 'record.json';

export type RunStatus = 'solved' | 'wrong' | 'timeout' | 'out-of-memory' | 'failed' | 'cancelled';

export const PHASES = ['build', 'write', 'process', 'solver', 'parse'] as const;

/** Seconds. `solver` is the solver's own clock, and so a part of `process`. */
export type Times = Record<(typeof PHASES)[number], number>;

/** What a call's record takes over from its solution. */
const KEPT = ['status', 'said', 'start', 'startReason', 'unclocked', 'lacking', 'atLimit'] as const;
const KEPT_COSTS = ['simplexIterations', 'ipmIterations', 'nodes', 'cpuSeconds'] as const;
const KEPT_IF_FAILED = ['exitCode', 'signal', 'errorLine'] as const;

/** One call of the solver. */
export interface StepRecord extends Pick<Solution, (typeof KEPT | typeof KEPT_COSTS | typeof KEPT_IF_FAILED)[number]> {
  iteration: number;
  step: Step;
  /** The guard's calls are left out of comparisons. */
  guard: boolean;
  rows: number;
  columns: number;
  /** The model has integer columns. Absent in older records, where step 6 alone had. */
  mip?: boolean;
  /** Of a call that failed. */
  logEnd?: string;
  /** How often the call was paused, as by Ctrl-Z, and made again. Its times are those of the last try. */
  pauses?: number;
  /** It was handed the last level's basis. */
  basis?: boolean;
  /** It repeats an LP that gave no optimum, or is a MIP that took two tries. */
  retry?: boolean;
  /** It is the first call after the run was resumed. */
  resumed?: boolean;
  seconds: Times;
  /** Inside the run folder. */
  folder: string;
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
  /** The user's switches, method and flow model that it has. Their texts lie in the run folder's `switches/`. */
  ownSwitches?: StoredSwitch[];
  objective: Objective;
  flows: string;
  format: SolverFormat;
  guard: boolean;
  /** Absent in the records of format version 1, which ran at 1e-3 and 1e-9. */
  tau?: number;
  epsilon?: number;
  /** Absent in older records, whose step 6 was neither scaled nor eased. */
  numerics?: Numerics;
  /** The track that the solver really ran on. Absent in older records. */
  tuning?: Tuning;
  limits: { time?: number; step?: number; select: number; memory?: number };
  /** Older records have no `adapter`, `build` or `mipOptions`; their MIPs ran at the solver's default tolerances. */
  solver: Pick<Solver, 'name' | 'version' | 'build' | 'command' | 'options' | 'lpOptions' | 'mipOptions'> &
    Partial<Pick<Solver, 'adapter' | 'when' | 'tuned'>>;
  /** The models' capacities are the community's times 10 to this power. */
  scaleExponent: number;
  /** φ and σ, in the community's unit. */
  minRate?: number;
  throughput?: number;
  started: string;
  /** Only where a resumed run's times add up parts from several kinds of machine. */
  mixedHardware?: string[];
  folder: string;
  totals: Totals;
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
  const { lpOptions, mipOptions, when, tuned } = solver;
  const asGiven = <Sets extends Partial<Record<string, SolverOptions>>>(sets: Sets): Sets =>
    mapValues(sets, (options = {}) => mapValues(options, (value, name) => own[name] ?? value)) as Sets;
  return {
    ...pick(solver, ['name', 'adapter', 'version', 'build', 'command']),
    options: { ...solver.options, ...own },
    ...asGiven({ lpOptions, mipOptions }),
    when: when && asGiven(when),
    tuned: tuned && { ...tuned, options: asGiven(tuned.options) },
  };
}

/** The part of a call's record that its model and its solution give. */
export function callRecordOf(
  model: Model,
  solution: Solution,
  buildSeconds: number,
): Omit<StepRecord, 'iteration' | 'step' | 'guard' | 'folder'> {
  const failed = solution.status !== 'optimal' && solution.status !== 'time-limit';
  return {
    ...pick(solution, [...KEPT, ...KEPT_COSTS]),
    rows: countOf(model.rows),
    columns: countOf(model.columns),
    mip: hasIntegers(model),
    ...(failed && { ...pick(solution, KEPT_IF_FAILED), logEnd: lastLines(solution.log) }),
    pauses: solution.discarded?.tries,
    seconds: { build: buildSeconds, ...solution.seconds },
  };
}

export function timesOf(steps: readonly StepRecord[]): Times {
  return Object.fromEntries(PHASES.map((phase) => [phase, sum(steps.map(({ seconds }) => seconds[phase]))])) as Times;
}

export function describeMix(hardware: readonly string[]): string {
  return `Its times add up parts from different hardware: ${hardware.join(' and ')}.`;
}
