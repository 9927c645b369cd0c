import type { InspectedIteration } from '../../run/inspect/types.js';
import { sessionText } from './words.js';

/** The most sessions that get a bar each. */
const SINGLY = 200;

export interface Bar {
  label?: string;
  user?: string;
  count: number;
  /** Missing where the folder does not tell it. */
  rate?: number;
  iteration?: number;
}

/** The sessions in the order in which they were fixed. Of many, those of one rate share a bar. */
export function barsOf(pass: InspectedIteration[], total: number): Bar[] {
  const bars = pass.flatMap(({ iteration, level, fixed, by, sessions, uncertain }): Bar[] => {
    if (by === 'shares' ? uncertain : uncertain || total > SINGLY)
      return [{ count: fixed, iteration, rate: by === 'shares' ? undefined : level }];
    return sessions
      .map(({ rate, ...session }) => ({ label: sessionText(session), user: session.user, count: 1, iteration, rate }))
      .sort((a, b) => (a.rate ?? 0) - (b.rate ?? 0));
  });
  const left = bars.reduce((count, bar) => count - bar.count, total);
  return left > 0 ? [...bars, { count: left }] : bars;
}
