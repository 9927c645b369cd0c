import { type Counts, countStates } from '../experiment/outcome.js';
import type { Entry } from '../experiment/results.js';
import { distinct, largest, sum } from '../support/arrays.js';

/** An estimate with more than this share from another machine is counted as mixed. */
const FOREIGN = 0.05;

type Count = 'mipCalls' | 'repairs' | 'startsGiven' | 'startsUsed' | 'retries';

/** What happened in some runs. The counts of calls are those of whole runs: sampled runs share theirs. */
export interface Tally extends Record<Count, number> {
  states: Counts;
  /** Runs that came to an end, but with a call at its limit. */
  bounds: number;
  /** The distinct calls behind the estimates that an earlier method tried more than once. */
  retriedCalls: number;
  /** Estimates that were partly timed on another machine or with another job count than they name. */
  mixed: number;
  /** The largest error of a rate, as a multiple of what counts as right. */
  error?: number;
}

export function tallyOf(runs: readonly Entry[]): Tally {
  const whole = runs.filter(({ sampleSize }) => sampleSize === undefined);
  const guarded = whole.filter(({ guard }) => guard);
  const total = (key: Count, some = whole): number => sum(some.map(({ result }) => result?.measures?.[key] ?? 0));
  const samples = runs.flatMap(({ result }) => result?.sample ?? []);
  const calls = samples.flatMap((sample) => sample.calls);
  const errors = whole.flatMap(({ result }) => {
    const { error, tolerance } = result?.measures ?? {};
    return error === undefined || tolerance === undefined ? [] : [error && error / tolerance];
  });
  const ended = runs.filter(({ status }) => status === 'solved' || status === 'estimated');
  return {
    states: countStates(runs.map(({ status }) => status)),
    bounds: ended.filter(({ outcome }) => outcome.kind === 'censored').length,
    retriedCalls: distinct(calls.filter(({ retries }) => retries).map(({ key }) => key)).length,
    mixed: samples.filter(({ foreignShare }) => foreignShare > FOREIGN).length,
    mipCalls: total('mipCalls', guarded),
    repairs: total('repairs', guarded),
    retries: total('retries'),
    startsGiven: total('startsGiven'),
    startsUsed: total('startsUsed'),
    error: errors.length > 0 ? largest(errors) : undefined,
  };
}
