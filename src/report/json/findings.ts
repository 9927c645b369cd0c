import { compare, type Pair, stepRatio, workRatio } from '../../analysis/compare.js';
import type { Comparison } from '../../analysis/factors.js';
import type { Findings } from '../../analysis/findings.js';
import { machinesOf } from '../../analysis/machines.js';
import { agreementsOf, spreadsOf } from '../../analysis/precision.js';
import { meanTimes, type Ranking } from '../../analysis/ranking.js';
import { distinct } from '../../support/arrays.js';
import { effectName, effectsAmong, pairName } from '../sections/effects.js';

const VERSION = 2;

function comparisonData(comparison: Comparison): object {
  const { pairs, ratios, verdict, ...rest } = comparison;
  const measuresOf = (some: Pair[]): object => ({
    step: stepRatio(some, comparison.switch?.steps ?? []),
    simplexIterations: workRatio(some, 'simplexIterations'),
    nodes: workRatio(some, 'nodes'),
  });
  return {
    series: pairs[0][1].series.name,
    flows: pairs[0][1].formulation.flows,
    ...rest,
    finding: verdict,
    ...measuresOf(pairs),
    networks: ratios.map((ratio) => ({ ...ratio, network: ratio.network.name })),
    pairs: pairs.map((pair) => ({ name: pairName(pair), time: compare([pair]).time, ...measuresOf([pair]) })),
  };
}

function effectsData(comparisons: readonly Comparison[]): object[] {
  return effectsAmong(comparisons).map((effect) => ({
    ...comparisonData(effect),
    switch: {
      name: effectName(effect),
      description: effect.switch?.description ?? '',
      steps: effect.switch?.steps ?? [],
    },
  }));
}

function rankingData({ baseline, rows }: Ranking): object {
  return {
    baseline: { series: baseline.series.name, variant: baseline.formulation.name },
    networks: distinct(rows.flatMap(({ ratios }) => ratios.map(({ network }) => network.name))),
    contenders: rows.map(({ setting: { series, formulation }, time, won, tied, lost, limits, failures }) => ({
      series: series.name,
      variant: formulation.name,
      time,
      won,
      tied,
      lost,
      limits,
      failures,
    })),
  };
}

/** The effects, verdicts and rankings, for programs. */
export function findingsJson(findings: Findings): string {
  const { results, clock, networks, settings, main, comparisons, claims, swarmClaims, ranking, rankings, paper } =
    findings;
  const data = {
    version: VERSION,
    name: results.name,
    clock,
    tally: findings.tally,
    leftOut: { others: results.others, duplicates: results.duplicates },
    methods: distinct(results.entries.map(({ method = 1 }) => method)).sort((a, b) => a - b),
    machines: machinesOf(results.entries),
    networks,
    effects: effectsData(comparisons),
    comparisons: comparisons.filter(({ factor }) => factor !== 'switch').map(comparisonData),
    claims,
    swarmClaims,
    ranking: ranking && rankingData(ranking),
    rankings: rankings.map(rankingData),
    summary: meanTimes(main),
    agreements: agreementsOf(settings),
    spreads: spreadsOf(settings),
    paper: { effects: effectsData(paper.comparisons), claims: paper.claims },
  };
  const short = (_: string, value: unknown): unknown =>
    typeof value === 'number' && !Number.isInteger(value) ? Number(value.toPrecision(7)) : value;
  return `${JSON.stringify(data, short)}\n`;
}
