import { groupBy } from '../support/arrays.js';
import { parseTable } from '../support/csv-read.js';
import { type Cell, csvText } from '../support/csv-write.js';
import { throwProblems } from '../support/errors.js';
import type { Input, ReadOptions } from '../support/input.js';
import { ABSENT, numberReader } from '../support/numbers.js';
import { quote, suggestion } from '../support/words.js';
import { parseIdList } from './id-list.js';
import type { Community, Torrent, User } from './types.js';
import { capacityReader, unboundedSessions } from './unlimited.js';
import { capacityProblem } from './validate.js';

const HEADINGS = {
  user: ['userid', 'username', 'peer'],
  torrent: ['torrentid'],
  role: [],
  upload: ['uploadcapacity'],
  download: ['downloadcapacity'],
  links: [],
};

type Row = { line: number; cells: Record<keyof typeof HEADINGS, string> };

/** A table with one row per membership. A row without a role gives an idle user or an empty torrent. */
export function parseCommunityCsv(input: Input, options: ReadOptions): Community {
  const { rows, delimiter, problems } = parseTable(input, HEADINGS, ['links']);
  const numbers = rows.flatMap(({ cells }) => [cells.upload.trim(), cells.download.trim()]);
  const readNumber = capacityReader(numberReader(numbers, delimiter, options.decimal));
  for (const { line, cells } of rows) {
    const absent = (['user', 'torrent'] as const).filter((column) => cells[column] === '');
    const needsUser = cells.upload !== '' || cells.download !== '';
    for (const column of absent) {
      if (cells.role !== '' || (column === 'user' && needsUser))
        problems.push(`line ${line}: the ${column} is missing`);
    }
  }
  const by = (column: 'user' | 'torrent'): [string, Row[]][] =>
    [...groupBy(rows, (row) => row.cells[column])].filter(([id]) => id !== '');
  const users = by('user').map(([id, own]) => readUser(id, own, readNumber, problems));
  const torrents = by('torrent').map(([id, own]) => readTorrent(id, own, problems));
  if (problems.length === 0) {
    const unbounded = unboundedSessions({ users, torrents });
    const rowsOf = new Map(unbounded.length > 0 ? by('user') : []);
    for (const { torrent, user, cause } of unbounded)
      problems.push(`line ${rowsOf.get(user)?.find(({ cells }) => cells.torrent === torrent)?.line}: ${cause}`);
  }
  const lineOf = (problem: string): number => parseInt(problem.slice('line '.length));
  throwProblems(
    input.source,
    problems.sort((a, b) => lineOf(a) - lineOf(b)),
  );
  return { users, torrents };
}

function readUser(id: string, rows: Row[], readNumber: (cell: string) => number | string, problems: string[]): User {
  const capacity = (column: 'upload' | 'download'): number => {
    const given = rows.filter(({ cells }) => !(column === 'download' ? ABSENT : /^$/).test(cells[column].trim()));
    if (given.length === 0 && column === 'download' && !rows.some(({ cells }) => roleOf(cells.role) === 'leechers'))
      return Infinity;
    if (given.length === 0) problems.push(`line ${rows[0].line}: the ${column} of user ${quote(id)} is missing`);
    let first: { line: number; value: number } | undefined;
    for (const { line, cells } of given) {
      const value = readNumber(cells[column].trim());
      const problem = typeof value === 'string' ? value : capacityProblem(value);
      if (problem) problems.push(`line ${line}: ${column}: ${problem}`);
      else if (value !== (first ??= { line, value: value as number }).value) {
        problems.push(
          `line ${line}: conflicting ${column} for user ${quote(id)}: ${value} here, ${first.value} on line ${first.line}`,
        );
      }
    }
    return first?.value ?? 0;
  };
  return { id, upload: capacity('upload'), download: capacity('download') };
}

function roleOf(cell: string): 'seeders' | 'leechers' | undefined {
  if (/^\s*(s|seed(s|ers?|ing)?)\s*$/i.test(cell)) return 'seeders';
  return /^\s*(l|leech(es|ers?|ing)?)\s*$/i.test(cell) ? 'leechers' : undefined;
}

function readTorrent(id: string, rows: Row[], problems: string[]): Torrent {
  const torrent: Torrent = { id, seeders: [], leechers: [] };
  const members = new Map<string, Row>();
  for (const row of rows) {
    const { user, role: typed } = row.cells;
    if (user === '') continue;
    const role = roleOf(typed);
    const earlier = members.get(user);
    if (!role) {
      const hint = suggestion(typed, ['seeder', 'leecher']);
      problems.push(`line ${row.line}: role: expected seeder or leecher, found ${quote(typed)}${hint}`);
    } else if (earlier) {
      const cause = roleOf(earlier.cells.role) === role ? 'is repeated in' : 'both seeds and leeches';
      problems.push(
        `line ${row.line}: the user ${quote(user)} ${cause} torrent ${quote(id)}; see line ${earlier.line}`,
      );
    } else {
      members.set(user, row);
      torrent[role].push(user);
    }
  }
  if (rows.some(({ cells }) => cells.links !== '')) torrent.links = readLinks(members, problems);
  return torrent;
}

function readLinks(members: Map<string, Row>, problems: string[]): [string, string][] {
  return [...members].flatMap(([user, { line, cells }]) => {
    const leeches = roleOf(cells.role) === 'leechers';
    const uploaders = leeches ? parseIdList(cells.links) : [];
    const report = (cause: string): number => problems.push(`line ${line}: links: ${cause}`);
    if (!leeches && cells.links !== '') report(`${quote(user)} is not a leecher`);
    if (!uploaders) report(`expected this leecher's uploaders as in ["ann","bob"] or [], found ${quote(cells.links)}`);
    else if (new Set(uploaders).size < uploaders.length) report('an uploader is repeated');
    return (uploaders ?? []).map((from): [string, string] => {
      if (!members.has(from)) report(`${quote(from)} is not a member of torrent ${quote(cells.torrent)}`);
      if (from === user) report('nobody uploads to themselves');
      return [from, user];
    });
  });
}

/** R and pandas both read `Inf` as a number. */
function capacityCells({ upload, download }: User): Cell[] {
  return [upload, download].map((capacity) => (capacity === Infinity ? 'Inf' : capacity));
}

export function communityCsv({ users, torrents }: Community): string {
  const byId = new Map(users.map((user) => [user.id, user]));
  const idle = new Set(users);
  const rows: Cell[][] = [];
  for (const { id, seeders, leechers, links } of torrents) {
    const linksTo = links && groupBy(links, ([, to]) => to);
    const add = (member: string, role: string, uploaders?: string[]): void => {
      const user = byId.get(member) as User;
      idle.delete(user);
      rows.push([member, id, role, ...capacityCells(user), uploaders && JSON.stringify(uploaders)]);
    };
    for (const member of seeders) add(member, 'seeder');
    for (const member of leechers) add(member, 'leecher', linksTo && (linksTo.get(member) ?? []).map(([from]) => from));
    if (seeders.length + leechers.length === 0) rows.push([null, id, null, null, null, null]);
  }
  for (const user of idle) rows.push([user.id, null, null, ...capacityCells(user), null]);
  const width = torrents.some(({ links }) => links) ? 6 : 5;
  return csvText([Object.keys(HEADINGS), ...rows].map((row) => row.slice(0, width)));
}
