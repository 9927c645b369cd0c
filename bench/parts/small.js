import { onSeeds } from '../exact.js';
import { sparseCommunity } from '../sparse.js';

export default async function small() {
  const make = (seed) => sparseCommunity({ users: 100_000, torrents: 50_000, memberships: 3, wide: true, seed });
  await onSeeds('100,000 users in 50,000 small torrents', 'fair', make);
}
