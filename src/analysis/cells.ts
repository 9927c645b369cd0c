import { isFailure } from '../experiment/survey.js';
import type { Measures } from '../experiment/types.js';
import { defaultFlows, PAPER_VARIANTS, parseVariant } from '../formulation/variants.js';
import { distinct, groupBy } from '../support/arrays.js';
import type { Entry } from './entries.js';
import { mean, variation } from './statistics.js';

export const CLOCKS = ['process', 'solver'] as const;
export type Clock = (typeof CLOCKS)[number];

/** The repeats of one variant on one solver and community. */
export interface Cell {
  /** The solver, with any settings that keep its runs from being compared with its others. */
  series: string;
  variant: string;
  community: string;
  kind: string;
  /** The community's name within its kind. */
  size: string;
  edges: number;
  levels?: number;
  /** Present only when no repeat went wrong. */
  mean?: number;
  variation?: number;
  /** Why there is no mean. */
  status: string;
  /** A step reached its time limit, so the time is cut short. */
  capped?: boolean;
  /** Some repeats are not finished. */
  partial?: boolean;
  entries: Entry[];
}

/** Solvers print their clocks to a hundredth of a second, so less than that cannot be told from it. */
export function secondsOf({ processSeconds, solverSeconds }: Measures, clock: Clock): number {
  return clock === 'process' ? Math.max(processSeconds, 1e-3) : Math.max(solverSeconds, 0.01);
}

export function seriesNamer(entries: readonly Entry[]): (entry: Entry) => string {
  const formats = new Map(
    [...groupBy(entries, ({ solver }) => solver)].map(([solver, own]) => [
      solver,
      distinct(own.map(({ format }) => format)),
    ]),
  );
  return (entry) => {
    const settings = [
      entry.objective !== 'paper' && entry.objective,
      entry.flows !== defaultFlows(parseVariant(entry.variant)) && entry.flows,
      !entry.guard && 'no guard',
      formats.get(entry.solver)?.length !== 1 && entry.format,
      entry.stepTimeLimit && `steps within ${entry.stepTimeLimit} s`,
      ...Object.entries(entry.solverOptions ?? {}).map(([name, value]) => `${name}=${value}`),
    ].filter(Boolean);
    return settings.length > 0 ? `${entry.solver} (${settings.join(', ')})` : entry.solver;
  };
}

export function cellsOf(entries: readonly Entry[], clock: Clock): Cell[] {
  const seriesOf = seriesNamer(entries);
  const seeds = distinct(
    entries.flatMap(({ community }) => (community.kind ? [community.name.replace(/.*-/, '')] : [])),
  );
  const cells = [
    ...groupBy(entries, (entry) => JSON.stringify([seriesOf(entry), entry.variant, entry.community.hash])).values(),
  ].map((own): Cell => {
    const { name, kind, edges, users, torrents } = own[0].community;
    const solved = own.flatMap(({ status, result }) =>
      status === 'solved' && result?.measures ? [result.measures] : [],
    );
    const failures = own.filter(({ status }) => isFailure(status));
    const times = failures.length > 0 ? [] : solved.map((measures) => secondsOf(measures, clock));
    const failure = (failures.find(({ status }) => status === 'wrong') ?? failures.at(0))?.status;
    const share = failures.length < own.length ? ` ${failures.length}/${own.length}` : '';
    return {
      ...{ series: seriesOf(own[0]), variant: own[0].variant, community: name, edges, entries: own },
      kind: kind ?? 'from files',
      size: !kind ? name : seeds.length > 1 ? name.slice(kind.length + 1) : `${users}-${torrents}`,
      levels: solved.at(0)?.levels,
      mean: times.length > 0 ? mean(times) : undefined,
      variation: variation(times),
      status: failure
        ? `${failure}${share}`
        : solved.length > 0
          ? 'solved'
          : own[0].status === 'unsupported'
            ? 'unsupported'
            : 'missing',
      capped: solved.some(({ stepTimeouts }) => stepTimeouts > 0),
      partial: solved.length < own.length,
    };
  });
  return cells.sort((a, b) => byVariant(a.variant, b.variant));
}

const BASES = [...PAPER_VARIANTS.keys(), 'dual'];

export function byVariant(a: string, b: string): number {
  return BASES.indexOf(a.split('+')[0]) - BASES.indexOf(b.split('+')[0]) || byText(a, b);
}

const collator = new Intl.Collator('en', { numeric: true });

export function byText(a: string, b: string): number {
  return collator.compare(a, b);
}

/** The values of one field, in the order in which tables show them. */
export function valuesOf(cells: readonly Cell[], field: 'series' | 'variant' | 'kind' | 'size'): string[] {
  return distinct(cells.map((cell) => cell[field])).sort(field === 'variant' ? byVariant : byText);
}

export function cellsBy(cells: readonly Cell[], field: 'series' | 'variant' | 'kind' | 'size'): [string, Cell[]][] {
  const groups = groupBy(cells, (cell) => cell[field]);
  return valuesOf(cells, field).map((value) => [value, groups.get(value) as Cell[]]);
}

export type Timed = Cell & { mean: number };

export function timed(cells: readonly Cell[]): Timed[] {
  return cells.filter((cell): cell is Timed => cell.mean !== undefined);
}

/** The paper's own twelve and their linear forms. */
export function isPaperVariant({ variant }: { variant: string }): boolean {
  return !/dual|basis/.test(variant);
}
