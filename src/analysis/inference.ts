import jStat from 'jstat';
import { largest, smallest, sum } from '../support/arrays.js';
import { ALPHA, LEAST_SPAN } from './rules.js';
import { anyEstimated, type Estimate, halfWidth, mean, type Observation, variance } from './statistics.js';

export interface Sized extends Observation {
  edges: number;
}

/**
 * The exponent b of y = a·edges^b by least squares on the logarithms, where each group has its own a. Large networks
 * have fewer samples and more noise, so the standard error is one that assumes no common variance (HC3).
 */
export function commonExponent(groups: readonly (readonly Sized[])[], alpha = ALPHA): Estimate | undefined {
  const used = groups.filter((group) => group.length > 1);
  const points = used.flatMap((group) => {
    const xs = group.map(({ edges }) => Math.log(Math.max(1, edges)));
    const [x, y] = [mean(xs), mean(group.map(({ log }) => log))];
    return group.map(({ log }, i) => ({ x: xs[i] - x, y: log - y, share: 1 / group.length }));
  });
  const spread = sum(points.map(({ x }) => x * x));
  const degrees = points.length - used.length - 1;
  const sizes = used.map((group) => group.map(({ edges }) => Math.max(1, edges)));
  if (degrees < 2 || sizes.every((own) => largest(own) < LEAST_SPAN * smallest(own))) return undefined;
  const value = sum(points.map(({ x, y }) => x * y)) / spread;
  const found = { n: points.length, value, estimated: anyEstimated(used.flat()) };
  const freedoms = points.map(({ x, share }) => 1 - share - (x * x) / spread);
  // One network alone decides the slope, so nothing tells how far off it is.
  if (freedoms.some((freedom) => freedom < 1e-9)) return found;
  const squares = sum(points.map(({ x, y }, i) => ((x * (y - value * x)) / freedoms[i]) ** 2));
  const half = halfWidth(Math.sqrt(squares) / spread, degrees, alpha);
  return { ...found, low: value - half, high: value + half };
}

/** Welch's test of two sets of networks. */
export function meansDiffer(first: readonly Observation[], second: readonly Observation[], alpha: number): boolean {
  const [a, b] = [first, second].map((some) => {
    const logs = some.map(({ log }) => log);
    return { mean: mean(logs), square: variance(logs) / logs.length, degrees: logs.length - 1 };
  });
  const square = a.square + b.square;
  if (square === 0) return a.mean !== b.mean;
  const degrees = Math.floor(square ** 2 / (a.square ** 2 / a.degrees + b.square ** 2 / b.degrees) + 1e-9);
  return Math.abs(a.mean - b.mean) > halfWidth(Math.sqrt(square), degrees, alpha);
}

/**
 * The p-value of "all columns have one mean", where each row is a network: an analysis of variance with repeated
 * measures. Greenhouse and Geisser's correction takes away the degrees of freedom of columns that move together, as
 * those do that share a variant or a call.
 */
export function columnsAgree(rows: readonly (readonly number[])[]): number {
  const centred = rows.map((row) => {
    const centre = mean(row);
    return row.map((value) => value - centre);
  });
  const means = centred[0].map((_, j) => mean(centred.map((row) => row[j])));
  const residuals = centred.map((row) => row.map((value, j) => value - means[j]));
  const dot = (a: number[], b: number[]): number => sum(a.map((value, j) => value * b[j]));
  const between = rows.length * dot(means, means);
  const within = sum(residuals.map((row) => dot(row, row)));
  if (within < 1e-20) return between < 1e-20 ? 1 : 0;
  const degrees = within ** 2 / sum(residuals.flatMap((a) => residuals.map((b) => dot(a, b) ** 2)));
  return 1 - jStat.centralF.cdf((between * (rows.length - 1)) / within, degrees, degrees * (rows.length - 1));
}

/** The chance of at most `count` successes in `trials`. */
export function binomialTail(count: number, trials: number, chance: number): number {
  return count >= trials ? 1 : jStat.beta.cdf(1 - chance, trials - count, count + 1);
}

/** A share with Clopper and Pearson's interval. */
export function shareOf(count: number, trials: number): Estimate {
  const low = count === 0 ? 0 : jStat.beta.inv(ALPHA / 2, count, trials - count + 1);
  const high = count === trials ? 1 : jStat.beta.inv(1 - ALPHA / 2, count + 1, trials - count);
  return { n: trials, value: count / trials, low, high, estimated: false };
}
