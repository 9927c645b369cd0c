// Finds the contenders that differ in one factor, and compares them.
import { distinct, groupBy } from '../support/arrays.js';
import { compare, type HeadToHead, matchesOf, type Pair } from './compare.js';
import { byFlows, type Formulation, has, isBareMethod, PAPER, type UsedSwitch } from './formulations.js';
import { COMPARED, differences, type Factor, type Series } from './series.js';
import { bySeries, countRun, type Contender } from './timings.js';

/** The one way in which two contenders differ. */
export interface Contrast {
  /** One of `COMPARED`, `flows`, `method`, `switch`, or a switch's parameter. */
  factor: string;
  /** Its two values. For a switch, its name and `without`. */
  this: string;
  other: string;
  /** The switch that is added, or whose parameter changes. */
  switch?: Pick<UsedSwitch, 'name' | 'steps'>;
}

/** A contrast on one solver (for solvers: of two), pooled over its pairs of contenders. */
export interface Comparison extends Contrast, HeadToHead {
  pairs: Pair[];
}

/** A start is partial if it has no values for McCormick's variables. */
const STARTS = {
  complete: { name: 'complete start', steps: ['select'] },
  partial: { name: 'partial start', steps: ['select'] },
};

/** Reports treat these factors apart, so a switch's parameter must not pass for one. */
const RESERVED = ['solver', 'flows', 'method', 'switch'];

/** Each solver has its own of these, so two solvers may differ in them and still be compared. */
const OWN_TO_SOLVER: Factor[] = ['solver', 'version', 'options', 'format'];

/** Whether two series ran under the same rules, such as the track, the numerics, the guard and the tolerances. */
export function arePeers(a: Series, b: Series): boolean {
  const onEitherTrack = a.onlyStock || b.onlyStock;
  return differences(a, b).every((factor) => OWN_TO_SOLVER.includes(factor) || (factor === 'tuning' && onEitherTrack));
}

/** The factor by which two series are compared, if there is one. */
export function factorBetween(a: Series, b: Series, all: readonly Series[]): Factor | undefined {
  const differing = differences(a, b);
  if (!differing.includes('solver'))
    return differing.length === 1 ? COMPARED.find((factor) => factor === differing[0]) : undefined;
  if (!arePeers(a, b)) return undefined;
  // HiGHS with an extra option is compared with plain HiGHS, and that with CBC.
  const hasCloser = (own: Series, rival: Series): boolean =>
    all.some((other) => {
      const theirs = differences(other, rival);
      const isCloser = theirs.length < differing.length && theirs.every((factor) => differing.includes(factor));
      return other.factors.solver === own.factors.solver && isCloser;
    });
  return hasCloser(a, b) || hasCloser(b, a) ? undefined : 'solver';
}

function onlyIn(a: Formulation, b: Formulation): UsedSwitch[] {
  return a.switches.filter(({ label }) => !b.switches.some((other) => other.label === label));
}

/** True also for two names of one variant, such as 3 and 4+mccormick. */
function isSameVariant(a: Formulation, b: Formulation): boolean {
  return a.method.name === b.method.name && onlyIn(a, b).length + onlyIn(b, a).length === 0;
}

export function isSameFormulation(a: Formulation, b: Formulation): boolean {
  return a.flows === b.flows && isSameVariant(a, b);
}

function parameterContrasts(a: UsedSwitch, b: UsedSwitch): Contrast[] {
  const changed = Object.keys(a.parameters).filter((key) => a.parameters[key] !== b.parameters[key]);
  const [ours, theirs] = [a, b].map(({ parameters }) => parameters[changed[0]]);
  const isFirst = Number(ours) > Number(theirs) || (Number.isNaN(Number(ours) - Number(theirs)) && ours > theirs);
  const factor = RESERVED.includes(changed[0]) ? `parameter ${changed[0]}` : changed[0];
  return changed.length === 1 && isFirst ? [{ factor, this: ours, other: theirs, switch: a }] : [];
}

/** How one formulation differs from another. Each contrast is found in one of the two orders only. */
function contrastsOf(a: Formulation, b: Formulation): Contrast[] {
  const adding = (added: NonNullable<Contrast['switch']>, label = added.name): Contrast[] => [
    { factor: 'switch', this: label, other: 'without', switch: added },
  ];
  if (a.flows !== b.flows)
    return byFlows(a.flows, b.flows) > 0 && isSameVariant(a, b)
      ? [{ factor: 'flows', this: a.flows, other: b.flows }]
      : [];
  if (a.method.name !== b.method.name)
    return isBareMethod(a) && b.variant === PAPER.reference
      ? [{ factor: 'method', this: a.method.name, other: b.method.name }]
      : [];
  const [gained, lost] = [onlyIn(a, b), onlyIn(b, a)];
  const names = gained.map(({ name }) => name).sort();
  if (names.join() === 'product-start,start' && lost.length === 0) return adding(STARTS.complete);
  if (gained.length !== 1 || lost.length > 1) return [];
  const [added] = gained;
  if (lost.at(0)?.name === added.name) return parameterContrasts(added, lost[0]);
  if (!lost.every(({ name }) => added.excludes.includes(name))) return [];
  const start = added.name === 'start' ? adding(STARTS[has(a, 'mccormick') ? 'partial' : 'complete']) : [];
  return [...adding(added, added.label), ...start];
}

function pooled(contrast: Contrast, all: readonly Pair[]): Comparison[] {
  const pairs = all.filter((pair) => matchesOf(pair).length > 0);
  return pairs.length > 0 ? [{ ...contrast, pairs, ...compare(pairs) }] : [];
}

/** Of two names for one formulation, keeps the one that ran more. */
function withoutSynonyms(contenders: readonly Contender[]): Contender[] {
  const ranked = contenders.toSorted((a, b) => countRun([b]) - countRun([a]));
  return contenders.filter(
    (own) => ranked.find(({ formulation }) => isSameFormulation(formulation, own.formulation)) === own,
  );
}

/** Pairs on different flow models are never pooled. */
function withinSeries(contenders: readonly Contender[]): Comparison[] {
  const found = contenders.flatMap((a) =>
    contenders.flatMap((b) => contrastsOf(a.formulation, b.formulation).map((contrast) => ({ contrast, a, b }))),
  );
  const groups = groupBy(found, ({ contrast, b }) =>
    JSON.stringify([contrast.factor, contrast.this, contrast.other, contrast.switch?.name, b.formulation.flows]),
  );
  return [...groups.values()].flatMap((own) =>
    pooled(
      own[0].contrast,
      own.map(({ a, b }): Pair => [a, b]),
    ),
  );
}

export function sameFormulations(ours: readonly Contender[], theirs: readonly Contender[]): Pair[] {
  return ours.flatMap((a) =>
    theirs.filter((b) => isSameFormulation(a.formulation, b.formulation)).map((b): Pair => [a, b]),
  );
}

/** Every comparison that the contenders allow. The `baseline` series is the denominator wherever it takes part. */
export function comparisonsOf(contenders: readonly Contender[], baseline?: Series): Comparison[] {
  // So that ratios point one way: each solver over the baseline's, and each change of the rules over its rules.
  const distance = (series: Series): number =>
    !baseline || arePeers(series, baseline)
      ? Number(series !== baseline)
      : 2 + Number(series.solver !== baseline.solver);
  const groups = bySeries(contenders)
    .map(([series, own]) => ({ series, own: withoutSynonyms(own) }))
    .sort((a, b) => distance(a.series) - distance(b.series));
  const all = distinct(contenders.map(({ series }) => series));
  const across = groups.flatMap((below, i) =>
    groups.slice(i + 1).flatMap((above) => {
      const factor = factorBetween(above.series, below.series, all);
      if (!factor) return [];
      const [ours, theirs] = [above, below].map(({ series }) =>
        factor === 'solver' ? series.name : (series.factors[factor] ?? ''),
      );
      const onFlows = groupBy(sameFormulations(above.own, below.own), ([{ formulation }]) => formulation.flows);
      return [...onFlows.values()].flatMap((pairs) => pooled({ factor, this: ours, other: theirs }, pairs));
    }),
  );
  return [...across, ...groups.flatMap(({ own }) => withinSeries(own))];
}
