import * as z from 'zod';
import { throwProblems } from '../support/errors.js';
import { fileKeys, list, numeric, strict, text, validate } from '../support/schema.js';
import type { Community } from './types.js';
import { communityProblems } from './validate.js';

const COMMUNITY_VERSION = 1;

// Signs are left to communityProblems, which reports them together with the faults of the ids.
const capacity = numeric(z.number()).meta({ minimum: 0 });

export const communitySchema = strict({
  ...fileKeys(COMMUNITY_VERSION),
  name: z.string().optional(),
  users: z.array(strict({ id: text, upload: capacity, download: capacity })),
  torrents: z.array(
    strict({
      id: text,
      seeders: list(text).default([]),
      leechers: list(text).default([]),
      links: z
        .array(z.tuple([text, text]))
        .nullish()
        .describe('When present, only these (uploader, leecher) pairs are connected.'),
    }),
  ),
});

/** Checks data of unknown shape and returns it as a community, or throws an InputError that lists its faults. */
export function parseCommunity(data: unknown, source = 'community'): Community {
  const { users, torrents } = validate(communitySchema, data, source);
  const community = { users, torrents: torrents.map(({ links, ...rest }) => (links ? { ...rest, links } : rest)) };
  throwProblems(source, communityProblems(community));
  return community;
}

/** One user or torrent to a line, with the keys in a fixed order. */
export function communityJson({ users, torrents }: Community): string {
  const lines = (items: object[]): string => `[${items.map((item) => `\n    ${JSON.stringify(item)}`).join(',')}\n  ]`;
  const userLines = lines(users.map(({ id, upload, download }) => ({ id, upload, download })));
  const torrentLines = lines(torrents.map(({ id, seeders, leechers, links }) => ({ id, seeders, leechers, links })));
  return `{\n  "version": ${COMMUNITY_VERSION},\n  "users": ${userLines},\n  "torrents": ${torrentLines}\n}\n`;
}
