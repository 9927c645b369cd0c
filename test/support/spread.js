import { seededRandom } from '../../src/support/random.js';

/**
 * A small community whose capacities run from 1 to `spread`, evenly in their logarithm. With `round`, they are powers
 * of ten, which makes ties, and a few are zero.
 */
export function spreadCommunity({ spread, seed, users = 10, torrents = 6, round = false }) {
  const random = seededRandom(seed);
  const capacity = () => {
    const power = (Math.log10(spread) * random.integer(0, 1000)) / 1000;
    if (!round) return Math.round(10 ** power);
    return random.integer(0, 9) === 0 ? 0 : 10 ** Math.round(power);
  };
  const people = Array.from({ length: users }, (_, i) => ({ id: `u${i}`, upload: capacity(), download: capacity() }));
  Object.assign(people[0], { upload: spread, download: spread });
  Object.assign(people[1], { upload: 1, download: spread });
  const torrent = (_, t) => {
    const members = new Set(t === 0 ? ['u0', 'u1'] : []);
    for (const size = random.integer(2, 4); members.size < size;) members.add(`u${random.integer(0, users - 1)}`);
    const [seeder, ...leechers] = members;
    return { id: `t${t}`, seeders: [seeder], leechers };
  };
  return { users: people, torrents: Array.from({ length: torrents }, torrent) };
}
