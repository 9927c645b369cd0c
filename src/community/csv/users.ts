import type { Row, Table } from '../../support/csv-read.js';
import type { UnitOptions } from '../../support/input.js';
import { ABSENT } from '../../support/numbers.js';
import { splitUnit } from '../../support/units.js';
import { quote } from '../../support/words.js';
import { amountReader } from './amounts.js';
import type { Community } from '../types.js';
import { unitKey, withUnit } from '../unit-label.js';
import { capacityReader } from '../unlimited.js';
import { capacityProblem } from '../validate.js';

function namesOf(side: string, short: string[]): string[] {
  return [side, ...short].flatMap((start) =>
    ['', 'speed', 'rate', 'bandwidth', 'bw', 'cap', 'capacity'].flatMap((end) => [start + end, `max${start}${end}`]),
  );
}

const [UPLOAD, DOWNLOAD] = [namesOf('upload', ['up', 'ul']), namesOf('download', ['down', 'dl'])];

export const CAPACITY_COLUMNS = {
  upload: { aliases: ['uploadcapacity'], amounts: UPLOAD },
  download: { aliases: ['downloadcapacity'], amounts: DOWNLOAD },
  unit: { aliases: ['units', 'capacityunit', 'speedunit', 'bandwidthunit'], optional: true },
  uploadunit: { aliases: UPLOAD.flatMap((name) => [`${name}unit`, `${name}units`]), optional: true },
  downloadunit: { aliases: DOWNLOAD.flatMap((name) => [`${name}unit`, `${name}units`]), optional: true },
};

type Column = keyof typeof CAPACITY_COLUMNS;
type Side = 'upload' | 'download';

/** The users that the column `key` names, whose rows must agree. Adds the faults to the table's problems. */
export function readUsers<Key extends string>(
  table: Table<Column | NoInfer<Key>>,
  key: Key,
  leechers: Set<string>,
  options: UnitOptions,
): Omit<Community, 'torrents'> {
  const { rows, problems } = table;
  const reader = amountReader<Column | Key, Side>(
    table,
    { upload: ['uploadunit', 'unit'], download: ['downloadunit', 'unit'] },
    options,
    capacityReader,
  );
  const capacity = (id: string, own: RepeatedRow<Column | Key>[], side: Side): number => {
    const given = own.filter(
      ({ row: { cells } }) => !(side === 'download' ? ABSENT : /^$/).test(splitUnit(cells[side].trim()).number),
    );
    if (given.length === 0 && side === 'download' && !leechers.has(id)) return Infinity;
    if (given.length === 0) problems.push(`line ${own[0].row.line}: the ${side} of user ${quote(id)} is missing`);
    let first: { line: number; value: number } | undefined;
    for (const { row, lines } of given) {
      const report = (cause: string): void => lines.forEach((line) => problems.push(`line ${line}: ${cause}`));
      const value = reader.read(row, side);
      const problem = typeof value === 'string' ? value : capacityProblem(value);
      if (problem) report(`${side}: ${problem}`);
      if (problem || typeof value === 'string') continue;
      first ??= { line: row.line, value };
      if (value !== first.value) {
        const [here, there] = [value, first.value].map((amount) => withUnit(amount, reader.unit));
        report(`conflicting ${side} for user ${quote(id)}: ${here} here, ${there} on line ${first.line}`);
      }
    }
    return first?.value ?? 0;
  };
  for (const { line, cells } of rows)
    if (cells[key] === '' && cells.upload + cells.download !== '') problems.push(`line ${line}: the user is missing`);
  const users = [...capacityRows(rows, key)].map(([id, own]) => ({
    id,
    upload: capacity(id, own, 'upload'),
    download: capacity(id, own, 'download'),
  }));
  return { ...unitKey(reader), users };
}

/** A row, and all lines that give its user the same cells of capacity. */
interface RepeatedRow<Own extends string> {
  row: Row<Own>;
  lines: number[];
}

/** Each user's rows. Memberships repeat the capacities in every row, and a repeat need not be read again. */
function capacityRows<Key extends string>(
  rows: Row<Column | Key>[],
  key: Key,
): Map<string, RepeatedRow<Column | Key>[]> {
  const byUser = new Map<string, RepeatedRow<Column | Key>[]>();
  for (const row of rows) {
    const own = byUser.get(row.cells[key]);
    const last = own?.at(-1);
    if (last && sameCapacities(last.row.cells, row.cells)) last.lines.push(row.line);
    else if (own) own.push({ row, lines: [row.line] });
    else byUser.set(row.cells[key], [{ row, lines: [row.line] }]);
  }
  byUser.delete('');
  return byUser;
}

function sameCapacities(a: Record<Column, string>, b: Record<Column, string>): boolean {
  return (
    a.upload === b.upload &&
    a.download === b.download &&
    a.unit === b.unit &&
    a.uploadunit === b.uploadunit &&
    a.downloadunit === b.downloadunit
  );
}
