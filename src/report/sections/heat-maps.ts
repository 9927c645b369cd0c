import type { Findings } from '../../analysis/findings.js';
import { besideThePaper, type Grid, type GridCell, gridsOf, type Measure } from '../../analysis/grids.js';
import { distinct, groupBy, largest, smallest } from '../../support/arrays.js';
import { ALARM, BLANK, shadeOf } from '../charts/shades.js';
import { type Tile, tileChart } from '../charts/tiles.js';
import { figure, marked, present } from '../marks.js';
import { figureOf, type Section } from '../page.js';
import type { Table } from '../table.js';

const PAGE_WIDTH = 1150;
/** Of a colour scheme. A black frame would be lost on its end. */
const DARKEST = 0.82;

const LOOKS: Record<Measure, { unit: string; scheme: string; write: (value: number) => string }> = {
  mean: { unit: 'mean seconds', scheme: 'yellowgreenblue', write: figure },
  relative: {
    unit: 'time over the fastest',
    scheme: 'yellowgreenblue',
    write: (value) => value.toFixed(value < 9.95 ? 1 : 0),
  },
  variation: { unit: 'coefficient of variation (%)', scheme: 'oranges', write: (value) => value.toFixed(1) },
  margin: { unit: "half the estimate's interval (%)", scheme: 'purples', write: (value) => `±${value.toFixed(0)}` },
};

function textOf({ cell, value }: GridCell, measure: Measure): string {
  // The narrow cells beside the paper have no room for a reason.
  if (value === undefined) return measure === 'relative' ? '×' : cell.status;
  const marks = { estimated: cell.estimated && measure !== 'margin', bound: cell.status === 'bound' };
  return marked(LOOKS[measure].write(value), marks) + (cell.partial && measure !== 'relative' ? '*' : '');
}

/** The marks that occur, for a figure that is also a file of its own. */
function keyOf(cells: readonly GridCell[], measure: Measure): string[] {
  const has = (mark: string): boolean => cells.some((cell) => textOf(cell, measure).includes(mark));
  const marks = present(
    has('≈') && '≈ estimated',
    has('≥') && '≥ lower bound',
    has('*') && '* not all repeats',
    has('×') && '× no time',
  );
  return marks.length > 0 ? [marks.join('; ')] : [];
}

/** Where a value lies among all: times on a logarithmic scale, and percentages on a linear one from 0. */
function scaleOf(values: readonly number[], measure: Measure): (value: number) => number {
  const [low, high] = [smallest(values, 1), largest(values, 1)];
  if (measure === 'variation' || measure === 'margin') return (value) => value / Math.max(high, 25);
  return (value) => Math.log(value / low) / Math.log(Math.max(2, high / low));
}

/** The grids share one colour scale. */
function heatMaps(grids: readonly Grid[], measure: Measure): ReturnType<typeof tileChart>[] {
  const { unit, scheme } = LOOKS[measure];
  const values = grids.flatMap(({ cells }) => cells.flatMap(({ value }) => value ?? []));
  const shareOf = scaleOf(values, measure);
  const tileOf = (each: GridCell): Tile => {
    const { cell, value, best } = each;
    const absent = ['unsupported', 'missing'].includes(cell.status) ? BLANK : ALARM;
    return {
      ...{ row: cell.variant, network: cell.network, text: textOf(each, measure) },
      ...(value === undefined ? absent : shadeOf(scheme, DARKEST * shareOf(value))),
      frame: best && (best === 'of all' ? 'solid' : 'dashed'),
    };
  };
  const texts = grids.flatMap(({ cells }) => cells.map((cell) => textOf(cell, measure)));
  return grids.map(({ series, variants, networks, cells }) =>
    tileChart({
      ...(measure === 'relative'
        ? { title: series, texts, headingOf: ({ recipe = '' }) => recipe }
        : { title: `${series}: ${unit}`, subtitle: keyOf(cells, measure) }),
      ...{ rows: variants, networks, tiles: cells.map(tileOf) },
    }),
  );
}

function gridTable({ series, variants, networks, cells }: Grid, measure: Measure): Table {
  const byVariant = groupBy(cells, ({ cell }) => cell.variant);
  const rows = variants.map((variant) => [
    variant,
    ...networks.map((network) => {
      const found = byVariant.get(variant)?.find(({ cell }) => cell.network === network);
      return { text: found ? textOf(found, measure) : '', strong: found?.best === 'of all' };
    }),
  ]);
  const kinds = distinct(networks.map(({ kind }) => kind));
  const head = networks.map(({ kind, size, recipe }) => (recipe && kinds.length > 1 ? `${kind}\n${size}` : size));
  return {
    title: `${[series, ...(kinds.length > 1 ? [] : kinds)].join(', ')}: ${LOOKS[measure].unit}`,
    ...{ note: keyOf(cells, measure).at(0), head: ['variant', ...head], rows, numbersFrom: 1 },
  };
}

export async function gridSection(
  { cells }: Findings,
  measure: Exclude<Measure, 'relative'>,
): Promise<Pick<Section, 'figures' | 'drawn'>> {
  const grids = gridsOf(cells, measure);
  const figures = heatMaps(grids, measure).map(({ chart }, i) => figureOf(`${measure} ${grids[i].series}`, chart));
  return { figures: await Promise.all(figures), drawn: grids.map((grid) => gridTable(grid, measure)) };
}

export async function timesSection(findings: Findings): Promise<Section> {
  return {
    title: 'Mean seconds',
    text: "Without the guard's time, on one logarithmic colour scale. Each column's lowest is framed, and the lowest of the paper's variants has a dashed frame; a frame does not say that the lead is measurable. A cell in which any repeat went wrong has no mean. Where a run was both measured and estimated, the cell has the measurement.",
    ...(await gridSection(findings, 'mean')),
  };
}

export async function besidePaperSection({ cells, paper }: Findings): Promise<Section> {
  const grids = besideThePaper(cells, paper.cells);
  const maps = heatMaps(grids, 'relative');
  const shown = grids.flatMap((grid) => grid.cells);
  const subtitle = ["Each column's lowest is framed", ...keyOf(shown, 'relative')].join('; ');
  const widest = largest(maps.map(({ width }) => width));
  const chart = {
    title: { text: "Time over the fastest variant's on the same network and solver", subtitle, offset: 12 },
    columns: Math.max(1, Math.floor(PAGE_WIDTH / (widest + 20))),
    concat: maps.map((map) => map.chart),
  };
  return {
    title: 'Beside the paper',
    text: "The paper's variants on the paper's sizes, here and in its own tables. Machines, solvers and networks differ, so each column is divided by its lowest time. Of several seeds, the first is shown. An empty column was not run.",
    figures: grids.length > 0 ? [await figureOf('beside the paper', chart)] : [],
  };
}
