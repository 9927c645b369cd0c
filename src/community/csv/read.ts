import { distinct } from '../../support/arrays.js';
import { looseHeadings } from '../../support/csv-header.js';
import { parseTable, type Table } from '../../support/csv-read.js';
import { InputError, SHOWN_PROBLEMS, throwProblems } from '../../support/errors.js';
import { type Input, type UnitOptions, warnOfLoss } from '../../support/input.js';
import { ABSENT } from '../../support/numbers.js';
import { listed, quote } from '../../support/words.js';
import { idSuggestion, otherSpelling, warnOfIds } from '../id-spellings.js';
import {
  clearAbsentCells,
  MEMBERSHIP_COLUMNS,
  type Memberships,
  readTorrents,
  rowsBy,
  unboundedRows,
  withoutRepeats,
} from './memberships.js';
import { CAPACITY_COLUMNS, readUsers } from './users.js';
import type { Community } from '../types.js';
import { leechersOf } from '../unlimited.js';

const TWO_TABLES = 'as in: members.csv --users users.csv';

/** A table with one row per membership, and the user's capacities in each. */
export function parseOneTable(input: Input, options: UnitOptions): Community {
  const table = parseTable(input, { ...MEMBERSHIP_COLUMNS, ...CAPACITY_COLUMNS }, (missing) =>
    /^(upload,download|(user,)?torrent,role)$/.test(missing.join())
      ? `; if users and memberships are two tables, give both, ${TWO_TABLES}`
      : '',
  );
  warnOfUnreadColumns(table, options);
  clearAbsentCells(table, ['upload', 'download']);
  const torrents = readTorrents(table);
  const community = { ...readUsers(table, 'user', leechersOf(torrents), options), torrents };
  // Before the errors, since a rounded id may be why capacities conflict.
  warnOfDoubtfulIds(community, table.source, table.source, options);
  throwSortedByLine(table);
  throwProblems(table.source, unboundedRows(community, table));
  return community;
}

const KEY_COLUMNS = {
  user: { aliases: ['peer'], optional: true },
  userid: { aliases: ['uid'], optional: true },
  username: { aliases: ['name', 'login'], optional: true },
  id: { optional: true },
};

type Key = keyof typeof KEY_COLUMNS;

/** A table of memberships, and one of users with their capacities. */
export function parseTwoTables(memberInput: Input, userInput: Input, options: UnitOptions): Community {
  const members = parseTable(memberInput, MEMBERSHIP_COLUMNS, (missing) =>
    missing.includes('torrent') ? `; the memberships come first, ${TWO_TABLES}` : '',
  );
  const users = parseTable(userInput, { ...KEY_COLUMNS, ...CAPACITY_COLUMNS });
  warnOfUnreadColumns(members, options);
  warnOfUnreadColumns(users, options);
  clearAbsentCells(members, []);
  const torrents = readTorrents({ ...members, rows: withoutRepeats(members, options) });
  const community = { ...readUsers(users, joinColumn(members, users), leechersOf(torrents), options), torrents };
  warnOfDoubtfulIds(community, users.source, members.source, options);
  throwSortedByLine(users);
  const known = new Set(community.users.map(({ id }) => id));
  for (const [id, [{ line }]] of rowsBy(members.rows, 'user')) {
    if (known.has(id)) continue;
    // A search through all users for every fault would make the wrong table slow to refuse.
    const hint = members.problems.length < SHOWN_PROBLEMS ? idSuggestion(id, known) : '';
    members.problems.push(`line ${line}: the user ${quote(id)} is not in ${users.source}${hint}`);
  }
  throwSortedByLine(members);
  throwProblems(members.source, unboundedRows(community, members));
  return community;
}

/** The users' column that the memberships refer to: the one of the same heading, or else the one that has their ids. */
function joinColumn(members: Memberships, users: Table<Key>): Key {
  const keys = (Object.keys(KEY_COLUMNS) as Key[]).filter((key) => users.headings[key]);
  if (keys.length === 0) throw new InputError(`${users.source}: no column "user" (or "id" or "name") names the users`);
  const heading = members.headings.user?.name ?? '';
  const same =
    keys.find((key) => users.headings[key]?.name === heading) ??
    (heading.endsWith('id') ? keys.find((key) => key.endsWith('id')) : undefined) ??
    (heading === 'username' ? keys.find((key) => key === 'username') : undefined);
  if (same) return same;
  const wanted = rowsBy(members.rows, 'user');
  const counts = keys.map(
    (key) => distinct(users.rows.map(({ cells }) => cells[key])).filter((id) => wanted.has(id)).length,
  );
  if (Math.max(...counts) === 0) {
    // No column fits. The one that spells the members differently gives the most useful error.
    const [first = ''] = wanted.keys();
    const respelled = (key: Key): boolean => otherSpelling(first, [...rowsBy(users.rows, key).keys()]) !== undefined;
    return keys.find(respelled) ?? keys[0];
  }
  const [best, ...rivals] = keys.filter((_, i) => counts[i] === Math.max(...counts));
  const rival = rivals.find((key) =>
    users.rows.some(({ cells }) => cells[key] !== cells[best] && wanted.has(cells[key])),
  );
  if (!rival) return best;
  const names = [best, rival].map((key) => quote(users.headings[key]?.name ?? key));
  throw new InputError(
    `${members.source}: its users may be those of the column ${names.join(' or ')} of ${users.source}; give the two columns that belong together one heading`,
  );
}

const SPREADSHEET_ERROR = /^#(REF!|VALUE!|NAME\?|DIV\/0!|NUM!|#+)$/;

/** Also warns of NA and the like, since all rows with such an id would make one user or one torrent. */
function warnOfDoubtfulIds(
  { users, torrents }: Community,
  userSource: string,
  torrentSource: string,
  options: UnitOptions,
): void {
  for (const [kind, items, source] of [
    ['user', users, userSource],
    ['torrent', torrents, torrentSource],
  ] as const) {
    warnOfIds(kind, items, source, options);
    const missing = items.find(({ id }) => ABSENT.test(id) || SPREADSHEET_ERROR.test(id));
    if (missing)
      warnOfLoss(
        source,
        `the ${kind} ${quote(missing.id)} is taken for a name, but may stand for a missing value`,
        options,
      );
  }
}

const AFFECTS_RATES =
  /^(is[ _]?)?(active|enabled|disabled|deleted|banned|weight|priority)$|(?<![a-z])(limit|capacity)/i;

/** Most other columns are names, dates and totals. This warns of those that seem meant to affect the rates. */
function warnOfUnreadColumns({ source, others }: Pick<Table<string>, 'source' | 'others'>, options: UnitOptions): void {
  const unread = others.filter(
    (cell) =>
      AFFECTS_RATES.test(cell) ||
      (['upload', 'download'] as const).some((side) => looseHeadings([cell], side, CAPACITY_COLUMNS[side]).length > 0),
  );
  if (unread.length > 0)
    warnOfLoss(source, `these columns are not read, so the rates take no account of them: ${listed(unread)}`, options);
}

function throwSortedByLine({ source, problems }: Pick<Table<string>, 'source' | 'problems'>): void {
  const lineOf = (problem: string): number => parseInt(problem.slice('line '.length));
  throwProblems(
    source,
    distinct(problems).sort((a, b) => lineOf(a) - lineOf(b)),
  );
}
