import { groupBy } from '../support/arrays.js';
import { bySeries, type Cell, withTwins } from './cells.js';
import { binomialTail, shareOf } from './inference.js';
import { halvesOf, type Network, networksOf } from './networks.js';
import { ALPHA, RARE_SHARE } from './rules.js';
import { isSampled } from './runs.js';
import { type Estimate, isBelow, type Labelled } from './statistics.js';

/** Two solvers, on the networks on which both gave answers to the same runs' MIPs. */
export interface Duel {
  series: [string, string];
  networks: Network[];
  /** For each, the networks on which more of its runs were wrong or needed a repair. */
  worse: [number, number];
  /**
   * The share of networks on which either went wrong at all: of all, and of the smaller and the larger half. A sample
   * can show a fault but not that there is none, so it counts only with one.
   */
  troubled?: Estimate;
  halves: Labelled[];
  outcome: 'differ' | 'tie' | 'open';
}

interface Answer {
  /** A MIP's optimum was a wrong one. */
  faulty: boolean;
  /** Every MIP of the run was solved. */
  complete: boolean;
}

/** By network and run. */
type Answers = Map<Network, Map<string, Answer>>;

function answersOf(cells: readonly Cell[]): Answers {
  const byNetwork = [...groupBy(withTwins(cells), ({ network }) => network)].map(([network, own]) => {
    const runs = own.flatMap((cell) => cell.runs);
    const answers = runs.flatMap((run): [string, Answer][] => {
      const { mipCalls = 0, repairs = 0 } = run.result?.measures ?? {};
      const key = JSON.stringify([run.problem, run.form.name, run.repeat, isSampled(run), Boolean(run.shuffle)]);
      const isWrong = run.status === 'wrong';
      const answer = { faulty: isWrong || repairs > 0, complete: !isSampled(run) || run.sampleSize === 'all' };
      return isWrong || mipCalls > 0 ? [[key, answer]] : [];
    });
    return [network, new Map(answers)] as const;
  });
  return new Map(byNetwork);
}

/** A sign test over the networks, so that one bad call counts once, however many runs share or repeat it. */
export function duelsOf(cells: readonly Cell[]): Duel[] {
  const solvers = bySeries(cells).map(([series, own]) => ({
    series,
    solver: own[0].runs.at(0)?.solver,
    answers: answersOf(own),
  }));
  const duels = solvers.flatMap((first, i) =>
    solvers.slice(i + 1).flatMap((second) => {
      const faults = [...first.answers].flatMap(([network, own]) => {
        const other = second.answers.get(network);
        const common = [...own.keys()].filter((key) => other?.has(key));
        const counts = [own, other].map((side) => common.filter((key) => side?.get(key)?.faulty).length);
        const complete = common.some((key) => own.get(key)?.complete && other?.get(key)?.complete);
        return common.length > 0 ? [{ network, counts, complete }] : [];
      });
      return first.solver !== second.solver && faults.length > 0 ? [{ first, second, faults }] : [];
    }),
  );
  return duels.map(({ first, second, faults }) => {
    const [a, b] = [0, 1].map((side) => faults.filter(({ counts }) => counts[side] > counts[1 - side]).length);
    const known = faults.filter(({ counts, complete }) => complete || counts.some(Boolean));
    const troubledIn = (some: typeof faults): Estimate =>
      shareOf(some.filter(({ counts }) => counts.some(Boolean)).length, some.length);
    const troubled = known.length > 0 ? troubledIn(known) : undefined;
    const differ = 2 * binomialTail(Math.min(a, b), a + b, 0.5) <= ALPHA / duels.length;
    return {
      ...{ series: [first.series, second.series], networks: networksOf(faults), worse: [a, b], troubled },
      halves: halvesOf(known).map(([label, own]) => ({ label, estimate: troubledIn(own) })),
      outcome: differ ? 'differ' : isBelow(troubled, RARE_SHARE) ? 'tie' : 'open',
    };
  });
}
