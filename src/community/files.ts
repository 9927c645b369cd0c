import { basename } from 'node:path';
import { InputError } from '../support/errors.js';
import { writeText } from '../support/files.js';
import { type Input, readInput, type ReadOptions } from '../support/input.js';
import { parseJson } from '../support/json.js';
import { communityJson, parseCommunity } from './json.js';
import { lookalikeWarnings } from './lookalikes.js';
import type { Community } from './types.js';

export type CommunityFormat = 'json' | 'csv' | 'graphml';

/** Reads a JSON, CSV or GraphML community, gzipped or not; `-` is standard input. The content tells the format. */
export async function readCommunity(file: string, options: ReadOptions = {}): Promise<Community> {
  const input = await readInput(file, options);
  const community = await parseAnyFormat(file, input, options);
  if (options.onWarning)
    for (const warning of lookalikeWarnings(community)) options.onWarning(`${input.source}: ${warning}`);
  return community;
}

async function parseAnyFormat(file: string, input: Input, options: ReadOptions): Promise<Community> {
  if (looksLikeJson(file, input.text)) return parseCommunity(parseJson(input), input.source);
  if (/^\s*<[?!a-z]/.test(input.text)) return (await import('./graphml-read.js')).parseGraphml(input);
  return (await import('./csv.js')).parseCommunityCsv(input, options);
}

export function looksLikeJson(file: string, text: string): boolean {
  return /^\s*(\{|\[\s*[[{\]]|\/[/*])/.test(text) || (formatOfName(file) === 'json' && !/^\s*["\w<]/.test(text));
}

export async function communityText(community: Community, format: CommunityFormat): Promise<string> {
  if (format === 'csv') return (await import('./csv.js')).communityCsv(community);
  return format === 'json'
    ? communityJson(community)
    : (await import('./graphml-write.js')).communityGraphml(community);
}

/** Writes in the format that the file's ending names, unless one is given, and gzips for `.gz`. */
export async function writeCommunity(community: Community, file: string, format = formatOfName(file)): Promise<void> {
  if (!format) throw new InputError(`${file}: the name must end in .json, .csv or .graphml, or one of these and .gz`);
  const text = await communityText(community, format);
  writeText(file, /\.gz$/i.test(file) ? (await import('node:zlib')).gzipSync(text) : text);
}

export function formatOfName(file: string): CommunityFormat | undefined {
  return /\.(json|csv|graphml)(\.gz)?$/i.exec(file)?.[1].toLowerCase() as CommunityFormat | undefined;
}

/** What a community is called in results: its file's name without the endings. */
export function communityName(file: string): string {
  return file === '-' ? 'stdin' : basename(file).replace(/(?<=.)\.(json|csv|tsv|txt|graphml|xml)(\.gz)?$/i, '');
}
