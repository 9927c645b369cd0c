// How numbers are written. Whatever rests on an estimate or a bound gets its mark here.
import type { HeadToHead } from '../analysis/compare.js';
import type { Network } from '../analysis/networks.js';
import type { Bound, Estimate, Labelled } from '../analysis/statistics.js';
import { largest, smallest } from '../support/arrays.js';
import { counted, grouped } from '../support/words.js';

export const MARKS = {
  '≈': 'rests on times estimated from sampled iterations',
  '≥': 'a lower bound: a run reached its limit',
  '≤': 'an upper bound: the other run reached its limit',
  '†': 'some run reached a limit or failed',
};

/** Explains the marks that occur in some texts. */
export function marksIn(texts: readonly string[]): string[] {
  return Object.entries(MARKS)
    .filter(([mark]) => texts.some((text) => text.includes(mark)))
    .map((entry) => entry.join(' '));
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

export function verdictText({ verdict, qualified, dependences }: HeadToHead): string {
  if (verdict === 'depends') return `depends on ${dependences.flatMap(({ on }) => on).join(', ')}`;
  return qualified ? `${verdict} where both finish` : verdict;
}

/** Those that have a figure. */
export function labelled(cases: readonly Labelled[], write = factor): string[] {
  return cases.flatMap(({ label, estimate }) => (estimate ? [`${label}: ${interval(estimate, write)}`] : []));
}

function span(values: readonly number[]): string {
  const [low, high] = [smallest(values), largest(values)].map(grouped);
  return low === high ? low : `${low} to ${high}`;
}

export function sizesOf(networks: readonly Network[]): string {
  return `${counted(networks.length, 'community', 'communities')} of ${span(networks.map(({ edges }) => edges))} edges`;
}

/** The texts among some that may be absent. */
export function present(...texts: (string | false | undefined)[]): string[] {
  return texts.filter((text): text is string => Boolean(text));
}
