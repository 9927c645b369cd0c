// The rankings of findings.json.
import { type Network, networksOf } from '../../analysis/networks.js';
import type { Ranking } from '../../analysis/ranking.js';
import { anyEstimated, type Estimate, mean, meanRatio } from '../../analysis/statistics.js';
import type { Contender } from '../../analysis/timings.js';
import { distinct, groupBy } from '../../support/arrays.js';
import { type Cell, cellsOf, namesOf } from './cells.js';

/** Seconds. It keeps the quickest networks from deciding a score. */
const SHIFT = 1;

/** A table without gaps: each column has one setting's cell on each of the networks. */
export interface Field {
  networks: Network[];
  columns: Cell[][];
}

const nameOf = ({ variant, series }: Cell): string => `${variant} on ${series}`;

/** The table that gives the most comparisons. Beside an estimate, a whole run gives its own, if it has one. */
export function fieldOf(cells: readonly Cell[]): Field {
  const rows = [...groupBy(cells, ({ network }) => network).values()].map(
    (own) => new Map(own.map((cell) => [nameOf(cell), cell])),
  );
  const tables = [...groupBy(rows, (row) => JSON.stringify([...row.keys()])).values()].map(([first]) => {
    const names = [...first.keys()];
    return rows
      .filter((row) => names.every((name) => row.has(name)))
      .map((row) => names.flatMap((name) => row.get(name) ?? []));
  });
  const sizeOf = (table: Cell[][]): number => (table[0].length - 1) * table.length;
  const [fullest = []] = tables.sort((a, b) => sizeOf(b) - sizeOf(a) || b[0].length - a[0].length);
  const alike = fullest.map((row) =>
    anyEstimated(row) ? row.map((cell) => (!cell.estimated && cell.mean && cell.twin?.mean ? cell.twin : cell)) : row,
  );
  return {
    networks: alike.map(([{ network }]) => network),
    columns: alike.at(0)?.map((_, i) => alike.map((row) => row[i])) ?? [],
  };
}

/** The time of one column over another's, if both have a time everywhere, on the same machines. */
export function columnRatio(above: readonly Cell[], below: readonly Cell[], alpha?: number): Estimate | undefined {
  const ratios = above.flatMap((ours, i) => {
    const theirs = below[i];
    return ours.mean && theirs.mean && ours.conditions === theirs.conditions
      ? [{ log: Math.log(ours.mean / theirs.mean), estimated: ours.estimated || theirs.estimated }]
      : [];
  });
  return ratios.length === above.length ? meanRatio(ratios, alpha) : undefined;
}

/** By the networks solved, and then by the shifted geometric mean of the times. */
export function scoreRanking(all: readonly Contender[]): object {
  const cells = cellsOf(all).filter(({ status }) => status !== 'unsupported' && status !== 'missing');
  const { networks, columns } = fieldOf(cells);
  const scored = columns.map((column) => {
    const times = column.flatMap((cell) => cell.mean ?? cell.atLeast ?? []);
    const score =
      times.length === column.length ? Math.exp(mean(times.map((time) => Math.log(time + SHIFT)))) - SHIFT : undefined;
    const solved = column.filter((cell) => cell.mean).length;
    return { column, solved, bound: solved < times.length, score };
  });
  scored.sort((a, b) => b.solved - a.solved || (a.score ?? Number.MAX_VALUE) - (b.score ?? Number.MAX_VALUE));
  const methods = new Map(all.map(({ series }) => [series.name, series.factors.method]));
  const contenders = scored.map(({ column, ...figures }, place) => {
    const [{ series, variant }] = column;
    const first = scored[0].column;
    const steps = distinct(column.flatMap((cell) => Object.keys(cell.steps))).map(
      (step) => [step, mean(column.map((cell) => cell.steps[step] ?? 0))] as const,
    );
    return {
      series,
      variant,
      ...figures,
      estimated: anyEstimated(column),
      steps: figures.solved === column.length ? Object.fromEntries(steps) : undefined,
      behind:
        place > 0 && methods.get(series) === methods.get(first[0].series) ? columnRatio(column, first) : undefined,
    };
  });
  const ranked = new Set(columns.map(([cell]) => nameOf(cell)));
  return { networks, contenders, absent: distinct(cells.map(nameOf)).filter((name) => !ranked.has(name)) };
}

export function baselineRanking({ baseline, rows }: Ranking): object {
  return {
    baseline: namesOf(baseline),
    networks: networksOf(rows.flatMap(({ ratios }) => ratios)),
    contenders: rows.map(({ contender, time, won, tied, lost, limits, failures }) => ({
      ...namesOf(contender),
      time,
      won,
      tied,
      lost,
      limits,
      failures,
    })),
  };
}
