import * as z from 'zod';
import type { RunRecord, StepRecord } from '../run/record.js';
import { byName, isSolverFailure, STEP_COSTS, TOTAL_NAMES, TOTALS } from '../run/totals.js';
import { cpuSeconds, ownPeakMemory, USAGE_METHOD } from '../solvers/usage.js';
import { groupBy } from '../support/arrays.js';
import { anonymousValue } from './anonymous.js';

export const storedOptions = z.record(
  z.string(),
  z.union([z.string().transform(anonymousValue), z.number(), z.boolean()]),
);

/** A result lacks what its solver did not report, and what was not yet measured when it was made. */
export const numbersOf = <Name extends string>(names: readonly Name[]): Record<Name, z.ZodOptional<z.ZodNumber>> =>
  byName(names, () => z.number().optional());

/** A run's totals, and what a batch learns besides. Each is a column of results.csv. */
export const scalarsSchema = z
  .object({
    ...numbersOf(TOTAL_NAMES),
    levels: z.number(),
    /** The largest error of a rate, the largest that counts as right, and where the reference came from. */
    error: z.number().optional(),
    tolerance: z.number().optional(),
    checkedBy: z.string().optional(),
    cpuSeconds: z.number().optional(),
    peakBytes: z.number(),
  })
  .required({ seconds: true, processSeconds: true, iterations: true, solverCalls: true, mipCalls: true });

export const measuresSchema = scalarsSchema.extend({
  /** By step, with the guard apart. */
  steps: z.record(z.string(), z.object(numbersOf(STEP_COSTS))),
  /** The first call that reached a time limit: that limit, and for a MIP its bound and the objective of its best point. */
  firstLimit: z
    .object({ step: z.string(), iteration: z.number(), ...numbersOf(['seconds', 'bound', 'best'] as const) })
    .optional(),
  usageMethod: z.string(),
  /** Every option that the solver was given. */
  options: storedOptions,
  lpOptions: storedOptions,
  mipOptions: storedOptions.optional(),
  /** Those that were added for some calls: by their need, and on the track `tuned` by their kind. */
  when: z.record(z.string(), storedOptions).optional(),
  tuned: z.record(z.string(), storedOptions).optional(),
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
  const steps = [...groupBy(record.steps, ({ step, guard }) => (guard ? 'guard' : step))];
  const rates = Float64Array.from(record.allocation, ({ rate }) => rate).sort();
  const limited = record.steps.find(({ atLimit }) => atLimit);
  return {
    ...record.totals,
    firstLimit: limited && { step: limited.step, iteration: limited.iteration, ...limited.atLimit },
    levels: rates.filter((rate, i) => i === 0 || rate - rates[i - 1] > 1e-7 * rate).length,
    steps: Object.fromEntries(
      steps.map(([step, calls]) => [step, byName(STEP_COSTS, (name) => TOTALS[name].of(calls))]),
    ),
    error: record.check?.maxError,
    tolerance: record.check?.tolerance,
    checkedBy: record.check?.method,
    cpuSeconds: cpuSeconds(),
    peakBytes: ownPeakMemory() + record.solverPeakBytes,
    usageMethod: USAGE_METHOD,
    options: record.solver.options,
    lpOptions: record.solver.lpOptions,
    mipOptions: record.solver.mipOptions,
    when: record.solver.when,
    tuned: record.solver.tuned?.options,
  };
}
