import { type CsvCell, csvText } from '../../support/csv-write.js';
import type { Allocation } from '../types.js';

/** The unit has a column of its own, so that a script finds `rate` under one heading for every community. */
export function ratesCsv(headings: readonly string[], rows: readonly (readonly CsvCell[])[], unit?: string): string {
  return csvText(
    unit === undefined ? [headings, ...rows] : [[...headings, 'unit'], ...rows.map((row) => [...row, unit])],
  );
}

export function allocationCsv(allocation: Allocation, unit?: string): string {
  const rows = allocation.map(({ torrent, user, rate }) => [torrent, user, rate]);
  return ratesCsv(['torrent', 'user', 'rate'], rows, unit);
}
