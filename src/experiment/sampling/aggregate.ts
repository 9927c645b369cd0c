import { distinct, groupBy, largest, sum } from '../../support/arrays.js';
import { conditionsOf } from '../host.js';
import type { Design, DesignedCall, Measures, Result, RunInfo, Sample } from '../types.js';
import { intervalOf, type Observed, totalOf } from './estimate.js';

type MeasuredCall = DesignedCall & { result: Result };

/** A call with one of these leaves its run without an estimate. The run takes the first that occurs. */
const FAILURE_STATUSES = ['wrong', 'failed', 'out-of-memory'] as const;

function observed(calls: readonly MeasuredCall[], measure: (measures: Measures) => number): Observed[] {
  return calls.map(({ series, weight, result }) => ({
    series,
    weight,
    value: result.measures ? measure(result.measures) : 0,
  }));
}

const timeOf = (calls: readonly MeasuredCall[]): number => totalOf(observed(calls, (own) => own.processSeconds));

/** A sampled run's result. `results` are those of the design's calls, in its order. */
export function aggregate(run: RunInfo, design: Design, results: readonly Result[]): Result {
  const calls = design.calls.map((call, i) => ({ ...call, result: results[i] }));
  const failed = FAILURE_STATUSES.flatMap((status) => calls.filter(({ result }) => result.status === status)).at(
    0,
  )?.result;
  const limited = calls.find(({ result }) => result.status === 'timeout')?.result;
  // Under method 2, a call whose step 6 succeeded only at a later try has a message.
  const remarked = calls.find(({ result }) => result.message)?.result;
  const machines = groupBy(calls, ({ result }) => conditionsOf(result));
  const [main, ...foreign] = [...machines.values()].sort((a, b) => timeOf(b) - timeOf(a));
  const interval = (clock: 'seconds' | 'processSeconds' | 'solverSeconds'): [number, number] =>
    intervalOf(observed(calls, (own) => own[clock]));
  const sample: Sample = {
    size: run.sampleSize ?? 'all',
    iterations: design.iterations,
    sampled: distinct(calls.flatMap(({ iteration, weight }) => (iteration && weight ? [iteration] : []))).sort(
      (a, b) => a - b,
    ),
    intervals:
      failed || limited
        ? undefined
        : { seconds: interval('seconds'), process: interval('processSeconds'), solver: interval('solverSeconds') },
    lowerBound: limited !== undefined,
    spentSeconds: sum(calls.map(({ result }) => result.wallSeconds ?? 0)),
    foreignShare: timeOf(foreign.flat()) / (timeOf(calls) || 1),
    calls: calls.map(({ step, iteration, weight, result: { key, status, measures } }) => {
      const { seconds = 0, processSeconds = 0, solverSeconds = 0, simplexIterations, nodes, retries } = measures ?? {};
      const work = { simplexIterations, nodes, retries: retries || undefined };
      return { key, step, iteration, weight, status, seconds, processSeconds, solverSeconds, ...work };
    }),
  };
  return {
    ...run,
    version: results[0].version,
    status: failed?.status ?? 'estimated',
    message: (failed ?? limited ?? remarked)?.message,
    fairswarm: results[0].fairswarm,
    finished: calls.map(({ result }) => result.finished).reduce((a, b) => (a > b ? a : b)),
    host: main[0].result.host,
    jobs: main[0].result.jobs,
    folder: (failed ?? limited)?.folder,
    failure: failed?.failure,
    measures: measuresOf(design, calls),
    sample,
  };
}

/** Times and work are weighted totals. Starts, retries and failures are counted over the calls that were made. */
function measuresOf(
  { iterations, levels, solverCalls, mipCalls }: Design,
  all: readonly MeasuredCall[],
): Measures | undefined {
  const calls = all.filter(({ weight }) => weight > 0);
  const seen = calls.flatMap(({ result }) => result.measures ?? []);
  if (seen.length === 0) return undefined;
  const total = (key: keyof Measures, some: readonly MeasuredCall[] = calls): number =>
    totalOf(observed(some, (own) => Number(own[key] ?? 0)));
  const count = (key: keyof Measures): number => sum(seen.map((own) => Number(own[key] ?? 0)));
  const steps = [...groupBy(calls, ({ step }) => step)];
  const byStep = (first: keyof Measures, second: keyof Measures, some = steps): Measures['steps'] =>
    Object.fromEntries(some.map(([step, own]) => [step, [total(first, own), total(second, own)]]));
  const reportsWork = (some: readonly MeasuredCall[]): boolean =>
    some.every(({ result }) => result.measures?.simplexIterations !== undefined);
  const withWork = steps.filter(([, own]) => reportsWork(own));
  const { usageMethod, options, lpOptions, mipOptions } = seen[0];
  return {
    seconds: total('seconds'),
    processSeconds: total('processSeconds'),
    solverSeconds: total('solverSeconds'),
    guardSeconds: 0,
    repairs: count('repairs'),
    iterations,
    levels,
    solverCalls,
    mipCalls,
    retries: count('retries'),
    stepTimeouts: count('stepTimeouts'),
    solverFailures: count('solverFailures'),
    startsGiven: count('startsGiven'),
    startsUsed: count('startsUsed'),
    startsRefused: count('startsRefused'),
    startsIgnored: count('startsIgnored'),
    steps: byStep('processSeconds', 'solverSeconds'),
    ...(reportsWork(calls) && { simplexIterations: total('simplexIterations'), nodes: total('nodes') }),
    stepWork: byStep('simplexIterations', 'nodes', withWork),
    checkedBy: 'replay',
    peakBytes: largest(seen.map(({ peakBytes }) => peakBytes)),
    usageMethod,
    options,
    lpOptions,
    mipOptions,
  };
}
