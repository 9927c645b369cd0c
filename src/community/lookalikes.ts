import { groupBy } from '../support/arrays.js';
import { listed, quote } from '../support/words.js';
import type { Community } from './types.js';

/** Ids are kept as typed, so a slip such as `Film` for `film` splits a swarm in two. This says where that may be so. */
export function lookalikeWarnings({ users, torrents }: Community): string[] {
  const plain = (id: string): string =>
    id
      .normalize('NFKC')
      .toLowerCase()
      .replace(/\s|\.$/g, '');
  return Object.entries({ users, torrents }).flatMap(([kind, items]) => {
    const alike = [...groupBy<{ id: string }, string>(items, ({ id }) => plain(id)).values()].filter(
      ({ length }) => length > 1,
    );
    const more = alike.length > 1 ? ` (as do ${alike.length - 1} more groups)` : '';
    return alike
      .slice(0, 1)
      .map(
        (group) => `the ${kind} ${listed(group.map(({ id }) => id))} look alike${more}, and are taken to be different`,
      );
  });
}

const SUMMARY = /^((grand |sub)?totals?|sum|average|mean|median):?$/i;

/** A spreadsheet's last row of totals has the shape of a user who is in no torrent. */
export function summaryWarnings({ users, torrents }: Community): string[] {
  return users
    .filter(({ id }) => SUMMARY.test(id))
    .filter(({ id }) => !torrents.some(({ seeders, leechers }) => seeders.includes(id) || leechers.includes(id)))
    .map(({ id }) => `${quote(id)} looks like a row of totals; it counts as a user in no torrent, and changes no rate`);
}
