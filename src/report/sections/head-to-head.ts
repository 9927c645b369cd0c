// The columns that every table of comparisons has.
import { compare, decisiveStep, type HeadToHead, type Pair, stepRatio } from '../../analysis/compare.js';
import { halvesOf, kindsOf } from '../../analysis/networks.js';
import { MARGIN } from '../../analysis/rules.js';
import { ratiosBy } from '../../analysis/subgroups.js';
import { factor, labelled, marked, ratioText, verdictText } from '../marks.js';

export const STEP_NAMES: Partial<Record<string, string>> = {
  'min-rate': 'step 1',
  throughput: 'step 2',
  level: 'step 4 (LP)',
  select: 'step 6 (MIP)',
  confirm: 'confirming LP',
  probe: "the method's own models",
};

export const RECORD_HEAD = ['time ratio', 'won, tied, lost', 'limits', 'failures'];
export const RECORD_NOTE = `Won, tied (within a factor of ${MARGIN}) and lost count communities; a side that does not finish loses. Limits and failures count communities too, as first side : second side.`;

export function recordCells(result: HeadToHead): string[] {
  const { won, tied, lost, limits, failures } = result;
  const sides = (counts: number[]): string => (counts.some(Boolean) ? counts.join(' : ') : '0');
  return [ratioText(result), [won, tied, lost].join(', '), sides(limits), sides(failures)];
}

export const DETAIL_HEAD = ['verdict', ...RECORD_HEAD, 'step 4 ratio', 'step 6 ratio', 'most of the gap is in'];

export function detailCells(pairs: Pair[], result = compare(pairs)): string[] {
  const steps = ['level', 'select'].map((step) => stepRatio(pairs, [step]));
  const isGap = result.verdict !== 'tie' && result.verdict !== 'too little data';
  return [
    verdictText(result),
    ...recordCells(result),
    ...steps.map((ratio) => (ratio ? marked(factor(ratio.value), ratio) : '')),
    (isGap && STEP_NAMES[decisiveStep(pairs) ?? '']) || '',
  ];
}

export const CLASS_HEAD = ['by size', 'by kind'];

export function classCells({ ratios }: HeadToHead): string[] {
  return [halvesOf(ratios), kindsOf(ratios)].map((classes) => labelled(ratiosBy(classes)).join('\n'));
}
