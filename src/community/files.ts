import { basename } from 'node:path';
import { InputError } from '../support/errors.js';
import { writeText } from '../support/files.js';
import { type Input, readInput, type UnitOptions } from '../support/input.js';
import { parseJson } from '../support/json.js';
import { quote } from '../support/words.js';
import { communityJson, parseCommunity } from './json/read.js';
import { namingOtherFormats } from './other-formats.js';
import type { Community } from './types.js';

const FORMATS = ['json', 'csv', 'graphml'] as const;
export type CommunityFormat = (typeof FORMATS)[number];

export interface CommunityOptions extends UnitOptions {
  /** A table of users and their capacities. The community's own file then is the table of memberships. */
  users?: string;
}

/** Reads a JSON, CSV or GraphML community, gzipped or not; `-` is standard input. The content tells the format. */
export async function readCommunity(file: string, options: CommunityOptions = {}): Promise<Community> {
  if (file === '-' && options.users === '-') throw new InputError('only one of the two tables can be standard input');
  const input = await readInput(file, options);
  const users = options.users === undefined ? undefined : await readInput(options.users, options);
  const community = await namingOtherFormats(users ? [input, users] : [input], () =>
    parseAnyFormat(input, users, options),
  );
  for (const warning of totalsWarnings(community)) options.onWarning?.(`${(users ?? input).source}: ${warning}`);
  return community;
}

const TOTALS = /^((grand |sub)?totals?|sum|average|mean|median):?$/i;

/** A spreadsheet's last row of totals has the shape of a user who is in no torrent. */
function totalsWarnings({ users, torrents }: Community): string[] {
  return users
    .filter(({ id }) => TOTALS.test(id))
    .filter(({ id }) => !torrents.some(({ seeders, leechers }) => seeders.includes(id) || leechers.includes(id)))
    .map(({ id }) => `${quote(id)} looks like a row of totals; it counts as a user in no torrent, and changes no rate`);
}

function formatOf(input: Input): CommunityFormat {
  if (looksLikeJson(input)) return 'json';
  return /^\s*<[?!a-z]/.test(input.text) ? 'graphml' : 'csv';
}

async function parseAnyFormat(input: Input, users: Input | undefined, options: UnitOptions): Promise<Community> {
  const stray = users && [input, users].find((own) => formatOf(own) !== 'csv');
  if (stray)
    throw new InputError(`${stray.source}: not a table; a table of users goes only with a table of memberships`);
  const format = formatOf(input);
  if (format === 'json') return parseCommunity(parseJson(input), input.source, options);
  if (format === 'graphml') return (await import('./graphml/read.js')).parseGraphml(input, options);
  const { parseOneTable, parseTwoTables } = await import('./csv/read.js');
  return users ? parseTwoTables(input, users, options) : parseOneTable(input, options);
}

export function looksLikeJson({ source, text }: Input): boolean {
  return /^\s*(\{|\[\s*[[{\]]|\/[/*])/.test(text) || (formatOfName(source) === 'json' && !/^\s*["\w<]/.test(text));
}

export async function communityText(community: Community, format: CommunityFormat): Promise<string> {
  if (format === 'csv') return (await import('./csv/write.js')).communityCsv(community);
  return format === 'json'
    ? communityJson(community)
    : (await import('./graphml/write.js')).communityGraphml(community);
}

/** Writes in the format that the file's ending names, unless one is given, and gzips for `.gz`. */
export async function writeCommunity(community: Community, file: string, format = formatOfName(file)): Promise<void> {
  if (!format) throw new InputError(`${file}: the name must end in .json, .csv or .graphml, or one of these and .gz`);
  const text = await communityText(community, format);
  writeText(file, /\.gz$/i.test(file) ? (await import('node:zlib')).gzipSync(text) : text);
}

export function formatOfName(file: string): CommunityFormat | undefined {
  const ending = /\.(\w+)$/.exec(file.toLowerCase().replace(/\.gz$/, ''))?.[1];
  return FORMATS.find((format) => format === ending);
}

/** A community's name in results: its file's name without the endings. */
export function communityName(file: string): string {
  return file === '-' ? 'stdin' : basename(file).replace(/(?<=.)\.(json|csv|tsv|txt|graphml|xml)(\.gz)?$/i, '');
}
