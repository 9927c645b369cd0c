// What is measured of a run. The record, the stored results, the estimates of sampled runs and results.csv all follow
// from the table here.
import type { IterationRecord } from '../algorithm/run.js';
import { sum } from '../support/arrays.js';
import type { StepRecord } from './record.js';

type Calls = readonly StepRecord[];

interface Measure {
  /**
   * A `time` or `work` is a cost: it leaves out the guard, and a sampled run weights that of its calls. An `event` is
   * counted in the calls that were made. Replay knows a `size` without a solver, and runs no `guard`.
   */
  kind: 'time' | 'work' | 'event' | 'size' | 'guard';
  of: (calls: Calls, iterations: readonly IterationRecord[]) => number | undefined;
  /** Reports can go by this time, under this name. A shorter time than the clock's `tick` counts as that. */
  clock?: string;
  tick?: number;
  label?: string;
}

const total = (of: (call: StepRecord) => number) => (calls: Calls) => sum(calls.map(of));
const count = (test: (call: StepRecord) => unknown) => (calls: Calls) => calls.filter(test).length;
/** Undefined unless the solver reported it for every call. */
const reported = (of: (call: StepRecord) => number | undefined) => (calls: Calls) => {
  const values = calls.map(of);
  return values.every((value) => value !== undefined) ? sum(values) : undefined;
};
/** Checking the answer is in no total. */
const elapsed = total(({ seconds: { build, write, process, parse } }) => build + write + process + parse);

export const TOTALS = {
  seconds: { kind: 'time', of: elapsed },
  processSeconds: {
    kind: 'time',
    of: total(({ seconds }) => seconds.process),
    clock: 'process',
    tick: 1e-3,
    label: "the solver's whole process",
  },
  solverSeconds: {
    kind: 'time',
    of: total(({ seconds }) => seconds.solver),
    clock: 'solver',
    tick: 0.01,
    label: "the solver's own clock",
  },
  processCpuSeconds: {
    kind: 'time',
    of: reported(({ cpuSeconds }) => cpuSeconds),
    clock: 'cpu',
    tick: 0.01,
    label: "the solver's CPU clock",
  },
  simplexIterations: { kind: 'work', of: reported(({ simplexIterations }) => simplexIterations) },
  /** A call that reports only simplex iterations ran no interior-point method. */
  ipmIterations: {
    kind: 'work',
    of: reported(
      ({ ipmIterations, simplexIterations }) => ipmIterations ?? (simplexIterations === undefined ? undefined : 0),
    ),
  },
  nodes: { kind: 'work', of: reported(({ mip, nodes }) => (mip ? nodes : 0)) },
  guardSeconds: { kind: 'guard', of: (calls) => elapsed(calls.filter(({ guard }) => guard)) },
  /** Iterations in which the guard corrected step 6's proposal, or replaced it at its time limit. */
  repairs: { kind: 'guard', of: (_, iterations) => iterations.filter(({ repair }) => repair).length },
  iterations: { kind: 'size', of: (_, iterations) => iterations.length },
  solverCalls: { kind: 'size', of: (calls) => calls.length },
  mipCalls: { kind: 'size', of: count(({ mip }) => mip) },
  /** With any, the run's time is not its variant's. */
  solverFailures: { kind: 'event', of: count(isSolverFailure) },
  retries: { kind: 'event', of: count(({ retry }) => retry) },
  /** How often the run went on from a checkpoint. */
  resumed: { kind: 'event', of: count(({ resumed }) => resumed) },
  stepTimeouts: { kind: 'event', of: count(({ status }) => status === 'time-limit') },
  startsGiven: { kind: 'event', of: count(({ start }) => start) },
  startsUsed: { kind: 'event', of: count(({ start }) => start === 'used') },
  /** The starts that the solver rejected, and those that it never read. For other unused ones its log has no reason. */
  startsRefused: { kind: 'event', of: count(({ startReason }) => startReason === 'refused') },
  startsIgnored: { kind: 'event', of: count(({ startReason }) => startReason === 'ignored') },
} as const satisfies Record<string, Measure>;

type Table = typeof TOTALS;
export type Total = keyof Table;
export type Totals = { [Name in Total]: ReturnType<Table[Name]['of']> };
export type TotalOf<Kind> = { [Name in Total]: Table[Name]['kind'] extends Kind ? Name : never }[Total];
export type Clock = Extract<Table[Total], { clock: string }>['clock'];

export const TOTAL_NAMES = Object.keys(TOTALS) as Total[];

export function namesOf<Kind extends Measure['kind']>(...kinds: Kind[]): TotalOf<Kind>[] {
  return TOTAL_NAMES.filter((name): name is TotalOf<Kind> => kinds.includes(TOTALS[name].kind as Kind));
}

export function byName<Name extends string, Value>(
  names: readonly Name[],
  valueOf: (name: Name) => Value,
): Record<Name, Value> {
  return Object.fromEntries(names.map((name) => [name, valueOf(name)])) as Record<Name, Value>;
}

export const COSTS = namesOf('time', 'work');
/** The costs that are also kept for each step: the solver's, without our own writing and parsing. */
export const STEP_COSTS = COSTS.filter((name) => name !== 'seconds');

export const CLOCK_MEASURES = Object.fromEntries(
  Object.entries<Measure>(TOTALS).flatMap(([name, { clock, tick = 0, label }]) =>
    clock ? [[clock, { name, tick, label }]] : [],
  ),
) as Record<Clock, { name: (typeof STEP_COSTS)[number]; tick: number; label: string }>;

/** Step 6 always has an optimum, so any other end but a limit is the solver's fault. */
export function isSolverFailure({ step, guard, status }: Pick<StepRecord, 'step' | 'guard' | 'status'>): boolean {
  return step === 'select' && !guard && ['error', 'infeasible', 'unbounded'].includes(status);
}

export function totalsOf(calls: Calls, iterations: readonly IterationRecord[]): Totals {
  const own = calls.filter(({ guard }) => !guard);
  return byName(TOTAL_NAMES, (name) => {
    const { kind, of }: Measure = TOTALS[name];
    return of(kind === 'time' || kind === 'work' ? own : calls, iterations);
  }) as Totals;
}
