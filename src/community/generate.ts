import * as z from 'zod';
import { InputError } from '../support/errors.js';
import { type Random, seededRandom } from '../support/random.js';
import { numeric, strict, validate } from '../support/schema.js';
import type { Community, Torrent } from './types.js';

export const KINDS = ['balanced', 'overdemand', 'oversupply'] as const;
export type Kind = (typeof KINDS)[number];

export interface Recipe {
  kind: Kind;
  users: number;
  torrents: number;
  seed: number;
}

export const recipeKeys = {
  kind: z.enum(KINDS),
  users: numeric(z.number().int().min(2).max(1e6)),
  torrents: numeric(z.number().int().min(1).max(1e6)),
  seed: numeric(
    z
      .number()
      .int()
      .min(0)
      .max(2 ** 32 - 1),
  ),
};

const MAX_PAIRS = 5e7;

export function recipeName({ kind, users, torrents, seed }: Recipe): string {
  return `${kind}-${users}-${torrents}-s${seed}`;
}

/** The paper's 27 kinds and sizes. */
export function paperRecipes(seed = 1): Recipe[] {
  return KINDS.flatMap((kind) =>
    [100, 300, 500].flatMap((users) => [50, 100, 200].map((torrents) => ({ kind, users, torrents, seed }))),
  );
}

/** A random community of one of the paper's kinds. The same recipe always gives the same community. */
export function generate(recipe: Recipe): Community {
  const { kind, seed, ...size } = validate(strict(recipeKeys), recipe, 'generate');
  if (size.users * size.torrents > MAX_PAIRS)
    throw new InputError(`generate: users × torrents is above the limit of ${MAX_PAIRS}`);
  const random = seededRandom(seed);
  const users = Array.from({ length: size.users }, (_, i) => ({
    id: `u${i}`,
    upload: random.integer(128, 2048),
    download: random.integer(512, 4096),
  }));
  const ids = users.map((user) => user.id);
  const numbers = Array.from({ length: size.torrents }, (_, t) => t);
  const popularCount = kind === 'overdemand' ? Math.max(1, Math.round(size.torrents / 10)) : 0;
  const popular = new Set(random.shuffled(numbers).slice(0, popularCount));
  const torrents = numbers.map((t): Torrent => {
    const [seederCount, leecherCount] = swarmSize(popular.has(t) ? 'popular' : kind, ids.length, random);
    const members = random.shuffled(ids);
    return {
      id: `t${t}`,
      seeders: members.slice(0, seederCount),
      leechers: members.slice(seederCount, seederCount + leecherCount),
    };
  });
  return { users, torrents };
}

/** Seeders and leechers of one torrent. The shares are fitted to the edge counts of the paper's graphs. */
function swarmSize(kind: Kind | 'popular', users: number, random: Random): [number, number] {
  // Rounded up or down at random, so that small communities keep the mean.
  const about = (share: number): number =>
    Math.max(1, Math.floor((share * users * random.integer(80, 120)) / 100 + random.integer(0, 99) / 100));
  switch (kind) {
    case 'balanced': {
      const each = about(0.063);
      return [each, each];
    }
    case 'oversupply':
      return [about(0.38), about(0.1)];
    case 'overdemand':
      return [about(0.03), about(0.02)];
    case 'popular':
      return [about(0.01), Math.max(1, Math.floor(users * 0.45))];
  }
}
