import { mersenne, unsafeUniformIntDistribution } from 'pure-rand';

export interface Random {
  /** A uniform integer from `low` to `high`, both included. */
  integer: (low: number, high: number) => number;
  /** A shuffled copy. */
  shuffled: <Item>(items: readonly Item[]) => Item[];
}

/** Integer arithmetic only, so that a seed gives the same numbers on every machine. */
export function seededRandom(seed: number): Random {
  const generator = mersenne(seed);
  const integer = (low: number, high: number): number => unsafeUniformIntDistribution(low, high, generator);
  const shuffled = <Item>(items: readonly Item[]): Item[] => {
    const copy = [...items];
    for (let i = copy.length - 1; i > 0; i--) {
      const j = integer(0, i);
      [copy[i], copy[j]] = [copy[j], copy[i]];
    }
    return copy;
  };
  return { integer, shuffled };
}
