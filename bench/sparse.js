import { seededRandom } from '../dist/lib/support/random.js';

/**
 * A large, sparse community with `memberships` per user on average. Torrent sizes follow Zipf's law. Capacities are
 * the paper's or, with `wide`, spread over four orders of magnitude, which makes many more bottlenecks.
 */
export function sparseCommunity({ users, torrents, memberships, wide = false, seed = 1 }) {
  const random = seededRandom(seed);
  const capacity = (low, high) =>
    wide ? Math.round(low * 10 ** (random.integer(-2000, 2000) / 1000)) : random.integer(low, high);
  const weights = Array.from({ length: torrents }, (_, t) => 1 / (t + 3));
  const total = weights.reduce((sum, weight) => sum + weight);
  return {
    users: Array.from({ length: users }, (_, i) => ({
      id: `u${i}`,
      upload: capacity(128, 2048),
      download: capacity(512, 4096),
    })),
    torrents: weights.map((weight, t) => {
      const size = Math.max(2, Math.min(users / 2, Math.round((users * memberships * weight) / total)));
      const members = new Set();
      while (members.size < size) members.add(`u${random.integer(0, users - 1)}`);
      const seeders = Math.floor((size * random.integer(5, 90)) / 100);
      return { id: `t${t}`, seeders: [...members].slice(0, seeders), leechers: [...members].slice(seeders) };
    }),
  };
}
