import { quote } from '../support/words.js';
import type { Community, Torrent } from './types.js';

/** Only these users need a download capacity. */
export function leechersOf(torrents: readonly Torrent[]): Set<string> {
  return new Set(torrents.flatMap(({ leechers }) => leechers));
}

export interface Unbounded {
  torrent: string;
  user: string;
  cause: string;
}

/** The sessions whose rate nothing limits. */
export function unboundedSessions({ users, torrents }: Community): Unbounded[] {
  const [unlimitedUploads, unlimitedDownloads] = (['upload', 'download'] as const).map(
    (side) => new Set(users.filter((user) => user[side] === Infinity).map(({ id }) => id)),
  );
  if (unlimitedUploads.size === 0 || unlimitedDownloads.size === 0) return [];
  return torrents.flatMap(({ id, seeders, leechers, links }) => {
    const swarm = links ? [] : [...seeders, ...leechers].filter((user) => unlimitedUploads.has(user));
    const linked = new Map(links?.filter(([from]) => unlimitedUploads.has(from)).map(([from, to]) => [to, from]));
    return leechers.flatMap((user) => {
      const from = linked.get(user) ?? swarm.find((other) => other !== user);
      if (from === undefined || !unlimitedDownloads.has(user)) return [];
      const cause =
        `the rate of user ${quote(user)} in torrent ${quote(id)} has no bound: their download is unlimited, ` +
        `and so is the upload of ${quote(from)}; give one of the two a number`;
      return [{ torrent: id, user, cause }];
    });
  });
}
