import { sum } from '../../support/arrays.js';

function numbersIn(log: string, pattern: RegExp): number[] {
  return Array.from(log.matchAll(new RegExp(pattern, 'gm')), (match) => Number(match[1])).filter(Number.isFinite);
}

/** What the pattern captures in the last line that it fits. */
export function lastOf(log: string, pattern: RegExp): number | undefined {
  return numbersIn(log, pattern).at(-1);
}

/** The sum of what the pattern captures, for a solver that reports each part of a solve by itself. */
export function totalOf(log: string, pattern: RegExp): number | undefined {
  const numbers = numbersIn(log, pattern);
  return numbers.length > 0 ? sum(numbers) : undefined;
}
