// The paper's claims on the switches and variants, for one solver.
import { distinct } from '../../support/arrays.js';
import { compare, matchesOf, timeRatios } from '../compare.js';
import type { Comparison } from '../factors.js';
import { halvesOf, kindsOf, type Network, networksOf, onNetwork } from '../networks.js';
import { ALPHA, MARGIN, TEST_ALPHAS } from '../rules.js';
import { isAbove, isBelow, isTie, type Labelled, meanRatio, quotient } from '../statistics.js';
import type { Contender } from '../timings.js';
import { type ClaimVerdict, firstOf, type Judgement } from './judgement.js';

/** Judges the paper's variants on one solver, given their switches' effects. Undefined when they say nothing. */
export type Judge = (contenders: Contender[], effects: Comparison[]) => Omit<Judgement, 'series'> | undefined;

/** A claim on one switch. What its rule leaves open is `depends` or `tie` if the effect itself is. */
function onSwitch(name: string, rule: (own: Comparison, all: Comparison[]) => [ClaimVerdict, Labelled[]]): Judge {
  return (_, effects) => {
    const own = effects.find((effect) => effect.this === name);
    if (!own?.time) return undefined;
    const [ruled, more] = rule(own, effects);
    const verdict =
      ruled === 'too little data' && (own.verdict === 'depends' || own.verdict === 'tie') ? own.verdict : ruled;
    const cases = own.verdict === 'depends' ? own.dependences.flatMap((dependence) => dependence.cases) : [];
    const troubles = (['limits', 'failures'] as const).filter((key) => own[key].some(Boolean));
    return {
      verdict,
      on: verdict === 'depends' ? own.dependences.flatMap(({ on }) => on) : undefined,
      evidence: [{ label: 'time with / without', estimate: own.time }, ...cases, ...more],
      note: troubles.map((key) => `${key} on ${own[key][0]} with it and ${own[key][1]} without`).join('; '),
      networks: networksOf(own.ratios),
    };
  };
}

export const presolveHelpsMost = onSwitch('presolve', (own, all) => {
  const others = all.filter((effect) => effect !== own && !effect.this.endsWith(' start'));
  const leads = (alpha: number): Labelled[] =>
    others.flatMap((other) => {
      const theirs = new Map(other.ratios.map((each) => [each.network, each]));
      const estimate = meanRatio(
        own.ratios.flatMap((ours) => onNetwork(ours.network, quotient(ours, theirs.get(ours.network)))),
        alpha,
      );
      return estimate ? [{ label: `over the ratio of ${other.this}`, estimate }] : [];
    });
  const nearest = leads(ALPHA).sort((a, b) => (b.estimate?.value ?? 0) - (a.estimate?.value ?? 0));
  const isFaster = own.verdict === 'faster' && nearest.length > 0;
  const isBeaten = leads(TEST_ALPHAS.direction / others.length).some(({ estimate }) => isAbove(estimate, 1));
  const verdict = firstOf(
    ['tie', own.verdict === 'tie' || (isFaster && isTie(nearest[0].estimate))],
    ['holds', isFaster && nearest.every(({ estimate }) => isBelow(estimate, 1))],
    ['does not hold', own.verdict === 'slower' || isBeaten],
  );
  return [verdict, nearest.slice(0, 1)];
});

export const mccormickSlows = onSwitch('mccormick', ({ verdict, pairs, dependences }) => {
  const cases = dependences.flatMap((dependence) => dependence.cases);
  const saves = verdict === 'depends' && cases.some(({ estimate }) => isBelow(estimate, 1));
  const byPair = pairs.map((pair) => ({
    label: pair.map(({ formulation }) => formulation.name).join(' / '),
    estimate: compare([pair]).time,
  }));
  const ruled = firstOf(
    ['holds', verdict === 'slower' && byPair.every(({ estimate }) => isAbove(estimate, 1))],
    ['does not hold', verdict === 'faster' || saves],
  );
  return [ruled, verdict === 'depends' ? [] : byPair];
});

export function hardlyMatters(name: string): Judge {
  return onSwitch(name, ({ verdict, time }, all) => {
    const matters =
      (verdict === 'faster' && isBelow(time, 1 / MARGIN)) || (verdict === 'slower' && isAbove(time, MARGIN));
    const kinds = all.filter((effect) => effect.this.endsWith(` ${name}`));
    const evidence = kinds.map((effect) => ({ label: effect.this, estimate: effect.time }));
    return [firstOf(['holds', verdict === 'tie'], ['does not hold', matters]), evidence];
  });
}

/**
 * Some variant has the lowest time on every network, even among identical ones. So a winner is sought in classes of
 * networks: all, each kind, and the smaller and the larger half.
 */
export const noneWinsEverywhere: Judge = (contenders) => {
  const ratios = contenders.map((a) => contenders.map((b) => (a === b ? [] : timeRatios(matchesOf([a, b])))));
  const networks = distinct(ratios.flat(2).map(({ network }) => network)).map((network) => ({ network }));
  if (networks.length === 0) return undefined;
  const classes = [['all', networks] as const, ...kindsOf(networks), ...halvesOf(networks)].map(
    ([label, own]): [string, Set<Network>] => [label, new Set(own.map(({ network }) => network))],
  );
  /** Variant a's time over each rival's, in each class, the highest first. */
  const standing = (a: number, alpha: number): Required<Labelled>[] =>
    contenders
      .flatMap((rival, b) =>
        classes.flatMap(([label, own]) => {
          const estimate = meanRatio(
            ratios[a][b].filter(({ network }) => own.has(network)),
            alpha,
          );
          const names = `${contenders[a].formulation.name} / ${rival.formulation.name}`;
          return estimate ? [{ label: `${names}, ${label}`, estimate }] : [];
        }),
      )
      .sort((x, y) => y.estimate.value - x.estimate.value);
  // Each variant has this many chances to look beaten by luck.
  const strict = ALPHA / ((contenders.length - 1) * classes.length);
  const isBeaten = (a: number): boolean =>
    standing(a, strict).some(({ estimate }) => isAbove(estimate, 1) && estimate.value > MARGIN);
  const all = contenders.map((_, a) => standing(a, ALPHA)).filter((own) => own.length > 0);
  const someStaysBelow = (bound: number): boolean =>
    all.some((own) => own.every(({ estimate }) => isBelow(estimate, bound)));
  const verdict = firstOf(
    ['holds', [...contenders.keys()].every(isBeaten)],
    ['does not hold', someStaysBelow(1)],
    ['tie', someStaysBelow(MARGIN)],
  );
  const [best] = all.map(([worst]) => worst).sort((x, y) => x.estimate.value - y.estimate.value);
  return {
    verdict,
    evidence: [{ ...best, label: `closest to winning, at its worst: ${best.label}` }],
    networks: networksOf(networks),
  };
};
