import { createHash } from 'node:crypto';

export const digestOf = (text: string): string => createHash('sha256').update(text).digest('hex').slice(0, 20);

/** The same for equal values, whatever the order of their keys. */
export function hashOf(value: unknown): string {
  const sorted = (_: string, item: unknown): unknown =>
    item && typeof item === 'object' && !Array.isArray(item)
      ? Object.fromEntries(Object.entries(item).sort(([a], [b]) => (a < b ? -1 : 1)))
      : item;
  return digestOf(JSON.stringify(value, sorted));
}
