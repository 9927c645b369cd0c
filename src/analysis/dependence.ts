import { distinct, groupBy } from '../support/arrays.js';
import { columnsAgree, meansDiffer } from './inference.js';
import { fullestBlock, kindsOf, type OnNetwork, perNetwork } from './networks.js';
import { type Pair, pairName } from './pairs.js';
import { EFFECT_ALPHAS, LEAST_NETWORKS, MARGIN } from './rules.js';
import { average, type Labelled, mean, meanRatio } from './statistics.js';
import { isMaterial, ratiosOf, trendOf } from './trend.js';

/** Of one pair on one network. */
export interface Ratio extends OnNetwork {
  pair: Pair;
}

/** Something with which an effect measurably changes, and the effect in each case. */
export interface Dependence {
  /** Other switches, `size` or `kind`. */
  on: string[];
  cases: Labelled[];
}

export function byNetworks(ratios: readonly Ratio[]): OnNetwork[] {
  return perNetwork(ratios, ({ pair }) => pair);
}

/** Only what passes its test, and changes the effect by more than a tie. */
export function dependencesOf(ratios: readonly Ratio[]): Dependence[] {
  const networks = byNetworks(ratios);
  const trend = trendOf(networks);
  const kinds = kindsOf(networks);
  const couples = kinds.flatMap(([, a], i) => kinds.slice(0, i).map(([, b]) => [a, b]));
  const found = [
    onOtherSwitches(ratios),
    trend.change === 'changes' && { on: ['size'], cases: trend.halves },
    couples.some(([a, b]) => meansDiffer(a, b, EFFECT_ALPHAS.kind / couples.length)) && {
      on: ['kind'],
      cases: ratiosOf(kinds),
    },
  ];
  return found.flatMap((dependence) => (dependence && isMaterial(dependence.cases) ? [dependence] : []));
}

function onOtherSwitches(ratios: readonly Ratio[]): Dependence | undefined {
  const { parts, rows } = fullestBlock(ratios, ({ pair }) => pairName(pair));
  if (parts.length < 2 || rows.length < LEAST_NETWORKS) return undefined;
  if (columnsAgree(rows.map((row) => row.map(({ log }) => log))) > EFFECT_ALPHAS.pairs) return undefined;
  const leaves = split(rows.flat(), []);
  return {
    on: distinct(leaves.flatMap(({ path }) => path.map(({ name }) => name))),
    cases: leaves.map(({ path, own }) => ({
      label: path.map((turn) => `${wordFor(turn, own[0].pair)} ${turn.name}`).join(', '),
      estimate: meanRatio([...groupBy(own, ({ network }) => network).values()].map(average)),
    })),
  };
}

type Path = { name: string; present: boolean }[];

/** `pair` is any that took this turn. */
function wordFor({ name, present }: Path[number], { on, off }: Pair): string {
  const [isKept, wasThere] = [on, off].map(({ switches }) => switches.some((each) => each.name === name));
  return !present ? 'without' : wasThere && !isKept ? 'in place of' : 'with';
}

/** Divides the pairs by the other switch that explains most, and so on while the two sides are no tie. */
function split(own: Ratio[], path: Path): { path: Path; own: Ratio[] }[] {
  const contextOf = ({ pair: { off } }: Ratio): string[] => [
    ...(off.dual ? ['dual'] : []),
    ...off.switches.map(({ name }) => name),
  ];
  const cuts = distinct(own.flatMap(contextOf)).flatMap((name) => {
    const sides = [true, false].map((present) => own.filter((ratio) => contextOf(ratio).includes(name) === present));
    const [a, b] = sides.map((side) => mean(side.map(({ log }) => log)));
    const explained = sides[0].length * sides[1].length * (a - b) ** 2;
    return Math.abs(a - b) > Math.log(MARGIN) ? [{ name, sides, explained }] : [];
  });
  const best = cuts.sort((a, b) => b.explained - a.explained).at(0);
  if (!best) return [{ path, own }];
  return best.sides.flatMap((side, i) => split(side, [...path, { name: best.name, present: i === 0 }]));
}
