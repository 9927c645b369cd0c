import { distinct, groupBy, sum } from '../support/arrays.js';
import { alike, type Cell, bySeries, tried } from './cells.js';
import { byNetworks, type Dependence, dependencesOf, type Ratio } from './dependence.js';
import { switchesOf, type Trait } from './forms.js';
import { kindsOf, type OnNetwork } from './networks.js';
import { type Pair, pairName, pairsOf, signature } from './pairs.js';
import { ALPHA, EFFECT_ALPHAS } from './rules.js';
import { anyEstimated, type Estimate, isAbove, isBelow, isTie, type Labelled, meanRatio } from './statistics.js';
import { ratiosOf, type Trend, trendOf } from './trend.js';

export type Finding = 'faster' | 'slower' | 'tie' | 'depends' | 'too little data';

/** With the switch over without. */
export interface Ratios {
  time?: Estimate;
  /** The time of the steps that the switch touches. */
  step?: Estimate;
  simplexIterations?: Estimate;
  nodes?: Estimate;
}

/** The true ratio is at least this one when the run with the switch was cut short, and at most when the other was. */
export interface Bound extends Ratio {
  side: 'at least' | 'at most';
}

export interface Effect extends Ratios {
  series: string;
  switch: Trait;
  finding: Finding;
  dependences: Dependence[];
  pairs: (Ratios & { name: string })[];
  /** The observations behind `time`. */
  networks: OnNetwork[];
  trend: Trend;
  kinds: Labelled[];
  /** They are in no interval. */
  bounds: Bound[];
  /** Meetings of a pair that give neither a ratio nor a bound. */
  dropped: number;
}

interface Meeting {
  pair: Pair;
  on: Cell;
  off: Cell;
}

export function effectsOf(cells: readonly Cell[]): Effect[] {
  return bySeries(tried(cells)).flatMap(([series, own]) => {
    const forms = distinct(own.map(({ form }) => form));
    const networks = [...groupBy(own, ({ network }) => network).values()].map((some) =>
      groupBy(some, ({ form }) => signature(form)),
    );
    return switchesOf(forms).flatMap((info) => {
      const meetings = pairsOf(info, forms).flatMap((pair) => {
        const signatures = [pair.on, pair.off].map(signature);
        return networks.flatMap((bySignature): Meeting[] => {
          const sides = signatures.map((each) => bySignature.get(each) ?? []);
          const [on, off] = alike(sides.flatMap((side) => side.find(({ mean }) => mean) ?? side.at(0) ?? []));
          return off ? [{ pair, on, off }] : [];
        });
      });
      return meetings.length > 0 ? [{ series, ...effectOf(info, meetings) }] : [];
    });
  });
}

function ratiosBy(meetings: readonly Meeting[], measure: (cell: Cell) => number | undefined): Ratio[] {
  return meetings.flatMap(({ pair, on, off }) => {
    const [above, below] = [measure(on), measure(off)];
    const estimated = anyEstimated([on, off]);
    return above && below ? [{ pair, network: on.network, log: Math.log(above / below), estimated }] : [];
  });
}

/** Pairs whose steps are the very same calls on both sides are one observation of those steps. */
function withoutShared(meetings: readonly Meeting[], steps: readonly string[]): Meeting[] {
  const callsOf = (meeting: Meeting): unknown => {
    const calls = [meeting.on, meeting.off].map((cell) => cell.calls.filter(({ step }) => steps.includes(step)));
    return calls.every((own) => own.length > 0)
      ? calls.map((own) => own.map(({ key }) => key).sort()).join(' ')
      : meeting;
  };
  return [...groupBy(meetings, callsOf).values()].map(([first]) => first);
}

function measure(meetings: readonly Meeting[], { steps }: Trait): Ratios {
  const over = (some: readonly Meeting[], of: (cell: Cell) => number | undefined): Estimate | undefined =>
    meanRatio(byNetworks(ratiosBy(some, of)));
  // A count may be 0, as the nodes of a MIP that presolve finished.
  const shifted = (count?: number): number | undefined => (count === undefined ? undefined : count + 1);
  return {
    time: over(meetings, ({ mean }) => mean),
    step: over(withoutShared(meetings, steps), (cell) => sum(steps.map((step) => cell.steps[step] ?? 0))),
    simplexIterations: over(meetings, (cell) => shifted(cell.simplexIterations)),
    nodes: over(meetings, (cell) => shifted(cell.nodes)),
  };
}

function effectOf(info: Trait, meetings: readonly Meeting[]): Omit<Effect, 'series'> {
  const whole = meetings.filter(({ on, off }) => on.mean && off.mean);
  const ratios = ratiosBy(whole, ({ mean }) => mean);
  const bounds = meetings.flatMap((meeting): Bound[] => {
    if (!meeting.on.mean === !meeting.off.mean) return [];
    const side = meeting.on.mean ? 'at most' : 'at least';
    return ratiosBy([meeting], ({ mean, atLeast }) => mean ?? atLeast).map((ratio) => ({ ...ratio, side }));
  });
  const networks = byNetworks(ratios);
  const { finding, dependences } = judge(ratios);
  // Leaving out the runs that were cut short favours the side that had them, so a finding must also stand with them.
  const stands = bounds.length === 0 || finding === 'depends' || judge([...ratios, ...bounds]).finding === finding;
  return {
    ...{ switch: info, finding: stands ? finding : 'too little data', dependences, networks, bounds },
    ...measure(whole, info),
    pairs: [...groupBy(whole, ({ pair }) => pair)].map(([pair, own]) => ({
      name: pairName(pair),
      ...measure(own, info),
    })),
    trend: trendOf(networks),
    kinds: ratiosOf(kindsOf(networks)),
    dropped: meetings.length - whole.length - bounds.length,
  };
}

function judge(ratios: readonly Ratio[]): Pick<Effect, 'finding' | 'dependences'> {
  const networks = byNetworks(ratios);
  const [overall, strict] = [ALPHA, EFFECT_ALPHAS.direction].map((alpha) => meanRatio(networks, alpha));
  const pairs = [...groupBy(ratios, ({ pair }) => pair).values()].flatMap((own) => meanRatio(own) ?? []);
  const dependences = dependencesOf(ratios);
  const cases = dependences.flatMap((dependence) => dependence.cases.map(({ estimate }) => estimate));
  // A switch that counts in one case and is a tie in another has no one direction worth telling.
  const everywhere = (isOnSide: typeof isBelow): boolean =>
    isOnSide(strict, 1) && cases.every((each) => isOnSide(each, 1) && !isTie(each));
  const tests: [Finding, boolean][] = [
    ['tie', [overall, ...pairs, ...cases].every(isTie)],
    ['faster', everywhere(isBelow) && pairs.every(({ value }) => value < 1)],
    ['slower', everywhere(isAbove) && pairs.every(({ value }) => value > 1)],
    ['depends', cases.some((each) => isBelow(each, 1) || isAbove(each, 1))],
  ];
  const finding = tests.find(([, passed]) => passed)?.[0] ?? 'too little data';
  return { finding, dependences: finding === 'too little data' ? [] : dependences };
}
