import type { SolveOptions } from '../run/solve.js';
import type { Progress } from '../run/progress.js';
import { grouped, roughDuration, rounded } from '../support/words.js';
import { bar, interruption, warn, withProgress } from './terminal.js';

type Hooks = Pick<SolveOptions, 'signal' | 'onProgress' | 'onWarning'>;

/** Ties the loop to the terminal: Ctrl-C, its progress and its warnings. */
export function withLoopProgress<Result>(work: (hooks: Hooks) => Promise<Result>): Promise<Result> {
  const signal = interruption();
  return withProgress((show) =>
    work({ signal, onWarning: warn, onProgress: show && ((progress) => show(progressLine(progress))) }),
  );
}

function progressLine({ iteration, step, fixed, sessions, level, iterations, secondsLeft }: Progress): string {
  const reached = level === undefined ? '' : `, level ${rounded(level)}`;
  const of = iterations === undefined ? '' : ` of ${iterations}`;
  const left = secondsLeft === undefined ? '' : `; about ${roughDuration(secondsLeft)} left`;
  const done = iterations === undefined ? bar(fixed, sessions) : bar(Math.max(0, iteration - 1), iterations);
  return `${done} iteration ${iteration}${of}, ${step}; ${grouped(fixed)} of ${grouped(sessions)} sessions fixed${reached}${left}`;
}
