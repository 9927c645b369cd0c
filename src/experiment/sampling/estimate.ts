import jStat from 'jstat';
import { groupBy, sum } from '../../support/arrays.js';

/** A timed call. Those of one series are alike, and come in the order of their iterations. */
export interface Observed {
  series: string;
  weight: number;
  value: number;
}

/**
 * How far a call's time is taken to lie from its neighbours' before any is seen, and how many calls that counts for.
 * The spread is the root mean square over stored calls. The typical one is only 15%, but times have heavy tails, and a
 * sample that misses the expensive calls shows both too low a total and too little spread.
 */
const PRIOR = { spread: 0.25, degrees: 3 };
/** The steps are drawn from the same iterations, and err together: this is their correlation on the paper's flows. */
const CORRELATION = 0.25;
/** The standard deviation of repeated whole runs, as a share of their time, on a virtual machine with both cores busy. */
const DRIFT = 0.08;

export function totalOf(calls: readonly Observed[]): number {
  return sum(calls.map(({ weight, value }) => weight * value));
}

/** A 95% interval for the time of a whole run. With no drift, it is for the very run from which the calls were drawn. */
export function intervalOf(calls: readonly Observed[], drift = DRIFT): [low: number, high: number] {
  const total = totalOf(calls);
  if (total === 0) return [0, 0];
  const margins = [...groupBy(calls, ({ series }) => series).values()].map((own) => marginOf(own) / total);
  const sampling = (1 - CORRELATION) * Math.hypot(...margins) ** 2 + CORRELATION * sum(margins) ** 2;
  const factor = Math.exp(Math.sqrt((1.96 * drift) ** 2 + sampling));
  return [total / factor, total * factor];
}

/** One call from each stratum shows no spread within it, so the differences between neighbours stand in. */
function marginOf(calls: readonly Observed[]): number {
  const differences = calls.slice(1).map(({ value }, i) => {
    const mean = (value + calls[i].value) / 2;
    return mean > 0 ? ((value - calls[i].value) / mean) ** 2 / 2 : 0;
  });
  const degrees = PRIOR.degrees + differences.length;
  const variance = (PRIOR.degrees * PRIOR.spread ** 2 + sum(differences)) / degrees;
  const unseen = sum(calls.map(({ weight, value }) => weight * Math.max(0, weight - 1) * value ** 2));
  return jStat.studentt.inv(0.975, degrees) * Math.sqrt(variance * unseen);
}
