import { MARGIN } from '../../analysis/rules.js';
import type { Estimate } from '../../analysis/statistics.js';
import { groupBy } from '../../support/arrays.js';
import { hollowNote, type Label, labels, logAxis, paint, pixels, widthOf } from './axes.js';

export interface ForestRow {
  group: string;
  label: string;
  colour: string;
  /** One for each panel. */
  ratios: (Estimate | undefined)[];
  /** The parts of the first panel's ratio. */
  parts?: number[];
  /** Columns of text on the right. */
  notes?: string[];
}

export interface Forest {
  title: string;
  subtitle: string[];
  panels: string[];
  width: number;
  rows: ForestRow[];
}

const [ROW, GAP] = [16, 10];
/** An interval from three networks can be so wide that it would squeeze all the others, so it is cut at this factor. */
const REACH = 2.5;

type PlacedRow = ForestRow & { y: number };

function panelOf(rows: readonly PlacedRow[], panel: number, title: string, ticks: number): object[] {
  const points = rows.flatMap(({ ratios, y, colour }) => {
    const ratio = ratios[panel];
    return ratio ? [{ ...ratio, y, colour, fill: ratio.estimated ? 'white' : colour }] : [];
  });
  const parts =
    panel > 0 ? [] : rows.flatMap(({ parts = [], y, colour }) => parts.map((value) => ({ value, y, colour })));
  const reach = points.flatMap(({ value, low = value, high = value }) => [
    Math.max(low, value / REACH),
    Math.min(high, value * REACH),
  ]);
  const x = logAxis('value', title, [0.8, 1.25, ...reach, ...parts.map(({ value }) => value)], ticks);
  const [left, right] = x.scale.domain;
  const bars = points.flatMap(({ low, high, ...point }) =>
    low === undefined || high === undefined
      ? []
      : [{ ...point, value: Math.max(left, low), end: Math.min(right, high) }],
  );
  const arrows = bars.flatMap((bar) => [
    ...(bar.value === left ? [{ ...bar, shape: 'triangle-left' }] : []),
    ...(bar.end === right ? [{ ...bar, value: right, shape: 'triangle-right' }] : []),
  ]);
  const layer = (values: object[], mark: object, more: object = {}): object => ({
    ...{ data: { values }, mark, encoding: { x, y: pixels('y'), stroke: paint('colour'), ...more } },
  });
  const across = { x, x2: { field: 'end' } };
  return [
    {
      data: { values: [{ value: 1 / MARGIN, end: MARGIN }] },
      mark: { type: 'rect', fill: '#0000000f' },
      encoding: across,
    },
    { data: { values: [{ value: 1 }] }, mark: { type: 'rule', stroke: '#444' }, encoding: { x } },
    layer(parts, { type: 'point', shape: 'M0,-1L0,1', size: 110, strokeWidth: 1, opacity: 0.75 }),
    layer(bars, { type: 'rule', strokeWidth: 1.5 }, across),
    layer(arrows, { type: 'point', size: 25, opacity: 1 }, { shape: paint('shape'), fill: paint('colour') }),
    layer(points, { type: 'point', size: 42, opacity: 1, strokeWidth: 1.5 }, { fill: paint('fill') }),
  ];
}

/** Ratios with their intervals, a row for each, on logarithmic axes. A panel without any is left out. */
export function forestChart({ title, subtitle, panels, width, rows: given }: Forest): object {
  const groups = [...groupBy(given, ({ group }) => group).values()];
  const rows = groups.flat().map((row, i): PlacedRow => {
    const before = groups.findIndex((own) => own.includes(row));
    return { ...row, y: (i + 0.5) * ROW + (before + 0.5) * GAP };
  });
  const height = rows.length * ROW + groups.length * GAP;
  const firsts = rows.filter((row, i) => rows[i - 1]?.group !== row.group);
  const column = (some: PlacedRow[], x: number, textOf: (row: PlacedRow) => string): Label[] =>
    some.map((row) => ({ x, y: row.y, text: textOf(row) }));
  const labelsAt = -widthOf(rows.map(({ label }) => label)) - 8;
  const groupsAt = labelsAt - 1.1 * widthOf(rows.map(({ group }) => group)) - 10;
  let end = width + 12;
  const notes = (rows[0].notes ?? []).flatMap((_, i) => {
    const texts = column(rows, end, (row) => row.notes?.[i] ?? '');
    end += widthOf(texts.map(({ text }) => text)) * 0.9 + 10;
    return texts;
  });
  const shown = [...panels.keys()].filter((panel) => rows.some(({ ratios }) => ratios[panel]));
  const hconcat = shown.map((panel, i) => {
    const [isFirst, isLast] = [i === 0, i === shown.length - 1];
    const [x, x2] = [isFirst ? groupsAt : 0, isLast && notes.length > 0 ? end : width];
    const lines = {
      data: { values: firsts.map(({ y }) => ({ x, x2, y: y - (ROW + GAP) / 2 })) },
      mark: { type: 'rule', stroke: '#ccc' },
      encoding: { x: pixels('x'), x2: { field: 'x2' }, y: pixels('y') },
    };
    const texts = [...(isFirst ? column(rows, labelsAt, ({ label }) => label) : []), ...(isLast ? notes : [])];
    const names = isFirst ? column(firsts, groupsAt, ({ group }) => group) : [];
    const words = [labels(texts, { align: 'left' }), labels(names, { align: 'left', fontWeight: 'bold' })];
    return { width, height, layer: [...panelOf(rows, panel, panels[panel], width / 36), lines, ...words] };
  });
  const marks = hollowNote(rows.flatMap(({ ratios }) => ratios));
  return { title: { text: title, subtitle: [...subtitle, ...marks], offset: 8 }, spacing: 18, hconcat };
}
