import { SWITCHES } from '../formulation/variants.js';
import { distinct, groupBy, largest, smallest, sum } from '../support/arrays.js';
import {
  byText,
  byVariant,
  type Cell,
  cellsBy,
  type Clock,
  isPaperVariant,
  timed,
  valuesOf,
} from '../analysis/cells.js';
import { COLOURS, variantColours } from './colours.js';
import { type Effect, findingOf } from '../analysis/effects.js';
import type { Contender, Ranking } from '../analysis/ranking.js';
import { mean, performanceProfiles } from '../analysis/statistics.js';

/** Ticks at 1, 2 and 5 times the powers of ten, or at the powers alone on a long axis. */
function logAxis(field: string, title: string, values: number[]): object {
  const domain = [smallest(values, 1) / 1.25, largest(values, 1) * 1.25];
  const powers = Array.from({ length: 16 }, (_, i) => 10 ** (i - 4));
  const ticks = powers.flatMap((power) => (domain[1] / domain[0] > 150 ? [power] : [power, 2 * power, 5 * power]));
  const shown = ticks.filter((tick) => tick >= domain[0] && tick <= domain[1]);
  return {
    field,
    type: 'quantitative',
    title,
    scale: { type: 'log', domain, nice: false },
    axis: { values: shown.length > 1 ? shown : undefined, format: domain[1] > 1e4 ? '~s' : '~r' },
  };
}

/** Ours in colour, and the paper's in grey. */
export function effectsChart(ours: readonly Effect[], theirs: readonly Effect[]): object {
  const named = [...ours, ...theirs.map((effect) => ({ ...effect, series: `${effect.series} (the paper)` }))];
  const values = named.flatMap((effect) =>
    effect.estimate
      ? [{ ...effect.estimate, series: effect.series, name: effect.switch, clear: /er$/.test(findingOf(effect)) }]
      : [],
  );
  const series = distinct(values.map((value) => value.series));
  const own = series.filter((name) => !name.endsWith('(the paper)'));
  const range = [...own.map((_, i) => COLOURS[i % COLOURS.length]), '#707070', '#b4b4b4'];
  // An interval from two or three ratios can be so wide that it would squeeze all the others.
  const reach = values.flatMap(({ value, low = value, high = value }) => [
    Math.max(low, value / 4),
    Math.min(high, value * 4),
  ]);
  const x = logAxis('value', 'time with the switch / time without (left of 1 is faster)', [1, ...reach]);
  const place = {
    y: {
      field: 'name',
      type: 'nominal',
      title: null,
      scale: {
        domain: SWITCHES.filter((name) => values.some((value) => value.name === name)),
        padding: 0,
      },
      axis: {
        ticks: false,
        domain: false,
        labelFontSize: 12,
        labelPadding: 8,
        grid: true,
        gridColor: '#ccc',
        tickBand: 'extent',
      },
    },
    yOffset: { field: 'series', scale: { domain: series, paddingOuter: 0.7 } },
    color: { field: 'series', title: null, scale: { domain: series, range } },
  };
  return {
    data: { values },
    width: 520,
    height: { step: 9 },
    layer: [
      { data: { values: [{ value: 1 }] }, mark: { type: 'rule', color: '#444' }, encoding: { x } },
      {
        mark: { type: 'rule', strokeWidth: 1.5, clip: true },
        encoding: { ...place, x: { ...x, field: 'low' }, x2: { field: 'high' } },
      },
      { mark: { type: 'circle', size: 55, opacity: 1 }, encoding: { ...place, x } },
    ],
  };
}

/** One for each solver; and where ours would dwarf the paper's variants, another of those alone. */
export function profileCharts({ contenders }: Ranking): [title: string, chart: object][] {
  const sorted = [...contenders].sort((a, b) => byText(a.series, b.series) || byVariant(a.variant, b.variant));
  return [...groupBy(sorted, ({ series }) => series)]
    .flatMap(([series, own]): [string, Contender[]][] => [
      [series, own],
      [`${series}, the paper's variants`, own.every(isPaperVariant) ? [] : own.filter(isPaperVariant)],
    ])
    .filter(([, own]) => own.length > 1)
    .map(([title, own]) => [title, profileChart(title, own)]);
}

function profileChart(title: string, contenders: readonly Contender[]): object {
  const variants = contenders.map(({ variant }) => variant);
  const profiles = performanceProfiles(contenders.map(({ times }) => times));
  const end = 1.2 * largest(profiles.flat().map(({ factor }) => factor));
  const values = profiles.flatMap((steps, i) =>
    [...steps, { ...steps[steps.length - 1], factor: end }].map((step) => ({ ...step, variant: variants[i] })),
  );
  const y = {
    field: 'share',
    type: 'quantitative',
    title: 'share of communities',
    scale: { domain: [0, 1] },
    axis: { format: '%', tickCount: 5 },
  };
  return {
    title,
    data: { values },
    width: 340,
    height: 220,
    mark: { type: 'line', interpolate: 'step-after', strokeWidth: 1.5 },
    encoding: {
      x: logAxis('factor', 'factor over the fastest', [1.25, end / 1.25]),
      y,
      color: variantColours(variants),
    },
  };
}

export function scatterChart(cells: readonly Cell[], field: 'edges' | 'levels'): object {
  const shown = timed(cells).filter((cell) => cell[field]);
  const values = shown.map((cell) => ({
    x: cell[field] as number,
    seconds: cell.mean,
    variant: cell.variant,
    kind: cell.kind,
    series: cell.series,
  }));
  return {
    data: { values },
    facet: { field: 'series', type: 'nominal' },
    columns: 3,
    spec: {
      width: 280,
      height: 340,
      mark: { type: 'point', filled: true, size: 45, opacity: 0.85 },
      encoding: {
        x: logAxis(
          'x',
          field === 'edges' ? 'edges' : 'levels (distinct rates)',
          values.map(({ x }) => x),
        ),
        y: logAxis(
          'seconds',
          'seconds',
          values.map(({ seconds }) => seconds),
        ),
        color: variantColours(valuesOf(shown, 'variant')),
        shape: { field: 'kind', type: 'nominal' },
      },
    },
  };
}

const STEP_ORDER = ['min-rate', 'throughput', 'level', 'select', 'confirm'];

/** Mean seconds by step, over the ranked communities, for the variants that solved them all. */
export function stepCharts(
  cells: readonly Cell[],
  { communities }: Ranking,
  clock: Clock,
): [series: string, chart: object][] {
  return cellsBy(
    timed(cells).filter(({ community }) => communities.includes(community)),
    'series',
  ).map(([series, ofSeries]) => {
    const complete = cellsBy(ofSeries, 'variant').filter(([, own]) => own.length === communities.length);
    const secondsIn = (cell: Cell, step: string): number =>
      mean(
        cell.entries.flatMap(({ result }) =>
          result?.measures ? [result.measures.steps[step]?.[clock === 'process' ? 0 : 1] ?? 0] : [],
        ),
      );
    const values = complete.flatMap(([variant, own]) =>
      STEP_ORDER.map((step, order) => ({
        variant,
        step,
        order,
        seconds: sum(own.map((cell) => secondsIn(cell, step))) / own.length,
      })),
    );
    const encoding = {
      y: { field: 'variant', type: 'nominal', title: null, scale: { domain: complete.map(([variant]) => variant) } },
      x: { field: 'seconds', type: 'quantitative', title: 'mean seconds', axis: { tickCount: 5 } },
      color: {
        field: 'step',
        type: 'nominal',
        scale: { domain: STEP_ORDER, range: [5, 2, 0, 1, 3].map((i) => COLOURS[i]) },
        legend: { orient: 'bottom', title: null, columns: 3 },
      },
      order: { field: 'order' },
    };
    return [series, { title: series, data: { values }, width: 260, height: { step: 17 }, mark: 'bar', encoding }];
  });
}
