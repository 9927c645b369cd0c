import { distinct, groupBy, smallest } from '../support/arrays.js';
import { alike, bySeries, type Cell, isPaperVariant, timed, withoutSideStudies, withTwins } from './cells.js';
import { formsOf } from './forms.js';
import { type Network, networksOf } from './networks.js';

/** `margin` is half the width of an estimate's interval, in percent of it. `relative` is over the network's lowest time. */
export type Measure = 'mean' | 'variation' | 'margin' | 'relative';

export interface GridCell {
  cell: Cell;
  value?: number;
  /** The lowest in its column: of all, or else of the paper's variants. */
  best?: 'of all' | 'of the paper';
}

/** One of the paper's tables: variant × network, for one solver. */
export interface Grid {
  series: string;
  variants: string[];
  networks: Network[];
  cells: GridCell[];
}

/** A grid may have this share of gaps. */
const GAPS = 0.15;
const WIDEST = 18;

function valueOf({ mean, atLeast, status, variation, range }: Cell, measure: Measure): number | undefined {
  if (measure === 'variation') return variation;
  if (measure === 'margin') return range && mean && (50 * (range[1] - range[0])) / mean;
  return status === 'bound' ? atLeast : mean;
}

/** The cells with the lowest time. A cell without a rival wins nothing, and nor does a lower bound. */
function winnersOf(field: Cell[], measure: Measure): Cell[] {
  const values = timed(field).flatMap((cell) => valueOf(cell, measure) ?? []);
  const lowest = field.length > 1 && (measure === 'mean' || measure === 'relative') ? smallest(values, NaN) : NaN;
  return timed(field).filter((cell) => valueOf(cell, measure) === lowest);
}

function gridOf(cells: readonly Cell[], measure: Measure): Grid {
  const shown = [...groupBy(cells, ({ network }) => network).values()].flatMap((column) => {
    const [best, bestOfPaper] = [column, column.filter(isPaperVariant)].map((field) => winnersOf(field, measure));
    const unit =
      measure === 'relative'
        ? smallest(
            timed(column).map(({ mean }) => mean),
            NaN,
          )
        : 1;
    return column.map((cell): GridCell => {
      const value = (valueOf(cell, measure) ?? NaN) / unit;
      const place = best.includes(cell) ? 'of all' : bestOfPaper.includes(cell) ? 'of the paper' : undefined;
      return { cell, value: Number.isNaN(value) ? undefined : value, best: place };
    });
  });
  const variants = formsOf(cells).map(({ name }) => name);
  return { series: cells[0].series, variants, networks: networksOf(cells), cells: shown };
}

/** Networks that ran the same variants share a grid, and so do others while it stays nearly full. */
function blocksOf(cells: readonly Cell[]): Cell[][] {
  const variantsOf = (some: readonly Cell[]): string[] => distinct(some.map(({ variant }) => variant));
  const columns = groupBy(cells, ({ network }) => network).values();
  const fields = [...groupBy(columns, (column) => JSON.stringify(variantsOf(column).sort())).values()];
  const blocks: Cell[][] = [];
  for (const field of fields.map((own) => own.flat()).sort((a, b) => variantsOf(b).length - variantsOf(a).length)) {
    const joined = blocks.map((block) => [...block, ...field]);
    const home = joined.findIndex((all) => all.length >= (1 - GAPS) * variantsOf(all).length * networksOf(all).length);
    if (home < 0) blocks.push(field);
    else blocks[home] = joined[home];
  }
  return blocks;
}

/** Too wide a block is cut between kinds, and a kind into equal pieces. */
function piecesOf(block: Cell[]): Cell[][] {
  const networks = networksOf(block);
  if (networks.length <= WIDEST) return [block];
  return [...groupBy(networks, ({ kind }) => kind).values()].flatMap((own) => {
    const width = Math.ceil(own.length / Math.ceil(own.length / WIDEST));
    const pieces = groupBy(own, (network) => Math.floor(own.indexOf(network) / width)).values();
    return [...pieces].map((piece) => block.filter(({ network }) => piece.includes(network)));
  });
}

/** Only what was run: a variation needs repeats, and a margin an estimate. */
export function gridsOf(cells: readonly Cell[], measure: Exclude<Measure, 'relative'>): Grid[] {
  const hasValue = (cell: Cell): boolean => measure === 'mean' || valueOf(cell, measure) !== undefined;
  const shown = cells.flatMap((cell) => withTwins([cell]).find(hasValue) ?? []);
  return bySeries(shown).flatMap(([, own]) =>
    blocksOf(own)
      .flatMap(piecesOf)
      .map((piece) => gridOf(piece, measure)),
  );
}

/**
 * The paper's variants here and in the paper, each over the fastest on its network. It has the paper's networks on
 * which most of a solver's variants ran, each with its first seed. All grids have the same columns, to be read downwards.
 */
export function besideThePaper(ours: readonly Cell[], paper: readonly Cell[]): Grid[] {
  const recipeOf = ({ kind, recipe }: Network): string => `${kind} ${recipe}`;
  const known = new Set(paper.map(({ network }) => recipeOf(network)));
  const usable = withoutSideStudies(ours).filter((cell) => isPaperVariant(cell) && known.has(recipeOf(cell.network)));
  const grids = bySeries(usable.filter((cell) => valueOf(cell, 'mean'))).flatMap(([, own]) => {
    const columns = groupBy(own, ({ network }) => network);
    const least = Math.max(1, formsOf(own).length / 2);
    const full = networksOf(own).filter((network) => (columns.get(network)?.length ?? 0) > least);
    const firsts = [...groupBy(full, recipeOf).values()].flatMap(([first]) => alike(columns.get(first) ?? []));
    return firsts.length > 0 ? [gridOf(firsts, 'relative')] : [];
  });
  const shown = new Set(grids.flatMap(({ networks }) => networks.map(recipeOf)));
  const theirs = paper.filter(({ network }) => shown.has(recipeOf(network)));
  const inLine = (own: Network[]): Network[] =>
    networksOf(theirs).map((column) => own.find((network) => recipeOf(network) === recipeOf(column)) ?? column);
  return [
    ...grids.map((grid) => ({ ...grid, networks: inLine(grid.networks) })),
    ...bySeries(theirs).map(([series, own]) => ({ ...gridOf(own, 'relative'), series: `${series} (the paper)` })),
  ];
}
