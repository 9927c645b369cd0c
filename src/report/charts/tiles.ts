import type { Network } from '../../analysis/networks.js';
import { groupBy } from '../../support/arrays.js';
import { type Label, labels, paint, pixels, widthOf } from './axes.js';

export interface Tile {
  row: string;
  network: Network;
  text: string;
  fill: string;
  ink: string;
  frame?: 'solid' | 'dashed';
}

export interface Tiles {
  title: string;
  subtitle?: string[];
  rows: string[];
  networks: Network[];
  tiles: Tile[];
  /** The texts for which a tile must have room, where several charts are to line up. */
  texts?: string[];
  /** The heading of a generated network, as in `100-50`. */
  headingOf?: (network: Network) => string;
}

const [ROW, GAP, LINE] = [20, 8, 12];
const CAPTIONS = ['users', 'torrents', 'seed'];

/** The chart, and roughly its width. A generated network's heading has a line for each of its numbers. */
export function tileChart({ title, subtitle, rows, networks, tiles, texts, headingOf = ({ size }) => size }: Tiles): {
  chart: object;
  width: number;
} {
  const kinds = [...groupBy(networks, ({ kind }) => kind)];
  const step = Math.max(28, widthOf(texts ?? tiles.map(({ text }) => text)) + 9);
  const lefts = new Map<Network, number>();
  let right = 0;
  const spans = kinds.map(([kind, own]) => {
    const room = Math.max(own.length * step, widthOf([kind]) + 2);
    const [from, each] = [right, room / own.length];
    own.forEach((network, i) => lefts.set(network, from + i * each));
    right += room + GAP;
    return { kind, from, room, each };
  });
  const placeOf = (network: Network): { x: number; left: number; right: number } => {
    const [left, each] = [lefts.get(network) ?? 0, spans.find(({ kind }) => kind === network.kind)?.each ?? step];
    return { x: left + each / 2, left, right: left + each };
  };
  const values = tiles.map(({ network, row, ...tile }) => {
    const top = rows.indexOf(row) * ROW;
    return { ...tile, ...placeOf(network), top, bottom: top + ROW, y: top + ROW / 2 + 0.5 };
  });

  const generated = networks.filter(({ recipe }) => recipe);
  const lines = generated.map((network) => headingOf(network).replace('-s', '-').split('-'));
  const depth = Math.max(0, ...lines.map(({ length }) => length));
  const heightOf = (line: number): number => (line - depth) * LINE + 4;
  const numbers = generated.flatMap((network, i) =>
    lines[i].map((text, line): Label => ({ x: placeOf(network).x, y: heightOf(line), text })),
  );
  const captions = CAPTIONS.slice(0, depth).map((text, line) => ({ x: -6, y: heightOf(line), text }));
  const kindNames = spans
    .filter(({ kind }) => generated.some((network) => network.kind === kind))
    .map(({ kind, from, room }) => ({ x: from + room / 2, y: heightOf(-1) - 2, text: kind }));
  const files = networks.flatMap((network) =>
    network.recipe ? [] : [{ x: placeOf(network).x, y: -7, text: network.size }],
  );

  const box = { x: pixels('left'), x2: { field: 'right' }, y: pixels('top'), y2: { field: 'bottom' } };
  // Inside its tile, so that the frames of neighbours stay apart.
  const inset = (tile: (typeof values)[number]): object => ({
    ...{ ...tile, left: tile.left + 1.5, right: tile.right - 1.5, top: tile.top + 1.5, bottom: tile.bottom - 1.5 },
  });
  const frame = (kind: Tile['frame'], strokeDash: number[]): object => ({
    data: { values: values.filter((tile) => tile.frame === kind).map(inset) },
    mark: { type: 'rect', filled: false, stroke: 'black', strokeWidth: 1.3, strokeDash },
    encoding: box,
  });
  const layer = [
    { data: { values }, mark: { type: 'rect', stroke: 'white' }, encoding: { ...box, fill: paint('fill') } },
    frame('solid', [1, 0]),
    frame('dashed', [3, 2]),
    labels(values, { fontSize: 10.5 }, { fill: paint('ink') }),
    labels([...rows.map((text, i) => ({ x: -6, y: (i + 0.5) * ROW, text }))], { align: 'right' }),
    labels(captions, { align: 'right', fontSize: 10, fill: '#777' }),
    labels([...numbers, ...kindNames], { fontSize: 10.5 }),
    labels(files, { align: 'left', angle: 325, limit: 200 }),
  ];
  const chart = {
    title: { text: title, subtitle: subtitle?.at(0), offset: 6, frame: 'group' },
    width: right - GAP,
    height: rows.length * ROW,
    layer,
  };
  return { chart, width: right + widthOf(rows) };
}
