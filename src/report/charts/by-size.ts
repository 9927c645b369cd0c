// Ratios and times against the size of the community.
import type { Findings } from '../../analysis/findings.js';
import { byText } from '../../analysis/networks.js';
import { nameOnTrack, type Series } from '../../analysis/series.js';
import type { SolverRow } from '../../analysis/solvers.js';
import type { Bound } from '../../analysis/statistics.js';
import { type Contender, observed } from '../../analysis/timings.js';
import { distinct } from '../../support/arrays.js';
import { present } from '../marks.js';
import { logAxis } from './axes.js';
import { seriesColours } from './colours.js';

interface Point {
  series: string;
  edges: number;
  value: number;
  estimated: boolean;
  bound?: Bound;
  /** Its class of size, which its shape shows. */
  size?: string;
}

const BOUNDS = { 'at least': 'triangle-up', 'at most': 'triangle-down' };
const SHAPES = ['circle', 'square', 'diamond', 'cross'];

function subtitleOf(points: readonly Point[]): string {
  return present(
    'Each mark is a community.',
    points.some(({ estimated }) => estimated) && 'Hollow marks are estimated.',
  ).join(' ');
}

/** `all` set the scales, which panels share. */
function scatter(points: readonly Point[], all: readonly Point[], color: object, y: object): object {
  const x = logAxis(
    'edges',
    'edges',
    all.map(({ edges }) => Math.max(1, edges)),
    4,
  );
  const sizes = distinct(all.map(({ size = 'finished' }) => size)).sort(byText);
  const bounds = distinct(all.flatMap(({ bound }) => bound ?? []));
  const scale = {
    domain: [...sizes, ...bounds],
    range: [...sizes.map((_, i) => SHAPES[i % SHAPES.length]), ...bounds.map((bound) => BOUNDS[bound])],
  };
  const legend =
    scale.domain.length > 1
      ? { orient: 'bottom', title: null, columns: 3, offset: 6, symbolStrokeColor: '#444', symbolFillColor: 'white' }
      : null;
  return {
    data: {
      values: points.map((own) => ({
        ...own,
        edges: Math.max(1, own.edges),
        shape: own.bound ?? own.size ?? 'finished',
      })),
    },
    mark: { type: 'point', size: 32, strokeWidth: 1.3, opacity: 0.9 },
    encoding: {
      x,
      y,
      color,
      fill: color,
      fillOpacity: { condition: { test: 'datum.estimated', value: 0 }, value: 1 },
      shape: { field: 'shape', type: 'nominal', scale, legend },
    },
  };
}

/** A panel for each row of a solver table. */
export function sizeChart(
  findings: Findings,
  title: string,
  [baseline, ...rivals]: readonly Series[],
  rows: readonly SolverRow[],
): object {
  const panels = rows.map((row) =>
    row.ratios.flatMap(({ ratios }, i) =>
      ratios.map(({ network, log, bound, estimated }) => ({
        series: nameOnTrack(rivals[i]),
        edges: network.edges,
        value: Math.exp(log),
        bound,
        estimated,
        size: row.sizes.find(({ networks }) => networks.includes(network))?.label,
      })),
    ),
  );
  const all = panels.flat();
  const y = logAxis(
    'value',
    `time over that of ${nameOnTrack(baseline)}`,
    [0.8, 1.25, ...all.map(({ value }) => value)],
    6,
  );
  return {
    title: { text: title, subtitle: subtitleOf(all) },
    spacing: 10,
    hconcat: panels.map((points, i) => ({
      title: { text: rows[i].label, fontWeight: 'normal', anchor: 'middle', frame: 'group', limit: 170 },
      width: 330 / rows.length,
      height: 125,
      layer: [
        {
          data: { values: [{ value: 1 }] },
          mark: { type: 'rule', stroke: '#444' },
          encoding: { y: i > 0 ? { ...y, title: null } : y },
        },
        scatter(points, all, seriesColours(findings, rivals), i > 0 ? { ...y, title: null } : y),
      ],
    })),
  };
}

export function growthChart(findings: Findings, title: string, contenders: readonly Contender[]): object {
  // The first are drawn last, and so on top.
  const points = contenders.toReversed().flatMap(({ series, timings }) =>
    [...timings].flatMap(([{ edges }, timing]) => {
      const time = observed(timing);
      return time ? { ...time, series: nameOnTrack(series), edges, value: Math.exp(time.log) } : [];
    }),
  );
  const colour = seriesColours(
    findings,
    contenders.map(({ series }) => series),
  );
  const y = logAxis(
    'value',
    'seconds',
    points.map(({ value }) => value),
  );
  return {
    title: { text: title, subtitle: subtitleOf(points) },
    width: 330,
    height: 260,
    ...scatter(points, points, colour, y),
  };
}
