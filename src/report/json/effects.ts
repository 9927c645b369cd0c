// The comparisons and effects of findings.json.
import {
  compare,
  type HeadToHead,
  matchesOf,
  type Pair,
  stepRatio,
  timeRatios,
  workRatio,
} from '../../analysis/compare.js';
import type { Comparison } from '../../analysis/factors.js';
import { fitPowerLaw } from '../../analysis/inference.js';
import { byText, halvesOf, kindsOf, type OnNetwork } from '../../analysis/networks.js';
import { type Estimate, isTie, type Labelled } from '../../analysis/statistics.js';
import { dependencesOf, ratiosBy } from '../../analysis/subgroups.js';
import { distinct, groupBy } from '../../support/arrays.js';
import { effectName, effectsAmong, pairName } from '../sections/effects.js';

const SWARM_FLOWS = {
  label: 'swarm flows',
  description: 'One flow for each member of a torrent, in place of one for each edge',
  excludes: [],
  steps: [],
  hooks: [],
  asks: [],
};

/** `steady`: a change with size is shown to be small, which `not shown` does not say. */
export type Change = 'changes' | 'steady' | 'not shown';

/** How a ratio moves with the size of the network. `tenfold` is its factor for ten times the edges. */
export function trendOf(ratios: readonly OnNetwork[]): { change: Change; tenfold?: Estimate; halves: Labelled[] } {
  const exponent = fitPowerLaw([...groupBy(ratios, ({ network }) => network.kind).values()])?.exponent;
  if (exponent?.low === undefined || exponent.high === undefined) return { change: 'not shown', halves: [] };
  const tenfold = { ...exponent, value: 10 ** exponent.value, low: 10 ** exponent.low, high: 10 ** exponent.high };
  const changes = dependencesOf(ratios, []).some(({ on }) => on.includes('size'));
  return {
    change: changes ? 'changes' : isTie(tenfold) ? 'steady' : 'not shown',
    tenfold,
    halves: ratiosBy(halvesOf(ratios)),
  };
}

/** The analysis joins switches that always came together, as `a/b`. The file lists each by itself. */
export function eachCause(on: readonly string[]): string[] {
  return distinct(on.flatMap((names) => names.split('/')));
}

function measuresOf(pairs: readonly Pair[], steps: readonly string[] = []): object {
  return {
    step: stepRatio(pairs, steps),
    simplexIterations: workRatio(pairs, 'simplexIterations'),
    nodes: workRatio(pairs, 'nodes'),
  };
}

function resultData({ verdict, ratios, ...rest }: HeadToHead): object {
  return { ...rest, finding: verdict, networks: ratios };
}

export function comparisonData({ pairs, switch: changed, ...rest }: Comparison): object {
  const [[, { series, formulation }]] = pairs;
  return {
    series: series.name,
    flows: formulation.flows,
    switch: changed?.name,
    ...resultData(rest),
    pairs: pairs.map((pair) => ({ name: pairName(pair), time: compare([pair]).time })),
  };
}

/** Programs find an effect by its series and switch, so the two forms of the flows share one entry. */
export function effectsData(comparisons: readonly Comparison[]): object[] {
  const groups = groupBy(effectsAmong(comparisons), (own) =>
    JSON.stringify([own.pairs[0][0].series.name, effectName(own)]),
  );
  const effects = [...groups.values()].flatMap((own) => {
    const pairs = own.flatMap((each) => each.pairs);
    const [[{ series, formulation }]] = pairs;
    const used =
      own[0].factor === 'flows' ? SWARM_FLOWS : formulation.switches.find(({ label }) => label === own[0].this);
    // `dual` and the two kinds of start are compared like switches, but are none.
    if (!used) return [];
    const { label: name, description, excludes, steps, hooks, asks } = used;
    const { time, ratios, verdict, qualified, dependences } = own.length === 1 ? own[0] : compare(pairs);
    const matches = pairs.flatMap(matchesOf);
    const all = timeRatios(matches);
    return {
      series: series.name,
      switch: { name, description, excludes, steps, hooks, asks },
      finding: verdict,
      qualified,
      dependences: dependences.map(({ on, cases }) => ({ on: eachCause(on), cases })),
      networks: ratios,
      bounds: all.flatMap(({ bound, ...ratio }) => (bound ? [{ ...ratio, side: bound }] : [])),
      time,
      ...measuresOf(pairs, steps),
      pairs: pairs.flatMap((pair) => {
        const ratio = compare([pair]).time;
        return ratio ? [{ name: pairName(pair), time: ratio, ...measuresOf([pair], steps) }] : [];
      }),
      trend: trendOf(ratios),
      kinds: ratiosBy(kindsOf(ratios)),
      dropped: matches.length - all.length,
    };
  });
  return effects.sort((a, b) => byText(a.series, b.series));
}
