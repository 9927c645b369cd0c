import * as z from 'zod';
import { throwProblems } from '../support/errors.js';
import { ABSENT, DECIMAL, UNLIMITED } from '../support/numbers.js';
import { fileKeys, list, shown, strict, text, validate } from '../support/schema.js';
import { quote } from '../support/words.js';
import type { Community } from './types.js';
import { leechersOf } from './unlimited.js';
import { communityProblems } from './validate.js';

const COMMUNITY_VERSION = 1;

const error = ({ input }: { input?: unknown }): string =>
  input === undefined ? 'missing' : `expected a finite number or "unlimited", found ${shown(input)}`;

// Signs are left to communityProblems, which reports them together with the faults of the ids.
const amount = z.union([z.number().meta({ minimum: 0 }), z.literal('unlimited', { error }).transform(() => Infinity)], {
  error,
});

function plainCapacity(value: unknown): unknown {
  if (typeof value !== 'string') return value === Infinity ? 'unlimited' : value;
  if (UNLIMITED.test(value.trim())) return 'unlimited';
  return DECIMAL.test(value.trim()) && Number.isFinite(Number(value)) ? Number(value) : value;
}

const isAbsent = (value: unknown): boolean =>
  value === null || Number.isNaN(value) || (typeof value === 'string' && ABSENT.test(value.trim()));

const user = strict({
  id: text,
  upload: z.preprocess(plainCapacity, amount),
  download: z
    .preprocess((value) => (isAbsent(value) ? null : plainCapacity(value)), amount.nullable())
    .optional()
    .describe('A user who leeches nothing needs none.'),
});

export const communitySchema = strict({
  ...fileKeys(COMMUNITY_VERSION),
  name: z.string().optional(),
  users: z.array(user),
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
  const read = validate(communitySchema, data, source);
  const torrents = read.torrents.map(({ links, ...rest }) => (links ? { ...rest, links } : rest));
  const missing: string[] = [];
  let leechers: Set<string> | undefined;
  const users = read.users.map(({ id, upload, download }, i) => {
    if (typeof download === 'number') return { id, upload, download };
    if (!(leechers ??= leechersOf(torrents)).has(id)) return { id, upload, download: Infinity };
    missing.push(`users[${i}].download: missing; the user ${quote(id)} leeches, so give a number or "unlimited"`);
    return { id, upload, download: 0 };
  });
  const community = { users, torrents };
  throwProblems(source, [...missing, ...communityProblems(community)]);
  return community;
}

/** One user or torrent to a line, with the keys in a fixed order. */
export function communityJson({ users, torrents }: Community): string {
  const lines = (items: object[]): string => `[${items.map((item) => `\n    ${JSON.stringify(item)}`).join(',')}\n  ]`;
  const userLines = lines(
    users.map(({ id, upload, download }) => ({ id, upload: plainCapacity(upload), download: plainCapacity(download) })),
  );
  const torrentLines = lines(torrents.map(({ id, seeders, leechers, links }) => ({ id, seeders, leechers, links })));
  return `{\n  "version": ${COMMUNITY_VERSION},\n  "users": ${userLines},\n  "torrents": ${torrentLines}\n}\n`;
}
