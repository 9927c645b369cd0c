import { sum } from '../support/arrays.js';
import { InputError } from '../support/errors.js';
import { quote } from '../support/words.js';

/** In seconds. A bare number is refused, since Slurm would read it as minutes and `timeLimit` as seconds. */
export function parseBudget(text?: string): number | undefined {
  if (text === undefined) return undefined;
  const part = /\s*(\d+(?:\.\d+)?)\s*(s|min|m|h|d)\s*/gi;
  const units: Record<string, number> = { s: 1, m: 60, min: 60, h: 3600, d: 86_400 };
  const seconds = sum([...text.matchAll(part)].map(([, amount, unit]) => Number(amount) * units[unit.toLowerCase()]));
  if (seconds > 0 && text.replace(part, '') === '') return seconds;
  throw new InputError(`--budget: expected a time with its unit, such as 90s, 10m, 8h or 1h30m, found ${quote(text)}`);
}
