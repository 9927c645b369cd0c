import { compare } from '../../analysis/compare.js';
import type { Comparison } from '../../analysis/factors.js';
import type { Findings } from '../../analysis/findings.js';
import { groupBy } from '../../support/arrays.js';
import { forestChart } from '../charts/forest.js';
import { figureOf, type Section } from '../page.js';
import { type Table, withoutEmptyColumns } from '../table.js';
import { CLASS_HEAD, classCells, DETAIL_HEAD, detailCells, RECORD_NOTE } from './head-to-head.js';

export const SOLVERS_TITLE = 'Solvers head to head';

/** A table for each two values of a factor, with a row for each variant. */
function tablesOf(comparisons: readonly Comparison[], titleOf: (comparison: Comparison) => string): Table[] {
  return [...groupBy(comparisons, titleOf)].flatMap(([title, own]) => {
    const rows = own
      .flatMap(({ pairs }) => pairs)
      .map((pair) => ({ pair, name: pair[1].formulation.name, result: compare([pair]) }));
    const classes = rows
      .map(({ name, result }) => [name, ...classCells(result)])
      .filter((row) => row.slice(1).some(Boolean));
    return [
      {
        title,
        note: RECORD_NOTE,
        head: ['variant', ...DETAIL_HEAD],
        rows: rows.map(({ pair, name, result }) => [name, ...detailCells([pair], result)]),
        numbersFrom: 2,
      },
      {
        title: `${title}, by size and kind`,
        head: ['variant', ...CLASS_HEAD],
        rows: classes,
        numbersFrom: 1,
        folded: true,
      },
    ].map(withoutEmptyColumns);
  });
}

export async function solversSection(findings: Findings): Promise<Section> {
  const comparisons = findings.comparisons.filter(({ factor }) => factor === 'solver');
  const baseline = findings.ranking?.baseline.series.name ?? '';
  const points = comparisons
    .filter(({ other }) => other === baseline)
    .flatMap(({ this: series, pairs }) => pairs.map((pair) => ({ series, pair })))
    .sort((a, b) => findings.main.indexOf(a.pair[1]) - findings.main.indexOf(b.pair[1]))
    .map(({ series, pair }) => ({ row: pair[1].formulation.name, series, result: compare([pair]) }));
  const title = `Each solver against ${baseline}`;
  return {
    title: SOLVERS_TITLE,
    text: 'Two solvers are compared on the same variant, community and machine. A time at a limit counts as a lower bound. A failed run has no time: it loses its community, and a solver with more limits and failures is called faster only where both finish.',
    figures:
      points.length > 0
        ? [await figureOf(title, forestChart(findings, title, `time relative to ${baseline}`, points))]
        : [],
    tables: tablesOf(comparisons, (own) => `${own.this} against ${own.other}`),
  };
}

export function contendersSection({ comparisons }: Findings): Section {
  const titleOf = ({ factor, this: ours, other, switch: changed, pairs: [[, { series }]] }: Comparison): string =>
    `${changed ? `${changed.name}:` : ''}${factor} ${ours} against ${other}, on ${series.name}`;
  return {
    title: 'Versions, options and other settings',
    text: 'Each table compares runs that differ in one setting and in nothing else.',
    tables: tablesOf(
      comparisons.filter(({ factor }) => factor !== 'solver' && factor !== 'switch'),
      titleOf,
    ),
  };
}
