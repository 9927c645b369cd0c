import jStat from 'jstat';
import { sum } from '../support/arrays.js';

/** Keeps identical values, as in a test, from dividing by zero. */
const LEAST_DEVIATION = 1e-9;

/** The mean of a standard normal variable, given that it exceeds z. */
function tailMean(z: number): number {
  // Far out, the tail's probability underflows, so Laplace's continued fraction takes over.
  if (z > 4) return z + 1 / (z + 2 / (z + 3 / (z + 4 / z)));
  return jStat.normal.pdf(z, 0, 1) / jStat.normal.cdf(-z, 0, 1);
}

/**
 * The mean of a normal sample in which some values are known only to exceed a bound (`side` 1) or to lie below it (-1):
 * the Tobit model, fitted by the EM algorithm. It needs two exact values. The standard error comes from the observed
 * information, and is Student's when there is no bound.
 */
export function censoredMean(
  exact: readonly number[],
  bounds: readonly { value: number; side: 1 | -1 }[],
): { mean: number; standardError: number } {
  const all = [...exact, ...bounds.map(({ value }) => value)];
  const squaresAbout = (centre: number, values: readonly number[]): number =>
    sum(values.map((value) => (value - centre) ** 2));
  const deviationOf = (squares: number): number => Math.max(LEAST_DEVIATION, Math.sqrt(squares / all.length));
  let mean = sum(all) / all.length;
  let deviation = deviationOf(squaresAbout(mean, all));
  if (bounds.length === 0)
    return { mean, standardError: Math.sqrt(squaresAbout(mean, all) / (all.length - 1) / all.length) };
  const tails = (): { side: number; z: number; excess: number }[] =>
    bounds.map(({ value, side }) => {
      const z = (side * (value - mean)) / deviation;
      return { side, z, excess: tailMean(z) };
    });

  const exactMean = sum(exact) / exact.length;
  const exactSquares = squaresAbout(exactMean, exact);
  for (let round = 0, change = Infinity; change > 1e-9 && round < 2000; round++) {
    const now = tails();
    const expected = now.map(({ side, excess }) => mean + side * deviation * excess);
    const unseenSquares = deviation ** 2 * sum(now.map(({ z, excess }) => Math.max(0, 1 - excess * (excess - z))));
    const nextMean = (exact.length * exactMean + sum(expected)) / all.length;
    const seenSquares = exactSquares + exact.length * (exactMean - nextMean) ** 2 + squaresAbout(nextMean, expected);
    const nextDeviation = deviationOf(seenSquares + unseenSquares);
    change = Math.abs(nextMean - mean) + Math.abs(nextDeviation - deviation);
    [mean, deviation] = [nextMean, nextDeviation];
  }
  if (deviation === LEAST_DEVIATION) return { mean, standardError: 0 };

  // Each value's terms of the information matrix, times the variance: for the mean, for both, and for the deviation.
  const terms = [
    ...exact.map((value) => (value - mean) / deviation).map((z) => [1, 2 * z, 3 * z * z - 1]),
    ...tails().map(({ side, z, excess }) => {
      const slope = excess * (excess - z);
      return [slope, side * (slope * z + excess), z * (slope * z + 2 * excess)];
    }),
  ];
  const [ofMean, mixed, ofDeviation] = [0, 1, 2].map((i) => sum(terms.map((term) => term[i])));
  const unbiased = exact.length / (exact.length - 1);
  return { mean, standardError: deviation * Math.sqrt(unbiased / (ofMean - mixed ** 2 / ofDeviation)) };
}
