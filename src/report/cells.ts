// The cells that several tables have.
import type { HeadToHead } from '../analysis/compare.js';
import type { Network } from '../analysis/networks.js';
import { largest, smallest } from '../support/arrays.js';
import { counted, grouped } from '../support/words.js';
import { labelled, present, ratioText, span, verdictWords } from './marks.js';
import type { TableCell } from './table.js';

export function numberCell(value: number | undefined, write = grouped): TableCell {
  return value === undefined ? { text: '' } : { text: write(value), figure: { value } };
}

/** Its tooltip has the record behind the ratio. `more` goes after the ratio. */
export function ratioCell(result: HeadToHead, more = ''): TableCell {
  const { time, ratios, dependences, won, tied, lost, limits, failures } = result;
  const tip = present(
    `${ratioText(result)}: ${verdictWords(result)}, on ${sizesOf(ratios.map(({ network }) => network))}`,
    `Won ${won}, tied ${tied}, lost ${lost}`,
    ...Object.entries({ Limits: limits, Failures: failures }).map(
      ([word, [ours, theirs]]) => ours + theirs > 0 && `${word} on ${ours}, against ${theirs}`,
    ),
    ...labelled(dependences.flatMap(({ cases }) => cases)),
  );
  const text = ratioText(result) + more;
  return {
    text,
    brief: text.replace(' to ', '–').replace('\n', ' '),
    figure: time,
    remark: more.trim(),
    tip: tip.join('\n'),
  };
}

export function sizesOf(networks: readonly Network[]): string {
  const [users, edges] = (['users', 'edges'] as const).map((key) => span(networks.map((own) => own[key])));
  return (
    counted(networks.length, 'community', 'communities') +
    (networks.length > 0 ? ` of ${users} users and ${edges} edges` : '')
  );
}

const compact = new Intl.NumberFormat('en', { notation: 'compact' });

export const BASIS_HEAD = ['communities', 'users', 'edges'];

/** What a row rests on. */
export function basisCells(networks: readonly Network[]): TableCell[] {
  const ranges = (['users', 'edges'] as const).map((key): TableCell => {
    const values = networks.map((own) => own[key]);
    if (values.length === 0) return { text: '' };
    const brief = span(values, (value) => (value < 1000 ? String(value) : compact.format(value))).replace(' to ', '–');
    return { text: span(values), brief, figure: { low: smallest(values), high: largest(values) } };
  });
  return [numberCell(networks.length), ...ranges];
}
