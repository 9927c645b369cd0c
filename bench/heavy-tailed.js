import { seededRandom } from '../dist/lib/support/random.js';

/**
 * A community shaped like a public membership graph, in which the floor binds. A user's activity goes as
 * (rank + 20)^-1.3, torrents have Pareto sizes, and capacities spread over 3.5 orders of magnitude. The defaults give
 * about 60,000 sessions.
 */
export function heavyTailedCommunity({ users = 1900, torrents = 15_000, seed = 1 } = {}) {
  const random = seededRandom(seed);
  const uniform = () => random.integer(1, 2 ** 30) / 2 ** 30;
  const capacity = () => Math.round(30 * 10 ** (3.5 * uniform()));
  let total = 0;
  const reach = Array.from({ length: users }, (_, rank) => (total += (rank + 20) ** -1.3));
  const member = () => {
    const drawn = uniform() * total;
    let [low, high] = [0, users - 1];
    while (low < high) {
      const middle = (low + high) >> 1;
      if (reach[middle] < drawn) low = middle + 1;
      else high = middle;
    }
    return `u${low}`;
  };
  return {
    users: reach.map((_, i) => ({ id: `u${i}`, upload: capacity(), download: capacity() })),
    torrents: Array.from({ length: torrents }, (_, t) => {
      const size = Math.min(Math.floor(users / 3), Math.floor(2 * uniform() ** (-1 / 1.4)));
      const members = new Set();
      while (members.size < size) members.add(member());
      const seeders = Math.max(1, Math.round(size / 4));
      return { id: `t${t}`, seeders: [...members].slice(0, seeders), leechers: [...members].slice(seeders) };
    }),
  };
}
