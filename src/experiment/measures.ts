import { type RunRecord, timesOf } from '../run/record.js';
import { cpuSeconds, ownPeakMemory, USAGE_METHOD } from '../solvers/usage.js';
import { groupBy } from '../support/arrays.js';
import type { Measures } from './types.js';

/** A run's record, boiled down, with what this process and its solvers used. */
export function measuresOf(record: RunRecord): Measures {
  const steps = [...groupBy(record.steps, ({ step, guard }) => (guard ? 'guard' : step))].map(([name, calls]) => {
    const { process, solver } = timesOf(calls);
    return [name, [process, solver]];
  });
  const rates = Float64Array.from(record.allocation, ({ rate }) => rate).sort();
  return {
    ...record.totals,
    levels: rates.filter((rate, i) => i === 0 || rate - rates[i - 1] > 1e-7 * rate).length,
    steps: Object.fromEntries(steps) as Measures['steps'],
    error: record.check?.maxError,
    tolerance: record.check?.tolerance,
    checkedBy: record.check?.method,
    cpuSeconds: cpuSeconds(),
    peakBytes: ownPeakMemory() + record.solverPeakBytes,
    usageMethod: USAGE_METHOD,
    options: record.solver.options,
    lpOptions: record.solver.lpOptions,
  };
}
