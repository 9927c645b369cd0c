import { type Outcome, preferred } from '../experiment/outcome.js';
import type { Entry } from '../experiment/results.js';
import type { Measures } from '../experiment/types.js';
import { byName, type Clock, CLOCK_MEASURES, namesOf, type TotalOf } from '../run/totals.js';
import { distinct, groupBy, sum } from '../support/arrays.js';
import { byFormulation, type Formulation, formulationFinder } from './formulations.js';
import { byNetwork, byText, type Network, networksByHash } from './networks.js';
import { differences, type Series, seriesOf } from './series.js';
import { mean, type Observation, variation } from './statistics.js';

export type { Clock };

/** The repeats of one contender on one network: all whole runs, or all sampled ones. */
export interface Timing extends Partial<Record<TotalOf<'work'>, number>> {
  /** The machine and job count, where those differ between runs. */
  conditions: string;
  estimated: boolean;
  /** That of the repeat which decides, by `PRECEDENCE`. */
  outcome: Outcome;
  /** Some repeat failed. */
  failed: boolean;
  /** The mean over the repeats that have a time. It is a lower bound when the outcome is `censored`. */
  seconds?: number;
  /** An estimate's interval. Repeats may share their iterations, so it does not narrow with their number. */
  range?: number[];
  /** Coefficients of variation over the repeats, in percent: of the time, and of the simplex iterations. */
  variation?: number;
  workVariation?: number;
  /** Mean seconds by step, unless the time is censored. The same holds for the mean counts of work. */
  steps: Partial<Record<string, number>>;
  /** Where the run was both made whole and sampled, the one of the two that is not shown. */
  alternative?: Timing;
  runs: Entry[];
}

/** One formulation on one solver, with its times. Every comparison is of two of these. */
export interface Contender {
  series: Series;
  formulation: Formulation;
  timings: Map<Network, Timing>;
  /** All its runs, also those that another result of the same run supersedes. */
  runs: Entry[];
}

/** A wrong answer is never hidden. A repeat that crashed leaves the others their time, and is counted by `hasFailure`. */
const PRECEDENCE: Outcome['kind'][] = [
  'wrong',
  'censored',
  'measured',
  'estimated',
  'failed',
  'out-of-memory',
  'unsupported',
  'pending',
];

export function isTimed({ outcome: { kind } }: { outcome: Outcome }): boolean {
  return kind === 'measured' || kind === 'estimated';
}

export function isFailed({ outcome: { kind } }: { outcome: Outcome }): boolean {
  return kind === 'failed' || kind === 'wrong' || kind === 'out-of-memory';
}

export function wasRun({ outcome: { kind } }: { outcome: Outcome }): boolean {
  return kind !== 'unsupported' && kind !== 'pending';
}

export function withAlternative(timing: Timing): Timing[] {
  return timing.alternative ? [timing, timing.alternative] : [timing];
}

/** Also where another repeat or an estimate supplies the time. */
export function hasFailure({ failed, alternative }: Timing): boolean {
  return failed || Boolean(alternative?.failed);
}

export function hasLimit({ outcome, alternative }: Timing): boolean {
  return outcome.kind === 'censored' || alternative?.outcome.kind === 'censored';
}

export function observed({ seconds, outcome, estimated }: Timing): Observation | undefined {
  const bound = outcome.kind === 'censored' ? 'at least' : undefined;
  return seconds === undefined ? undefined : { log: Math.log(seconds), bound, estimated };
}

/** The clocks on which every finished run has a time. On another, a run without one would seem to have lost. */
export function clocksOf(runs: readonly Entry[]): Clock[] {
  const measures = runs.filter(isTimed).flatMap(({ result }) => result?.measures ?? []);
  const clocks = Object.keys(CLOCK_MEASURES) as Clock[];
  return clocks.filter((clock) => measures.every((own) => own[CLOCK_MEASURES[clock].name] !== undefined));
}

function secondsOf(run: Entry, clock: Clock): number[] {
  const { outcome, result, timeLimit } = run;
  const { name, tick } = CLOCK_MEASURES[clock];
  const measured = isTimed(run) ? result?.measures?.[name] : undefined;
  // A run that was killed left no measures, so its limit stands for its time.
  const seconds = outcome.kind === 'censored' ? (outcome.atLeast ? outcome.atLeast[name] : timeLimit) : measured;
  return seconds === undefined ? [] : [Math.max(seconds, tick)];
}

function timingOf(runs: Entry[], conditions: string, clock: Clock): Timing {
  const [{ outcome }] = runs.toSorted(
    (a, b) => PRECEDENCE.indexOf(a.outcome.kind) - PRECEDENCE.indexOf(b.outcome.kind),
  );
  const times = outcome.kind === 'wrong' ? [] : runs.flatMap((run) => secondsOf(run, clock));
  const meanOf = (values: number[]): number | undefined => (values.length > 0 ? mean(values) : undefined);
  const estimated = runs[0].sampleSize !== undefined;
  const timed = isTimed({ outcome }) ? runs.filter(isTimed) : [];
  const results = timed.flatMap(({ result }) => result ?? []);
  const measures = results.flatMap((result): Measures | [] => result.measures ?? []);
  const ifAllKnown = (values: (number | undefined)[]): number[] =>
    values.every((each) => each !== undefined) ? values : [];
  const work = (name: TotalOf<'work'>): number[] => ifAllKnown(measures.map((each) => each[name]));
  const range = [0, 1].flatMap(
    (end) => meanOf(ifAllKnown(results.map(({ sample }) => sample?.intervals?.[clock]?.[end]))) ?? [],
  );
  const steps = distinct(measures.flatMap((each) => Object.keys(each.steps))).map((step): [string, number] => [
    step,
    mean(measures.map((each) => each.steps[step]?.[CLOCK_MEASURES[clock].name] ?? 0)),
  ]);
  return {
    conditions,
    estimated,
    outcome,
    failed: runs.some(isFailed),
    seconds: meanOf(times),
    runs,
    alternative: undefined,
    range: range.length > 0 ? range : undefined,
    variation: timed.length > 0 ? variation(times) : undefined,
    workVariation: variation(work('simplexIterations')),
    steps: Object.fromEntries(steps),
    ...byName(namesOf('work'), (name) => meanOf(work(name))),
  };
}

/** A whole run is shown before an estimate, unless it has no time, or only a bound that the estimate respects. */
function combined(runs: Entry[], conditions: string, clock: Clock): Timing {
  const both = [...groupBy(runs, ({ sampleSize }) => sampleSize !== undefined).values()].map((own) => {
    // A repeat that was made again, with a longer limit or a larger sample, is still one repeat.
    const repeats = [...groupBy(own, ({ repeat }) => repeat).values()];
    return timingOf(repeats.map(preferred), conditions, clock);
  });
  const least = both.find(({ estimated }) => !estimated)?.seconds ?? 0;
  const rankOf = (timing: Timing): number => {
    const { outcome, seconds } = timing;
    const isFull = isTimed(timing) && (seconds ?? 0) >= least;
    return [outcome.kind === 'wrong', isFull, seconds !== undefined, wasRun(timing), true].indexOf(true);
  };
  const [shown, alternative] = both.sort((a, b) => rankOf(a) - rankOf(b) || Number(a.estimated) - Number(b.estimated));
  shown.alternative = alternative;
  return shown;
}

/** By series and then by formulation, each with its networks in order. */
export function contendersOf(runs: readonly Entry[], clock: Clock): Contender[] {
  const [networks, formulationOf, placed] = [networksByHash(runs), formulationFinder(runs), seriesOf(runs)];
  const order = [...networks.values()].sort(byNetwork);
  const contenders = [...groupBy(placed, ([, { series }]) => series)].flatMap(([series, ofSeries]) =>
    [...groupBy(ofSeries, ([run]) => formulationOf(run))].map(([formulation, own]): Contender => {
      const byHash = groupBy(own, ([{ community }]) => community.hash);
      const timings = order.flatMap((network): [Network, Timing][] => {
        const here = byHash.get(network.hash);
        const runsHere = here?.map(([run]) => run) ?? [];
        return here ? [[network, combined(runsHere, here[0][1].conditions, clock)]] : [];
      });
      return { series, formulation, timings: new Map(timings), runs: own.map(([run]) => run) };
    }),
  );
  return contenders.sort((a, b) => byText(a.series.name, b.series.name) || byFormulation(a.formulation, b.formulation));
}

export function bySeries(contenders: readonly Contender[]): [Series, Contender[]][] {
  return [...groupBy(contenders, ({ series }) => series)];
}

export function narrowed(contender: Contender, networks: readonly Network[]): Contender {
  return { ...contender, timings: new Map([...contender.timings].filter(([network]) => networks.includes(network))) };
}

export function networksRun(contenders: readonly Contender[]): Network[] {
  return distinct(
    contenders.flatMap(({ timings }) => [...timings].flatMap(([network, own]) => (wasRun(own) ? network : []))),
  );
}

export function countRun(contenders: readonly Contender[]): number {
  return sum(contenders.map(({ timings }) => [...timings.values()].filter(wasRun).length));
}

/** The contenders that ran, without the shuffled repeats of a solver that has more runs unshuffled: they measure noise. */
export function mainContenders(contenders: readonly Contender[]): Contender[] {
  const all = bySeries(contenders.filter((contender) => countRun([contender]) > 0));
  const isSideStudy = (series: Series, own: Contender[]): boolean =>
    series.factors.shuffle === 'true' &&
    all.some(([other, theirs]) => differences(series, other).join() === 'shuffle' && countRun(theirs) >= countRun(own));
  return all.flatMap(([series, own]) => (isSideStudy(series, own) ? [] : own));
}

/** The runs that count, whole and sampled. */
export function runsOf(contenders: readonly Contender[]): Entry[] {
  return contenders.flatMap(({ timings }) =>
    [...timings.values()].flatMap(withAlternative).flatMap(({ runs }) => runs),
  );
}
