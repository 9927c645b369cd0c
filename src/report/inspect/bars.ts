import type { InspectedIteration, Session } from '../../inspect/types.js';

/** The most sessions that get a bar each. */
const MOST_BARS = 200;

export interface Bar {
  /** Its index, if the bar stands for one known session. */
  session?: number;
  count: number;
  /** Missing where the run folder does not tell it. */
  rate?: number;
  iteration?: number;
}

/** The sessions in the order in which they were fixed. In a large run, those of one rate share a bar. */
export function barsOf(pass: InspectedIteration[], total: number, indexOf: (session: Session) => number): Bar[] {
  const bars = pass.flatMap(({ iteration, level, fixed, by, sessions, uncertain }): Bar[] => {
    if (uncertain || (by !== 'shares' && total > MOST_BARS && fixed > 1))
      return [{ count: fixed, iteration, rate: by === 'shares' ? undefined : level }];
    return sessions
      .map((session) => ({ session: indexOf(session), count: 1, iteration, rate: session.rate }))
      .sort((a, b) => (a.rate ?? 0) - (b.rate ?? 0));
  });
  const left = bars.reduce((count, bar) => count - bar.count, total);
  return left > 0 ? [...bars, { count: left }] : bars;
}
