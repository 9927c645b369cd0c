import { stringify } from 'csv-stringify/sync';

export type Cell = string | number | boolean | null | undefined;

/** CSV in which text stays text: a cell that a spreadsheet would run as a formula gets a leading apostrophe. */
export function csvText(rows: readonly (readonly Cell[])[]): string {
  return stringify(rows as Cell[][], {
    cast: { string: (cell) => (/^'*[=+\-@\t\r]/.test(cell) ? `'${cell}` : cell), boolean: String },
    quoted_match: /^\s|\s$|[\r\t;]/,
  });
}
