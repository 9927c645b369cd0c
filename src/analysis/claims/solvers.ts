// The paper's claims that compare solvers. Each judges two solvers on the paper's variants that both take.
import { groupBy } from '../../support/arrays.js';
import { type Match, matchesOf, timeRatios } from '../compare.js';
import type { Comparison } from '../factors.js';
import { binomialTail, shareOf } from '../inference.js';
import { networksOf, onNetwork } from '../networks.js';
import { ALPHA, MARGIN, RARE_SHARE } from '../rules.js';
import { isAbove, isBelow, isTie, meanRatio, quotient } from '../statistics.js';
import { hasFailure, type Timing, withAlternative } from '../timings.js';
import { firstOf, type JudgedClaim, type Judgement } from './judgement.js';

const seriesOf = (both: Comparison): string => `${both.this} / ${both.other}`;

function isFaster(both: Comparison): Judgement {
  const { verdict, qualified, dependences, time, won, tied, lost } = both;
  const cases = dependences.flatMap((dependence) => dependence.cases);
  const isDecided = verdict === 'faster' || verdict === 'slower';
  return {
    series: seriesOf(both),
    verdict: qualified ? 'depends' : isDecided ? 'holds' : verdict,
    on: verdict === 'depends' ? dependences.flatMap(({ on }) => on) : qualified ? ['limits and failures'] : undefined,
    evidence: [{ label: 'time', estimate: time }, ...(verdict === 'depends' ? cases : [])],
    note: `${both.this} won ${won}, tied ${tied} and lost ${lost}`,
    networks: networksOf(both.pairs.flatMap(matchesOf)),
  };
}

/** A sign test over the networks, so that one bad call counts once, however many runs share or repeat it. */
function signTest(both: Comparison, matches: Match[], isFaulty: (side: Timing) => boolean, alpha: number): Judgement[] {
  const networks = [...groupBy(matches, ({ network }) => network)].map(([network, own]) => ({
    network,
    counts: [0, 1].map((side) => own.filter(({ sides }) => isFaulty(sides[side])).length),
  }));
  const counts = networks.map((own) => own.counts);
  if (counts.length === 0) return [];
  const [a, b] = [0, 1].map((side) => counts.filter((own) => own[side] > own[1 - side]).length);
  const share = shareOf(counts.filter((own) => own.some(Boolean)).length, counts.length);
  const differ = 2 * binomialTail(Math.min(a, b), a + b, 0.5) <= alpha;
  return [
    {
      series: seriesOf(both),
      verdict: firstOf(['holds', differ], ['tie', isBelow(share, RARE_SHARE)]),
      evidence: [{ label: 'share of communities with a fault', estimate: share }],
      note: `${both.this} had more faults on ${a}, and ${both.other} on ${b}`,
      networks: networksOf(networks),
    },
  ];
}

function optimaDiffer(both: Comparison, alpha: number): Judgement[] {
  const runsOf = (side: Timing): Timing['runs'] => withAlternative(side).flatMap(({ runs }) => runs);
  const isFaulty = (side: Timing): boolean =>
    runsOf(side).some(({ outcome, result }) => outcome.kind === 'wrong' || Boolean(result?.measures?.repairs));
  const solvedEveryMip = (side: Timing): boolean =>
    runsOf(side).some(({ sampleSize = 'all', result }) => sampleSize === 'all' && result?.measures?.mipCalls);
  // A sample can show a fault, but not that there is none.
  const known = both.pairs
    .flatMap(matchesOf)
    .filter(({ sides }) => sides.every(solvedEveryMip) || sides.some(isFaulty));
  return signTest(both, known, isFaulty, alpha);
}

/** A solver's gain is its time with the most switches over its time with the fewest. */
function gainsMore(both: Comparison, alpha: number): Judgement[] {
  const pairs = both.pairs.toSorted(([a], [b]) => b.formulation.switches.length - a.formulation.switches.length);
  const ends = [pairs[0], pairs[pairs.length - 1]];
  const [most, fewest] = ends.map((pair) => new Map(timeRatios(matchesOf(pair)).map((own) => [own.network, own])));
  const ratios = [...most].flatMap(([network, own]) => onNetwork(network, quotient(own, fewest.get(network))));
  if (pairs.length < 2 || ratios.length === 0) return [];
  const [estimate, strict] = [meanRatio(ratios), meanRatio(ratios, alpha)];
  const label = `${ends.map(([{ formulation }]) => formulation.name).join(' / ')} on the first, over the same on the second`;
  const verdict = firstOf(['tie', isTie(estimate)], ['holds', isBelow(strict, 1) || isAbove(strict, 1)]);
  return [{ series: seriesOf(both), verdict, evidence: [{ label, estimate }], networks: networksOf(ratios) }];
}

/** Holds when it does for some two solvers. */
function forAnyTwo(claim: string, rule: string, solvers: Judgement[]): JudgedClaim {
  const verdict = firstOf(
    ['holds', solvers.some((own) => own.verdict === 'holds')],
    ['tie', solvers.length > 0 && solvers.every((own) => own.verdict === 'tie')],
  );
  return { claim, rule, verdict, on: [], solvers };
}

function oneIsFaster(comparisons: readonly Comparison[]): JudgedClaim {
  const solvers = comparisons.map(isFaster);
  const beatsAll = (name: string): boolean =>
    comparisons.every(
      (both) =>
        ![both.this, both.other].includes(name) ||
        (!both.qualified && both.verdict === (both.this === name ? 'faster' : 'slower')),
    );
  // With several couples, one alone may seem to depend on something by chance.
  const depending = solvers.filter(({ verdict }) => verdict === 'depends');
  const isClear = solvers.every(({ verdict }) => verdict !== 'too little data');
  const verdict = firstOf(
    ['holds', comparisons.flatMap((both) => [both.this, both.other]).some(beatsAll)],
    ['depends', isClear && depending.length > 0],
    ['tie', isClear && solvers.some((own) => own.verdict === 'tie')],
  );
  return {
    claim: 'One solver is faster in general',
    rule: 'Holds when one solver is faster than each of the others, with no more limits and failures. It depends when the order of two solvers changes with a switch, the size or the kind.',
    verdict,
    on: verdict === 'depends' ? [...new Set(depending.flatMap(({ on = [] }) => on))] : [],
    solvers,
  };
}

export function solverClaims(comparisons: readonly Comparison[]): JudgedClaim[] {
  const alpha = ALPHA / comparisons.length;
  const tie = `A tie when that happens on measurably less than ${100 * RARE_SHARE}% of the communities.`;
  return [
    forAnyTwo(
      'Solvers differ in the optimum they reach',
      `Holds when one solver is wrong or repaired more often than another, by a sign test over the communities with whole runs. ${tie} It covers only variants that both take; the paper saw it on the bilinear ones, at default tolerances.`,
      comparisons.flatMap((both) => optimaDiffer(both, alpha)),
    ),
    oneIsFaster(comparisons),
    forAnyTwo(
      'One solver crashes more',
      `Holds when one solver fails more often than another, by a sign test over the communities. ${tie}`,
      comparisons.flatMap((both) => signTest(both, both.pairs.flatMap(matchesOf), hasFailure, alpha)),
    ),
    forAnyTwo(
      'One solver gains more from the switches',
      `A solver's gain is its time with the most switches over its time with the fewest. Holds when two solvers' gains differ measurably; a tie when they agree within a factor of ${MARGIN}.`,
      comparisons.flatMap((both) => gainsMore(both, alpha)),
    ),
  ];
}
