import fc from 'fast-check';

const capacities = [
  fc.constantFrom(0, 10, 20, 30, 60),
  fc.integer({ min: 0, max: 4096 }),
  fc.tuple(fc.integer({ min: 0, max: 9 }), fc.integer({ min: 0, max: 6 })).map(([digit, power]) => digit * 10 ** power),
];

const plainIds = (prefix, count) => fc.constant(Array.from({ length: count }, (_, i) => `${prefix}${i}`));

/** Small communities with zeros, ties, capacities of very different sizes, odd torrents and explicit links. */
export function communities({ users = 8, torrents = 5, ids = plainIds } = {}) {
  const sizes = [fc.integer({ min: 1, max: users }), fc.integer({ min: 1, max: torrents })];
  return fc.noBias(fc.tuple(...sizes, fc.constantFrom(...capacities))).chain(([userCount, torrentCount, capacity]) => {
    const exactly = (item, count) => fc.array(item, { minLength: count, maxLength: count });
    const role = fc.constantFrom('seeder', 'leecher', 'leecher', ...Array(Math.floor(userCount / 2)).fill('none'));
    const links = fc.oneof(
      { weight: 3, arbitrary: fc.constant(undefined) },
      { weight: 1, arbitrary: exactly(fc.boolean(), userCount ** 2) },
    );
    const parts = [
      ids('u', userCount),
      ids('t', torrentCount),
      exactly(fc.tuple(capacity, capacity), userCount),
      exactly(fc.tuple(exactly(role, userCount), links), torrentCount),
    ];
    return fc.noBias(fc.tuple(...parts)).map(([userIds, torrentIds, pairs, swarms]) => ({
      users: pairs.map(([upload, download], i) => ({ id: userIds[i], upload, download })),
      torrents: swarms.map(([roles, linked], t) => {
        const [seeders, leechers] = ['seeder', 'leecher'].map((wanted) =>
          userIds.filter((_, i) => roles[i] === wanted),
        );
        const pairsOf = (to) => [...seeders, ...leechers].filter((from) => from !== to).map((from) => [from, to]);
        return {
          id: torrentIds[t],
          seeders,
          leechers,
          ...(linked && { links: leechers.flatMap(pairsOf).filter((_, k) => linked[k]) }),
        };
      }),
    }));
  });
}

/** Makes about a third of the capacities unlimited, leaving a bound on every rate. */
export function withUnlimited(arbitrary) {
  return fc.tuple(arbitrary, fc.infiniteStream(fc.noBias(fc.nat(2)))).map(([{ users, torrents }, draws]) => {
    const lifted = (capacity) => (draws.next().value === 0 ? Infinity : capacity);
    const uploads = new Map(users.map(({ id, upload }) => [id, lifted(upload)]));
    const isFlooded = (id) =>
      torrents.some(
        ({ seeders, leechers }) =>
          leechers.includes(id) &&
          [...seeders, ...leechers].some((from) => from !== id && uploads.get(from) === Infinity),
      );
    return {
      users: users.map(({ id, download }) => ({
        id,
        upload: uploads.get(id),
        download: isFlooded(id) ? download : lifted(download),
      })),
      torrents,
    };
  });
}

/** Ids that break careless readers and writers. */
export const AWKWARD_IDS = [
  '007',
  '7',
  '1.10',
  '__proto__',
  'a b',
  'a_b',
  'Zoë',
  'Zoe',
  'x[1]',
  'end',
  'a\nb',
  '=1+1',
  "'=x",
  '<script>',
  'a_b%',
  'a,b;"c"',
  '東京',
  ' pad ',
  'e1',
  'a&amp;b',
  'true',
  'NA',
  '\\',
  'w'.repeat(200),
];

export const awkwardIds = (_, count) => fc.shuffledSubarray(AWKWARD_IDS, { minLength: count, maxLength: count });

/** What a community means, whatever its order, and whether or not a full set of links is spelt out. */
export function canonical({ users, torrents }) {
  const sorted = (items) => items.map((item) => JSON.stringify(item)).sort();
  const edges = ({ seeders, leechers, links }) =>
    links ?? leechers.flatMap((to) => [...seeders, ...leechers].flatMap((from) => (from === to ? [] : [[from, to]])));
  return {
    users: sorted(users.map(({ id, upload, download }) => [id, String(upload), String(download)])),
    torrents: sorted(
      torrents.map((torrent) => [
        torrent.id,
        sorted(torrent.seeders),
        sorted(torrent.leechers),
        sorted(edges(torrent)),
      ]),
    ),
  };
}
