// How numbers are written. Whatever rests on an estimate or a bound gets its mark here.
import type { HeadToHead } from '../analysis/compare.js';
import type { Bound, Estimate, Labelled } from '../analysis/statistics.js';
import { largest, smallest } from '../support/arrays.js';
import { grouped } from '../support/words.js';

export const MARKS = {
  '≈': { full: 'rests on times estimated from sampled iterations', brief: 'from samples' },
  '≥': { full: 'a lower bound: a run reached its limit', brief: 'lower bound' },
  '≤': { full: 'an upper bound: the other run reached its limit', brief: 'upper bound' },
  '†': { full: 'some run reached a limit or failed', brief: 'a limit or failure' },
};

/** Explains the marks that occur in some texts. */
export function marksIn(texts: readonly string[], form: 'full' | 'brief' = 'full'): string[] {
  return Object.entries(MARKS)
    .filter(([mark]) => texts.some((text) => text.includes(mark)))
    .map(([mark, words]) => `${mark} ${words[form]}`);
}

/** Three digits, or all of a whole number. */
export function figure(value: number): string {
  if (Math.abs(value) >= 999.5) return grouped(value);
  return value === 0 ? '0' : value.toPrecision(Math.abs(value) < 0.1 ? 2 : 3);
}

/** Hundredths, as long as they leave two digits. */
export function factor(value: number): string {
  if (value >= 1e6 || (value > 0 && value < 1e-4)) return value.toExponential(0);
  return Math.abs(value) >= 0.0995 && Math.abs(value) < 9.995 ? value.toFixed(2) : figure(value);
}

export function percent(share: number): string {
  return `${(100 * share).toFixed(share > 0 && share < 0.0995 ? 1 : 0)}%`;
}

export function marked(text: string, { estimated, bound }: { estimated: boolean; bound?: Bound }): string {
  return `${bound ? { 'at least': '≥', 'at most': '≤' }[bound] : ''}${estimated ? '≈' : ''}${text}`;
}

export function interval(estimate?: Estimate, write = factor): string {
  if (!estimate) return '';
  const { value, low, high } = estimate;
  const ends = low === undefined || high === undefined ? '' : ` (${write(low)} to ${write(high)})`;
  return marked(write(value), estimate) + ends;
}

export function hadTrouble({ limits, failures }: HeadToHead): boolean {
  return [...limits, ...failures].some(Boolean);
}

/** A comparison's ratio of times, marked if a limit or a failure is behind it. */
export function ratioText(result: HeadToHead): string {
  return (interval(result.time) || 'no time') + (hadTrouble(result) ? '†' : '');
}

type Judged = { verdict: string } & Partial<Pick<HeadToHead, 'qualified' | 'dependences'>>;

export function verdictText({ verdict, qualified, dependences }: Judged): string {
  if (verdict === 'depends' && dependences) return `depends on ${dependences.flatMap(({ on }) => on).join(', ')}`;
  return qualified ? `${verdict} where both finish` : verdict;
}

/** For a reader, who sees the estimate beside it. Files for programs keep the verdict's name. */
export function verdictWords(result: Judged): string {
  return result.verdict === 'too little data' ? 'undecided' : verdictText(result);
}

/** Those that have a figure. */
export function labelled(cases: readonly Labelled[], write = factor): string[] {
  return cases.flatMap(({ label, estimate }) => (estimate ? [`${label}: ${interval(estimate, write)}`] : []));
}

export function span(values: readonly number[], write = grouped): string {
  const [low, high] = [smallest(values), largest(values)].map((value) => write(value));
  return low === high ? low : `${low} to ${high}`;
}

export const sentence = (text: string): string => `${text[0].toUpperCase()}${text.slice(1)}.`;
export const and = (items: readonly string[]): string => new Intl.ListFormat('en-GB').format(items);

export function few(items: readonly string[], separator: string, most = 4): string {
  return (
    items.slice(0, most).join(separator) + (items.length > most ? ` and ${grouped(items.length - most)} more` : '')
  );
}

/** The texts among some that may be absent. */
export function present(...texts: (string | false | undefined)[]): string[] {
  return texts.filter((text): text is string => Boolean(text));
}
