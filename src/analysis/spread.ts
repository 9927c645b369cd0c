import { groupBy } from '../support/arrays.js';
import { bySeries, type Cell, withTwins } from './cells.js';
import { mean } from './statistics.js';

/** How far repeats lie apart, as coefficients of variation in percent. */
export interface Spread {
  series: string;
  shuffled: boolean;
  estimated: boolean;
  networks: number;
  time?: number;
  simplexIterations?: number;
  /** Of shuffled repeats, where the same runs were also repeated as written: the spread of those, and what is left. */
  noise?: number;
  luck?: number;
}

/** The root mean square, in which a network counts once however many variants share its calls. */
function pooled(cells: readonly Cell[], measure: 'variation' | 'workVariation'): number | undefined {
  const squares = [...groupBy(cells, ({ network }) => network).values()]
    .map((own) => own.flatMap((cell) => cell[measure] ?? []).map((value) => value ** 2))
    .filter((own) => own.length > 0);
  return squares.length > 0 ? Math.sqrt(mean(squares.map(mean))) : undefined;
}

/** Repeats of the same bytes show the machine's noise. Shuffled ones add the solver's luck. */
export function spreadsOf(cells: readonly Cell[]): Spread[] {
  const repeated = withTwins(cells).filter(({ variation }) => variation !== undefined);
  const isShuffled = ({ runs }: Cell): boolean => Boolean(runs.at(0)?.shuffle);
  const placeOf = ({ runs, variant, network, conditions, estimated }: Cell): string =>
    JSON.stringify([runs.at(0)?.family, variant, network.hash, conditions, estimated]);
  const written = new Map(repeated.filter((cell) => !isShuffled(cell)).map((cell) => [placeOf(cell), cell]));
  return bySeries(repeated).flatMap(([series, ofSeries]) =>
    [...groupBy(ofSeries, ({ estimated }) => estimated)].map(([estimated, own]): Spread => {
      const matched = own.filter((cell) => isShuffled(cell) && written.has(placeOf(cell)));
      const plain = matched.flatMap((cell) => written.get(placeOf(cell)) ?? []);
      const [both, noise] = [matched, plain].map((some) => pooled(some, 'variation'));
      return {
        ...{ series, estimated, shuffled: isShuffled(own[0]), networks: groupBy(own, ({ network }) => network).size },
        ...{ time: pooled(own, 'variation'), simplexIterations: pooled(own, 'workVariation'), noise },
        luck: both === undefined || noise === undefined ? undefined : Math.sqrt(Math.max(0, both ** 2 - noise ** 2)),
      };
    }),
  );
}
