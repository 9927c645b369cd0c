import { groupBy, smallest } from '../support/arrays.js';
import { type Cell, cellsBy, isPaperVariant, valuesOf } from '../analysis/cells.js';
import { figure, type Table } from './table.js';

export interface GridCell {
  variant: string;
  size: string;
  value?: number;
  text: string;
  /** In its column: of all, or else of the paper's variants. */
  best?: 'of all' | 'of the paper';
  /** A run went wrong. */
  trouble: boolean;
}

/** One of the paper's tables: variant × size, for one solver and kind. */
export interface Grid {
  series: string;
  kind: string;
  variants: string[];
  sizes: string[];
  cells: GridCell[];
}

export const GRID_MARKS =
  '† a step reached its time limit; * some repeats are not finished; an empty cell is not part of the experiment.';

/** The cells with the lowest value. A cell without a rival wins nothing. */
function winnersOf(field: Cell[], measure: 'mean' | 'variation'): Cell[] {
  const lowest = smallest(
    field.flatMap((cell) => cell[measure] ?? []),
    NaN,
  );
  return field.length > 1 ? field.filter((cell) => cell[measure] === lowest) : [];
}

export function gridsOf(cells: readonly Cell[], measure: 'mean' | 'variation'): Grid[] {
  const grids = cellsBy(cells, 'series').flatMap(([series, ofSeries]) =>
    cellsBy(ofSeries, 'kind').map(([kind, all]): Grid => {
      // A size that was run once has no variation to show.
      const own = all.filter(({ entries }) => measure === 'mean' || entries.length !== 1);
      const shown = cellsBy(own, 'size').flatMap(([size, column]) => {
        const [best, bestOfPaper] = [column, column.filter(isPaperVariant)].map((field) => winnersOf(field, measure));
        return column.map((cell): GridCell => {
          const value = cell[measure];
          const absent = cell.status === 'solved' ? 'one run' : cell.status;
          const text =
            value === undefined ? absent : `${figure(value)}${cell.capped ? '†' : ''}${cell.partial ? '*' : ''}`;
          const trouble = !['solved', 'unsupported', 'missing'].includes(cell.status);
          return {
            variant: cell.variant,
            size,
            value,
            text,
            trouble,
            best: best.includes(cell) ? 'of all' : bestOfPaper.includes(cell) ? 'of the paper' : undefined,
          };
        });
      });
      return { series, kind, variants: valuesOf(own, 'variant'), sizes: valuesOf(own, 'size'), cells: shown };
    }),
  );
  return grids.filter((grid) => grid.cells.length > 0);
}

export function gridTable({ series, kind, variants, sizes, cells }: Grid, title: string): Table {
  const byVariant = groupBy(cells, ({ variant }) => variant);
  const rows = variants.map((variant) => [
    variant,
    ...sizes
      .map((size) => byVariant.get(variant)?.find((cell) => cell.size === size))
      .map((cell) => ({ text: cell?.text ?? '', strong: cell?.best === 'of all' })),
  ]);
  return { title: `${title}: ${series}, ${kind}`, head: ['variant', ...sizes], rows, numbersFrom: 1 };
}
