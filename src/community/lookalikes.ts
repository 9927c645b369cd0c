import { groupBy } from '../support/arrays.js';
import { listed } from '../support/words.js';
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
