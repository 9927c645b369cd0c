import { SWITCHES } from '../formulation/variants.js';
import { distinct, largest, smallest, sum } from '../support/arrays.js';
import { byVariant, type Cell, cellsBy, type Clock, timed, valuesOf } from './cells.js';
import { type Effect, findingOf } from './effects.js';
import type { Grid } from './grids.js';
import type { Ranking } from './ranking.js';
import { mean, performanceProfiles } from './statistics.js';
import { COLOURS } from './svg.js';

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

function variantColours(variants: string[]): object {
  return {
    field: 'variant',
    type: 'nominal',
    scale: {
      domain: variants,
      ...(variants.length > COLOURS.length && { scheme: variants.length > 10 ? 'tableau20' : 'tableau10' }),
    },
  };
}

/** `all` are the grids that share its colour scale. */
export function heatMap(grid: Grid, all: readonly Grid[], scheme: string): object {
  const values = all.flatMap(({ cells }) => cells.flatMap(({ value }) => (value ? [value] : [])));
  const domain = [smallest(values, 1), largest(values, 1) * 1.001];
  const isDark = (value = 0): boolean => Math.log(value / domain[0]) > 0.68 * Math.log(domain[1] / domain[0]);
  const cells = grid.cells.map((cell) => ({
    ...cell,
    shade: cell.value === undefined ? null : Math.max(domain[0], cell.value),
    ink: isDark(cell.value) ? 'white' : cell.trouble ? '#a11' : '#111',
  }));
  const text = { text: { field: 'text' }, color: { field: 'ink', scale: null } };
  const longest = largest(cells.map((cell) => cell.text.length));
  return {
    title: `${grid.series}, ${grid.kind}`,
    data: { values: cells },
    width: { step: Math.max(48, 6 * longest + 10) },
    height: { step: 19 },
    encoding: {
      x: {
        field: 'size',
        type: 'ordinal',
        scale: { domain: grid.sizes },
        axis: {
          orient: 'top',
          title: null,
          ticks: false,
          domain: false,
          labelAngle: grid.sizes.some((size) => size.length > 8) ? -30 : 0,
        },
      },
      y: {
        field: 'variant',
        type: 'ordinal',
        scale: { domain: grid.variants },
        axis: { title: null, ticks: false, domain: false, labelPadding: 6 },
      },
    },
    layer: [
      {
        mark: { type: 'rect', stroke: 'white' },
        encoding: { fill: { condition: { test: 'datum.trouble', value: '#fde3e0' }, value: '#f0f0f0' } },
      },
      {
        transform: [{ filter: 'datum.shade != null' }],
        mark: { type: 'rect', stroke: 'white' },
        encoding: {
          fill: { field: 'shade', type: 'quantitative', scale: { type: 'log', domain, scheme }, legend: null },
        },
      },
      {
        transform: [{ filter: 'datum.best' }],
        mark: { type: 'rect', filled: false, stroke: 'black', strokeWidth: 1.5 },
      },
      { transform: [{ filter: '!datum.best' }], mark: { type: 'text', fontSize: 11 }, encoding: text },
      {
        transform: [{ filter: 'datum.best' }],
        mark: { type: 'text', fontSize: 11, fontWeight: 'bold' },
        encoding: text,
      },
    ],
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
        paddingInner: 0.3,
        paddingOuter: 0.15,
      },
      axis: { ticks: false, domain: false, labelFontSize: 12, grid: true, tickBand: 'extent' },
    },
    yOffset: { field: 'series', scale: { domain: series } },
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

export function profileCharts({ contenders }: Ranking): [series: string, chart: object][] {
  return distinct(contenders.map(({ series }) => series))
    .sort()
    .flatMap((series): [string, object][] => {
      const own = contenders
        .filter((contender) => contender.series === series)
        .sort((a, b) => byVariant(a.variant, b.variant));
      const profiles = performanceProfiles(own.map(({ times }) => times));
      const end = 1.2 * largest(profiles.flat().map(({ factor }) => factor));
      const values = profiles.flatMap((steps, i) =>
        [...steps, { ...steps[steps.length - 1], factor: end }].map((step) => ({ ...step, variant: own[i].variant })),
      );
      const x = logAxis('factor', "factor over this solver's fastest variant", [1.25, end / 1.25]);
      const y = {
        field: 'share',
        type: 'quantitative',
        title: 'share of communities',
        scale: { domain: [0, 1] },
        axis: { format: '%', tickCount: 5 },
      };
      const chart = {
        title: series,
        data: { values },
        width: 300,
        height: 220,
        mark: { type: 'line', interpolate: 'step-after', strokeWidth: 1.8 },
        encoding: { x, y, color: variantColours(own.map(({ variant }) => variant)) },
      };
      return own.length > 1 ? [[series, chart]] : [];
    });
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
    columns: 4,
    spec: {
      width: 205,
      height: 250,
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
      },
      order: { field: 'order' },
    };
    return [series, { title: series, data: { values }, width: 260, height: { step: 17 }, mark: 'bar', encoding }];
  });
}
