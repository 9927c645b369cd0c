import * as z from 'zod';
import { throwProblems } from '../../support/errors.js';
import type { UnitOptions } from '../../support/input.js';
import { checked, fileKeys, list, text, validate } from '../../support/schema.js';
import { parseUnit } from '../../support/units.js';
import { listed, quote } from '../../support/words.js';
import { type Amount, commonUnit } from '../amounts.js';
import { reportGone } from '../extras.js';
import { lookalikes } from '../ids.js';
import { downloadSchema, unitSchema, uploadSchema } from './amounts.js';
import { type ExtraKeys, extraKeys, withoutIgnored } from './extras.js';
import { withUnitsInValues } from './units.js';
import type { Community } from '../types.js';
import { unitKey } from '../unit-label.js';
import { leechersOf } from '../unlimited.js';
import { communityProblems } from '../validate.js';

const COMMUNITY_VERSION = 1;

const userSchema = z.object({
  id: text,
  upload: uploadSchema,
  download: downloadSchema.optional(),
  unit: unitSchema.nullish().describe("Of this user's capacities, where it is not the community's."),
});

const torrentSchema = z.object({
  id: text,
  seeders: list(text).default([]),
  leechers: list(text).default([]),
  links: z
    .array(z.tuple([text, text]))
    .nullish()
    .describe('When present, only these (uploader, leecher) pairs are connected.'),
});

export const communitySchema = z.object({
  ...fileKeys(COMMUNITY_VERSION),
  // Nothing depends on these two, so an export may have anything there.
  description: z.unknown().optional(),
  name: z.unknown().optional(),
  unit: unitSchema.nullish().describe('Of the capacities that name none, as in "kbit/s".'),
  users: z.array(userSchema),
  torrents: z.array(torrentSchema),
});

const KNOWN = {
  top: Object.keys(communitySchema.shape),
  users: Object.keys(userSchema.shape),
  torrents: Object.keys(torrentSchema.shape),
};

/** Checks data of unknown shape and returns it as a community, or throws an InputError that lists its faults. */
export function parseCommunity(given: unknown, source = 'community', options: UnitOptions = {}): Community {
  const data = withUnitsInValues(withoutIgnored(given, options));
  const extras = extraKeys(data, KNOWN, options);
  // A misspelt key also leaves a required one missing, so the two kinds of fault are listed together.
  if (extras.problems.length > 0)
    throwProblems(source, [...extras.problems, ...checked(communitySchema, data).problems]);
  const read = validate(communitySchema, data, source);
  if (extras.unread.length > 0) {
    const more = extras.unread.length > 20 ? ' and more' : '';
    options.onWarning?.(`${source}: these keys are not read: ${extras.unread.slice(0, 20).join(', ')}${more}`);
  }
  const torrents = read.torrents.map(({ links, ...rest }) => (links ? { ...rest, links } : rest));
  const shared = parseUnit(read.unit ?? '');
  const placed = read.users.flatMap((user, i) =>
    (['upload', 'download'] as const).flatMap((side) => {
      const amount = user[side];
      if (amount) amount.unit ??= user.unit ? parseUnit(user.unit) : shared;
      return amount ? [{ value: amount.value, unit: amount.unit, place: () => `users[${i}].${side}` }] : [];
    }),
  );
  const conversion = commonUnit([{ value: 0, unit: shared, place: () => 'unit' }, ...placed], source, options);
  const missing: string[] = [];
  let leechers: Set<string> | undefined;
  const downloadOf = (id: string, amount: Amount | undefined, i: number): number => {
    if (amount) return conversion.convert(amount);
    if (!(leechers ??= leechersOf(torrents)).has(id)) return Infinity;
    missing.push(`users[${i}].download: missing; the user ${quote(id)} leeches, so give a number or "unlimited"`);
    return 0;
  };
  const users = read.users.map(({ id, upload, download }, i) => ({
    id,
    upload: conversion.convert(upload),
    download: downloadOf(id, download, i),
  }));
  const community = { ...unitKey(conversion), users, torrents };
  throwProblems(source, [...missing, ...communityProblems(community)]);
  if (options.onWarning && options.ids !== 'exact') {
    for (const kind of ['users', 'torrents'] as const) {
      for (const [id, others] of [...lookalikes(community[kind].map(({ id }) => id))].slice(0, 1))
        options.onWarning(`${source}: the ${kind} ${listed([...others, id])} look alike, but ids in JSON are exact`);
    }
  }
  const gone = extras.gone.users.size + extras.gone.torrents.size;
  reportGone(source, gone, 'object', options);
  return gone > 0 ? without(community, extras.gone) : community;
}

function without(community: Community, gone: ExtraKeys['gone']): Community {
  const users = community.users.filter((_, i) => !gone.users.has(i));
  const ids = new Set(users.map(({ id }) => id));
  const stays = (id: string): boolean => ids.has(id);
  const torrents = community.torrents
    .filter((_, t) => !gone.torrents.has(t))
    .map(({ id, seeders, leechers, links }) => ({
      id,
      seeders: seeders.filter(stays),
      leechers: leechers.filter(stays),
      ...(links && { links: links.filter((link) => link.every(stays)) }),
    }));
  return { ...community, users, torrents };
}

/** One user or torrent to a line, with the keys in a fixed order. */
export function communityJson({ unit, users, torrents }: Community): string {
  const lines = (items: object[]): string => `[${items.map((item) => `\n    ${JSON.stringify(item)}`).join(',')}\n  ]`;
  const plain = (capacity: number): number | string => (capacity === Infinity ? 'unlimited' : capacity);
  const userLines = lines(
    users.map(({ id, upload, download }) => ({ id, upload: plain(upload), download: plain(download) })),
  );
  const torrentLines = lines(torrents.map(({ id, seeders, leechers, links }) => ({ id, seeders, leechers, links })));
  const unitLine = unit === undefined ? '' : `\n  "unit": ${JSON.stringify(unit)},`;
  return `{\n  "version": ${COMMUNITY_VERSION},${unitLine}\n  "users": ${userLines},\n  "torrents": ${torrentLines}\n}\n`;
}
