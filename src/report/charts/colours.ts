import type { Findings } from '../../analysis/findings.js';
import { type Formulation, PAPER } from '../../analysis/formulations.js';
import { BUILT_IN } from '../../formulation/catalogue.js';
import { PAPER_VARIANTS } from '../../formulation/variants.js';
import { largest, sum } from '../../support/arrays.js';

/** Okabe and Ito's colours, which readers with any colour vision can tell apart. */
export const COLOURS = ['#0072b2', '#d55e00', '#009e73', '#cc79a7', '#e69f00', '#56b4e9', '#000000'];

const PAPER_GREYS = ['#555555', '#aaaaaa'];

export const ofPaper = (solver: string): string => `${solver} (paper)`;

/** The scale for a field `series`, with the names that a chart has. A solver has one colour throughout a report. */
export function seriesColours({ rankings, paper }: Findings, shown: readonly string[]): object {
  const papers = [...new Set(paper.contenders.map(({ series }) => ofPaper(series.name)))];
  const all = [
    ...rankings.map(({ baseline }, i) => [baseline.series.name, COLOURS[i % COLOURS.length]]),
    ...papers.map((name, i) => [name, PAPER_GREYS[i]]),
  ].filter(([name]) => shown.includes(name));
  return {
    field: 'series',
    type: 'nominal',
    scale: { domain: all.map(([name]) => name), range: all.map(([, colour]) => colour) },
    legend: {
      orient: 'bottom',
      title: null,
      columns: Math.max(
        1,
        Math.min(
          3,
          Math.floor(
            32 /
              largest(
                all.map(([name]) => name.length),
                1,
              ),
          ),
        ),
      ),
    },
  };
}

/** By the paper's order: blues and greens for the variants with presolve, reds and yellows for the others. */
const BY_BASE = [
  ...['#081d58', '#5c0a0a', '#9b1313', '#d7301f', '#ef6548', '#f58a1f'],
  ...['#d9b300', '#a68a3c', '#2166c2', '#35b3c4', '#2e8b57', '#97d070'],
];
const ADDED = ['#7a0177', '#c51b8a', '#f768a1', '#6a51a3', '#9e9ac8', '#fa9fb5', '#b15cd1'];

const METHODS = BUILT_IN.methods.map(({ name }) => name).filter((name) => name !== PAPER.method);
const BY_METHOD = ['#000000', '#888888'];

/** It depends on the variant alone, so a variant has one colour in every chart and report. */
export function variantColour({ variant, ofPaper: isPapers }: Formulation): string {
  if (isPapers) return BY_BASE[[...PAPER_VARIANTS.keys()].indexOf(variant.split('+')[0])];
  return BY_METHOD[METHODS.indexOf(variant)] ?? ADDED[sum(Buffer.from(variant)) % ADDED.length];
}
