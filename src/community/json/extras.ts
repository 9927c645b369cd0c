import { distance } from 'fastest-levenshtein';
import { parseUnit } from '../../support/units.js';
import { quote, suggestion } from '../../support/words.js';

export interface ExtraKeys {
  /** Unknown keys that are likely misspellings of known ones. */
  problems: string[];
  /** The other unknown keys, each once, as in `"country" of users`. */
  unread: string[];
}

/** The known keys at the top of a file, in a user and in a torrent. */
export type KnownKeys = Record<'top' | 'users' | 'torrents', readonly string[]>;

export type JsonObject = Partial<Record<string, unknown>>;

export const isObject = (value: unknown): value is JsonObject =>
  typeof value === 'object' && value !== null && !Array.isArray(value);

/** Finds and classifies the unknown keys, in data of any shape. */
export function extraKeys(data: unknown, known: KnownKeys): ExtraKeys {
  const problems: string[] = [];
  const unread = new Map<string, string>();
  const visit = (fields: unknown, level: keyof KnownKeys, index?: number): void => {
    if (!isObject(fields)) return;
    for (const key of Object.keys(fields)) {
      if (known[level].includes(key)) continue;
      const meant = known[level].filter((ours) => mayBeMisspelling(ours, key, fields));
      const hint = suggestion(key, meant);
      if (hint) problems.push(`${level === 'top' ? '' : `${level}[${index}]: `}unknown key ${quote(key)}${hint}`);
      else if (!unread.has(`${level} ${key}`)) {
        const close = known[level].filter((ours) => isTypo(ours, key));
        unread.set(`${level} ${key}`, `${quote(key)}${level === 'top' ? '' : ` of ${level}`}${suggestion(key, close)}`);
      }
    }
  };
  visit(data, 'top');
  for (const level of ['users', 'torrents'] as const) {
    const items = isObject(data) ? data[level] : undefined;
    if (Array.isArray(items)) items.forEach((item, i) => visit(item, level, i));
  }
  return { problems, unread: [...unread.values()] };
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
