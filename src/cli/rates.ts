import type { Allocation } from '../community/types.js';
import { unitHeading, withUnit } from '../community/unit-label.js';
import { sum } from '../support/arrays.js';
import { aligned, counted, rounded } from '../support/words.js';

/** A small allocation as a table; a large one as its range. */
export function describeRates(allocation: Allocation, unit?: string): string {
  if (allocation.length === 0) return 'No session has a rate.';
  if (allocation.length <= 20)
    return aligned([
      ['torrent', 'user', unitHeading('rate', unit)],
      ...allocation.map(({ torrent, user, rate }) => [torrent, user, rounded(rate)]),
    ]);
  const rates = Float64Array.from(allocation, ({ rate }) => rate).sort();
  const [low, middle, high, total] = [rates[0], rates[rates.length >> 1], rates[rates.length - 1], sum(rates)].map(
    (rate) => withUnit(rounded(rate), unit),
  );
  return `${counted(rates.length, 'session')}: lowest rate ${low}, median ${middle}, highest ${high}, total ${total}`;
}
