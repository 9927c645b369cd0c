import type { Community } from './types.js';
import { unitKey } from './unit-label.js';

/** Reads back what `communityJson` wrote, without the cost of validating it again. */
export function parseStoredCommunity(text: string): Community {
  const community = JSON.parse(text) as Community;
  // JSON has no Infinity, so an unlimited capacity is a word.
  const amount = (capacity: number | string): number => (typeof capacity === 'number' ? capacity : Infinity);
  const users = community.users.map(({ id, upload, download }) => ({
    id,
    upload: amount(upload),
    download: amount(download),
  }));
  return { ...unitKey(community), users, torrents: community.torrents };
}
