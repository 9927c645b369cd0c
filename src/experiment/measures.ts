import * as z from 'zod';
import { isSolverFailure, type RunRecord, type StepRecord, stepWorkOf, timesOf } from '../run/record.js';
import { cpuSeconds, ownPeakMemory, USAGE_METHOD } from '../solvers/usage.js';
import { groupBy } from '../support/arrays.js';

export const storedOptions = z.record(z.string(), z.union([z.string(), z.number(), z.boolean()]));

export const measuresSchema = z.object({
  seconds: z.number(),
  processSeconds: z.number(),
  solverSeconds: z.number(),
  guardSeconds: z.number(),
  iterations: z.number(),
  levels: z.number(),
  solverCalls: z.number(),
  mipCalls: z.number(),
  repairs: z.number(),
  retries: z.number(),
  stepTimeouts: z.number(),
  startsGiven: z.number(),
  startsUsed: z.number(),
  startsRefused: z.number().optional(),
  startsIgnored: z.number().optional(),
  /** By step, with the guard apart: seconds in the process, and by the solver's clock. */
  steps: z.record(z.string(), z.tuple([z.number(), z.number()])),
  /** The solvers' work without the guard, where their logs tell it; and by step, as simplex iterations and nodes. */
  simplexIterations: z.number().optional(),
  nodes: z.number().optional(),
  stepWork: z.record(z.string(), z.tuple([z.number(), z.number()])).optional(),
  /** Calls in which the solver crashed or gave no usable answer. */
  solverFailures: z.number().optional(),
  /** The largest error of a rate, the largest that counts as right, and where the reference came from. */
  error: z.number().optional(),
  tolerance: z.number().optional(),
  checkedBy: z.string().optional(),
  cpuSeconds: z.number().optional(),
  peakBytes: z.number(),
  usageMethod: z.string(),
  /** Every option that the solver was given. */
  options: storedOptions,
  lpOptions: storedOptions,
  mipOptions: storedOptions.optional(),
});

export type Measures = z.infer<typeof measuresSchema>;

export const failureSchema = z.object({
  step: z.string(),
  iteration: z.number(),
  /** How the call ended, as in `it was ended by SIGSEGV`. */
  said: z.string(),
  exitCode: z.number().optional(),
  signal: z.string().optional(),
  /** The solver's own error line. */
  errorLine: z.string().optional(),
  /** The call's files, inside the run's folder. */
  folder: z.string(),
});

/** The call that ended a failed run or, failing that, the first step 6 for which the guard had to stand in. */
export function failureOf(steps: readonly StepRecord[], hasFailed: boolean): z.infer<typeof failureSchema> | undefined {
  const last = steps.at(-1);
  const call = hasFailed && last?.logEnd !== undefined ? last : steps.find(isSolverFailure);
  if (!call) return undefined;
  const { step, iteration, said, exitCode, signal, errorLine, folder } = call;
  return { step, iteration, said, exitCode, signal, errorLine, folder };
}

/** The totals of a run's record, with the CPU time and memory that this process and its solvers used. */
export function measuresOf(
  record: Pick<RunRecord, 'steps' | 'allocation' | 'totals' | 'check' | 'solverPeakBytes' | 'solver'>,
): Measures {
  const steps = [...groupBy(record.steps, ({ step, guard }) => (guard ? 'guard' : step))].map(([name, calls]) => {
    const { process, solver } = timesOf(calls);
    return [name, [process, solver]];
  });
  const rates = Float64Array.from(record.allocation, ({ rate }) => rate).sort();
  return {
    ...record.totals,
    levels: rates.filter((rate, i) => i === 0 || rate - rates[i - 1] > 1e-7 * rate).length,
    steps: Object.fromEntries(steps) as Measures['steps'],
    stepWork: stepWorkOf(record.steps),
    error: record.check?.maxError,
    tolerance: record.check?.tolerance,
    checkedBy: record.check?.method,
    cpuSeconds: cpuSeconds(),
    peakBytes: ownPeakMemory() + record.solverPeakBytes,
    usageMethod: USAGE_METHOD,
    options: record.solver.options,
    lpOptions: record.solver.lpOptions,
    mipOptions: record.solver.mipOptions,
  };
}
