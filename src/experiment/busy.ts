import { sum } from '../support/arrays.js';
import { counted, duration, grouped } from '../support/words.js';
import type { Result } from './types.js';

/** On a quiet machine, a solver's wall time stays within this multiple of its CPU time, plus the start of each call. */
export const QUIET = { ratio: 1.25, startSeconds: 0.02 };
/** A hiccup is no news: the waits must come to this many seconds, and to this share of all the solvers' time. */
const NOTABLE = { seconds: 2, share: 0.02 };

/** What to say of some runs or calls whose solvers had to wait. Results without CPU time say nothing. */
export function busyWarning(results: readonly (Result | undefined)[]): string | undefined {
  const times = results.flatMap((result) => {
    const { processSeconds: wall = 0, processCpuSeconds: cpu, solverCalls = 0 } = result?.measures ?? {};
    return cpu === undefined ? [] : { wall, cpu, starts: QUIET.startSeconds * solverCalls };
  });
  const slowed = times.filter(({ wall, cpu, starts }) => wall > QUIET.ratio * cpu + starts);
  const total = (clock: 'wall' | 'cpu', some = slowed): number => sum(some.map((own) => own[clock]));
  const waited = total('wall') - total('cpu');
  if (waited < Math.max(NOTABLE.seconds, NOTABLE.share * total('wall', times))) return undefined;
  return `The machine was busy: in ${grouped(slowed.length)} of ${counted(times.length, 'measurement')}, the solver took ${duration(total('wall'))} for ${duration(total('cpu'))} of CPU time. \`report --clock cpu\` leaves out the waiting.`;
}
