// What rounds say of two sides. A round is one observation, however many calls it has.
import { ALPHA } from '../analysis/rules.js';
import { isTie, mean } from '../analysis/statistics.js';
import { CLOCK_MEASURES } from '../run/totals.js';
import { sum } from '../support/arrays.js';
import type { Lap } from './round.js';

/** Of the solver's process: its CPU time, or its wall time. */
export type RaceClock = 'cpu' | 'process';
export type Verdict = 'faster' | 'slower' | 'tie' | 'undecided';

/** The candidate's time over the base's. An end that is not known is 0 or Infinity. */
export interface Ratio {
  ratio: number;
  low: number;
  high: number;
}

/** The precision of the prior on the mean in standard deviations. Any value is valid; this one suits 5 to 30 rounds. */
const PRIOR = 0.1;
/** Clock ticks can make a few rounds agree to the last digit. */
const LEAST_DEVIATION = 0.02;

export function clockOf(laps: readonly Lap[]): RaceClock {
  return laps.every(({ calls }) => calls.every(({ cpuSeconds }) => cpuSeconds !== undefined)) ? 'cpu' : 'process';
}

export function secondsOf({ calls }: Lap, clock: RaceClock): number {
  const timeOf = ({ cpuSeconds, seconds }: Lap['calls'][number]): number =>
    clock === 'cpu' ? cpuSeconds || Math.min(seconds.process, CLOCK_MEASURES.cpu.tick) : seconds.process;
  return sum(calls.map((call) => call.weight * timeOf(call)));
}

/** For each round in which both sides made a call, the logarithm of the second's time over the first's. */
export function logsOf(rounds: readonly Lap[][], clock = clockOf(rounds.flat())): number[] {
  return rounds
    .map(([base, candidate]) => Math.log(secondsOf(candidate, clock) / secondsOf(base, clock)))
    .filter(Number.isFinite);
}

/**
 * The geometric mean, with a confidence sequence: the chance that it ever misses is ALPHA, however often one looks. It
 * inverts the t-test's mixture martingale (Lai 1976; in this form, Wang and Ramdas 2023).
 */
export function sequentialRatio(logs: readonly number[]): Ratio {
  const [n, centre] = [logs.length, mean(logs)];
  const spread = Math.max(mean(logs.map((log) => (log - centre) ** 2)), LEAST_DEVIATION ** 2);
  const root = ((ALPHA ** 2 * PRIOR) / (n + PRIOR)) ** (1 / n);
  const room = root * (n + PRIOR) - PRIOR;
  if (!(room > 0)) return { ratio: Math.exp(centre), low: 0, high: Infinity };
  const half = Math.sqrt((spread * (n + PRIOR) * (1 - root)) / room);
  return { ratio: Math.exp(centre), low: Math.exp(centre - half), high: Math.exp(centre + half) };
}

/**
 * A capped call counts with the time that it took. A round in which both sides were capped says nothing, and a side that
 * is often capped may be slower by any amount, so the interval is then open at that end.
 */
export function ratioOf(rounds: readonly Lap[][], clock?: RaceClock): Ratio {
  const telling = rounds.filter((laps) => !laps.every(({ capped }) => capped));
  const { ratio, low, high } = sequentialRatio(logsOf(telling, clock));
  const wasCapped = (side: number): boolean => telling.filter((laps) => laps[side].capped).length > telling.length / 10;
  return { ratio, low: wasCapped(0) ? 0 : low, high: wasCapped(1) ? Infinity : high };
}

export function verdictOf({ ratio, low, high }: Ratio): Verdict {
  if (isTie({ n: 0, value: ratio, low, high, estimated: true })) return 'tie';
  return high < 1 ? 'faster' : low > 1 ? 'slower' : 'undecided';
}

export function describeRatio({ ratio, low, high }: Ratio): string {
  const shown = (value: number): string => (value === Infinity ? '∞' : value.toFixed(2));
  return Number.isNaN(ratio) ? 'not known' : `${shown(ratio)} (${shown(low)} to ${shown(high)})`;
}
