import type { Columns } from '../model/types.js';
import { locator } from './names.js';
import { streamTo } from './output.js';

/** Writes `name value` for each value that a start gives; with `numbered`, after the column's number. */
export function writeStartValues(
  file: string,
  columns: readonly Columns[],
  start: ArrayLike<number>,
  { header = '', numbered = false } = {},
): void {
  streamTo(file, (out) => {
    const name = locator(columns, (names, index) => out.name(names, index));
    out.text(header);
    for (let column = 0; column < start.length; column++) {
      if (Number.isNaN(start[column])) continue;
      if (numbered) {
        out.number(column);
        out.text(' ');
      }
      name(column);
      out.text(' ');
      out.number(start[column]);
      out.text('\n');
    }
  });
}
