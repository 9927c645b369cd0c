import type { Table } from '../../support/csv-read.js';
import { throwProblems } from '../../support/errors.js';
import type { ReadOptions } from '../../support/input.js';
import { ABSENT } from '../../support/numbers.js';
import { parseIdList } from '../id-list.js';
import { type IdKind, settleIds } from '../ids.js';

/** A column of a table that holds ids; `links` holds lists of them. */
export type IdColumn = [table: Pick<Table<string>, 'source' | 'rows'>, column: string];

const SPREADSHEET_ERROR = /^#(REF!|VALUE!|NAME\?|DIV\/0!|NUM!|#+)$/;

/** All rows with such an id would make one user or one torrent. */
function isMissing(id: string): boolean {
  return ABSENT.test(id) || SPREADSHEET_ERROR.test(id);
}

/** Refuses the doubtful ids of these columns, or respells those that are to be merged. */
export function settleColumns(kind: IdKind, columns: IdColumn[], options: ReadOptions): void {
  const idsIn = (cell: string, column: string): string[] =>
    column !== 'links' ? [cell] : ((cell === '' ? undefined : parseIdList(cell)) ?? []);
  const ids = new Set<string>();
  for (const [{ rows }, column] of columns)
    for (const { cells } of rows) for (const id of idsIn(cells[column], column)) ids.add(id);
  const { merged, refused } = settleIds(kind, ids, options, { isMissing });
  if (merged.size + refused.size === 0) return;
  for (const [{ source, rows }, column] of columns) {
    const problems: string[] = [];
    for (const { line, cells } of rows) {
      const own = idsIn(cells[column], column);
      for (const id of own) {
        if (refused.has(id)) problems.push(`line ${line}: ${refused.get(id)}`);
        refused.delete(id);
      }
      if (!own.some((id) => merged.has(id))) continue;
      const spelled = own.map((id) => merged.get(id) ?? id);
      cells[column] = column === 'links' ? JSON.stringify(spelled) : spelled[0];
    }
    throwProblems(source, problems);
  }
}
