import { byName, CLOCK_MEASURES, COSTS, namesOf, STEP_COSTS, type Total, TOTALS } from '../../run/totals.js';
import { distinct, groupBy, largest, sum } from '../../support/arrays.js';
import { conditionsOf } from '../host.js';
import type { Design, DesignedCall, Measures, Result, ResultStatus, RunInfo, Sample } from '../types.js';
import { intervalOf, type Observed, totalOf } from './estimate.js';

type MeasuredCall = DesignedCall & { result: Result };

/** A call with one of these leaves its run without an estimate. The run takes the first that occurs. */
const FAILURE_STATUSES = ['wrong', 'failed', 'out-of-memory'] as const;

/** A call that was killed has no measures. Its time counts as 0, which leaves a lower bound; its work is unknown. */
function costOf({ measures }: Result, name: Total): number | undefined {
  return measures ? measures[name] : TOTALS[name].kind === 'time' ? 0 : undefined;
}

/** Undefined unless every call has this cost. */
function observed(calls: readonly MeasuredCall[], name: Total): Observed[] | undefined {
  const all = calls.map(({ series, weight, result }) => ({ series, weight, value: costOf(result, name) }));
  return all.every((call): call is Observed => call.value !== undefined) ? all : undefined;
}

function weighted(calls: readonly MeasuredCall[], name: Total): number | undefined {
  const known = observed(calls, name);
  return known && totalOf(known);
}

const timeOf = (calls: readonly MeasuredCall[]): number => weighted(calls, 'processSeconds') ?? 0;

function intervalsOf(calls: readonly MeasuredCall[]): Sample['intervals'] {
  const times = Object.entries({ seconds: { name: 'seconds' as const }, ...CLOCK_MEASURES });
  return Object.fromEntries(
    times.flatMap(([clock, { name }]) => {
      const known = observed(calls, name);
      return known ? [[clock, intervalOf(known)]] : [];
    }),
  );
}

/** A sampled run's result. `results` are those of the design's calls, in its order. */
export function aggregate(run: RunInfo, design: Design, results: readonly Result[]): Result {
  const calls = design.calls.map((call, i) => ({ ...call, result: results[i] }));
  const firstWith = (status: ResultStatus): Result | undefined => results.find((result) => result.status === status);
  const failed = FAILURE_STATUSES.map(firstWith).find(Boolean);
  const limited = firstWith('timeout');
  const remarked = results.find(({ message }) => message);
  const machines = groupBy(calls, ({ result }) => conditionsOf(result));
  const [main, ...foreign] = [...machines.values()].sort((a, b) => timeOf(b) - timeOf(a));
  const sample: Sample = {
    size: run.sampleSize ?? 'all',
    iterations: design.iterations,
    sampled: distinct(calls.flatMap(({ iteration, weight }) => (iteration && weight ? [iteration] : []))).sort(
      (a, b) => a - b,
    ),
    intervals: failed || limited ? undefined : intervalsOf(calls),
    lowerBound: limited !== undefined,
    spentSeconds: sum(results.map(({ wallSeconds = 0 }) => wallSeconds)),
    foreignShare: timeOf(foreign.flat()) / (timeOf(calls) || 1),
    calls: calls.map(({ step, iteration, weight, result }) => ({
      key: result.key,
      step,
      iteration,
      weight,
      status: result.status,
      ...byName(COSTS, (name) => costOf(result, name)),
      retries: result.measures?.retries || undefined,
    })),
  };
  return {
    ...run,
    version: results[0].version,
    status: failed?.status ?? 'estimated',
    message: (failed ?? limited ?? remarked)?.message,
    fairswarm: results[0].fairswarm,
    finished: results.map(({ finished }) => finished).reduce((a, b) => (a > b ? a : b)),
    host: main[0].result.host,
    jobs: main[0].result.jobs,
    folder: (failed ?? limited)?.folder,
    failure: failed?.failure,
    measures: measuresOf(design, calls),
    sample,
  };
}

function measuresOf(design: Design, all: readonly MeasuredCall[]): Measures | undefined {
  const calls = all.filter(({ weight }) => weight > 0);
  const seen = calls.flatMap(({ result }) => result.measures ?? []);
  if (seen.length === 0) return undefined;
  const steps = [...groupBy(calls, ({ step }) => step)];
  const { usageMethod, options, lpOptions, mipOptions, when, tuned } = seen[0];
  return {
    ...byName([...namesOf('size'), 'levels'], (name) => design[name]),
    ...(byName(COSTS, (name) => weighted(calls, name)) as Pick<Measures, (typeof COSTS)[number]>),
    ...byName(namesOf('event'), (name) => sum(seen.map((own) => own[name] ?? 0))),
    steps: Object.fromEntries(steps.map(([step, own]) => [step, byName(STEP_COSTS, (name) => weighted(own, name))])),
    firstLimit: seen.find(({ firstLimit }) => firstLimit)?.firstLimit,
    checkedBy: 'replay',
    peakBytes: largest(seen.map(({ peakBytes }) => peakBytes)),
    usageMethod,
    options,
    lpOptions,
    mipOptions,
    when,
    tuned,
  };
}
