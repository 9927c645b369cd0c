import { groupBy, largest } from '../support/arrays.js';
import { bySeries, type Cell } from './cells.js';
import type { Network } from './networks.js';
import { average, type Estimate, meanRatio, median } from './statistics.js';

/** A run that was both measured and estimated. */
export interface Comparison {
  variant: string;
  network: Network;
  measured: number;
  estimate: number;
  range?: [low: number, high: number];
}

export interface Agreement {
  series: string;
  /** Present where it speaks only of the generated networks with this many users. */
  users?: number;
  comparisons: Comparison[];
  networks: number;
  /** Shares of the measured time. The median is over the networks, of each network's own. */
  medianError: number;
  largestError: number;
  /** Estimate over measurement. */
  bias?: Estimate;
  /** Of the comparisons whose estimate has an interval, those in which it holds the measurement. */
  intervals: number;
  covered: number;
}

function agreementOf(series: string, comparisons: Comparison[], users?: number): Agreement {
  const errorOf = ({ estimate, measured }: Comparison): number => Math.abs(estimate / measured - 1);
  const networks = [...groupBy(comparisons, ({ network }) => network).values()];
  const ratios = networks.map((some) =>
    average(some.map(({ estimate, measured }) => ({ log: Math.log(estimate / measured), estimated: true }))),
  );
  const covers = comparisons.flatMap(({ range, measured }) =>
    range ? [range[0] <= measured && measured <= range[1]] : [],
  );
  return {
    ...{ series, users, comparisons, networks: networks.length, bias: meanRatio(ratios) },
    medianError: median(networks.map((some) => median(some.map(errorOf)))),
    largestError: largest(comparisons.map(errorOf)),
    ...{ intervals: covers.length, covered: covers.filter(Boolean).length },
  };
}

/** For each solver: over all its networks, and then by their users if those differ. */
export function agreementsOf(cells: readonly Cell[]): Agreement[] {
  return bySeries(cells).flatMap(([series, own]): Agreement[] => {
    const comparisons = own.flatMap(({ variant, network, mean, twin }): Comparison[] =>
      mean && twin?.mean ? [{ variant, network, measured: mean, estimate: twin.mean, range: twin.range }] : [],
    );
    if (comparisons.length === 0) return [];
    const generated = comparisons.filter(({ network }) => network.recipe);
    const sizes = [...groupBy(generated, ({ network }) => network.users)].sort(([a], [b]) => a - b);
    const parts = sizes.length > 1 ? sizes.map(([users, some]) => agreementOf(series, some, users)) : [];
    return [agreementOf(series, comparisons), ...parts];
  });
}
