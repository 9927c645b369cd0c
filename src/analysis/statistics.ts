import jStat from 'jstat';
import { sum } from '../support/arrays.js';
import { ALPHA, LEAST_NETWORKS, MARGIN } from './rules.js';

/** A figure from `n` independent observations, with its confidence interval where `n` allows one. */
export interface Estimate {
  n: number;
  value: number;
  low?: number;
  high?: number;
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
  estimated: boolean;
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

export function shiftedGeometricMean(values: readonly number[], shift: number): number {
  return Math.exp(mean(values.map((value) => Math.log(value + shift)))) - shift;
}

const quantiles = new Map<string, number>();

/** Of Student's interval. Its quantile is found by iteration, and a report asks for the same few many times. */
export function halfWidth(standardError: number, degrees: number, alpha: number): number {
  const key = `${degrees} ${alpha}`;
  const quantile = quantiles.get(key) ?? jStat.studentt.inv(1 - alpha / 2, degrees);
  quantiles.set(key, quantile);
  return quantile * standardError;
}

export function anyEstimated(items: readonly { estimated: boolean }[]): boolean {
  return items.some(({ estimated }) => estimated);
}

export function average(observations: readonly Observation[]): Observation {
  return { log: mean(observations.map(({ log }) => log)), estimated: anyEstimated(observations) };
}

export function quotient(above: Observation, below: Observation): Observation {
  return { log: above.log - below.log, estimated: above.estimated || below.estimated };
}

/** The geometric mean of one observation for each network, with Student's interval on the logarithms. */
export function meanRatio(networks: readonly Observation[], alpha = ALPHA): Estimate | undefined {
  const n = networks.length;
  if (n === 0) return undefined;
  const { log, estimated } = average(networks);
  if (n < LEAST_NETWORKS) return { n, value: Math.exp(log), estimated };
  const half = halfWidth(Math.sqrt(variance(networks.map((each) => each.log)) / n), n - 1, alpha);
  return { n, value: Math.exp(log), low: Math.exp(log - half), high: Math.exp(log + half), estimated };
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

/** Shown to be small, which is more than not being shown to be large. */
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
