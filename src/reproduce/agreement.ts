// Whether one set of results agrees with another. `reproduce` and `report --against` both end here.
import { type Filters, selectRuns } from '../analysis/selection.js';
import { mean } from '../analysis/statistics.js';
import { type Entry, readResults, type Results } from '../experiment/results.js';
import type { CommunityInfo } from '../experiment/types.js';
import { distinct, groupBy, pick } from '../support/arrays.js';
import { InputError } from '../support/errors.js';
import { counted, grouped } from '../support/words.js';
import { causesOf, idlersOf, type Work, workOf } from './causes.js';
import { type Call, type Counterparts, counterpartsOf, distinctCalls, isTimed, matchOf, SIDES } from './match.js';
import { type Clock, type Ratio, ratiosOf, secondsOf } from './ratios.js';

export interface Agreement {
  /** `agrees` when every ratio does, and there is no fault. */
  status: 'agrees' | 'differs';
  work: Work;
  ratios: Ratio[];
  /** Wrong answers, and runs that have a published time but none here. */
  faults: string[];
  /** How the circumstances differ, whatever the status. */
  causes: string[];
  /** The CPU time of the solver's process, or its wall time. */
  clock: Clock;
  /** By solver, the geometric mean of its calls' measured times over their published ones. */
  slowdown: Record<string, number>;
  communities: Pick<CommunityInfo, 'name' | 'users' | 'edges'>[];
}

/** `isComplete` says that every published run should have been measured. Otherwise those that were not are left out. */
export function agreementOf(measured: Results, published: readonly Entry[], isComplete = false): Agreement {
  const pairs = counterpartsOf({ published, measured: measured.entries });
  const matches = pairs.flatMap((pair) => matchOf(pair) ?? []);
  const calls = distinctCalls(matches);
  const clock = clockFor(calls);
  const ratios = ratiosOf(matches, clock);
  const faults = faultsOf(measured.entries, pairs, isComplete);
  if (ratios.length === 0 && faults.length === 0)
    throw new InputError(
      `these results share ${counted(matches.length, 'timed run')}, which gives no ratio. Both need the same two solvers, variants or settings on one community, either whole or sampled in both`,
    );
  const unsupported = pairs.flatMap(({ published, measured }) =>
    isTimed(published) && measured?.outcome.kind === 'unsupported' ? `Not run: ${measured.outcome.cause}` : [],
  );
  const slowdownOf = (own: Call[]): number =>
    Math.exp(
      mean(own.map((call) => Math.log(secondsOf(call, 'measured', clock) / secondsOf(call, 'published', clock)))),
    );
  const bySolver = [...groupBy(calls, ({ solver }) => solver)].sort(([a], [b]) => (a < b ? -1 : 1));
  const communities = new Map(matches.map(({ published: { community } }) => [community.hash, community]));
  return {
    status: faults.length === 0 && ratios.every(({ agrees }) => agrees) ? 'agrees' : 'differs',
    work: workOf(calls),
    ratios,
    faults,
    causes: [...distinct(unsupported), ...causesOf(matches, measured.read.measurements)],
    clock,
    slowdown: Object.fromEntries(bySolver.map(([solver, own]) => [solver, slowdownOf(own)])),
    communities: [...communities.values()].map((community) => pick(community, ['name', 'users', 'edges'])),
  };
}

/** CPU time is steadier on a busy machine, but not every result has it, and it cannot see a solver that idles. */
function clockFor(calls: readonly Call[]): Clock {
  const suits = SIDES.every(
    (side) => calls.every((call) => call[side].processCpuSeconds !== undefined) && idlersOf(calls, side).length === 0,
  );
  return suits ? 'cpu' : 'process';
}

function faultsOf(measured: readonly Entry[], pairs: readonly Counterparts[], isComplete: boolean): string[] {
  const isWrong = ({ status }: Entry): boolean => status === 'wrong';
  const made = pairs.filter((pair): pair is Required<Counterparts> =>
    Boolean(pair.measured && !['pending', 'unsupported'].includes(pair.measured.outcome.kind)),
  );
  const stopped = made.filter((pair) => isTimed(pair.published) && !isTimed(pair.measured));
  const unmatched = isComplete ? pairs.filter((pair) => !matchOf(pair) && !stopped.some((own) => own === pair)) : [];
  const faults: [string, Entry[]][] = [
    ['A wrong answer', measured.filter(isWrong)],
    ['A wrong published answer', made.map(({ published }) => published).filter(isWrong)],
    ['A failure or a limit', stopped.map((pair) => pair.measured).filter((run) => !isWrong(run))],
    ['Not made as published', unmatched.map(({ published }) => published)],
  ];
  return faults.flatMap(([label, runs]) =>
    [...groupBy(runs, ({ solver }) => solver)].map(([solver, [first, ...more]]) => {
      const { variant, tuning = 'stock', community, outcome } = first;
      const others = more.length > 0 ? ` and ${grouped(more.length)} more on ${solver}` : '';
      const cause = 'cause' in outcome ? `: ${outcome.cause}` : '';
      return `${label}: variant ${variant} on ${solver} (${tuning}, ${community.name})${others}${cause}.`;
    }),
  );
}

export interface AgainstOptions extends Filters {
  onWarning?: (message: string) => void;
}

/** Compares batches or archives with those in `against`, on the runs and calls that both have. Writes nothing. */
export function reportAgainst(
  folders: string | readonly string[],
  against: string,
  options: AgainstOptions = {},
): Agreement {
  const [measured, published] = [folders, against].map((each) => readResults(each, options.onWarning));
  return agreementOf({ ...measured, entries: selectRuns(measured.entries, options) }, published.entries);
}
