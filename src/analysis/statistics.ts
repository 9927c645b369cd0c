import jStat from 'jstat';
import { sum } from '../support/arrays.js';

/** An estimate from `n` observations, with its 95% confidence interval where `n` allows one. */
export interface Estimate {
  n: number;
  value: number;
  low?: number;
  high?: number;
}

export function mean(values: readonly number[]): number {
  return sum(values) / values.length;
}

function deviation(values: readonly number[]): number {
  const centre = mean(values);
  return Math.sqrt(sum(values.map((value) => (value - centre) ** 2)) / (values.length - 1));
}

/** The sample standard deviation as a percentage of the mean. */
export function variation(values: readonly number[]): number | undefined {
  return values.length > 1 ? (100 * deviation(values)) / mean(values) : undefined;
}

export function shiftedGeometricMean(values: readonly number[], shift: number): number {
  return Math.exp(mean(values.map((value) => Math.log(value + shift)))) - shift;
}

function halfWidth(standardError: number, degrees: number): number {
  return jStat.studentt.inv(0.975, degrees) * standardError;
}

/** The geometric mean, with Student's interval on the logarithms. */
export function meanRatio(ratios: readonly number[]): Estimate | undefined {
  const logs = ratios.map(Math.log);
  const n = logs.length;
  if (n < 2) return n === 1 ? { n, value: ratios[0] } : undefined;
  const [centre, half] = [mean(logs), halfWidth(deviation(logs) / Math.sqrt(n), n - 1)];
  return { n, value: Math.exp(centre), low: Math.exp(centre - half), high: Math.exp(centre + half) };
}

/** The exponent b of y = a·x^b by least squares on the logarithms, where each group of points has its own a. */
export function commonExponent(groups: readonly (readonly [x: number, y: number])[][]): Estimate | undefined {
  const points = groups.flatMap((group) => {
    const logs = group.map((point) => point.map(Math.log));
    const centre = [0, 1].map((axis) => mean(logs.map((point) => point[axis])));
    return logs.map(([x, y]) => [x - centre[0], y - centre[1]]);
  });
  const spread = sum(points.map(([x]) => x * x));
  const degrees = points.length - groups.length - 1;
  if (degrees < 1 || spread < 1e-12) return undefined;
  const value = sum(points.map(([x, y]) => x * y)) / spread;
  const half = halfWidth(Math.sqrt(sum(points.map(([x, y]) => (y - value * x) ** 2)) / degrees / spread), degrees);
  return { n: points.length, value, low: value - half, high: value + half };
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
