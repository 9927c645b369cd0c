// The paper's claims on how one solver's time changes with the network.
import { KINDS } from '../../community/generate.js';
import { groupBy, sum } from '../../support/arrays.js';
import { counted } from '../../support/words.js';
import { fitPowerLaw } from '../inference.js';
import { networksOf, onNetwork, type OnNetwork, perNetwork } from '../networks.js';
import { ALPHA, PROPORTIONAL } from '../rules.js';
import { type Estimate, isAbove, isBelow, isTie, meanRatio, quotient } from '../statistics.js';
import { isTimed, observed, type Contender, wasRun } from '../timings.js';
import { type ClaimVerdict, firstOf, type Judgement } from './judgement.js';

/** Each network's time, averaged over the variants that finished it. Networks are compared only on one machine. */
function timesByMachine(contenders: readonly Contender[]): OnNetwork[][] {
  const machines = new Set(
    contenders.flatMap(({ timings }) => [...timings.values()].map(({ conditions }) => conditions)),
  );
  return [...machines].map((machine) =>
    perNetwork(
      contenders.map(({ timings }) =>
        [...timings]
          .filter(([, timing]) => isTimed(timing) && timing.conditions === machine)
          .flatMap(([network, timing]) => onNetwork(network, observed(timing))),
      ),
    ),
  );
}

function leftOut(contenders: readonly Contender[]): string | undefined {
  const count = sum(
    contenders.map(({ timings }) => [...timings.values()].filter((own) => wasRun(own) && !isTimed(own)).length),
  );
  return count > 0 ? `leaves out ${counted(count, 'run')} with a limit or a failure` : undefined;
}

/** Each kind against the one before it. `strict` allows for there being two of these ratios. */
function orderOfKinds(
  ratioOf: (kind: number, alpha: number) => Estimate | undefined,
): Pick<Judgement, 'verdict' | 'evidence'> {
  const evidence = [1, 2].map((k) => ({ label: `${KINDS[k]} / ${KINDS[k - 1]}`, estimate: ratioOf(k, ALPHA) }));
  const verdict: ClaimVerdict = firstOf(
    ['does not hold', [1, 2].some((k) => isBelow(ratioOf(k, ALPHA / 2), 1) && !isTie(ratioOf(k, ALPHA)))],
    ['tie', evidence.some(({ estimate }) => isTie(estimate))],
    ['holds', evidence.every(({ estimate }) => isAbove(estimate, 1))],
  );
  return { verdict, evidence };
}

export function kindsAreOrdered(contenders: readonly Contender[]): Omit<Judgement, 'series'> | undefined {
  const triples = timesByMachine(contenders)
    .flatMap((times) => [...groupBy(times, ({ network }) => network.size).values()])
    .map((own) => KINDS.flatMap((kind) => own.find(({ network }) => network.kind === kind) ?? []))
    .filter((triple) => triple.length === KINDS.length);
  if (triples.length === 0) return undefined;
  // A size counts as its middle network.
  const observations = [1, 2].map((k) =>
    triples.flatMap((own) => onNetwork(own[1].network, quotient(own[k], own[k - 1]))),
  );
  const order = orderOfKinds((k, alpha) => meanRatio(observations[k - 1], alpha));
  return { ...order, note: leftOut(contenders), networks: networksOf(triples.flat()) };
}

function exponentiated(estimate?: Estimate): Estimate | undefined {
  const exp = (log?: number): number | undefined => (log === undefined ? undefined : Math.exp(log));
  return estimate && { ...estimate, value: Math.exp(estimate.value), low: exp(estimate.low), high: exp(estimate.high) };
}

export function kindsAreOrderedAtEqualEdges(contenders: readonly Contender[]): Omit<Judgement, 'series'> | undefined {
  const [times = []] = timesByMachine(contenders).sort((a, b) => b.length - a.length);
  const kinds = KINDS.map((kind) => times.filter(({ network }) => network.kind === kind));
  const ratioOf = (above: number, below: number, alpha: number): Estimate | undefined =>
    exponentiated(fitPowerLaw(kinds, alpha)?.offset(above, below));
  const ends = ratioOf(2, 0, ALPHA);
  if (!ends) return undefined;
  const { verdict, evidence } = orderOfKinds((k, alpha) => ratioOf(k, k - 1, alpha));
  const all = [{ label: `${KINDS[2]} / ${KINDS[0]}`, estimate: ends }, ...evidence];
  return {
    verdict,
    evidence: all,
    note: leftOut(contenders),
    networks: networksOf(kinds.filter((own) => own.length > 1).flat()),
  };
}

export function timeIsProportional(contenders: readonly Contender[]): Omit<Judgement, 'series'> | undefined {
  const groups = timesByMachine(contenders)
    .flatMap((times) => [...groupBy(times, ({ network }) => network.kind).values()])
    .filter((own) => own.length > 1);
  const estimate = fitPowerLaw(groups)?.exponent;
  if (!estimate) return undefined;
  const [least, most] = PROPORTIONAL;
  const verdict = firstOf(
    ['holds', isAbove(estimate, least) && isBelow(estimate, most)],
    ['does not hold', isBelow(estimate, least) || isAbove(estimate, most)],
  );
  return {
    verdict,
    evidence: [{ label: 'exponent', estimate }],
    note: leftOut(contenders),
    networks: networksOf(groups.flat()),
  };
}
