// Whether one set of results agrees with another. `reproduce` and `report --against` both end here.
import { type Filters, selectRuns } from '../analysis/selection.js';
import { mean } from '../analysis/statistics.js';
import { type Entry, readResults, type Results } from '../experiment/results.js';
import type { CommunityInfo } from '../experiment/types.js';
import type { RaceClock } from '../race/ratio.js';
import { distinct, groupBy, pick } from '../support/arrays.js';
import { InputError } from '../support/errors.js';
import { counted, grouped } from '../support/words.js';
import { causesOf, idlersOf, type Work, workOf } from './causes.js';
import { type Call, type Counterparts, counterpartsOf, distinctCalls, isTimed, matchOf, SIDES } from './match.js';
import { type Ratio, ratiosOf, secondsOf } from './ratios.js';

export interface Agreement {
  /** `agrees` when every ratio does, and there is no fault. */
  status: 'agrees' | 'differs';
  work: Work;
  ratios: Ratio[];
  /** Answers that are wrong on one side only, and runs that have a published time but none here. */
  faults: string[];
  /** How the circumstances differ, whatever the status. */
  causes: string[];
  /** The CPU time of the solver's process, or its wall time. */
  clock: RaceClock;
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
  const slowdownOf = (own: readonly Call[]): number =>
    Math.exp(
      mean(own.map((call) => Math.log(secondsOf(call, 'measured', clock) / secondsOf(call, 'published', clock)))),
    );
  const excused = isComplete ? [] : pairs.filter((pair) => hadNoRoom(pair, slowdownOf(calls)));
  const faults = describeFaults(
    pairs.filter((pair) => !excused.includes(pair)),
    isComplete,
  );
  if (ratios.length === 0 && faults.length === 0)
    throw new InputError(
      `these results share ${counted(matches.length, 'timed run')}, which gives no ratio. Both need the same two solvers, variants or settings on one community, either whole or sampled in both`,
    );
  const unsupported = pairs.flatMap(({ published, measured }) =>
    isTimed(published) && measured?.outcome.kind === 'unsupported' ? `Not run: ${measured.outcome.cause}` : [],
  );
  const leftOut = excused.length > 0 ? `Left out: ${counted(excused.length, 'run')} with too short a time limit.` : [];
  const bySolver = [...groupBy(calls, ({ solver }) => solver)].sort(([a], [b]) => (a < b ? -1 : 1));
  const communities = new Map(matches.map(({ published: { community } }) => [community.hash, community]));
  return {
    status: faults.length === 0 && ratios.every(({ agrees }) => agrees) ? 'agrees' : 'differs',
    work: workOf(calls),
    ratios,
    faults,
    causes: distinct(unsupported).concat(leftOut, causesOf(matches, measured.read.measurements)),
    clock,
    slowdown: Object.fromEntries(bySolver.map(([solver, own]) => [solver, slowdownOf(own)])),
    communities: [...communities.values()].map((community) => pick(community, ['name', 'users', 'edges'])),
  };
}

/** CPU time is steadier on a busy machine, but not every result has it, and it cannot see a solver that idles. */
function clockFor(calls: readonly Call[]): RaceClock {
  const suits = SIDES.every(
    (side) => calls.every((call) => call[side].processCpuSeconds !== undefined) && idlersOf(calls, side).length === 0,
  );
  return suits ? 'cpu' : 'process';
}

/** A run that was stopped before twice its published time, at this machine's speed, shows no difference. */
function hadNoRoom({ published, measured }: Counterparts, slowdown: number): boolean {
  if (!isTimed(published) || measured?.outcome.kind !== 'censored') return false;
  const reached = measured.outcome.atLeast?.seconds ?? measured.timeLimit ?? Infinity;
  return reached < 2 * slowdown * (published.result?.measures?.seconds ?? 0);
}

/** What is amiss with a pair, and the run that shows it. */
function faultOf({ published, measured }: Counterparts, isComplete: boolean): [string, Entry] | undefined {
  if (measured && !['pending', 'unsupported'].includes(measured.outcome.kind)) {
    if (measured.status === 'wrong') return published.status === 'wrong' ? undefined : ['A wrong answer', measured];
    if (published.status === 'wrong' && isTimed(measured)) return ['Right here, but published as wrong', published];
    if (isTimed(published) && !isTimed(measured)) return ['A failure or a limit', measured];
  }
  return isComplete && !matchOf({ published, measured }) ? ['Not made as published', published] : undefined;
}

function describeFaults(pairs: readonly Counterparts[], isComplete: boolean): string[] {
  const faults = pairs.map((pair) => faultOf(pair, isComplete)).filter((fault) => fault !== undefined);
  return [...groupBy(faults, ([label, { solver }]) => label + solver).values()].map(([[label, run], ...more]) => {
    const { solver, variant, tuning = 'stock', community, outcome } = run;
    const others = more.length > 0 ? ` and ${grouped(more.length)} more on ${solver}` : '';
    const cause = 'cause' in outcome ? `: ${outcome.cause.replace(/\.$/, '')}` : '';
    return `${label}: variant ${variant} on ${solver} (${tuning}, ${community.name})${others}${cause}.`;
  });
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
