import type { SolveOptions } from '../run/solve.js';
import type { Progress } from '../run/stepper.js';
import { grouped, rounded } from '../support/words.js';
import { bar, interruption, warn, withProgress } from './terminal.js';

type Hooks = Pick<SolveOptions, 'signal' | 'onProgress' | 'onWarning'>;

/** Ties the loop to the terminal: Ctrl-C, its progress and its warnings. */
export function withLoopProgress<Result>(work: (hooks: Hooks) => Promise<Result>): Promise<Result> {
  const signal = interruption();
  return withProgress((show) =>
    work({ signal, onWarning: warn, onProgress: show && ((progress) => show(progressLine(progress))) }),
  );
}

function progressLine({ iteration, step, fixed, sessions, level }: Progress): string {
  const reached = level === undefined ? '' : `, level ${rounded(level)}`;
  return `${bar(fixed, sessions)} ${grouped(fixed)} of ${grouped(sessions)} sessions fixed${reached}; iteration ${iteration}, ${step}`;
}
