// Whether a ratio changes with another switch, with the size of the network, or with its kind.
import { distinct, groupBy, largest, smallest } from '../support/arrays.js';
import { flowsName, type Formulation, PAPER } from './formulations.js';
import { columnsAgree, fitPowerLaw, meansDiffer } from './inference.js';
import { halvesOf, kindsOf, type OnNetwork, perNetwork } from './networks.js';
import { LEAST_NETWORKS, MARGIN, TEST_ALPHAS } from './rules.js';
import { isAbove, isBelow, type Labelled, mean, meanRatio, uncensored, unitsOf } from './statistics.js';

/** One pair's formulations, and its ratio on each network. */
interface PairRatios {
  sides: Formulation[];
  ratios: OnNetwork[];
}

/** Something with which a ratio measurably changes, and the ratio in each case. */
export interface Dependence {
  /** Other switches, `size` or `kind`. */
  on: string[];
  cases: Labelled[];
}

function ratiosBy(classes: readonly [string, OnNetwork[]][]): Labelled[] {
  return classes.map(([label, own]) => ({ label, estimate: meanRatio(own) }));
}

/** Only what passes its test, and changes the ratio by more than a tie. */
export function dependencesOf(networks: readonly OnNetwork[], pairs: readonly PairRatios[]): Dependence[] {
  // Size is fitted within each kind, or a kind that has more edges would pass for an effect of size.
  const trend = fitPowerLaw([...groupBy(networks, ({ network }) => network.kind).values()], TEST_ALPHAS.size)?.exponent;
  const kinds = kindsOf(unitsOf(networks));
  const couples = kinds.flatMap(([, a], i) => kinds.slice(0, i).map(([, b]) => [a, b]));
  const kindsDiffer = couples.some(([a, b]) => meansDiffer(a, b, TEST_ALPHAS.kind / couples.length));
  const found = [
    ...onOtherSwitches(pairs),
    ...(isAbove(trend, 0) || isBelow(trend, 0) ? [{ on: ['size'], cases: ratiosBy(halvesOf(networks)) }] : []),
    ...(kindsDiffer ? [{ on: ['kind'], cases: ratiosBy(kindsOf(networks)) }] : []),
  ];
  return found.filter(({ cases }) => {
    const values = cases.flatMap(({ estimate }) => estimate?.value ?? []);
    return largest(values, 1) > MARGIN * smallest(values, 1);
  });
}

/** The largest table without gaps: the pairs that some network has, on all the networks that have them. */
function fullTable(pairs: readonly PairRatios[]): PairRatios[] {
  const columns = pairs.map(({ ratios }) => new Map(uncensored(ratios).map((each) => [each.network, each])));
  const networks = distinct(columns.flatMap((column) => [...column.keys()]));
  const present = networks.map((network) => [...columns.keys()].filter((i) => columns[i].has(network)));
  const tables = [...groupBy(present, String).values()].map(([used]) => {
    const complete = networks.filter((network) => used.every((i) => columns[i].has(network)));
    return used.map((i) => ({ ...pairs[i], ratios: complete.flatMap((network) => columns[i].get(network) ?? []) }));
  });
  const sizeOf = (table: PairRatios[]): number => (table.length - 1) * table[0].ratios.length;
  return tables.sort((a, b) => sizeOf(b) - sizeOf(a) || b.length - a.length).at(0) ?? [];
}

function onOtherSwitches(pairs: readonly PairRatios[]): Dependence[] {
  const table = pairs.length > 1 ? fullTable(pairs) : [];
  if (table.length < 2 || table[0].ratios.length < LEAST_NETWORKS) return [];
  const columns = table.map(({ ratios }) => unitsOf(ratios));
  const rows = columns[0].map((_, i) => columns.map((column) => column[i].log));
  if (columnsAgree(rows) > TEST_ALPHAS.pairs) return [];
  const groups = split(table, [], []);
  // The test needed a full table, but the cases also take the censored ratios and the other networks.
  const allOf = (own: PairRatios[]): OnNetwork[][] =>
    pairs.filter(({ sides }) => own.some((each) => each.sides === sides)).map(({ ratios }) => ratios);
  return [
    {
      on: distinct(groups.flatMap(({ names }) => names)),
      cases: ratiosBy(groups.map(({ words, own }) => [words.join(', '), perNetwork(allOf(own))])),
    },
  ];
}

/** A method or a flow model that is not the paper's counts as a switch. */
function switchesOf({ switches, method, flows }: Formulation): string[] {
  return [
    ...switches.map(({ name }) => name),
    ...(method.name === PAPER.method ? [] : [method.name]),
    ...(flows === PAPER.flows ? [] : [flowsName(flows)]),
  ];
}

/** A regression tree: divides the pairs by the switch that explains most, and so on while the two sides are no tie. */
function split(
  own: PairRatios[],
  names: string[],
  words: string[],
): { own: PairRatios[]; names: string[]; words: string[] }[] {
  const cuts = distinct(own.flatMap(({ sides }) => switchesOf(sides[1]))).flatMap((name) => {
    const halves = [true, false].map((present) =>
      own.filter(({ sides }) => switchesOf(sides[1]).includes(name) === present),
    );
    const [a, b] = halves.map((half) => mean(half.flatMap(({ ratios }) => ratios.map(({ log }) => log))));
    const explained = halves[0].length * halves[1].length * (a - b) ** 2;
    return Math.abs(a - b) > Math.log(MARGIN) ? [{ name, halves, explained }] : [];
  });
  const best = cuts.sort((a, b) => b.explained - a.explained).at(0);
  if (!best) return [{ own, names, words }];
  const { halves } = best;
  // Switches that always come together, or never do, cannot be told apart, so all of them are named.
  const isSame = (a: PairRatios[], b: PairRatios[]): boolean =>
    a.length === b.length && a.every((pair) => b.includes(pair));
  const alike = cuts.filter((cut) => cut.halves.some((half) => isSame(half, halves[0]))).map((cut) => cut.name);
  const describe = ([{ sides }]: PairRatios[]): string => {
    const [ours, theirs] = sides.map(switchesOf);
    const byRole = groupBy(alike, (name) =>
      !theirs.includes(name) ? 'without' : ours.includes(name) ? 'with' : 'in place of',
    );
    return [...byRole].map(([role, own]) => `${role} ${own.join('/')}`).join(' and ');
  };
  return halves.flatMap((half) => split(half, [...names, alike.join('/')], [...words, describe(half)]));
}
