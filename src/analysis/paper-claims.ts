import { KINDS } from '../community/generate.js';
import { groupBy } from '../support/arrays.js';
import { alike, type Cell, observed, timed } from './cells.js';
import type { Effect } from './effects.js';
import { commonExponent } from './inference.js';
import { halvesOf, type OnNetwork, perNetwork } from './networks.js';
import { ALPHA, EFFECT_ALPHAS, FLAT_EXPONENT, MARGIN } from './rules.js';
import {
  areApart,
  average,
  type Estimate,
  isAbove,
  isBelow,
  isTie,
  type Labelled,
  meanRatio,
  quotient,
} from './statistics.js';
import { type Change, trendOf } from './trend.js';
import { contestOf, fieldOf } from './winners.js';

/** `tie`: the difference that is claimed is shown to be small, which `too little data` does not say. */
export type Verdict = 'holds' | 'does not hold' | 'tie' | 'depends' | 'too little data';

export interface Judgement {
  verdict: Verdict;
  /** For `depends`. */
  on?: string[];
  evidence: Labelled[];
  /** Whether what is claimed changes with the size of the network. */
  bySize: { change: Change; evidence: Labelled[] };
  /** The cells on which it rests. */
  basis: readonly Pick<Cell, 'network'>[];
}

/** Judges the paper's variants on one solver; undefined when they say nothing. */
type Judge = (cells: Cell[], effects: Effect[]) => Judgement | undefined;

const TENFOLD = 'factor for tenfold edges';

/** The first verdict whose test is passed. */
function firstOf(...tests: [Verdict, boolean][]): Verdict {
  return tests.find(([, passed]) => passed)?.[0] ?? 'too little data';
}

const kindsAreOrdered: Judge = (cells) => {
  const sizes = groupBy(timed(cells), ({ network, conditions }) => JSON.stringify([network.size, conditions]));
  const triples = [...sizes.values()]
    .map((own) =>
      [...groupBy(own, ({ variant }) => variant).values()]
        .map((some) => timed(alike(KINDS.flatMap((kind) => some.find(({ network }) => network.kind === kind) ?? []))))
        .filter((triple) => triple.length === KINDS.length),
    )
    .filter((ofSize) => ofSize.length > 0);
  if (triples.length === 0) return undefined;
  // A size counts as its middle network.
  const steps = [1, 2].map((k) => ({
    label: `${KINDS[k]} / ${KINDS[k - 1]}`,
    ratios: triples.map((own): OnNetwork => ({
      network: own[0][1].network,
      ...average(own.map((triple) => quotient(observed(triple[k]), observed(triple[k - 1])))),
    })),
  }));
  const evidence = steps.map(({ label, ratios }) => ({ label, estimate: meanRatio(ratios) }));
  const verdict = firstOf(
    ['tie', evidence.some(({ estimate }) => isTie(estimate))],
    ['holds', evidence.every(({ estimate }) => isAbove(estimate, 1))],
    ['does not hold', steps.some(({ ratios }) => isBelow(meanRatio(ratios, ALPHA / 2), 1))],
  );
  const trends = steps.map(({ ratios }) => trendOf(ratios));
  const changes = trends.map(({ change }) => change);
  const bySize: Judgement['bySize'] = {
    change: changes.includes('changes') ? 'changes' : changes.includes('not shown') ? 'not shown' : 'steady',
    evidence: trends.map(({ tenfold }, i) => ({ label: `${steps[i].label}, ${TENFOLD}`, estimate: tenfold })),
  };
  return { verdict, evidence, bySize, basis: triples.flat(2) };
};

const growsWithSize: Judge = (cells) => {
  const groups = [...groupBy(timed(cells), ({ conditions }) => conditions).values()].flatMap((own) => {
    const times = own.map((cell) => ({ ...observed(cell), network: cell.network, variant: cell.variant }));
    const networks = perNetwork(times, ({ variant }) => variant);
    return [...groupBy(networks, ({ network }) => network.kind).values()].filter((kind) => kind.length > 1);
  });
  const exponentOn = (some: OnNetwork[]): Estimate | undefined =>
    commonExponent(
      groups.map((own) => own.filter((each) => some.includes(each)).map((each) => ({ ...each, ...each.network }))),
    );
  const estimate = exponentOn(groups.flat());
  if (!estimate) return undefined;
  const verdict = firstOf(
    ['tie', isAbove(estimate, -FLAT_EXPONENT) && isBelow(estimate, FLAT_EXPONENT)],
    ['holds', isAbove(estimate, 0)],
    ['does not hold', isBelow(estimate, 0)],
  );
  const halves = halvesOf(groups.flat()).map(([label, own]) => ({
    label: `exponent ${label}`,
    estimate: exponentOn(own),
  }));
  const changes = areApart(halves.at(0)?.estimate, halves.at(1)?.estimate);
  const bySize: Judgement['bySize'] = { change: changes ? 'changes' : 'not shown', evidence: halves };
  return { verdict, evidence: [{ label: 'exponent', estimate }], bySize, basis: groups.flat() };
};

/** A claim on one switch. What a rule leaves open is `depends` or `tie` if the effect itself is. */
function onEffect(name: string, rule: (own: Effect, others: Effect[]) => [Verdict, Labelled[]?]): Judge {
  return (_, effects) => {
    const own = effects.find((effect) => effect.switch.name === name);
    if (!own?.time) return undefined;
    const others = effects.filter((effect) => effect !== own);
    const [ruled, more = []] = rule(own, others);
    const isOpen = ruled === 'too little data' && (own.finding === 'depends' || own.finding === 'tie');
    const verdict = isOpen ? firstOf(['tie', own.finding === 'tie'], ['depends', true]) : ruled;
    const cases = own.finding === 'depends' ? own.dependences.flatMap((dependence) => dependence.cases) : [];
    return {
      verdict,
      on: verdict === 'depends' ? own.dependences.flatMap(({ on }) => on) : undefined,
      evidence: [{ label: 'ratio', estimate: own.time }, ...cases, ...more],
      bySize: { change: own.trend.change, evidence: [{ label: TENFOLD, estimate: own.trend.tenfold }] },
      basis: own.networks,
    };
  };
}

const presolveHelpsMost = onEffect('presolve', (own, others) => {
  const leads = (alpha: number): Labelled[] =>
    others.flatMap((other) => {
      const theirs = new Map(other.networks.map((each) => [each.network, each]));
      const ratios = own.networks.flatMap((ours) => {
        const their = theirs.get(ours.network);
        return their ? [quotient(ours, their)] : [];
      });
      return ratios.length > 0
        ? [{ label: `over the ratio of ${other.switch.name}`, estimate: meanRatio(ratios, alpha) }]
        : [];
    });
  const nearest = leads(ALPHA).sort((a, b) => (b.estimate?.value ?? 0) - (a.estimate?.value ?? 0));
  const isFaster = own.finding === 'faster' && nearest.length > 0;
  const isBeaten = leads(EFFECT_ALPHAS.direction / others.length).some(({ estimate }) => isAbove(estimate, 1));
  const verdict = firstOf(
    ['tie', own.finding === 'tie' || (isFaster && isTie(nearest[0].estimate))],
    ['holds', isFaster && nearest.every(({ estimate }) => isBelow(estimate, 1))],
    ['does not hold', own.finding === 'slower' || isBeaten],
  );
  return [verdict, nearest.slice(0, 1)];
});

const mccormickSlows = onEffect('mccormick', ({ finding, pairs, dependences }) => {
  const cases = dependences.flatMap((dependence) => dependence.cases);
  const saves = finding === 'depends' && cases.some(({ estimate }) => isBelow(estimate, 1));
  const verdict = firstOf(
    ['holds', finding === 'slower' && pairs.every(({ time }) => isAbove(time, 1))],
    ['does not hold', finding === 'faster' || saves],
  );
  return [verdict, finding === 'depends' ? [] : pairs.map(({ name, time }) => ({ label: name, estimate: time }))];
});

const hardlyMatters = (name: string): Judge =>
  onEffect(name, ({ finding, time }) => {
    const matters =
      (finding === 'faster' && isBelow(time, 1 / MARGIN)) || (finding === 'slower' && isAbove(time, MARGIN));
    return [firstOf(['holds', finding === 'tie'], ['does not hold', matters])];
  });

const noneWinsEverywhere: Judge = (cells) => {
  const field = fieldOf(cells);
  if (field.parts.length < 2) return undefined;
  const { outcome, evidence, halves, changesWithSize } = contestOf(field);
  const verdicts = { changes: 'holds', 'one wins': 'does not hold', tie: 'tie', open: 'too little data' } as const;
  const bySize: Judgement['bySize'] = { change: changesWithSize ? 'changes' : 'not shown', evidence: halves };
  return { verdict: verdicts[outcome], evidence, bySize, basis: field.rows.flat() };
};

const withinMargin = `Holds when the interval of every pair lies within a factor of ${MARGIN}. Fails when the pairs agree and their joint interval lies outside it.`;

/** The claims that each solver is asked by itself. */
export const CLAIMS: { claim: string; rule: string; judge: Judge }[] = [
  {
    claim: 'The kind of network dominates: balanced < overdemand < oversupply',
    rule: 'With one observation for each size and seed: holds when both intervals lie above 1, and fails when one lies below.',
    judge: kindsAreOrdered,
  },
  {
    claim: "Time grows with the graph's size",
    rule: `Within a kind, time is a power of the edges. Holds when the exponent's interval lies above 0, and fails when below; within ±${FLAT_EXPONENT} it is a tie.`,
    judge: growsWithSize,
  },
  {
    claim: 'presolve helps most',
    rule: "Holds when it is faster, and its ratio lies measurably below every other switch's. Fails when it is slower, or another's is measurably lower.",
    judge: presolveHelpsMost,
  },
  {
    claim: 'mccormick always slows',
    rule: 'Holds when it is slower, with the interval of every pair above 1. Fails when it is faster, overall or in a case on which it depends.',
    judge: mccormickSlows,
  },
  ...['bound', 'start', 'product-start'].map((name) => ({
    claim: `${name} hardly matters`,
    rule: withinMargin,
    judge: hardlyMatters(name),
  })),
  {
    claim: 'No variant wins everywhere',
    rule: `Over all networks, each kind, and the smaller and larger half: holds when every variant is measurably beaten somewhere, by more than a factor of ${MARGIN}. Fails when one beats all others everywhere; a tie when one is nowhere behind by that factor.`,
    judge: noneWinsEverywhere,
  },
];
