import { distinct, groupBy } from '../../support/arrays.js';
import { arePeers, comparisonsOf } from '../factors.js';
import { PAPER } from '../formulations.js';
import { LEAST_NETWORKS, MARGIN, PROPORTIONAL } from '../rules.js';
import type { Series } from '../series.js';
import { areApart } from '../statistics.js';
import { bySeries, type Contender } from '../timings.js';
import type { JudgedClaim, Judgement } from './judgement.js';
import { kindsAreOrdered, kindsAreOrderedAtEqualEdges, timeIsProportional } from './networks.js';
import { solverClaims } from './solvers.js';
import { hardlyMatters, type Judge, mccormickSlows, noneWinsEverywhere, presolveHelpsMost } from './variants.js';

/** The claims that are put to each solver by itself. */
const CLAIMS: { claim: string; rule: string; shown?: number; judge: Judge }[] = [
  {
    claim: 'The kind of community dominates: balanced < overdemand < oversupply',
    rule: 'At equal users and torrents. Holds when the intervals of both ratios lie above 1, and fails when one lies below.',
    shown: 2,
    judge: kindsAreOrdered,
  },
  {
    claim: 'The kinds keep that order at equal edges',
    rule: "The same rule, after fitting time as a power of the edges. The kinds differ in edges, so this tells the kind from the model's size.",
    shown: 3,
    judge: kindsAreOrderedAtEqualEdges,
  },
  {
    claim: "Time is roughly proportional to the graph's size",
    rule: `Within a kind, time is fitted as a power of the edges. Holds when the exponent's interval lies within ${PROPORTIONAL.join(' to ')}, and fails when it lies outside.`,
    judge: timeIsProportional,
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
    rule: `Holds when the interval of every pair lies within a factor of ${MARGIN}. Fails when the pairs agree and their joint interval lies outside it.`,
    judge: hardlyMatters(name),
  })),
  {
    claim: 'No variant wins everywhere',
    rule: `Over all communities, each kind, and the smaller and larger half: holds when every variant is measurably beaten somewhere, by more than a factor of ${MARGIN}. Fails when one beats all others everywhere; a tie when one is nowhere behind by that factor.`,
    judge: noneWinsEverywhere,
  },
];

/** A small effect is a tie on one solver and holds on the next by chance, so a tie contradicts only an interval apart from it. */
function disagree(a: Judgement, b: Judgement): boolean {
  const verdicts = [a.verdict, b.verdict];
  if (a.verdict === b.verdict) return false;
  if (!verdicts.includes('tie') || verdicts.includes('depends')) return true;
  const couples = a.evidence.flatMap((ours) =>
    b.evidence.filter(({ label }) => label === ours.label).map((theirs) => [ours.estimate, theirs.estimate]),
  );
  return couples.length === 0 || couples.some(([ours, theirs]) => areApart(ours, theirs));
}

/**
 * Solvers that disagree give `depends`. Otherwise most of those with enough networks must reach a verdict, or every
 * further solver would be a further chance of a false one.
 */
function combine(solvers: readonly Judgement[]): Pick<JudgedClaim, 'verdict' | 'on'> {
  const able = solvers.filter(({ networks }) => networks.length >= LEAST_NETWORKS);
  const decided = able.filter(({ verdict }) => verdict !== 'too little data');
  const on = distinct(decided.flatMap((solver) => solver.on ?? []));
  if (decided.some((a) => decided.some((b) => disagree(a, b))))
    return { verdict: 'depends', on: ['the solver', ...on] };
  const reached = [...groupBy(decided, ({ verdict }) => verdict)].find(([, own]) => 2 * own.length > able.length);
  return reached ? { verdict: reached[0], on } : { verdict: 'too little data', on: [] };
}

function judgeTogether(contenders: readonly Contender[], baseline?: Series): JudgedClaim[] {
  const comparisons = comparisonsOf(contenders, baseline);
  const judged = CLAIMS.map(({ judge, ...claim }): JudgedClaim => {
    const solvers = bySeries(contenders).flatMap(([series, own]) => {
      const effects = comparisons.filter(({ factor, pairs }) => factor === 'switch' && pairs[0][0].series === series);
      const found = judge(own, effects);
      return found ? [{ series: series.name, ...found }] : [];
    });
    return { ...claim, ...combine(solvers), solvers };
  });
  return [...judged, ...solverClaims(comparisons.filter(({ factor }) => factor === 'solver'))];
}

/**
 * Puts the paper's claims to the times of its variants on one flow model: our times, or its own. The verdicts
 * are those of the baseline's peers. A side study, such as a few runs under other numerics, is judged but has no vote.
 */
export function judgeClaims(all: readonly Contender[], flows = PAPER.flows, baseline?: Series): JudgedClaim[] {
  const contenders = all.filter(({ formulation }) => formulation.ofPaper && formulation.flows === flows);
  const peers = contenders.filter(({ series }) => !baseline || arePeers(series, baseline));
  if (peers.length === 0) return judgeTogether(contenders);
  const aside = judgeTogether(contenders.filter((contender) => !peers.includes(contender)));
  return judgeTogether(peers, baseline).map((own, i) => ({
    ...own,
    solvers: [...own.solvers, ...aside[i].solvers.map((each) => ({ ...each, aside: true }))],
  }));
}
