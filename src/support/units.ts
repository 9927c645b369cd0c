import { quote } from './words.js';

/** A unit of bandwidth: its size in bits per second, or why its spelling is ambiguous. */
export type Unit = { name: string; perTime: boolean } & (
  { size: number; ambiguity?: never } | { size?: never; ambiguity: string }
);

const PREFIX = '[kmgt]i?|kilo|mega|giga|tera|kibi|mebi|gibi|tebi';
const TIME = 's|secs?|second|min|minute|h|hr|hour|d|day|month';
// R and databases make `kbit.s` and `kbit_s` of a heading's `kbit/s`.
const SPELLING = new RegExp(
  `^(${PREFIX})?(bits?|bytes?|b|o)(?:(ps)|(?:\\s*[/._]\\s*|[\\s_]*per[\\s_]*)(${TIME}))?$`,
  'i',
);
const SECONDS: [RegExp, number][] = [
  [/^s/i, 1],
  [/^mi/i, 60],
  [/^h/i, 3600],
  [/^d/i, 86_400],
];

export function parseUnit(typed: string): Unit | undefined {
  const match = typed.length < 40 ? SPELLING.exec(typed.trim()) : null;
  if (!match) return undefined;
  const [, prefix = '', base, ps = '', time = ''] = match;
  const perTime = ps + time !== '';
  if (!perTime && (/^o$/i.test(base) || (prefix + base).length === 1)) return undefined;
  const name = prefix + base + (time ? `/${time}` : ps);
  const bits = bitsOf(base, name);
  if (!bits) return { name, perTime, ambiguity: 'may mean bits or bytes' };
  // A line is sold as "100 Mbit", but "100 MB" is more often an amount of data than a rate.
  if (!perTime && !/^bit/i.test(base)) return { name, perTime, ambiguity: 'names no time' };
  const seconds = SECONDS.find(([start]) => start.test(time || 's'))?.[1];
  if (!seconds) return { name, perTime, ambiguity: 'names a time of no fixed length' };
  const power = prefix ? 'kmgt'.indexOf(prefix[0].toLowerCase()) + 1 : 0;
  return { name, perTime: true, size: (bits * (/i$/i.test(prefix) ? 1024 : 1000) ** power) / seconds };
}

/** The case of a lone `b` is reliable only in a name that has both cases, or in the customary `kbps` and `MB/s`. */
function bitsOf(base: string, name: string): number | undefined {
  if (/^bit/i.test(base)) return 1;
  if (base === 'b') return /ps$|[A-Z]/.test(name) ? 1 : undefined;
  return base === 'B' && name.endsWith('PS') ? undefined : 8;
}

export function sameUnit(one: Unit, other: Unit): boolean {
  return one.name === other.name || (one.size !== undefined && one.size === other.size);
}

/** The unit in what follows a column's name, as in ` [Mbit/s]`, `_kbps` or ` in kB/s`. */
export function unitInHeading(rest: string): Unit | undefined {
  return parseUnit(rest.slice(0, 100).replace(/^[^\p{L}\d]*(in[\s._]+)?|[^\p{L}\d]+$/giu, ''));
}

/** Splits `750 kbps` into its number and its unit. Text that does not end in a unit is returned whole as the number. */
export function splitUnit(typed: string): { number: string; unit?: Unit } {
  const start = typed.length < 100 ? typed.search(/(?<=[\d\s∞.])[kmgtbo]/i) : -1;
  const unit = start > 0 ? parseUnit(typed.slice(start)) : undefined;
  return unit ? { number: typed.slice(0, start).trim(), unit } : { number: typed };
}

export function unknownUnit(typed: string): string {
  return `expected a unit of bandwidth such as kbit/s, Mbps or MiB/s, found ${quote(typed)}`;
}
