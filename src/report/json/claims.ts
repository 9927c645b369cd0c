// The claims of findings.json. Programs find those of `claims` by their text or place, so both are fixed here.
import { combine } from '../../analysis/claims/index.js';
import { firstOf, type JudgedClaim, type Judgement } from '../../analysis/claims/judgement.js';
import { seriesOf } from '../../analysis/claims/solvers.js';
import { matchesOf } from '../../analysis/compare.js';
import type { Comparison } from '../../analysis/factors.js';
import type { Findings } from '../../analysis/findings.js';
import { fitPowerLaw, shareOf } from '../../analysis/inference.js';
import { byText, halvesOf, kindsOf, networksOf } from '../../analysis/networks.js';
import { ALPHA, MARGIN } from '../../analysis/rules.js';
import { areApart, isAbove, isBelow, type Labelled, mean } from '../../analysis/statistics.js';
import { type Timing, withAlternative } from '../../analysis/timings.js';
import { sum } from '../../support/arrays.js';
import { isPaperContender } from './cells.js';
import { type Change, eachCause, trendOf } from './effects.js';
import { columnRatio, type Field } from './rankings.js';

/** Time that grows as a smaller power of the edges does not grow. */
const FLAT_EXPONENT = 0.1;
const TENFOLD = 'factor for tenfold edges';

/** Whether what is claimed changes with the size of the network. */
interface BySize {
  change: Change;
  evidence: Labelled[];
}

function ratiosBySize({ observations = [], evidence }: Judgement): BySize {
  const trends = observations.map(trendOf);
  return {
    change:
      (['changes', 'not shown'] as const).find((name) => trends.some(({ change }) => change === name)) ?? 'steady',
    evidence: trends.map(({ tenfold }, i) => ({
      label: trends.length > 1 ? `${evidence[i].label}, ${TENFOLD}` : TENFOLD,
      estimate: tenfold,
    })),
  };
}

function exponentBySize({ observations = [] }: Judgement): BySize {
  const evidence = halvesOf(observations.flat()).map(([label, half]) => ({
    label: `exponent ${label}`,
    estimate: fitPowerLaw(observations.map((own) => own.filter((each) => half.includes(each))))?.exponent,
  }));
  return { change: areApart(evidence.at(0)?.estimate, evidence.at(1)?.estimate) ? 'changes' : 'not shown', evidence };
}

/** Where the smaller and the larger half have different leaders: in each, the other's leader over its own. */
function winnerBySize({ networks, columns }: Field = { networks: [], columns: [] }): BySize {
  const places = networks.map((network, i) => ({ network, i }));
  const halves = halvesOf(places).map(([label, own]) => {
    const cells = columns.map((column) => own.map(({ i }) => column[i]));
    const logs = cells.map((column) => mean(column.flatMap((cell) => cell.mean ?? []).map(Math.log)));
    return { label, cells, leader: logs.indexOf(Math.min(...logs)) };
  });
  if (halves.at(0)?.leader === halves.at(1)?.leader) return { change: 'not shown', evidence: [] };
  const strict = ALPHA / ((columns.length - 1) * (1 + kindsOf(places).length + halves.length));
  const evidence = halves.map(({ label, cells, leader }, i) => {
    const [above, below] = [cells[halves[1 - i].leader], cells[leader]];
    return {
      label: `${above[0].variant} / ${below[0].variant}, ${label}`,
      estimate: columnRatio(above, below, strict),
    };
  });
  const changes = evidence.every(({ estimate }) => estimate && isAbove(estimate, 1) && estimate.value > MARGIN);
  return { change: changes ? 'changes' : 'not shown', evidence };
}

/** The weaker claim that the same exponents support. */
function timeGrows(proportional: JudgedClaim): JudgedClaim {
  const solvers = proportional.solvers.map((own) => {
    const [{ estimate }] = own.evidence;
    const isFlat = isAbove(estimate, -FLAT_EXPONENT) && isBelow(estimate, FLAT_EXPONENT);
    return {
      ...own,
      verdict: firstOf(['tie', isFlat], ['holds', isAbove(estimate, 0)], ['does not hold', isBelow(estimate, 0)]),
    };
  });
  return {
    claim: "Time grows with the graph's size",
    rule: `Within a kind, time is a power of the edges. Holds when the exponent's interval lies above 0, and fails when below; within ±${FLAT_EXPONENT} it is a tie.`,
    ...combine(solvers),
    solvers,
  };
}

/** The file labels a switch's overall ratio `ratio`, and a pair `a : b`. */
function withFileLabels(claim: JudgedClaim): JudgedClaim {
  const relabel = ({ label, estimate }: Labelled, i: number): Labelled => ({
    label: i === 0 ? 'ratio' : label.replace(' / ', ' : '),
    estimate,
  });
  return { ...claim, solvers: claim.solvers.map((own) => ({ ...own, evidence: own.evidence.map(relabel) })) };
}

/** Two solvers, on the networks on which both answered the MIPs of one of the paper's variants. */
function duelOf(both: Comparison, optima: JudgedClaim): object[] {
  const answered = (side: Timing): boolean =>
    withAlternative(side).some(({ runs }) =>
      runs.some(({ status, result }) => status === 'wrong' || result?.measures?.mipCalls),
    );
  const matches = both.pairs
    .filter(([own]) => isPaperContender(own))
    .flatMap(matchesOf)
    .filter(({ sides }) => sides.every(answered));
  if (both.factor !== 'solver' || matches.length === 0) return [];
  const { faults = [], evidence, verdict } = optima.solvers.find(({ series }) => series === seriesOf(both)) ?? {};
  const series = [both.this, both.other];
  const sides = [0, 1].sort((a, b) => byText(series[a], series[b]));
  return [
    {
      series: sides.map((side) => series[side]),
      networks: networksOf(matches),
      worse: sides.map((side) => faults.filter(({ counts }) => counts[side] > counts[1 - side]).length),
      troubled: evidence?.[0].estimate,
      halves: halvesOf(faults).map(([label, own]) => ({
        label,
        estimate: shareOf(own.filter(({ counts }) => sum(counts) > 0).length, own.length),
      })),
      outcome: verdict === 'holds' ? 'differ' : verdict === 'tie' ? 'tie' : 'open',
    },
  ];
}

export function claimData({ solvers, ...claim }: JudgedClaim, bySize?: (own: Judgement) => BySize): object {
  return {
    ...claim,
    on: eachCause(claim.on),
    estimated: solvers.some(({ evidence }) => evidence.some(({ estimate }) => estimate?.estimated)),
    solvers: solvers.map((own) => ({
      ...own,
      on: own.on && eachCause(own.on),
      observations: undefined,
      faults: undefined,
      bySize: bySize?.(own),
    })),
    duels: [],
  };
}

/** `fields` has each series' table of the paper's variants. */
export function claimsData(
  { claims, comparisons }: Findings['paper'],
  fields: ReadonlyMap<string, Field>,
): { claims: object[]; furtherClaims: object[] } {
  const [kinds, equalEdges, proportional, presolve, mccormick, bound, start, productStart, winner, optima, ...others] =
    claims;
  return {
    claims: [
      claimData({ ...kinds, claim: 'The kind of network dominates: balanced < overdemand < oversupply' }, ratiosBySize),
      claimData(timeGrows(proportional), exponentBySize),
      ...[presolve, mccormick, bound, start, productStart].map((own) => claimData(withFileLabels(own), ratiosBySize)),
      claimData(winner, ({ series }) => winnerBySize(fields.get(series))),
      { ...claimData({ ...optima, solvers: [] }), duels: comparisons.flatMap((both) => duelOf(both, optima)) },
    ],
    furtherClaims: [equalEdges, proportional, ...others].map((own) => claimData(own)),
  };
}
