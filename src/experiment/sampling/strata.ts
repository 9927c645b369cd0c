/** Consecutive iterations, counted from 0: from `from` up to, but without, `to`. */
interface Stratum {
  from: number;
  to: number;
}

/**
 * Cuts a run into strata by halving the longest, again and again. So each stratum of a larger sample lies inside one of
 * a smaller sample, and an iteration that was drawn first in its stratum is still first in its half.
 */
export function strataOf(iterations: number, size: number): Stratum[] {
  if (size >= iterations) return Array.from({ length: iterations }, (_, i) => ({ from: i, to: i + 1 }));
  const strata = [{ from: 0, to: iterations }];
  const length = ({ from, to }: Stratum): number => to - from;
  while (strata.length < size) {
    const i = strata.reduce((best, stratum, at) => (length(stratum) > length(strata[best]) ? at : best), 0);
    const { from, to } = strata[i];
    const middle = (from + to) >> 1;
    strata.splice(i, 1, { from, to: middle }, { from: middle, to });
  }
  return strata;
}

/** A call that could be drawn. */
export interface Candidate {
  /** Its iteration in a run without step 5, from 0. */
  position: number;
  /** Random, and the same for every variant. The lowest in a stratum is drawn. */
  randomKey: number;
}

interface Drawn<Item> {
  item: Item;
  /** The number of candidates that it stands for. */
  weight: number;
}

/** One candidate from each stratum that has any, each as likely as the others there. */
export function draw<Item extends Candidate>(candidates: readonly Item[], strata: readonly Stratum[]): Drawn<Item>[] {
  return strata.flatMap(({ from, to }) => {
    const own = candidates.filter(({ position }) => position >= from && position < to);
    return own.length === 0
      ? []
      : [{ item: own.reduce((a, b) => (b.randomKey < a.randomKey ? b : a)), weight: own.length }];
  });
}
