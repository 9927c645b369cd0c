import type { Row, Table } from '../../support/csv-read.js';
import type { UnitOptions } from '../../support/input.js';
import { memoizeText } from '../../support/memo.js';
import { ABSENT } from '../../support/numbers.js';
import { splitUnit } from '../../support/units.js';
import { quote } from '../../support/words.js';
import { capacityReader } from '../amounts.js';
import { amountReader } from './amounts.js';
import { rowsBy } from './memberships.js';
import type { Community } from '../types.js';
import { unitKey, withUnit } from '../unit-label.js';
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
  const isAbsent = memoizeText((cell) => ABSENT.test(splitUnit(cell.trim()).number));
  const capacity = (id: string, own: Row<Column | Key>[], side: Side): number => {
    const given = own.filter(({ cells }) => (side === 'download' ? !isAbsent(cells.download) : cells.upload.trim()));
    if (given.length === 0 && side === 'download' && !leechers.has(id)) return Infinity;
    if (given.length === 0) problems.push(`line ${own[0].line}: the ${side} of user ${quote(id)} is missing`);
    let first: { line: number; value: number } | undefined;
    for (const row of given) {
      const value = reader.read(row, side);
      const problem = typeof value === 'string' ? value : capacityProblem(value);
      if (problem) problems.push(`line ${row.line}: ${side}: ${problem}`);
      if (problem || typeof value === 'string') continue;
      first ??= { line: row.line, value };
      if (value !== first.value) {
        const [here, there] = [value, first.value].map((amount) => withUnit(amount, reader.unit));
        const cause = `conflicting ${side} for user ${quote(id)}: ${here} here, ${there} on line ${first.line}`;
        problems.push(`line ${row.line}: ${cause}`);
      }
    }
    return first?.value ?? 0;
  };
  for (const { line, cells } of rows)
    if (cells[key] === '' && cells.upload + cells.download !== '') problems.push(`line ${line}: the user is missing`);
  const users = [...rowsBy(rows, key)].map(([id, own]) => ({
    id,
    upload: capacity(id, own, 'upload'),
    download: capacity(id, own, 'download'),
  }));
  return { ...unitKey(reader), users };
}
