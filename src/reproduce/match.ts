// Finds the runs and calls that two sets of results have in common.
import { preferred } from '../experiment/outcome.js';
import type { Entry } from '../experiment/results.js';
import type { Result, RunInfo } from '../experiment/types.js';
import type { TotalOf } from '../run/totals.js';
import { distinct, groupBy } from '../support/arrays.js';

export const SIDES = ['published', 'measured'] as const;
export type Side = (typeof SIDES)[number];
export type Both<Value> = Record<Side, Value>;

export function both<Value>(valueOf: (side: Side) => Value): Both<Value> {
  return { published: valueOf('published'), measured: valueOf('measured') };
}

export type Costs = Partial<Record<TotalOf<'time' | 'work'>, number>>;

/** One call of a sampled run, or a whole run. Runs that share a call have its key in common. */
export interface Call extends Both<Costs> {
  key: string;
  solver: string;
  /** The number of the run's calls that it stands for. */
  weight: number;
}

/** A run that has a time in both sets. */
export interface Match extends Both<Result> {
  calls: Call[];
}

/** The usual values of `settingsOf`, by which the others are divided. */
export const BASELINES = [
  ...['highs', 'stock', 'ref', 'no options'],
  ...['flows=edges', 'numerics=tight', 'objective=paper', 'guard=true', 'shuffle=false'],
];

/** What a run was asked to do. Versions, builds, limits and the solver's configuration may differ between counterparts. */
export function settingsOf(run: RunInfo): Record<string, string> {
  const { solver, variant, tuning = 'stock', numerics = 'tight', shuffle = false, solverOptions = {} } = run;
  const { flows, objective, format, guard, tau, epsilon } = run;
  const named = Object.entries({ flows, numerics, objective, format, guard, tau, epsilon, shuffle });
  const options = Object.entries(solverOptions).map((option) => option.join('='));
  return {
    solver,
    tuning,
    variant,
    options: options.sort().join(' ') || 'no options',
    ...Object.fromEntries(named.map(([name, value]) => [name, `${name}=${value}`])),
  };
}

/** Equal for the runs that may be compared within one set. A sample's error would pass for a difference from a whole run. */
export function occasionOf({ community, repeat, sampleSize }: RunInfo): string {
  return `${community.hash} ${repeat} ${sampleSize === undefined ? 'whole' : 'sampled'}`;
}

const identityOf = (run: RunInfo): string => JSON.stringify([occasionOf(run), settingsOf(run)]);

export function isTimed({ outcome }: Entry): boolean {
  return outcome.kind === 'measured' || outcome.kind === 'estimated';
}

/** The one that counts, of each run that is there several times. */
export function distinctRuns(runs: readonly Entry[]): Entry[] {
  return [...groupBy(runs, identityOf).values()].map(preferred);
}

export interface Counterparts {
  published: Entry;
  measured?: Entry;
}

export function counterpartsOf(runs: Both<readonly Entry[]>): Counterparts[] {
  const mine = new Map(distinctRuns(runs.measured).map((run) => [identityOf(run), run]));
  return distinctRuns(runs.published).map((published) => ({ published, measured: mine.get(identityOf(published)) }));
}

export function matchOf({ published, measured }: Counterparts): Match | undefined {
  if (!published.result || !measured?.result || !isTimed(published) || !isTimed(measured)) return undefined;
  const results = { published: published.result, measured: measured.result };
  const calls = commonCalls(results);
  return calls && { ...results, calls };
}

/** A larger sample holds the calls of a smaller one, so both sides are estimated from the smaller. */
function commonCalls(results: Both<Result>): Call[] | undefined {
  const { key, solver } = results.measured;
  const { published, measured } = both((side) => results[side].sample?.calls);
  if (!published || !measured) return [{ key, solver, weight: 1, ...both((side) => results[side].measures ?? {}) }];
  const calls: Call[] = [];
  for (const { step, iteration, weight } of published.length < measured.length ? published : measured) {
    const [theirs, ours] = [published, measured].map((own) =>
      own.find((call) => call.step === step && call.iteration === iteration),
    );
    if (!theirs || !ours) return undefined;
    calls.push({ key: ours.key, solver, weight, published: theirs, measured: ours });
  }
  return calls;
}

export function distinctCalls(matches: readonly Match[]): Call[] {
  return [...new Map(matches.flatMap(({ calls }) => calls.map((call) => [call.key, call] as const))).values()];
}

/** The values that some matches have on each side, if the sides differ in them. */
export function differenceIn(matches: readonly Match[], valueOf: (run: Result) => string): Both<string> | undefined {
  const changed = matches.filter((match) => valueOf(match.published) !== valueOf(match.measured));
  if (changed.length === 0) return undefined;
  return both((side) => distinct(changed.map((match) => valueOf(match[side]))).join(' and '));
}
