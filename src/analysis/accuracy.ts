import type { Measures } from '../experiment/types.js';
import { type Counts, countStates } from '../experiment/survey.js';
import { distinct, groupBy, largest, sum } from '../support/arrays.js';
import { bySeries } from './cells.js';
import { type Entry, reasonOf } from './entries.js';
import { byForm } from './forms.js';
import { byText } from './networks.js';
import { isSampled, outcomeOf } from './runs.js';
import type { Placed } from './series.js';

/** An estimate with more than this share from another machine is named. */
const FOREIGN = 0.05;

type Count = 'mipCalls' | 'repairs' | 'startsGiven' | 'startsUsed' | 'stepTimeouts' | 'retries';

/** What happened in some runs. */
export interface Tally extends Record<Count, number> {
  states: Counts;
  /** Runs that came to an end, but with a call at its limit, or a step 6 in which the solver failed. */
  bounds: number;
  failedSteps: number;
  /** The distinct calls behind the estimates. They are in none of the other counts of calls. */
  sampledCalls: number;
  /** Those of them that the solver was given again, after it failed or missed the optimum. */
  retriedCalls: number;
  /** Estimates that were partly timed on another machine or with another job count than they name. */
  mixed: number;
  /** The largest error of a rate, as a multiple of what counts as right. */
  error?: number;
}

/** Only whole runs have a guard, and only their calls are their own. */
export function tallyOf(runs: readonly Entry[]): Tally {
  const measuresOf = (some: Entry[]): Measures[] => some.flatMap(({ result }) => result?.measures ?? []);
  const whole = runs.filter((run) => !isSampled(run));
  const total = (key: Count, some = whole): number => sum(measuresOf(some).map((each) => each[key]));
  const guarded = whole.filter(({ guard }) => guard);
  const samples = runs.flatMap(({ result }) => result?.sample ?? []);
  const calls = samples.flatMap((sample) => sample.calls);
  const keysOf = (some: typeof calls): string[] => distinct(some.map(({ key }) => key));
  const errors = measuresOf(whole).flatMap(({ error, tolerance }) =>
    error === undefined || tolerance === undefined ? [] : [error && error / tolerance],
  );
  const outcomes = runs.map(outcomeOf);
  return {
    states: countStates(runs.map(({ status }) => status)),
    bounds: outcomes.filter((outcome) => outcome === 'lower bound').length,
    failedSteps: outcomes.filter((outcome) => outcome === 'step 6 failed').length,
    sampledCalls: keysOf(calls).length,
    retriedCalls: keysOf(calls.filter(({ retries }) => retries)).length,
    mixed: samples.filter(({ foreignShare }) => foreignShare > FOREIGN).length,
    ...{ mipCalls: total('mipCalls', guarded), repairs: total('repairs', guarded), retries: total('retries') },
    ...{ startsGiven: total('startsGiven'), startsUsed: total('startsUsed'), stepTimeouts: total('stepTimeouts') },
    error: errors.length > 0 ? largest(errors) : undefined,
  };
}

export interface Accuracy extends Tally {
  series: string;
  variant: string;
}

function byVariant(runs: readonly Placed[]): Placed[][] {
  return bySeries(runs).flatMap(([, own]) =>
    [...groupBy(own, ({ form }) => form)].sort(([a], [b]) => byForm(a, b)).map(([, some]) => some),
  );
}

export function accuraciesOf(runs: readonly Placed[]): Accuracy[] {
  return byVariant(runs).map((own) => ({ series: own[0].series, variant: own[0].form.name, ...tallyOf(own) }));
}

/** Runs that have no time for one and the same reason. */
export interface Trouble {
  series: string;
  variant: string;
  outcome: string;
  sampled: boolean;
  reason: string;
  communities: string[];
  runs: number;
}

export function troublesOf(runs: readonly Placed[]): Trouble[] {
  const troubled = runs.filter((run) => run.result && !['solved', 'estimated'].includes(outcomeOf(run)));
  const causeOf = (run: Placed): Pick<Trouble, 'outcome' | 'sampled' | 'reason'> => ({
    ...{ outcome: outcomeOf(run), sampled: isSampled(run), reason: reasonOf(run.result) ?? '' },
  });
  return byVariant(troubled).flatMap((ofVariant) =>
    [...groupBy(ofVariant, (run) => JSON.stringify(causeOf(run))).values()].map((own) => ({
      ...{ series: own[0].series, variant: own[0].form.name, ...causeOf(own[0]), runs: own.length },
      communities: distinct(own.map(({ community }) => community.name)).sort(byText),
    })),
  );
}
