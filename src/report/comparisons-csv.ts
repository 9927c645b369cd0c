import {
  compare,
  decisiveStep,
  type HeadToHead,
  matchesOf,
  type Pair,
  stepRatio,
  workRatio,
} from '../analysis/compare.js';
import type { Comparison } from '../analysis/factors.js';
import type { Estimate } from '../analysis/statistics.js';
import { bySeries, type Contender } from '../analysis/timings.js';
import { distinct } from '../support/arrays.js';
import { type CsvCell, csvText } from '../support/csv-write.js';
import { verdictText } from './marks.js';
import { effectName, effectsAmong } from './sections/effects.js';

const pairName = (pair: Pair): string => pair.map(({ formulation }) => formulation.name).join(' : ');
const endsOf = (name: string): string[] => [name, `${name}_low`, `${name}_high`];

function figuresOf(estimate?: Estimate): CsvCell[] {
  return [estimate?.value, estimate?.low, estimate?.high].map((end) => end && Number(end.toPrecision(6)));
}

const RECORD = ['bound', 'won', 'tied', 'lost', 'this_limits', 'other_limits', 'this_failures', 'other_failures'];

function recordOf({ time, won, tied, lost, limits, failures }: HeadToHead): CsvCell[] {
  return [time?.bound, won, tied, lost, ...limits, ...failures];
}

/** A row for each two contenders that differ in one factor. The switches have a file of their own. */
export function comparisonsCsv(comparisons: readonly Comparison[]): string {
  const head = [
    ...['factor', 'this', 'other', 'solver', 'variant', 'networks', 'ratio', 'low', 'high'],
    ...['flows', 'switch', 'verdict', 'estimated', ...RECORD, 'decisive_step', ...endsOf('level'), ...endsOf('select')],
    'tuning',
  ];
  const rows = comparisons
    .filter(({ factor }) => factor !== 'switch')
    .flatMap(({ factor, this: ours, other, switch: changed, pairs }) =>
      pairs.map((pair): CsvCell[] => {
        const result = compare([pair]);
        const [, { series, formulation }] = pair;
        const solver = factor === 'solver' ? '' : pair[0].series === series ? series.name : series.factors.solver;
        return [
          ...[factor, ours, other, solver, formulation.variant, result.time?.n ?? 0, ...figuresOf(result.time)],
          ...[factor === 'flows' ? '' : formulation.flows, changed?.name, verdictText(result), result.time?.estimated],
          ...[...recordOf(result), decisiveStep([pair])],
          ...['level', 'select'].flatMap((step) => figuresOf(stepRatio([pair], [step]))),
          distinct(pair.map(({ series }) => series.factors.tuning)).join(' over '),
        ];
      }),
    );
  return csvText([head, ...rows]);
}

/** For each switch and solver, a row over all its pairs and then one for each pair. */
export function effectsCsv(comparisons: readonly Comparison[]): string {
  const head = [
    ...['switch', 'solver', 'pair', 'finding', 'networks', 'estimated'],
    ...['time', 'step_time', 'simplex_iterations', 'nodes'].flatMap(endsOf),
    ...['flows', ...RECORD],
  ];
  const rows = effectsAmong(comparisons).flatMap((effect) => {
    const [[, { series, formulation }]] = effect.pairs;
    const rowOf = (name: string, finding: string, pairs: Pair[], result = compare(pairs)): CsvCell[] => [
      ...[effectName(effect), series.name, name, finding, result.time?.n ?? 0, result.time?.estimated],
      ...[result.time, stepRatio(pairs, effect.switch?.steps ?? [])].flatMap(figuresOf),
      ...[workRatio(pairs, 'simplexIterations'), workRatio(pairs, 'nodes')].flatMap(figuresOf),
      ...[formulation.flows, ...recordOf(result)],
    ];
    return [
      rowOf('all', verdictText(effect), effect.pairs, effect),
      ...effect.pairs.map((pair) => rowOf(pairName(pair), '', [pair])),
    ];
  });
  return csvText([head, ...rows]);
}

/** Every two variants that met on one solver, however much they differ. */
export function variantsCsv(contenders: readonly Contender[]): string {
  const head = [
    'this',
    'other',
    'solver',
    'tuning',
    'networks',
    'ratio',
    'low',
    'high',
    'verdict',
    'estimated',
    ...RECORD,
  ];
  const pairs = bySeries(contenders).flatMap(([, own]) =>
    own.flatMap((a, i) => own.slice(0, i).map((b): Pair => [a, b])),
  );
  const rows = pairs
    .filter((pair) => matchesOf(pair).length > 0)
    .map((pair): CsvCell[] => {
      const [result, { series }] = [compare([pair]), pair[0]];
      return [
        ...[
          ...pair.map(({ formulation }) => formulation.name),
          series.name,
          series.factors.tuning,
          result.time?.n ?? 0,
        ],
        ...[...figuresOf(result.time), verdictText(result), result.time?.estimated, ...recordOf(result)],
      ];
    });
  return csvText([head, ...rows]);
}
