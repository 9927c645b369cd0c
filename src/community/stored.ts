import type { Community } from './types.js';

/** Reads back what `communityJson` wrote, without the cost of validating it again. */
export function parseStoredCommunity(text: string): Community {
  const community = JSON.parse(text) as Community;
  // JSON has no Infinity, so an unlimited capacity is a word.
  for (const user of community.users)
    for (const side of ['upload', 'download'] as const) if (typeof user[side] !== 'number') user[side] = Infinity;
  return community;
}
