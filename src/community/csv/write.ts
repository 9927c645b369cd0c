import { groupBy } from '../../support/arrays.js';
import { type CsvCell, csvText } from '../../support/csv-write.js';
import { lookUp } from '../lookup.js';
import type { Community, User } from '../types.js';
import { unitHeading } from '../unit-label.js';

/** R and pandas both read `Inf` as a number. */
function capacityCells({ upload, download }: User): CsvCell[] {
  return [upload, download].map((capacity) => (capacity === Infinity ? 'Inf' : capacity));
}

export function communityCsv({ unit, users, torrents }: Community): string {
  const byId = new Map(users.map((user) => [user.id, user]));
  const idle = new Set(users);
  const rows: CsvCell[][] = [];
  for (const { id, seeders, leechers, links } of torrents) {
    const linksTo = links && groupBy(links, ([, to]) => to);
    const add = (member: string, role: string, uploaders?: string[]): void => {
      const user = lookUp(byId, member);
      idle.delete(user);
      rows.push([member, id, role, ...capacityCells(user), uploaders && JSON.stringify(uploaders)]);
    };
    for (const member of seeders) add(member, 'seeder');
    for (const member of leechers) add(member, 'leecher', linksTo && (linksTo.get(member) ?? []).map(([from]) => from));
    if (seeders.length + leechers.length === 0) rows.push([null, id, null, null, null, null]);
  }
  for (const user of idle) rows.push([user.id, null, null, ...capacityCells(user), null]);
  const width = torrents.some(({ links }) => links) ? 6 : 5;
  const headings = ['user', 'torrent', 'role', unitHeading('upload', unit), unitHeading('download', unit), 'links'];
  return csvText([headings, ...rows].map((row) => row.slice(0, width)));
}
