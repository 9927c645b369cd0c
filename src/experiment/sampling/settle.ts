import { distinct, groupBy, largest, sum } from '../../support/arrays.js';
import { packageVersion } from '../../support/package.js';
import { hardwareOf } from '../hardware.js';
import { infoOf, runsOf } from '../order.js';
import { readResult, writeResult } from '../store.js';
import {
  type Design,
  type DesignedCall,
  type Measures,
  type Plan,
  type PlannedRun,
  type Result,
  type Sample,
  STORE_VERSION,
} from '../types.js';
import { keysOf } from '../work.js';
import { intervalOf, type Observed, totalOf } from './estimate.js';

interface Made extends DesignedCall {
  result: Result;
}

/** Of the statuses that spoil an estimate, the one that a run takes first. */
const SPOILERS = ['wrong', 'failed', 'out-of-memory'] as const;

/**
 * Stores a sampled run's result once all its calls are stored, unless it is there already. It follows from the
 * calls alone, so whoever ends the last one may write it, and two who do so write the same.
 */
export function settleRun(folder: string, run: PlannedRun): { result: Result; isNew: boolean } | undefined {
  const { design } = run;
  if (!design) return undefined;
  const calls: Made[] = [];
  for (const [i, key] of keysOf(run).entries()) {
    const result = readResult(folder, key);
    if (typeof result !== 'object') return undefined;
    calls.push({ ...design.calls[i], result });
  }
  const [result, stored] = [resultOf(run, design, calls), readResult(folder, run.key)];
  const isNew = typeof stored !== 'object' || outcomeOf(stored) !== outcomeOf(result);
  if (isNew) writeResult(folder, result);
  return { result, isNew };
}

function outcomeOf({ finished, sample }: Result): string {
  return JSON.stringify([finished, sample?.calls.map(({ status }) => status)]);
}

/** Stores the results that a kill left out, or that need no call but those of earlier experiments. */
export function settleRuns(folder: string, plan: Plan): void {
  if (plan.cases.some(({ design }) => design)) for (const run of runsOf(plan)) settleRun(folder, run);
}

function observed(calls: readonly Made[], measure: (measures: Measures) => number): Observed[] {
  return calls.map(({ series, weight, result }) => ({
    ...{ series, weight },
    value: result.measures ? measure(result.measures) : 0,
  }));
}

const timeOf = (calls: readonly Made[]): number => totalOf(observed(calls, (own) => own.processSeconds));

function resultOf(run: PlannedRun, design: Design, calls: Made[]): Result {
  const spoiler = SPOILERS.flatMap((status) => calls.filter(({ result }) => result.status === status)).at(0)?.result;
  const limited = calls.find(({ result }) => result.status === 'timeout')?.result;
  // A call that ended well has a message only if its step 6 missed at first. An LP's retry leaves none.
  const remarked = calls.find(({ result }) => result.message)?.result;
  const machines = groupBy(calls, ({ result: { host, jobs } }) => `${hardwareOf(host)} ${jobs}`);
  const [main, ...foreign] = [...machines.values()].sort((a, b) => timeOf(b) - timeOf(a));
  const interval = (clock: 'seconds' | 'processSeconds' | 'solverSeconds'): [number, number] =>
    intervalOf(observed(calls, (own) => own[clock]));
  const sample: Sample = {
    size: run.info.sampleSize ?? 'all',
    iterations: design.iterations,
    sampled: distinct(calls.flatMap(({ iteration, weight }) => (iteration && weight ? [iteration] : []))).sort(
      (a, b) => a - b,
    ),
    intervals:
      spoiler || limited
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
    version: STORE_VERSION,
    ...infoOf(run),
    status: spoiler?.status ?? 'estimated',
    message: (spoiler ?? limited ?? remarked)?.message,
    fairswarm: packageVersion(),
    finished: calls.map(({ result }) => result.finished).reduce((a, b) => (a > b ? a : b)),
    host: main[0].result.host,
    jobs: main[0].result.jobs,
    folder: (spoiler ?? limited)?.folder,
    measures: measuresOf(design, calls),
    sample,
  };
}

/** Times and work are weighted totals, the calls are the whole run's, and mishaps are those that were seen. */
function measuresOf({ iterations, levels, solverCalls, mipCalls }: Design, all: readonly Made[]): Measures | undefined {
  const calls = all.filter(({ weight }) => weight > 0);
  const seen = calls.flatMap(({ result }) => result.measures ?? []);
  if (seen.length === 0) return undefined;
  type Key = 'seconds' | 'processSeconds' | 'solverSeconds' | 'simplexIterations' | 'nodes';
  const total = (key: Key, some: readonly Made[] = calls): number => totalOf(observed(some, (own) => own[key] ?? 0));
  type Count =
    `starts${'Given' | 'Used' | 'Refused' | 'Ignored'}` | 'repairs' | 'retries' | 'stepTimeouts' | 'solverFailures';
  const count = (key: Count): number => sum(seen.map((own) => own[key] ?? 0));
  const steps = [...groupBy(calls, ({ step }) => step)];
  const byStep = (first: Key, second: Key, some = steps): Measures['steps'] =>
    Object.fromEntries(some.map(([step, own]) => [step, [total(first, own), total(second, own)]]));
  const tells = (some: readonly Made[]): boolean =>
    some.every(({ result }) => result.measures?.simplexIterations !== undefined);
  const told = steps.filter(([, own]) => tells(own));
  const { usageMethod, options, lpOptions, mipOptions } = seen[0];
  return {
    ...{ seconds: total('seconds'), processSeconds: total('processSeconds'), solverSeconds: total('solverSeconds') },
    ...{ guardSeconds: 0, repairs: count('repairs'), iterations, levels, solverCalls, mipCalls },
    ...{ retries: count('retries'), stepTimeouts: count('stepTimeouts'), solverFailures: count('solverFailures') },
    ...{ startsGiven: count('startsGiven'), startsUsed: count('startsUsed') },
    ...{ startsRefused: count('startsRefused'), startsIgnored: count('startsIgnored') },
    steps: byStep('processSeconds', 'solverSeconds'),
    ...(tells(calls) && { simplexIterations: total('simplexIterations'), nodes: total('nodes') }),
    stepWork: byStep('simplexIterations', 'nodes', told),
    checkedBy: 'replay',
    peakBytes: largest(seen.map(({ peakBytes }) => peakBytes)),
    ...{ usageMethod, options, lpOptions, mipOptions },
  };
}
