import { seededRandom } from '../../src/support/random.js';

/** Eight users with round capacities in few torrents each, one of which nobody seeds: rates tie, and the floor binds. */
export function sparseCommunity(seed) {
  const random = seededRandom(seed);
  const pick = (items) => random.shuffled(items)[0];
  const ids = Array.from({ length: 8 }, (_, i) => `u${i}`);
  const torrents = Array.from({ length: 6 }, (_, t) => {
    const members = random.shuffled(ids).slice(0, t === 0 ? 1 : pick([2, 2, 3, 4]));
    const seeding = t === 0 ? 0 : pick([0, 1, 1]);
    return { id: `t${t}`, seeders: members.slice(0, seeding), leechers: members.slice(seeding) };
  });
  return {
    users: ids.map((id) => ({ id, upload: pick([100, 300, 1000]), download: pick([100, 300, 1000]) })),
    torrents,
  };
}
