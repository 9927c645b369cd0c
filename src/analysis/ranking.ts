import { distinct, groupBy, smallest } from '../support/arrays.js';
import { alike, bySeries, type Cell, observed, timed, tried } from './cells.js';
import type { Form } from './forms.js';
import { byText, fullestBlock, type Network } from './networks.js';
import {
  anyEstimated,
  type Estimate,
  mean,
  meanRatio,
  performanceProfiles,
  quotient,
  shiftedGeometricMean,
} from './statistics.js';

/** Seconds. It keeps the quickest networks from deciding a mean. */
export const SHIFT = 1;

export interface Contender {
  series: string;
  variant: string;
  form: Form;
  /** One for each ranked network. */
  cells: Cell[];
  solved: number;
  estimated: boolean;
  /** Only for one that has a time on every network, or at least a lower bound. */
  score?: number;
  bound: boolean;
  /** Its time over the first's. */
  behind?: Estimate;
  /** Mean seconds by step, for one that has a time on every network. */
  steps?: Record<string, number>;
}

export interface Ranking {
  networks: Network[];
  /** Fastest first. */
  contenders: Contender[];
  /** Pairs of solver and variant that did not run on all of these networks. */
  absent: string[];
}

/** Ranks the fullest field that met on some networks, over those networks. */
export function rank(cells: readonly Cell[]): Ranking {
  const nameOf = ({ variant, series }: Cell): string => `${variant} on ${series}`;
  const { parts, networks, rows } = fullestBlock(tried(cells), nameOf);
  const matched = rows.map(alike);
  const contenders = parts
    .map((_, i) => contenderOf(matched.map((row) => row[i])))
    .sort((a, b) => b.solved - a.solved || (a.score ?? Number.MAX_VALUE) - (b.score ?? Number.MAX_VALUE));
  return {
    networks,
    contenders: contenders.map((each, i) => (i > 0 ? { ...each, behind: ratioOf(each, contenders[0]) } : each)),
    absent: distinct(tried(cells).map(nameOf)).filter((name) => !parts.includes(name)),
  };
}

function contenderOf(cells: Cell[]): Contender {
  const [{ series, variant, form }] = cells;
  const times = cells.flatMap((cell) => cell.mean ?? (cell.status === 'bound' ? (cell.atLeast ?? []) : []));
  const solved = timed(cells).length;
  const steps = distinct(cells.flatMap((cell) => Object.keys(cell.steps))).map((step): [string, number] => [
    step,
    mean(cells.map((cell) => cell.steps[step] ?? 0)),
  ]);
  return {
    ...{ series, variant, form, cells, solved, estimated: anyEstimated(cells), bound: solved < times.length },
    score: times.length === cells.length ? shiftedGeometricMean(times, SHIFT) : undefined,
    steps: solved === cells.length ? Object.fromEntries(steps) : undefined,
  };
}

/** Of two contenders in one ranking, if both have a time on every network, measured in the same way. */
function ratioOf(slower: Contender, faster: Contender): Estimate | undefined {
  const [above, below] = [slower, faster].map(({ cells }) => timed(cells).map(observed));
  const circumstances = ({ cells }: Contender): string =>
    cells.map((cell) => [cell.runs.at(0)?.method, cell.conditions]).join();
  if (circumstances(slower) !== circumstances(faster)) return undefined;
  const whole = above.length === slower.cells.length && below.length === above.length;
  return whole ? meanRatio(above.map((time, i) => quotient(time, below[i]))) : undefined;
}

export interface Profile {
  contender: Contender;
  steps: { factor: number; share: number }[];
}

/** A lower bound does not count as solved. */
export function profilesOf(contenders: readonly Contender[]): Profile[] {
  const profiles = performanceProfiles(contenders.map(({ cells }) => cells.map((cell) => cell.mean ?? Infinity)));
  return contenders.map((contender, i) => ({ contender, steps: profiles[i] }));
}

export interface SummaryColumn {
  series: string;
  kind: string;
  sizes: string[];
  means: { variant: string; value: number; estimated: boolean; best: boolean }[];
}

/**
 * The paper's Figure 14: each variant's mean over the sizes that a solver's whole field finished, in every kind and on
 * every solver. Where no size is common to all columns, each column has its own.
 */
export function summarise(cells: readonly Cell[]): SummaryColumn[] {
  const columns = bySeries(tried(cells)).flatMap(([series, ofSeries]) => {
    const { parts } = fullestBlock(ofSeries, ({ variant }) => variant);
    const kinds = [...groupBy(ofSeries, ({ network }) => network.kind)].sort(([a], [b]) => byText(a, b));
    return kinds.map(([kind, own]) => {
      const finished = groupBy(timed(own), ({ network }) => network.size);
      const sizes = [...finished].filter(([, some]) =>
        parts.every((name) => some.some(({ variant }) => variant === name)),
      );
      return { series, kind, finished, sizes: sizes.map(([size]) => size).sort(byText) };
    });
  });
  const common = columns.at(0)?.sizes.filter((size) => columns.every(({ sizes }) => sizes.includes(size))) ?? [];
  return columns.map(({ finished, ...column }) => {
    const sizes = common.length > 0 ? common : column.sizes;
    const used = timed(sizes.flatMap((size) => alike(finished.get(size) ?? [])));
    const means = [...groupBy(used, ({ variant }) => variant)]
      .filter(([, own]) => own.length === sizes.length)
      .map(([variant, own]) => ({ variant, value: mean(own.map((cell) => cell.mean)), estimated: anyEstimated(own) }));
    const lowest = means.length > 1 ? smallest(means.map(({ value }) => value)) : NaN;
    return { ...column, sizes, means: means.map((each) => ({ ...each, best: each.value === lowest })) };
  });
}
