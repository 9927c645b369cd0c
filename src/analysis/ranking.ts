import { STEPS } from '../formulation/variants.js';
import { distinct, groupBy, smallest, sum } from '../support/arrays.js';
import { compare, type HeadToHead, isAhead } from './compare.js';
import { byKind, byText, type Network } from './networks.js';
import { FAR, LEAST_NETWORKS } from './rules.js';
import { nameOnTrack } from './series.js';
import { anyEstimated, mean, performanceProfiles } from './statistics.js';
import { bySeries, countRun, isTimed, type Contender, type Timing, wasRun } from './timings.js';

export interface Ranking {
  baseline: Contender;
  /** Each contender against the baseline, on the networks that the two share. Fastest first. */
  rows: (HeadToHead & { contender: Contender })[];
}

export function rank(contenders: readonly Contender[], baseline: Contender): Ranking {
  const rows = contenders.map((contender) => ({ contender, ...compare([[contender, baseline]]) }));
  // "At least 0.1" is no reason to stand first.
  const keyOf = ({ time }: HeadToHead): number => (time && time.bound !== 'at least' ? time.value : Number.MAX_VALUE);
  const met = rows.filter(({ won, tied, lost }) => won + tied + lost > 0);
  return { baseline, rows: met.sort((a, b) => keyOf(a) - keyOf(b)) };
}

/** A lower time counts unless it loses more networks; and so does finishing where the other does not. */
function beats(ours: Contender, theirs: Contender): boolean {
  const { won, lost, time, limits, failures } = compare([[ours, theirs]]);
  const finishesMore = limits[0] + failures[0] < limits[1] + failures[1];
  const isThin = (time?.n ?? 0) < Math.min(LEAST_NETWORKS, countRun([theirs]));
  const isQuicker = time !== undefined && time.bound !== 'at least' && time.value < (isThin ? 1 / FAR : 1);
  return (isQuicker && won >= lost) || (finishesMore && won > lost);
}

/**
 * Of the first contender and those that beat it, the one that beats the rest; and the others that it is not shown to be
 * faster than.
 */
export function leaderOf(contenders: readonly Contender[]): { leader: Contender; close: Contender[] } | undefined {
  const [first, ...rivals] = contenders.filter(({ timings }) => [...timings.values()].some(isTimed));
  if (!first) return undefined;
  const leader = rivals
    .filter((rival) => beats(rival, first))
    .reduce((best, rival) => (beats(rival, best) ? rival : best), first);
  const close = contenders.filter((other) => {
    const result = compare([[leader, other]]);
    const { time, ratios, won } = result;
    const isFar = ratios.every(({ log, bound }) => bound !== 'at least' && log < -Math.log(FAR));
    return other !== leader && !isAhead(result) && !(time ? isFar : won >= LEAST_NETWORKS);
  });
  return { leader, close };
}

/** Dolan and Moré's profiles on the networks on which all ran. A limit or a failure never counts as solved. */
export function profilesOf(contenders: readonly Contender[]): {
  networks: number;
  estimated: boolean;
  curves: ReturnType<typeof performanceProfiles>;
} {
  const rows = [...(contenders.at(0)?.timings.keys() ?? [])]
    .map((network) => contenders.flatMap(({ timings }) => timings.get(network) ?? []).filter(wasRun))
    .filter(
      (row) => row.length === contenders.length && row.every(({ conditions }) => conditions === row[0].conditions),
    );
  const times = contenders.map((_, i) => rows.map((row) => (isTimed(row[i]) && row[i].seconds) || Infinity));
  return { networks: rows.length, estimated: anyEstimated(rows.flat()), curves: performanceProfiles(times) };
}

/** The share of the time in each of `STEPS`: the mean over the networks on which the contender finished. */
export function stepShares({ timings }: Contender): { networks: number; estimated: boolean; shares: number[] } {
  const secondsOf = ({ steps }: Timing): number[] => STEPS.map((step) => steps[step] ?? 0);
  const timed = [...timings.values()].filter((timing) => sum(secondsOf(timing)) > 0);
  const shares = STEPS.map((_, i) => mean(timed.map(secondsOf).map((seconds) => seconds[i] / sum(seconds))));
  return { networks: timed.length, estimated: anyEstimated(timed), shares };
}

export interface MeanTimes {
  series: string;
  kind: string;
  sizes: string[];
  means: { variant: string; value: number; estimated: boolean; best: boolean }[];
}

/**
 * The paper's Figure 14: each variant's mean seconds over the sizes that all of a solver's variants finished, in every
 * kind and on every solver. Where no size is common to all columns, each column has its own.
 */
export function meanTimes(contenders: readonly Contender[]): MeanTimes[] {
  const columns = bySeries(contenders).flatMap(([series, own]) => {
    const finishedOn = (network: Network): Timing[] =>
      own.flatMap(({ timings }) => timings.get(network) ?? []).filter(isTimed);
    const networks = distinct(own.flatMap(({ timings }) => [...timings.keys()]));
    const kinds = groupBy(
      networks.filter((network) => finishedOn(network).length === own.length),
      ({ kind }) => kind,
    );
    return [...kinds]
      .sort(([a], [b]) => byKind(a, b))
      .map(([kind, full]) => ({ series: nameOnTrack(series), kind, own, full }));
  });
  const isCommon = ({ size }: Network): boolean => columns.every(({ full }) => full.some((each) => each.size === size));
  return columns.map(({ series, kind, own, full }) => {
    const used = full.some(isCommon) ? full.filter(isCommon) : full;
    const means = own.map(({ formulation, timings }) => {
      const times = used.flatMap((network) => timings.get(network) ?? []);
      const value = mean(times.map(({ seconds = NaN }) => seconds));
      return { variant: formulation.name, value, estimated: anyEstimated(times) };
    });
    const lowest = means.length > 1 ? smallest(means.map(({ value }) => value)) : NaN;
    const sizes = used.map(({ size }) => size).sort(byText);
    return { series, kind, sizes, means: means.map((each) => ({ ...each, best: each.value === lowest })) };
  });
}
