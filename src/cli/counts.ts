import type { BatchProgress, BatchSummary } from '../experiment/progress.js';
import { type Counts, FAILURES, isDue, outcomeOf } from '../experiment/outcome.js';
import type { Result } from '../experiment/types.js';
import { counted, duration, grouped, printable, roughDuration } from '../support/words.js';
import { bar, tell } from './terminal.js';

function doneOf(counts: Counts): number {
  return counts.total - counts.running - counts.missing - counts.damaged;
}

export function describeCounts({ total, ...states }: Counts): string {
  const parts = Object.entries(states).flatMap(([state, count]) => (count > 0 ? [`${grouped(count)} ${state}`] : []));
  return `${grouped(doneOf({ total, ...states }))} of ${counted(total, 'run')} done${parts.length > 0 ? `: ${parts.join(', ')}` : ''}`;
}

function describeOutcome(result: Result): string {
  const { status, wallSeconds, measures, sample } = result;
  const outcome = outcomeOf(result);
  const seconds = duration(measures?.seconds ?? 0);
  if (outcome.kind === 'censored' && sample) return `estimated at more than ${seconds} (${outcome.cause})`;
  if ('cause' in outcome) return `${status} (${outcome.cause})`;
  // A run during which the batch was paused has no wall time.
  if (!sample) return `solved in ${wallSeconds === undefined ? seconds : duration(wallSeconds)}`;
  return `estimated at ${seconds} (${sample.intervals?.seconds.map(duration).join(' to ')})`;
}

/** What a budget left undone, and how to go on. */
export function describeLeft({ seconds, next }: NonNullable<BatchSummary['left']>): string {
  const details = [next.group, next.repeat > 1 && `repeat ${next.repeat}`].filter(Boolean).join(', ');
  const name = printable(next.community + (details && ` (${details})`));
  const stop = next.isBegun
    ? `The budget ran out during ${name}, which is incomplete; finishing it`
    : `The budget had no room for ${name}, which`;
  return `${stop} needs about ${roughDuration(next.budget)}. All that is left takes about ${roughDuration(seconds)}, and the same command goes on from here.`;
}

/** On a terminal, one line that is rewritten; in a log, a line for each run and each sampled call. */
export function batchDisplay(show?: (text: string) => void): (progress: BatchProgress) => void {
  return ({ counts, result, calls, secondsLeft, name }) => {
    const left = secondsLeft ? `; about ${roughDuration(secondsLeft)} left` : '';
    const note = (place: string, ended: Result): void => {
      if (ended.status !== 'unsupported' && (!show || isDue(ended, FAILURES)))
        tell(printable(`[${place}${left}] ${name}: ${describeOutcome(ended)}`));
    };
    if (calls?.result) note(`call ${calls.done}/${calls.total}`, calls.result);
    if (result) note(`${doneOf(counts)}/${counts.total}`, result);
    const ofCalls = calls ? `; ${grouped(calls.done)} of ${counted(calls.total, 'call')}` : '';
    show?.(`${bar(doneOf(counts), counts.total)} ${describeCounts(counts)}${ofCalls}${left}`);
  };
}
