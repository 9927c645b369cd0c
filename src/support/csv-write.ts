import { stringify } from 'csv-stringify/sync';

export type CsvCell = string | number | boolean | null | undefined;

/** CSV in which text stays text: a cell that a spreadsheet would run as a formula gets a leading apostrophe. */
export function csvText(rows: readonly (readonly CsvCell[])[]): string {
  return stringify(rows as CsvCell[][], {
    cast: { string: (cell) => (/^'*[=+\-@\t\r]/.test(cell) ? `'${cell}` : cell), boolean: String },
    quoted_match: /^\s|\s$|[\r\t;]/,
  });
}
