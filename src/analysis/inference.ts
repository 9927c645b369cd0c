import jStat from 'jstat';
import { largest, smallest, sum } from '../support/arrays.js';
import type { OnNetwork } from './networks.js';
import { ALPHA, LEAST_NETWORKS, LEAST_SPAN } from './rules.js';
import {
  anyEstimated,
  type Estimate,
  halfWidth,
  mean,
  mergeSeeds,
  type Observation,
  uncensored,
  variance,
} from './statistics.js';

/**
 * Fits y = a·edges^b by least squares on the logarithms, where each group has its own a. It gives the exponent b, and the
 * logarithm of one group's a over another's. Large networks have fewer samples and more noise, so the standard errors
 * assume no common variance (HC3).
 */
export function fitPowerLaw(
  given: readonly (readonly OnNetwork[])[],
  alpha = ALPHA,
): { exponent: Estimate; offset: (above: number, below: number) => Estimate | undefined } | undefined {
  const groups = given.map((group) => mergeSeeds(uncensored(group))).map((group) => (group.length > 1 ? group : []));
  const sizes = groups.map((group) => group.map(({ network }) => Math.max(1, network.edges)));
  const centres = sizes.map((own) => mean(own.map(Math.log)));
  const points = groups.flatMap((own, group) => {
    const level = mean(own.map(({ log }) => log));
    return own.map(({ log }, i) => {
      const x = Math.log(sizes[group][i]) - centres[group];
      return { group, log, x, y: log - level, share: 1 / own.length };
    });
  });
  const degrees = points.length - groups.filter((own) => own.length > 0).length - 1;
  if (degrees < 2 || sizes.every((own) => largest(own) < LEAST_SPAN * smallest(own, 1))) return undefined;
  const spread = sum(points.map(({ x }) => x * x));
  const slope = sum(points.map(({ x, y }) => x * y)) / spread;
  const freedoms = points.map(({ x, share }) => 1 - share - (x * x) / spread);

  /** A weighted sum of the logarithms, with its interval. */
  const contrast = (weights: number[]): Estimate => {
    const value = sum(points.map(({ log }, i) => weights[i] * log));
    const found = { n: points.length, value, estimated: anyEstimated(groups.flat()) };
    // One network alone decides the slope, so nothing tells how far off it is.
    if (freedoms.some((freedom) => freedom < 1e-9)) return found;
    const squares = sum(points.map(({ x, y }, i) => ((weights[i] * (y - slope * x)) / freedoms[i]) ** 2));
    const half = halfWidth(Math.sqrt(squares), degrees, alpha);
    return { ...found, low: value - half, high: value + half };
  };
  return {
    exponent: contrast(points.map(({ x }) => x / spread)),
    offset: (above, below) => {
      if (groups[above].length === 0 || groups[below].length === 0) return undefined;
      const sign = (group: number): number => Number(group === above) - Number(group === below);
      const gap = centres[above] - centres[below];
      return contrast(points.map(({ group, share, x }) => sign(group) * share - (gap * x) / spread));
    },
  };
}

/** Welch's test of two sets of networks. */
export function meansDiffer(first: readonly Observation[], second: readonly Observation[], alpha: number): boolean {
  const [a, b] = [first, second].map((some) => {
    const logs = uncensored(some).map(({ log }) => log);
    return { mean: mean(logs), square: variance(logs) / logs.length, degrees: logs.length - 1 };
  });
  if (Math.min(a.degrees, b.degrees) < LEAST_NETWORKS - 1) return false;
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
  const columns = means.map((_, j) => residuals.map((row) => row[j]));
  const degrees = within ** 2 / sum(columns.flatMap((a) => columns.map((b) => dot(a, b) ** 2)));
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
