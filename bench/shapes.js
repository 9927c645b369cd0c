// Communities with thousands of levels, in which each bottleneck depends on the one before. `size` counts the seeders.
import { seededRandom } from '../dist/lib/support/random.js';

const times = (count, make) => Array.from({ length: count }, (_, i) => make(i));

/** Each torrent is [its seeders, its one leecher], by their numbers. */
function community(uploads, downloads, torrents) {
  return {
    users: [
      ...uploads.map((upload, i) => ({ id: `s${i}`, upload, download: 0 })),
      ...downloads.map((download, i) => ({ id: `l${i}`, upload: 0, download })),
    ],
    torrents: torrents.map(([seeders, leecher], t) => ({
      id: `t${t}`,
      seeders: seeders.map((i) => `s${i}`),
      leechers: [`l${leecher}`],
    })),
  };
}

/** Seeder i serves leechers i and i + 1, in two torrents. */
const chainTorrents = (size, first = 0) => times(2 * size, (t) => [[first + (t >> 1)], first + ((t + 1) >> 1)]);

/** Capacities that grow along the shape, each moved by up to 30%. */
function jittered(seed) {
  const random = seededRandom(seed);
  return (value) => Math.round((value * random.integer(700, 1300)) / 1000);
}

/** Seeders and leechers alternate like the squares of a chessboard, and each seeder serves its neighbours. */
function board(width, size, seed) {
  const jitter = jittered(seed);
  const squares = 2 * size;
  const isSeeder = (square) => (Math.floor(square / width) + (square % width)) % 2 === 0;
  const neighbours = (square) =>
    [
      square - width,
      square + width,
      square % width > 0 ? square - 1 : -1,
      (square + 1) % width > 0 ? square + 1 : -1,
    ].filter((other) => other >= 0 && other < squares);
  const torrents = times(squares, (square) =>
    isSeeder(square) ? neighbours(square).map((other) => [[square >> 1], other >> 1]) : [],
  );
  const capacities = () => times(size, (i) => jitter(1000 + i));
  return community(capacities(), capacities(), torrents.flat());
}

const evenRoot = (count) => 2 * Math.ceil(Math.sqrt(count) / 2);

export const SHAPES = {
  chain: (size) =>
    community(
      times(size, (i) => 100 + 2 * i),
      times(size + 1, (i) => 99 + 2 * i),
      chainTorrents(size),
    ),

  'uneven chain': (size, seed) => {
    const jitter = jittered(seed);
    const capacities = (count) => times(count, (i) => jitter(1000 + 2 * i));
    return community(capacities(size), capacities(size + 1), chainTorrents(size));
  },

  /** No seeder but the first is short at even shares: each runs out only once the one before it has. */
  'hidden chain': (size) =>
    community(
      times(size, (i) => 10_000 + 200 * i),
      times(size + 1, (i) => (i === 0 ? 100_000 : 9990 + 200 * i)),
      chainTorrents(size),
    ),

  /** Neighbouring seeders share a torrent, so upload can be passed along the whole path. */
  'shared path': (size, seed) => {
    const jitter = jittered(seed);
    return community(
      times(size + 1, (i) => jitter(1000 + i)),
      times(size, (i) => jitter(1300 + i)),
      times(size, (i) => [[i, i + 1], i]),
    );
  },

  /** As `shared path`, but all spare upload lies at one end. */
  'long path': (size) =>
    community(
      times(size + 1, (i) => (i === 0 ? 2 : 1) * 10 * size),
      times(size, (i) => 10 * size + 15 + (i % 11)),
      times(size, (i) => [[i, i + 1], i]),
    ),

  ladder: (size, seed) => board(2, size, seed),

  grid: (size, seed) => board(evenRoot(2 * size), size, seed),

  /** Chains of 100 seeders. One more seeder, the centre, serves every leecher, and runs out late. */
  'star of chains': (size, seed) => {
    const jitter = jittered(seed);
    const arms = times(Math.ceil(size / 100), (arm) => chainTorrents(99, 100 * arm));
    const count = 100 * arms.length;
    return community(
      [...times(count, (i) => jitter(1000 + 40 * (i % 100))), 1200 * count],
      times(count, (i) => jitter(1700 + 60 * (i % 100))),
      [...arms.flat(), ...times(count, (i) => [[count], i])],
    );
  },

  /** A chain whose leechers all draw on one more seeder, and whose seeders all serve one more leecher. */
  comb: (size) =>
    community(
      [...times(size, (i) => 30_000 + 300 * i), size * (10_000 + 45 * size)],
      [...times(size + 1, (i) => 29_990 + 300 * i), size * (10_000 + 45 * size)],
      [...chainTorrents(size), ...times(size, (i) => [[size], i]), ...times(size, (i) => [[i], size + 1])],
    ),
};
