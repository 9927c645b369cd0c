import type { BatchProgress } from '../experiment/execute.js';
import { describeRun } from '../experiment/order.js';
import type { Counts } from '../experiment/survey.js';
import { counted, duration, grouped, printable } from '../support/words.js';
import { bar, tell } from './terminal.js';

export function doneOf(counts: Counts): number {
  return counts.total - counts.running - counts.missing - counts.damaged;
}

export function describeCounts({ total, ...states }: Counts): string {
  const parts = Object.entries(states).flatMap(([state, count]) => (count > 0 ? [`${grouped(count)} ${state}`] : []));
  return `${grouped(doneOf({ total, ...states }))} of ${counted(total, 'run')} done${parts.length > 0 ? `: ${parts.join(', ')}` : ''}`;
}

/** On a terminal, one line that is rewritten; in a log, a line for each run. */
export function batchDisplay(show?: (text: string) => void): (progress: BatchProgress) => void {
  return ({ counts, result, secondsLeft }) => {
    const left = secondsLeft ? `; about ${duration(Math.ceil(secondsLeft))} left` : '';
    if (result && result.status !== 'unsupported' && (!show || result.status !== 'solved')) {
      const outcome =
        result.status === 'solved'
          ? ` in ${duration(result.wallSeconds ?? 0)}`
          : ` (${result.message?.split('\n', 1)[0]})`;
      tell(printable(`[${doneOf(counts)}/${counts.total}${left}] ${describeRun(result)}: ${result.status}${outcome}`));
    }
    show?.(`${bar(doneOf(counts), counts.total)} ${describeCounts(counts)}${left}`);
  };
}
