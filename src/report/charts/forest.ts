import type { HeadToHead } from '../../analysis/compare.js';
import type { Findings } from '../../analysis/findings.js';
import { MARGIN } from '../../analysis/rules.js';
import { nameOnTrack, type Series } from '../../analysis/series.js';
import { distinct, groupBy } from '../../support/arrays.js';
import { hadTrouble, MARKS, present } from '../marks.js';
import { type Figure, figureOf } from '../page.js';
import { logAxis } from './axes.js';
import { seriesColours } from './colours.js';

interface ForestPoint {
  row: string;
  series: Series;
  result: HeadToHead;
}

/** An interval from three networks can be so wide that it would squeeze all the others, so the axis ends at this factor. */
const REACH = 2.5;
const SHAPES = { 'at least': 'triangle-right', 'at most': 'triangle-left' };

/** In pixels. A higher chart would have to shrink to fit an A4 page. */
const MOST_HEIGHT = 500;

const rowHeight = (points: readonly ForestPoint[]): number =>
  7 * distinct(points.map(({ series }) => series)).length + 9;

/** One figure, or several parts of about equal height. */
export function forestFigures(
  findings: Findings,
  title: string,
  axis: string,
  points: readonly ForestPoint[],
): Promise<Figure>[] {
  const rows = distinct(points.map(({ row }) => row));
  const parts = Math.ceil((rows.length * rowHeight(points)) / MOST_HEIGHT);
  return [...groupBy(points, ({ row }) => Math.floor((rows.indexOf(row) * parts) / rows.length))].map(([part, own]) => {
    const name = parts > 1 ? `${title}, part ${part + 1}` : title;
    return figureOf(name, forestChart(findings, name, axis, own));
  });
}

/** Ratios with their intervals on a logarithmic axis: a row for each name, and a colour for each solver. */
function forestChart(findings: Findings, title: string, axis: string, points: readonly ForestPoint[]): object {
  const reach = points.flatMap(({ result: { time } }) =>
    time
      ? [Math.max(time.low ?? time.value, time.value / REACH), Math.min(time.high ?? time.value, time.value * REACH)]
      : [],
  );
  const x = logAxis(
    'value',
    [axis, '(left of 1 is faster)'],
    [0.8, 1.25, ...reach.map((end) => end * 1.15), ...reach],
    6,
  );
  const [left, right] = x.scale.domain;
  const values = points.map(({ row, series, result }) => {
    const { value, low = value, high = value, bound, estimated = false } = result.time ?? {};
    return {
      row,
      series: nameOnTrack(series),
      value,
      estimated,
      low: low && Math.max(left, low),
      high: high ? Math.min(right, high) : 1,
      shape: bound ? SHAPES[bound] : 'circle',
      note: present(value === undefined && 'no time', hadTrouble(result) && '†').join(' '),
    };
  });
  const names = distinct(values.map(({ series }) => series));
  const colour = seriesColours(
    findings,
    points.map(({ series }) => series),
  );
  const place = {
    y: {
      field: 'row',
      type: 'nominal',
      title: null,
      sort: null,
      scale: { padding: 0 },
      axis: { grid: true, tickBand: 'extent', labelLimit: 200 },
    },
    yOffset: { field: 'series', type: 'nominal', scale: { domain: names, paddingOuter: 0.3 } },
  };
  const fillOpacity = { condition: { test: 'datum.estimated', value: 0 }, value: 1 };
  const subtitle = present(
    'Bars are 95% intervals; the grey band is a tie.',
    values.some(({ estimated }) => estimated) && 'Hollow marks rest on estimated times.',
    values.some(({ shape }) => shape !== 'circle') && 'A triangle is a bound.',
    values.some(({ note }) => note) && `† ${MARKS['†'].full}.`,
  );
  return {
    title: { text: title, subtitle },
    width: 250,
    height: distinct(values.map(({ row }) => row)).length * rowHeight(points),
    layer: [
      {
        data: { values: [{ value: 1 / MARGIN, end: MARGIN }] },
        mark: { type: 'rect', fill: '#00000012' },
        encoding: { x, x2: { field: 'end' } },
      },
      { data: { values: [{ value: 1 }] }, mark: { type: 'rule', stroke: '#444' }, encoding: { x } },
      {
        data: { values },
        encoding: { ...place, color: colour },
        layer: [
          {
            mark: { type: 'text', align: 'left', dx: 5, fontSize: 11 },
            encoding: { x: { ...x, field: 'high' }, text: { field: 'note' } },
          },
          { mark: { type: 'rule', strokeWidth: 1.5 }, encoding: { x: { ...x, field: 'low' }, x2: { field: 'high' } } },
          {
            mark: { type: 'point', size: 30, opacity: 1, strokeWidth: 1.5 },
            encoding: { x, fill: colour, fillOpacity, shape: { field: 'shape', type: 'nominal', scale: null } },
          },
        ],
      },
    ],
  };
}
