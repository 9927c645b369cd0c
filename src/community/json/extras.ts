import { distance } from 'fastest-levenshtein';
import { ignoreAdvice, isIgnored, type ReadOptions } from '../../support/input.js';
import { memoizeText } from '../../support/memo.js';
import { parseUnit } from '../../support/units.js';
import { quote, suggestion } from '../../support/words.js';
import { judgeOf, screenOf } from '../extras.js';

export interface ExtraKeys {
  /** Unknown keys that are likely misspellings of known ones, or would change the problem. */
  problems: string[];
  /** The indices of the users and torrents that a key such as `active` takes out. */
  gone: Record<'users' | 'torrents', Set<number>>;
  /** The other unknown keys, each once, as in `"country" of users`. */
  unread: string[];
}

/** The known keys at the top of a file, in a user and in a torrent. */
export type KnownKeys = Record<'top' | 'users' | 'torrents', readonly string[]>;

export type JsonObject = Partial<Record<string, unknown>>;

export const isObject = (value: unknown): value is JsonObject =>
  typeof value === 'object' && value !== null && !Array.isArray(value);

/** A list under such a key may say who is in a torrent, or who is connected. A ledger holds no edges. */
const STRUCTURE = /link|(?<!l)edge|connect|block|peer|member|session|seed|leech/i;

/** As in a table, what a community cannot do without is read even if it is to be ignored. */
const ESSENTIAL = ['users', 'torrents', 'id', 'upload', 'download', 'seeders', 'leechers'];

/** The data as if it lacked the keys that are to be ignored. */
export function withoutIgnored(data: unknown, options: ReadOptions): unknown {
  if (!options.ignore?.length || !isObject(data)) return data;
  const isKept = memoizeText((key) => ESSENTIAL.includes(key) || !isIgnored(key, options));
  const kept = (fields: JsonObject): JsonObject =>
    Object.fromEntries(Object.entries(fields).filter(([key]) => isKept(key)));
  const each = (items: unknown): unknown =>
    Array.isArray(items) ? items.map((item: unknown) => (isObject(item) ? kept(item) : item)) : items;
  return { ...kept(data), users: each(data.users), torrents: each(data.torrents) };
}

/** Finds and classifies the unknown keys, in data of any shape. */
export function extraKeys(data: unknown, known: KnownKeys, options: ReadOptions): ExtraKeys {
  const problems: string[] = [];
  const gone = { users: new Set<number>(), torrents: new Set<number>() };
  const unread = new Map<string, string | undefined>();
  const counts = screenOf(options, problems);
  const visit = (fields: unknown, level: keyof KnownKeys, index = 0): void => {
    if (!isObject(fields)) return;
    for (const key of Object.keys(fields)) {
      const value = fields[key];
      if (known[level].includes(key) || value === undefined) continue;
      const place = level === 'top' ? 'at the top' : `${level}[${index}]`;
      const meant = known[level].filter((ours) => mayBeMisspelling(ours, key, fields));
      const hint = suggestion(key, meant);
      if (hint) problems.push(`${level === 'top' ? '' : `${place}: `}unknown key ${quote(key)}${hint}`);
      else if (Array.isArray(value) && value.length > 0 && STRUCTURE.test(key))
        problems.push(`${place}: the list ${quote(key)} has no place in a community; ${ignoreAdvice(key)}`);
      else if (!counts([[key, textOf(value)]], place) && level !== 'top') gone[level].add(index);
      if (unread.has(`${level} ${key}`)) continue;
      const close = known[level].filter((ours) => isTypo(ours, key));
      const name = `${quote(key)}${level === 'top' ? '' : ` of ${level}`}${suggestion(key, close)}`;
      unread.set(`${level} ${key}`, judgeOf(key, options) ? undefined : name);
    }
  };
  visit(data, 'top');
  for (const level of ['users', 'torrents'] as const) {
    const items = isObject(data) ? data[level] : undefined;
    if (Array.isArray(items)) items.forEach((item, i) => visit(item, level, i));
  }
  return { problems, gone, unread: [...unread.values()].flatMap((name) => name ?? []) };
}

function textOf(value: unknown): string {
  if (value instanceof Date) return value.toISOString();
  if (typeof value === 'object' && value !== null) return Object.keys(value).length > 0 ? '…' : '';
  return String(value);
}

/** Whether a key could be a misspelling that changes the community. A tracker's `link`, `uploaded` or `ip` cannot. */
function mayBeMisspelling(ours: string, key: string, fields: JsonObject): boolean {
  const [value, lacking] = [fields[key], fields[ours] === undefined];
  switch (ours) {
    case 'id':
    case 'upload':
    case 'download':
      return lacking && !/^(up|down)(loaded|loads)$/i.test(key);
    case 'users':
    case 'torrents':
    case 'seeders':
    case 'leechers':
      return lacking || (Array.isArray(value) && isTypo(ours, key));
    case 'links':
      return Array.isArray(value) && (lacking || isTypo(ours, key));
    case 'unit':
      return lacking && typeof value === 'string' && parseUnit(value) !== undefined;
    default:
      return false;
  }
}

/** One wrong letter, or letters in the wrong order. */
function isTypo(ours: string, key: string): boolean {
  const typed = key.slice(0, 100).toLowerCase();
  const letters = (word: string): string => [...word].sort().join('');
  return ours.length > 2 && (distance(ours, typed) <= 1 || letters(ours) === letters(typed));
}
