import { distinct } from '../../support/arrays.js';
import { parseTable, type Row, type Table } from '../../support/csv-read.js';
import { InputError, throwProblems } from '../../support/errors.js';
import type { Input, UnitOptions } from '../../support/input.js';
import { counted, quote } from '../../support/words.js';
import { judgeOf, reportGone, screenOf } from '../extras.js';
import { idSuggestion, otherSpelling } from '../id-spellings.js';
import { type IdColumn, settleColumns } from './ids.js';
import {
  clearAbsentCells,
  dropMemberships,
  MEMBERSHIP_COLUMNS,
  type Memberships,
  readTorrents,
  rowsBy,
  unboundedRows,
} from './memberships.js';
import { CAPACITY_COLUMNS, readUsers } from './users.js';
import type { Community } from '../types.js';
import { leechersOf } from '../unlimited.js';

const TWO_TABLES = 'as in: members.csv --users users.csv';

/** A table with one row per membership, and the user's capacities in each. */
export function parseOneTable(input: Input, options: UnitOptions): Community {
  const advice = (missing: string[]): string =>
    /^(upload,download|(user,)?torrent,role)$/.test(missing.join())
      ? `; if users and memberships are two tables, give both, ${TWO_TABLES}`
      : '';
  const table = parseTable(input, { ...MEMBERSHIP_COLUMNS, ...CAPACITY_COLUMNS }, { ...withExtras(options), advice });
  const gone = goneRows(table, options);
  clearAbsentCells(table, ['upload', 'download']);
  settleMemberships(table, [], options);
  dropMemberships(table, (row) => gone.has(row));
  const torrents = readTorrents(table);
  const community = { ...readUsers(table, 'user', leechersOf(torrents), options), torrents };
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
  const advice = (missing: string[]): string =>
    missing.includes('torrent') ? `; the memberships come first, ${TWO_TABLES}` : '';
  const members = parseTable(memberInput, MEMBERSHIP_COLUMNS, { ...withExtras(options), advice });
  const users = parseTable(userInput, { ...KEY_COLUMNS, ...CAPACITY_COLUMNS }, withExtras(options));
  const [goneMembers, goneUsers] = [goneRows(members, options), goneRows(users, options)];
  clearAbsentCells(members, []);
  const key = joinColumn(members, users);
  settleMemberships(members, [[users, key]], options);
  const goneIds = new Set(Array.from(goneUsers, ({ cells }) => cells[key]));
  users.rows = users.rows.filter((row) => !goneUsers.has(row));
  for (const { cells } of users.rows) goneIds.delete(cells[key]);
  dropMemberships(members, (row) => goneMembers.has(row) || goneIds.has(row.cells.user));
  // A tracker lists a user once for each of their clients.
  const repeats: Memberships['rows'] = [];
  const torrents = readTorrents(members, repeats);
  if (repeats.length > 0) {
    const { line, cells } = repeats.reduce((first, row) => (row.line < first.line ? row : first));
    options.onWarning?.(
      `${members.source}: line ${line}: the user ${quote(cells.user)} is repeated in torrent ${quote(cells.torrent)}, ` +
        `and counts once (${counted(repeats.length, 'such row')})`,
    );
  }
  const community = { ...readUsers(users, key, leechersOf(torrents), options), torrents };
  throwSortedByLine(users);
  const known = new Set(community.users.map(({ id }) => id));
  for (const [id, [{ line }]] of rowsBy(members.rows, 'user')) {
    if (known.has(id)) continue;
    const hint = idSuggestion(id, known, members.problems);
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

/** Under `merge` the first spelling wins, so a table of users comes first. */
function settleMemberships(members: Memberships, users: IdColumn[], options: UnitOptions): void {
  settleColumns('user', [...users, [members, 'user'], [members, 'links']], options);
  settleColumns('torrent', [[members, 'torrent']], options);
}

function withExtras(options: UnitOptions): UnitOptions & { keeps: (heading: string) => boolean } {
  return { ...options, keeps: (heading) => judgeOf(heading, options) !== undefined };
}

/** The rows that a column such as `active` takes out. Throws for a column such as `weight`. */
function goneRows({ source, rows }: Pick<Table<string>, 'source' | 'rows'>, options: UnitOptions): Set<Row<string>> {
  const problems: string[] = [];
  const counts = screenOf(options, problems);
  const gone = rows.filter(({ line, cells, extras }) => {
    // A row without a role, such as one of totals, is no membership, and need not say whether it is active.
    const own = cells.role === '' ? extras?.filter(([, text]) => text !== '') : extras;
    return own && !counts(own, `line ${line}`);
  });
  throwProblems(source, problems);
  reportGone(source, gone.length, 'row', options);
  return new Set(gone);
}

function throwSortedByLine({ source, problems }: Pick<Table<string>, 'source' | 'problems'>): void {
  const lineOf = (problem: string): number => parseInt(problem.slice('line '.length));
  throwProblems(
    source,
    distinct(problems).sort((a, b) => lineOf(a) - lineOf(b)),
  );
}
