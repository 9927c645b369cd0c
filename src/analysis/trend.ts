import { groupBy, largest, smallest } from '../support/arrays.js';
import { commonExponent } from './inference.js';
import { type Classes, halvesOf, type OnNetwork } from './networks.js';
import { ALPHA, EFFECT_ALPHAS, MARGIN } from './rules.js';
import { type Estimate, isAbove, isBelow, isTie, type Labelled, meanRatio } from './statistics.js';

/** `steady`: a change is shown to be small, which `not shown` does not say. */
export type Change = 'changes' | 'steady' | 'not shown';

/** How a ratio moves with the size of the network. */
export interface Trend {
  change: Change;
  /** The factor by which it changes when the edges grow tenfold. */
  tenfold?: Estimate;
  halves: Labelled[];
}

export function ratiosOf(classes: Classes<OnNetwork>): Labelled[] {
  return classes.map(([label, own]) => ({ label, estimate: meanRatio(own) }));
}

/** Whether some cases lie further apart than a tie. */
export function isMaterial(cases: readonly Labelled[]): boolean {
  const values = cases.flatMap(({ estimate }) => estimate?.value ?? []);
  return largest(values, 1) > MARGIN * smallest(values, 1);
}

/** Within each kind, or a kind that has more edges would pass for an effect of size. */
export function exponentOf(networks: readonly OnNetwork[], alpha = ALPHA): Estimate | undefined {
  const kinds = [...groupBy(networks, ({ network }) => network.kind).values()];
  return commonExponent(
    kinds.map((own) => own.map((each) => ({ ...each, edges: each.network.edges }))),
    alpha,
  );
}

export function trendOf(networks: readonly OnNetwork[]): Trend {
  const [exponent, strict] = [ALPHA, EFFECT_ALPHAS.size].map((alpha) => exponentOf(networks, alpha));
  if (exponent?.low === undefined || exponent.high === undefined) return { change: 'not shown', halves: [] };
  const tenfold = { ...exponent, value: 10 ** exponent.value, low: 10 ** exponent.low, high: 10 ** exponent.high };
  const halves = ratiosOf(halvesOf(networks));
  const changes = (isAbove(strict, 0) || isBelow(strict, 0)) && isMaterial(halves);
  return { change: changes ? 'changes' : isTie(tenfold) ? 'steady' : 'not shown', tenfold, halves };
}
