import { compare, type Pair, stepRatio, workRatio } from '../../analysis/compare.js';
import type { Comparison } from '../../analysis/factors.js';
import type { Findings } from '../../analysis/findings.js';
import { byFlows, bySwitch, flowsName, PAPER } from '../../analysis/formulations.js';
import { groupBy } from '../../support/arrays.js';
import { ofPaper } from '../charts/colours.js';
import { forestChart, type ForestPoint } from '../charts/forest.js';
import { interval, labelled, verdictText } from '../marks.js';
import { figureOf, type Section } from '../page.js';
import { withoutEmptyColumns } from '../table.js';
import { CLASS_HEAD, classCells, RECORD_HEAD, RECORD_NOTE, recordCells } from './head-to-head.js';

export function effectName({ factor, this: name, other }: Comparison): string {
  if (factor !== 'flows') return name;
  return other === PAPER.flows ? flowsName(name) : `${name} in place of ${other}`;
}

/** The comparisons of switches, methods and flow models, by name. */
export function effectsAmong(comparisons: readonly Comparison[]): Comparison[] {
  const effects = comparisons.filter(({ factor }) => ['switch', 'method', 'flows'].includes(factor));
  return effects.sort((a, b) => bySwitch(effectName(a), effectName(b)));
}

export function pairName(pair: Pair): string {
  return pair.map(({ formulation }) => formulation.name).join(' : ');
}

const seriesOf = ({ pairs }: Comparison): string => pairs[0][1].series.name;
const flowsOf = ({ pairs }: Comparison): string => pairs[0][1].formulation.flows;

/** The solver, and the flows that both sides have if they are not the paper's. */
export function placeOf(effect: Comparison): string {
  const isUsual = effect.factor === 'flows' || flowsOf(effect) === PAPER.flows;
  return seriesOf(effect) + (isUsual ? '' : ` (${flowsName(flowsOf(effect))})`);
}

export async function effectsSection(findings: Findings): Promise<Section> {
  const effects = effectsAmong(findings.comparisons).filter((effect) => effectName(effect) !== 'start');
  const figures = [...groupBy(effects, flowsOf)]
    .sort(([a], [b]) => byFlows(a, b))
    .map(([flows, own]) => {
      const isPapers = flows === PAPER.flows;
      const title = `The effect of each switch${isPapers ? '' : ` on ${flowsName(flows)}`}`;
      const points = [...groupBy(own, effectName)].flatMap(([row, ours]): ForestPoint[] => [
        ...ours.map((result) => ({ row, series: seriesOf(result), result })),
        ...effectsAmong(isPapers ? findings.paper.comparisons : [])
          .filter((theirs) => effectName(theirs) === row)
          .map((result) => ({ row, series: ofPaper(seriesOf(result)), result })),
      ]);
      return figureOf(title, forestChart(findings, title, 'time with it over time without', points));
    });
  const work = (effect: Comparison, pairs: Pair[]): string[] =>
    [
      stepRatio(pairs, effect.switch?.steps ?? []),
      workRatio(pairs, 'simplexIterations'),
      workRatio(pairs, 'nodes'),
    ].map((ratio) => interval(ratio));
  const casesOf = ({ dependences }: Comparison): string =>
    labelled(dependences.flatMap(({ cases }) => cases)).join('\n');
  const tables = [
    {
      title: 'Time with each switch over time without',
      note: `Cases are given where the ratio measurably changes. ${RECORD_NOTE}`,
      head: ['switch', 'solver', 'verdict', ...RECORD_HEAD, 'cases'],
      rows: effects.map((own) => [effectName(own), placeOf(own), verdictText(own), ...recordCells(own), casesOf(own)]),
      numbersFrom: 3,
      keys: 2,
    },
    {
      title: 'Each switch, pair by pair',
      note: 'The first variant of a pair has the switch; the second lacks it, or has one that it excludes. The last three ratios are of the runs that finished, with one added to each count. Simplex iterations leave out runs that used an interior-point method.',
      head: ['switch', 'solver', 'pair', ...RECORD_HEAD, "its step's time", 'simplex iterations', 'nodes'],
      rows: effects.flatMap((own) =>
        own.pairs.map((pair) => [
          effectName(own),
          seriesOf(own),
          pairName(pair),
          ...recordCells(compare([pair])),
          ...work(own, [pair]),
        ]),
      ),
      numbersFrom: 3,
      keys: 3,
      folded: true,
    },
    {
      title: 'Each switch, by size and kind',
      head: ['switch', 'solver', ...CLASS_HEAD],
      rows: effects
        .map((own) => [effectName(own), placeOf(own), ...classCells(own)])
        .filter((row) => row.slice(2).some(Boolean)),
      numbersFrom: 2,
      keys: 2,
      folded: true,
    },
  ];
  return {
    title: 'What each switch does',
    text: "A switch is measured on the pairs of variants that differ in it alone. With McCormick's form, a start is partial unless product-start completes it, so the two kinds are given apart. Another method is compared with ref on the same flows, and two flow models under the same variant.",
    figures: await Promise.all(figures),
    tables: tables.map(withoutEmptyColumns),
  };
}
