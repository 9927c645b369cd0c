import { groupBy } from '../support/arrays.js';
import { type Cell, cellsBy, timed, valuesOf } from './cells.js';
import { mean, shiftedGeometricMean } from './statistics.js';

/** Seconds. It keeps the quickest communities from deciding a mean. */
export const SHIFT = 1;

export interface Contender {
  series: string;
  variant: string;
  /** By community: the mean time, or Infinity where a run went wrong. */
  times: number[];
  solved: number;
  /** Only for one that solved every community. */
  score?: number;
}

export interface Ranking {
  communities: string[];
  /** Fastest first. */
  contenders: Contender[];
  /** Pairs of solver and variant that ran elsewhere only. */
  absent: string[];
}

/** Ranks the largest field that met on one community, over all the communities on which it met. */
export function rank(cells: readonly Cell[]): Ranking {
  const name = ({ variant, series }: Cell): string => `${variant} on ${series}`;
  const tried = cells.filter(({ status }) => status !== 'unsupported' && status !== 'missing');
  const fields = [...groupBy(tried, ({ community }) => community).values()].map(
    (own) => new Map(own.map((cell) => [name(cell), cell])),
  );
  const largest = fields.reduce((best, field) => (field.size > best.size ? field : best), new Map<string, Cell>());
  const common = fields.filter((field) => [...largest.keys()].every((key) => field.has(key)));
  const contenders = [...largest].map(([key, { series, variant }]): Contender => {
    const times = common.map((field) => field.get(key)?.mean ?? Infinity);
    const solved = times.filter(Number.isFinite).length;
    return {
      series,
      variant,
      times,
      solved,
      score: solved === times.length ? shiftedGeometricMean(times, SHIFT) : undefined,
    };
  });
  return {
    communities: common.map((field) => [...field.values()][0].community),
    contenders: contenders.sort((a, b) => b.solved - a.solved || (a.score ?? 0) - (b.score ?? 0)),
    absent: [...new Set(tried.map(name))].filter((key) => !largest.has(key)),
  };
}

export interface SummaryColumn {
  series: string;
  kind: string;
  sizes: string[];
  means: Map<string, number>;
}

/**
 * The paper's Figure 14: each variant's mean over the sizes that all variants finished, in every kind and on every
 * solver. Where no size is common to all columns, each column has its own.
 */
export function summarise(cells: readonly Cell[]): SummaryColumn[] {
  const supported = cells.filter(({ status }) => status !== 'unsupported');
  const columns = cellsBy(supported, 'series').flatMap(([series, ofSeries]) =>
    cellsBy(ofSeries, 'kind').map(([kind, own]) => {
      const variants = valuesOf(own, 'variant').length;
      return {
        series,
        kind,
        own,
        sizes: cellsBy(timed(own), 'size').flatMap(([size, finished]) => (finished.length >= variants ? [size] : [])),
      };
    }),
  );
  const common = columns.at(0)?.sizes.filter((size) => columns.every(({ sizes }) => sizes.includes(size))) ?? [];
  return columns.map(({ own, ...column }) => {
    const sizes = common.length > 0 ? common : column.sizes;
    const byVariant = groupBy(
      timed(own).filter(({ size }) => sizes.includes(size)),
      ({ variant }) => variant,
    );
    return {
      ...column,
      sizes,
      means: new Map([...byVariant].map(([variant, some]) => [variant, mean(some.map((cell) => cell.mean))])),
    };
  });
}
