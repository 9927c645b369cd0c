import { cellsOf, type Clock, timed } from '../analysis/cells.js';
import { effectsChart, profileCharts, scatterChart, stepCharts } from './charts.js';
import { judgeClaims } from '../analysis/verdicts.js';
import { effectsOf } from '../analysis/effects.js';
import type { Results } from '../analysis/entries.js';
import { GRID_MARKS, gridsOf, gridTable } from './grids.js';
import { headlineOf } from './headline.js';
import { heatMap } from './heat-map.js';
import { type Figure, figureOf, type Section, type View } from './page.js';
import { paperCells } from '../analysis/paper.js';
import { rank } from '../analysis/ranking.js';
import type { Table } from './table.js';
import {
  accuracyTable,
  claimsTable,
  effectsTable,
  provenanceTable,
  rankingTable,
  sizesTable,
  summaryTable,
  troublesTable,
} from './tables.js';

export const CLOCK_LABELS: Record<Clock, string> = {
  process: "the solver's process, with its start and its files",
  solver: "the solver's own clock",
};

/** The whole report on a batch, by one clock. The guard's time is in neither. */
export async function batchView(results: Results, clock: Clock): Promise<View> {
  const cells = cellsOf(results.entries, clock);
  const paper = paperCells();
  const [ranking, effects, claims] = [rank(cells), effectsOf(cells), judgeClaims(cells)];
  const draw = (stem: string, charts: [string, object][]): Promise<Figure[]> =>
    Promise.all(charts.map(([name, chart]) => figureOf(`${stem} ${name}`.trim(), chart)));
  const only = (table: Table): Section => ({ title: table.title, tables: table.rows.length > 0 ? [table] : [] });
  const heat = async (title: string, measure: 'mean' | 'variation', scheme: string, text: string): Promise<Section> => {
    const grids = gridsOf(cells, measure);
    const figures = await draw(
      measure,
      grids.map((grid) => [`${grid.series} ${grid.kind}`, heatMap(grid, grids, scheme)]),
    );
    grids.forEach(({ series }, i) => (figures[i].startsRow = i > 0 && series !== grids[i - 1].series));
    return { title, text, figures, drawn: grids.map((grid) => gridTable(grid, title)) };
  };
  const anyTimed = timed(cells).some(({ edges }) => edges > 0);

  const sections: Section[] = [
    {
      title: 'The effect of each switch',
      figures: await draw(
        'effects',
        effects.some(({ estimate }) => estimate) ? [['', effectsChart(effects, effectsOf(paper))]] : [],
      ),
      tables: only(effectsTable(effects)).tables,
    },
    only(claimsTable(claims, judgeClaims(paper))),
    await heat(
      'Mean seconds',
      'mean',
      'yellowgreenblue',
      `Variant by size (users-torrents), without the guard's time, on one logarithmic colour scale. Each column's best is framed, and the best of the paper's variants has a dashed frame. A cell in which any repeat went wrong has no mean. ${GRID_MARKS}`,
    ),
    await heat(
      'Coefficient of variation (%)',
      'variation',
      'oranges',
      'The standard deviation of the repeats as a percentage of their mean, for the sizes that were repeated. The steadiest of each column is framed.',
    ),
    only(summaryTable(cells)),
    {
      title: 'Performance profiles',
      text: "After Dolan and Moré: the share of communities that a variant solves within a factor of the fastest variant's mean time. Higher is better, and a run that went wrong never counts as solved.",
      figures: await draw('profile', profileCharts(ranking)),
      tables: only(rankingTable(ranking)).tables,
    },
    {
      title: 'Time against size and levels',
      text: "The paper's loop takes an iteration or more for each level, and each iteration's model grows with the edges.",
      figures: await draw(
        'time against',
        anyTimed ? (['edges', 'levels'] as const).map((field) => [field, scatterChart(cells, field)]) : [],
      ),
      tables: [sizesTable(results.entries)],
    },
    {
      title: 'Where the time goes',
      text: 'By step, over the ranked communities.',
      figures: await draw('steps', stepCharts(cells, ranking, clock)),
    },
    only(accuracyTable(cells)),
    only(troublesTable(cells)),
    only(provenanceTable(results.entries)),
  ];
  return {
    id: clock,
    label: CLOCK_LABELS[clock],
    points: headlineOf(results, ranking, effects, claims),
    sections: sections.filter(({ figures = [], tables = [] }) => figures.length + tables.length > 0),
  };
}
