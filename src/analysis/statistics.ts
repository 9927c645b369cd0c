import jStat from 'jstat';
import { distinct, groupBy, sum } from '../support/arrays.js';
import { censoredMean } from './censored.js';
import { ALPHA, LEAST_NETWORKS, MARGIN } from './rules.js';

/** Says that a figure is only a bound, because a run reached its limit. */
export type Bound = 'at least' | 'at most';

/** A figure from `n` observations, with its confidence interval where they allow one. */
export interface Estimate {
  n: number;
  value: number;
  low?: number;
  high?: number;
  /** With it, the interval has only the end on the bound's own side. */
  bound?: Bound;
  /** Some of its times come from sampled replay. */
  estimated: boolean;
}

export interface Labelled {
  label: string;
  estimate?: Estimate;
}

/** The logarithm of a time, or of a ratio of times. */
export interface Observation {
  log: number;
  bound?: Bound;
  estimated: boolean;
  network?: { kind: string; recipe?: string };
}

export function mean(values: readonly number[]): number {
  return sum(values) / values.length;
}

export function median(values: readonly number[]): number {
  return jStat.median(values);
}

export function variance(values: readonly number[]): number {
  const centre = mean(values);
  return sum(values.map((value) => (value - centre) ** 2)) / (values.length - 1);
}

/** The sample standard deviation as a percentage of the mean. */
export function variation(values: readonly number[]): number | undefined {
  return values.length > 1 && mean(values) > 0 ? (100 * Math.sqrt(variance(values))) / mean(values) : undefined;
}

const quantiles = new Map<string, number>();

/** Half the width of Student's interval. Quantiles are found by iteration, so they are cached. */
export function halfWidth(standardError: number, degrees: number, alpha: number): number {
  const key = `${degrees} ${alpha}`;
  const quantile = quantiles.get(key) ?? jStat.studentt.inv(1 - alpha / 2, degrees);
  quantiles.set(key, quantile);
  return quantile * standardError;
}

export function anyEstimated(items: readonly { estimated: boolean }[]): boolean {
  return items.some(({ estimated }) => estimated);
}

export function uncensored<Item extends Observation>(observations: readonly Item[]): Item[] {
  return observations.filter(({ bound }) => !bound);
}

/** A mean that includes a bound is a bound. Bounds on both sides say nothing of it, so then only the rest are used. */
export function average(observations: readonly Observation[]): Observation | undefined {
  const bounds = distinct(observations.flatMap(({ bound }) => bound ?? []));
  if (bounds.length > 1) return average(uncensored(observations));
  if (observations.length === 0) return undefined;
  return { log: mean(observations.map(({ log }) => log)), bound: bounds.at(0), estimated: anyEstimated(observations) };
}

/** Unknown when both are bounds on the same side. */
export function quotient(above?: Observation, below?: Observation): Observation | undefined {
  if (!above || !below || (above.bound && above.bound === below.bound)) return undefined;
  const bound = above.bound ?? (below.bound && (below.bound === 'at least' ? 'at most' : 'at least'));
  return { log: above.log - below.log, bound, estimated: above.estimated || below.estimated };
}

/** Seeds of one kind and size are alike, and say little of other sizes, so they are averaged into one observation. */
export function mergeSeeds<Item extends Observation>(items: readonly Item[]): Item[] {
  const clusters = groupBy<Item, Item | string>(items, (item) =>
    item.network?.recipe ? item.network.kind + item.network.recipe : item,
  );
  return [...clusters.values()].flatMap((own) => {
    const merged = own.length > 1 ? average(own) : own[0];
    return merged ? { ...own[0], ...merged } : [];
  });
}

/** What counts as independent: the sizes. Where they are too few, the seeds do, and speak for those sizes alone. */
export function unitsOf<Item extends Observation>(items: readonly Item[]): readonly Item[] {
  const sizes = mergeSeeds(items);
  return sizes.length >= LEAST_NETWORKS ? sizes : items;
}

/**
 * The geometric mean of one observation for each network, with Student's interval on the logarithms. Bounds count as
 * censored values. With too few other values to fit those, the result is itself a bound.
 */
export function meanRatio(networks: readonly Observation[], alpha = ALPHA): Estimate | undefined {
  const units = unitsOf(networks);
  const estimate = meanOfUnits(units, alpha);
  return estimate && { ...estimate, n: estimate.n + networks.length - units.length };
}

function meanOfUnits(networks: readonly Observation[], alpha: number): Estimate | undefined {
  const exact = uncensored(networks).map(({ log }) => log);
  const n = networks.length;
  const around = (centre: number, half: number): Pick<Estimate, 'value' | 'low' | 'high'> => ({
    value: Math.exp(centre),
    low: Math.exp(centre - half),
    high: Math.exp(centre + half),
  });
  if (exact.length >= LEAST_NETWORKS) {
    const bounds = networks.flatMap(({ log, bound }) =>
      bound ? [{ value: log, side: bound === 'at least' ? 1 : -1 } as const] : [],
    );
    const fit = censoredMean(exact, bounds);
    const half = halfWidth(fit.standardError, exact.length - 1, alpha);
    return { n, ...around(fit.mean, half), estimated: anyEstimated(networks) };
  }
  const overall = average(networks);
  if (!overall) return undefined;
  const { log, bound, estimated } = overall;
  if (!bound) return { n: exact.length, value: Math.exp(log), estimated };
  if (n < LEAST_NETWORKS) return { n, value: Math.exp(log), bound, estimated };
  const standardError = Math.sqrt(variance(networks.map((each) => each.log)) / n);
  const { value, low, high } = around(log, halfWidth(standardError, n - 1, alpha));
  return { n, value, ...(bound === 'at least' ? { low } : { high }), bound, estimated };
}

export function isAbove(estimate: Estimate | undefined, bound: number): boolean {
  return (estimate?.low ?? -Infinity) > bound;
}

export function isBelow(estimate: Estimate | undefined, bound: number): boolean {
  return (estimate?.high ?? Infinity) < bound;
}

export function areApart(a: Estimate | undefined, b: Estimate | undefined): boolean {
  return isAbove(a, b?.high ?? Infinity) || isAbove(b, a?.high ?? Infinity);
}

/** An equivalence test: the whole interval lies within the margin. */
export function isTie(ratio: Estimate | undefined): boolean {
  return isAbove(ratio, 1 / MARGIN) && isBelow(ratio, MARGIN);
}

/**
 * Dolan and Moré's profiles. `times[c][p]` is contender c's time on problem p, or Infinity. For each contender, the
 * steps of the share of problems that it solves within a factor of the fastest.
 */
export function performanceProfiles(times: readonly (readonly number[])[]): { factor: number; share: number }[][] {
  return times.map((own) => {
    const ratios = own.map((time, p) => time / Math.min(...times.map((other) => other[p]))).filter(Number.isFinite);
    const factors = [...new Set([1, ...ratios])].sort((a, b) => a - b);
    return factors.map((factor) => ({ factor, share: ratios.filter((ratio) => ratio <= factor).length / own.length }));
  });
}
