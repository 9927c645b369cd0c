import type { BatchProgress } from '../experiment/execute.js';
import { describeRun } from '../experiment/order.js';
import { type Counts, isFailure } from '../experiment/survey.js';
import type { Result } from '../experiment/types.js';
import { counted, duration, grouped, printable } from '../support/words.js';
import { bar, tell } from './terminal.js';

export function doneOf(counts: Counts): number {
  return counts.total - counts.running - counts.missing - counts.damaged;
}

export function describeCounts({ total, ...states }: Counts): string {
  const parts = Object.entries(states).flatMap(([state, count]) => (count > 0 ? [`${grouped(count)} ${state}`] : []));
  return `${grouped(doneOf({ total, ...states }))} of ${counted(total, 'run')} done${parts.length > 0 ? `: ${parts.join(', ')}` : ''}`;
}

function outcomeOf({ status, message, wallSeconds = 0, measures, sample }: Result): string {
  const cause = ` (${message?.split('\n', 1)[0]})`;
  if (status === 'solved') return `solved in ${duration(wallSeconds)}`;
  if (status !== 'estimated') return status + cause;
  const seconds = duration(measures?.seconds ?? 0);
  const interval = sample?.intervals?.seconds.map(duration).join(' to ');
  return interval ? `estimated at ${seconds} (${interval})` : `estimated at more than ${seconds}${cause}`;
}

function describeCall({ community, solver, repeat, call }: Result): string {
  return `${community.name}, step ${call?.step} of iteration ${call?.iteration} on ${solver}, repeat ${repeat}`;
}

/** On a terminal, one line that is rewritten; in a log, a line for each run and each sampled call. */
export function batchDisplay(show?: (text: string) => void): (progress: BatchProgress) => void {
  return ({ counts, result, calls, secondsLeft }) => {
    const left = secondsLeft ? `; about ${duration(Math.ceil(secondsLeft))} left` : '';
    const note = (place: string, what: string, ended: Result): void => {
      if (ended.status !== 'unsupported' && (!show || isFailure(ended.status)))
        tell(printable(`[${place}${left}] ${what}: ${outcomeOf(ended)}`));
    };
    if (calls?.result) note(`call ${calls.done}/${calls.total}`, describeCall(calls.result), calls.result);
    if (result) note(`${doneOf(counts)}/${counts.total}`, describeRun(result), result);
    const ofCalls = calls ? `; ${grouped(calls.done)} of ${counted(calls.total, 'call')}` : '';
    show?.(`${bar(doneOf(counts), counts.total)} ${describeCounts(counts)}${ofCalls}${left}`);
  };
}
