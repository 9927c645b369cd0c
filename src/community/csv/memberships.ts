import { groupBy } from '../../support/arrays.js';
import type { Row, Table } from '../../support/csv-read.js';
import { ABSENT, NO, YES } from '../../support/numbers.js';
import { quote, suggestion } from '../../support/words.js';
import { parseIdList } from '../id-list.js';
import { idSuggestion } from '../id-spellings.js';
import type { Community, Torrent } from '../types.js';
import { unboundedSessions } from '../unlimited.js';

export const MEMBERSHIP_COLUMNS = {
  user: { aliases: ['userid', 'username', 'peer', 'uid'] },
  torrent: { aliases: ['torrentid', 'infohash', 'torrentname', 'fid'] },
  role: { aliases: ['seeder', 'isseeder', 'seeding', 'left', 'remaining', 'status', 'state'] },
  links: { optional: true },
};

type Column = keyof typeof MEMBERSHIP_COLUMNS;
type Membership = Row<Column>;
export type Memberships = Table<Column>;
type Role = 'seeders' | 'leechers';

interface RoleWords extends Record<Role, RegExp> {
  expected: string;
}

const WORDS = {
  seeders: /^(s|seed(s|ers?|ing)?)$/i,
  leechers: /^(l|leech(es|ers?|ing)?)$/i,
  expected: 'seeder or leecher',
};
const FLAG = { seeders: YES, leechers: NO, expected: 'yes or no' };
const BYTES_LEFT = {
  seeders: /^0[0.,]*(e[+-]?\d+)?$/i,
  leechers: /^\d[\d.,\s]*(e[+-]?\d+)?$/i,
  expected: 'a number of bytes',
};

/** Trackers store no role, but whether a peer seeds, or how much it has left to download. */
const BY_HEADING: Partial<Record<string, RoleWords>> = {
  seeder: FLAG,
  isseeder: FLAG,
  seeding: FLAG,
  left: BYTES_LEFT,
  remaining: BYTES_LEFT,
};

function roleOf(cell: string, words: RoleWords): Role | undefined {
  const typed = cell.trim();
  return words.seeders.test(typed) ? 'seeders' : words.leechers.test(typed) ? 'leechers' : undefined;
}

/** The rows of each id of a column, in the order of their first rows. */
export function rowsBy<Own extends string, Item extends Row<Own>>(rows: Item[], column: Own): Map<string, Item[]> {
  const groups = groupBy(rows, (row) => row.cells[column]);
  groups.delete('');
  return groups;
}

/** R and databases write NA or NULL in the empty cells of an idle user's or an empty torrent's row. */
export function clearAbsentCells<Own extends string>({ rows }: Table<Column | Own>, capacities: Own[]): void {
  for (const { cells } of rows) {
    const { role } = cells;
    if (role === '' || !ABSENT.test(role)) continue;
    const empty = (['torrent', 'user'] as const).find((column) => cells[column] === role);
    if (!empty) continue;
    for (const column of [empty, 'role', 'links', ...(empty === 'user' ? capacities : [])] as const)
      if (cells[column] === role) cells[column] = '';
  }
}

/**
 * Adds the faults to the table's problems. A row without a role gives an idle user or an empty torrent. A row that
 * repeats another is a fault, unless there is a list of `repeats` to take it.
 */
export function readTorrents({ rows, headings, problems }: Memberships, repeats?: Membership[]): Torrent[] {
  for (const { line, cells } of rows) {
    for (const column of ['user', 'torrent'] as const)
      if (cells[column] === '' && cells.role !== '') problems.push(`line ${line}: the ${column} is missing`);
  }
  const heading = headings.role?.name ?? '';
  return [...rowsBy(rows, 'torrent')].map(([id, own]) => readTorrent(id, own, heading, problems, repeats));
}

/** Takes out the memberships that do not count, and the links from them. */
export function dropMemberships(table: Memberships, isGone: (row: Membership) => boolean): void {
  const keyOf = (torrent: string, user: string): string => JSON.stringify([torrent, user]);
  const dropped = new Set(table.rows.filter(isGone));
  if (dropped.size === 0) return;
  table.rows = table.rows.filter((row) => !dropped.has(row));
  const gone = new Set(Array.from(dropped, ({ cells }) => keyOf(cells.torrent, cells.user)));
  for (const { cells } of table.rows) gone.delete(keyOf(cells.torrent, cells.user));
  for (const { cells } of table.rows) {
    const uploaders = cells.links === '' ? undefined : parseIdList(cells.links);
    if (uploaders) cells.links = JSON.stringify(uploaders.filter((from) => !gone.has(keyOf(cells.torrent, from))));
  }
}

/** The sessions that nothing limits, each with its line. */
export function unboundedRows(community: Community, { rows }: Memberships): string[] {
  const unbounded = unboundedSessions(community);
  const rowsOf = rowsBy(unbounded.length > 0 ? rows : [], 'user');
  return unbounded.map(
    ({ torrent, user, cause }) =>
      `line ${rowsOf.get(user)?.find(({ cells }) => cells.torrent === torrent)?.line}: ${cause}`,
  );
}

function readTorrent(
  id: string,
  rows: Membership[],
  heading: string,
  problems: string[],
  repeats?: Membership[],
): Torrent {
  const torrent: Torrent = { id, seeders: [], leechers: [] };
  const words = BY_HEADING[heading] ?? WORDS;
  const members = new Map<string, Membership>();
  for (const row of rows) {
    const { user, role: typed } = row.cells;
    if (user === '') continue;
    const role = roleOf(typed, words);
    const earlier = members.get(user);
    if (!role) {
      const hint = words === WORDS ? suggestion(typed, ['seeder', 'leecher']) : '';
      problems.push(`line ${row.line}: ${heading}: expected ${words.expected}, found ${quote(typed)}${hint}`);
    } else if (earlier) {
      const isRepeat = roleOf(earlier.cells.role, words) === role;
      const cause = `${quote(user)} ${isRepeat ? 'is repeated in' : 'both seeds and leeches'} torrent ${quote(id)}`;
      if (repeats && isRepeat && row.cells.links === earlier.cells.links) repeats.push(row);
      else problems.push(`line ${row.line}: the user ${cause}; see line ${earlier.line}`);
    } else {
      members.set(user, row);
      torrent[role].push(user);
    }
  }
  if (rows.some(({ cells }) => cells.links !== '')) torrent.links = readLinks(members, words, problems);
  return torrent;
}

function readLinks(members: Map<string, Membership>, words: RoleWords, problems: string[]): [string, string][] {
  return [...members].flatMap(([user, { line, cells }]) => {
    const leeches = roleOf(cells.role, words) === 'leechers';
    const uploaders = leeches ? parseIdList(cells.links) : [];
    const report = (cause: string): number => problems.push(`line ${line}: links: ${cause}`);
    if (!leeches && cells.links !== '') report(`${quote(user)} is not a leecher`);
    if (!uploaders) report(`expected this leecher's uploaders as in ["ann","bob"] or [], found ${quote(cells.links)}`);
    else if (new Set(uploaders).size < uploaders.length) report('an uploader is repeated');
    return (uploaders ?? []).map((from): [string, string] => {
      if (!members.has(from))
        report(
          `${quote(from)} is not a member of torrent ${quote(cells.torrent)}${idSuggestion(from, members.keys(), problems)}`,
        );
      if (from === user) report('nobody uploads to themselves');
      return [from, user];
    });
  });
}
