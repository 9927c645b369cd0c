// The one comparison behind every ratio of a report: of solvers, switches, options and variants alike.
import { STEPS } from '../formulation/variants.js';
import { groupBy, sum } from '../support/arrays.js';
import { type Network, onNetwork, type OnNetwork, perNetwork } from './networks.js';
import { MARGIN, TEST_ALPHAS } from './rules.js';
import { type Estimate, isAbove, isBelow, isTie, meanRatio, quotient } from './statistics.js';
import { type Dependence, dependencesOf } from './subgroups.js';
import { hasFailure, hasLimit, isTimed, observed, type Contender, type Timing, wasRun } from './timings.js';

/** Ratios are of the first over the second. */
export type Pair = readonly [Contender, Contender];

export type Verdict = 'faster' | 'slower' | 'tie' | 'depends' | 'too little data';

export interface HeadToHead {
  time?: Estimate;
  /** The observations behind `time`. */
  ratios: OnNetwork[];
  verdict: Verdict;
  /** The verdict would flatter a side that reached a limit or failed on more networks: it holds where both finish. */
  qualified: boolean;
  dependences: Dependence[];
  /** Networks, from the first side's view. A side that does not finish loses; where neither does, they tie. */
  won: number;
  tied: number;
  lost: number;
  /** For each side, the networks on which some run of it reached a limit, and those on which one failed. */
  limits: number[];
  failures: number[];
}

/** A pair on one network. */
export interface Match {
  network: Network;
  sides: Timing[];
}

function asEstimate(side: Timing): Timing {
  return !side.estimated && isTimed(side) && side.alternative && isTimed(side.alternative)
    ? { ...side.alternative, alternative: side }
    : side;
}

/** The networks on which both ran, on the same machine. Beside an estimate, a whole run gives its own, if it has one. */
export function matchesOf([first, second]: Pair): Match[] {
  const matches: Match[] = [];
  first.timings.forEach((ours, network) => {
    const theirs = second.timings.get(network);
    if (theirs?.conditions !== ours.conditions || !wasRun(ours) || !wasRun(theirs)) return;
    matches.push({
      network,
      sides: ours.estimated === theirs.estimated ? [ours, theirs] : [asEstimate(ours), asEstimate(theirs)],
    });
  });
  return matches;
}

export function timeRatios(matches: readonly Match[]): OnNetwork[] {
  return matches.flatMap(({ network, sides: [a, b] }) => onNetwork(network, quotient(observed(a), observed(b))));
}

/** The ratio of something other than the whole time, where both sides finished. */
export function ratioOf(pairs: readonly Pair[], measure: (timing: Timing) => number | undefined): Estimate | undefined {
  const parts = pairs.map((pair) =>
    matchesOf(pair).flatMap(({ network, sides }) => {
      const [above, below] = sides.map(measure);
      const estimated = sides.some((side) => side.estimated);
      return above && below ? [{ network, log: Math.log(above / below), estimated }] : [];
    }),
  );
  return meanRatio(perNetwork(parts));
}

export function stepRatio(pairs: readonly Pair[], steps: readonly string[]): Estimate | undefined {
  return ratioOf(pairs, (timing) => sum(steps.map((step) => timing.steps[step] ?? 0)));
}

/**
 * Each count plus one, since a MIP that the solver's presolve finishes has no node. Simplex iterations are not
 * the work of a run that used an interior-point method, and give no ratio there.
 */
export function workRatio(pairs: readonly Pair[], count: 'simplexIterations' | 'nodes'): Estimate | undefined {
  return ratioOf(pairs, ({ [count]: value, ipmIterations }) =>
    value === undefined || (count === 'simplexIterations' && ipmIterations) ? undefined : value + 1,
  );
}

/** The step in which the two sides' seconds differ most, with every network weighted alike. */
export function decisiveStep(pairs: readonly Pair[]): string | undefined {
  const finished = pairs.flatMap(matchesOf).filter(({ sides }) => sides.every(isTimed));
  const gapIn = (step: string, [a, b]: Timing[]): number =>
    ((a.steps[step] ?? 0) - (b.steps[step] ?? 0)) / ((a.seconds ?? 0) + (b.seconds ?? 0));
  const gaps = STEPS.map((step) => Math.abs(sum(finished.map(({ sides }) => gapIn(step, sides)))));
  return gaps.some(Boolean) ? STEPS[gaps.indexOf(Math.max(...gaps))] : undefined;
}

function verdictOf(ratios: OnNetwork[], parts: OnNetwork[][], dependences: Dependence[]): Verdict {
  const strict = meanRatio(ratios, TEST_ALPHAS.direction);
  const pairs = parts.flatMap((own) => meanRatio(own) ?? []);
  const cases = dependences.flatMap((dependence) => dependence.cases.map(({ estimate }) => estimate));
  // What counts in one case and is a tie in another has no one direction.
  const everywhere = (isOnSide: typeof isBelow): boolean =>
    isOnSide(strict, 1) && cases.every((each) => isOnSide(each, 1) && !isTie(each));
  if ([meanRatio(ratios), ...pairs, ...cases].every(isTie)) return 'tie';
  if (everywhere(isBelow) && pairs.every(({ value, bound }) => value < 1 || bound === 'at most')) return 'faster';
  if (everywhere(isAbove) && pairs.every(({ value, bound }) => value > 1 || bound === 'at least')) return 'slower';
  return cases.some((each) => isBelow(each, 1) || isAbove(each, 1)) ? 'depends' : 'too little data';
}

function pooled(pairs: readonly Pair[]): HeadToHead {
  const matches = pairs.map(matchesOf);
  const parts = matches.map(timeRatios);
  const ratios = perNetwork(parts);
  const dependences = dependencesOf(
    ratios,
    pairs.map(([a, b], i) => ({ sides: [a.formulation, b.formulation], ratios: parts[i] })),
  );
  const time = meanRatio(ratios);
  const verdict = verdictOf(ratios, parts, dependences);

  const networks = groupBy(matches.flat(), ({ network }) => network);
  const logs = new Map(ratios.map(({ network, log }) => [network, log]));
  const leads = [...networks].map(([network, own]) => {
    const finishedMore = sum(own.map(({ sides: [a, b] }) => Number(isTimed(a)) - Number(isTimed(b))));
    const log = logs.get(network) ?? 0;
    return finishedMore || (Math.abs(log) > Math.log(MARGIN) ? -log : 0);
  });
  const networksWith = (test: (timing: Timing) => boolean): number[] =>
    [0, 1].map((side) => [...networks.values()].filter((own) => own.some(({ sides }) => test(sides[side]))).length);
  const [ours, theirs] = networksWith((timing) => hasLimit(timing) || hasFailure(timing));
  const flattered: Partial<Record<Verdict, boolean>> = {
    faster: ours > theirs,
    slower: ours < theirs,
    tie: ours !== theirs,
    depends: isBelow(time, 1) ? ours > theirs : isAbove(time, 1) && ours < theirs,
  };
  return {
    time,
    ratios,
    verdict,
    qualified: flattered[verdict] ?? false,
    dependences: verdict === 'too little data' ? [] : dependences,
    won: leads.filter((lead) => lead > 0).length,
    tied: leads.filter((lead) => lead === 0).length,
    lost: leads.filter((lead) => lead < 0).length,
    limits: networksWith(hasLimit),
    failures: networksWith(hasFailure),
  };
}

/** Faster, or faster on the whole by a margin that varies and is nowhere reversed. */
export function isAhead({ verdict, time, dependences }: HeadToHead): boolean {
  const isReversed = dependences.some(({ cases }) => cases.some(({ estimate }) => isAbove(estimate, 1)));
  return verdict === 'faster' || (verdict === 'depends' && isBelow(time, 1 / MARGIN) && !isReversed);
}

/** A report asks for the same single pair in several tables and files. */
const singles = new WeakMap<Contender, Map<Contender, HeadToHead>>();

/** Pools some pairs that differ in the same way. Each network is one observation, however many pairs ran on it. */
export function compare(pairs: readonly Pair[]): HeadToHead {
  if (pairs.length !== 1) return pooled(pairs);
  const [[first, second]] = pairs;
  const known = singles.get(first) ?? new Map<Contender, HeadToHead>();
  const result = known.get(second) ?? pooled(pairs);
  singles.set(first, known.set(second, result));
  return result;
}
