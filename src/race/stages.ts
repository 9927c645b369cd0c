// The three stages that choose one kind's options: the heats, the checks of a finalist, and its confirmation.
import { LEAST_NETWORKS, MARGIN } from '../analysis/rules.js';
import { meanRatio } from '../analysis/statistics.js';
import type { LoadedCommunity } from '../experiment/communities.js';
import type { Setup } from '../run/settings.js';
import type { SolverOptions } from '../solvers/types.js';
import { smallest, sum } from '../support/arrays.js';
import { counted, grouped } from '../support/words.js';
import { climb, type Course } from './courses.js';
import { clockOf, describeRatio, logsOf, type Ratio, ratioOf, secondsOf } from './ratio.js';
import { type Lap, now, round } from './round.js';
import { passes, type Venue } from './venue.js';

/** A candidate, or stock, which has no options. */
export interface Runner {
  options: SolverOptions;
  description?: string;
  fate?: 'winner' | 'unconfirmed' | 'rejected' | 'beaten';
  reason?: string;
  /** Its rounds in the heats, the edges of the largest, and its time over the quickest of each. */
  rounds: number;
  edges: number;
  behind: number;
}

export interface Stage {
  venue: Venue;
  setupOf: (options: SolverOptions, course: Course) => Setup;
  deadline: number;
  tell: (message: string) => void;
}

const HEATS = { rounds: 24, perCut: 6, factor: 3, hopeless: 2 };
const MOST_CHECKS = 40;
const CONFIRMATIONS = 16;

/** Successive halving, from small communities to large ones. Returns those without a fault, the best first. */
export async function heats(
  stage: Stage,
  runners: Runner[],
  courses: Course[],
  sorted: LoadedCommunity[],
): Promise<Runner[]> {
  const { venue, setupOf, deadline } = stage;
  let [alive, beaten, turn, weights] = [runners, [] as Runner[], 0, 0];
  const plan = { rounds: HEATS.rounds, deadline, random: venue.random, runners: () => alive.length };
  for (const community of climb(sorted, plan)) {
    const course = courses[turn++ % courses.length];
    // The leader goes first, and so caps the others.
    const rules = { deadline, factor: HEATS.factor, only: course.only, inOrder: true, before: setupOf({}, course) };
    const laps = await round(
      venue,
      community,
      alive.map(({ options }) => setupOf(options, course)),
      rules,
    );
    if (!laps) break;
    // What nobody solves is held against nobody.
    if (laps.every(({ fault, calls }) => fault?.kind === 'failed' || calls.length === 0)) continue;
    const times = laps.map((lap) => (lap.fault || lap.capped ? Infinity : secondsOf(lap, clockOf(laps))));
    // Large communities count for more, since that is where the time goes.
    const { name, edges } = community.info;
    const weight = Math.sqrt(edges + 1);
    weights += weight;
    for (const [i, runner] of alive.entries()) {
      const behind = times[i] < Infinity ? Math.min(HEATS.factor, times[i] / smallest(times)) : HEATS.factor;
      runner.behind *= (behind / runner.behind) ** (weight / weights);
      [runner.rounds, runner.edges] = [runner.rounds + 1, Math.max(runner.edges, edges)];
      if (laps[i].fault) [runner.fate, runner.reason] = ['rejected', laps[i].fault.message];
    }
    const ranked = alive.filter(({ fate }) => !fate).sort((a, b) => a.behind - b.behind);
    const places = turn % HEATS.perCut === 0 ? Math.max(2, Math.ceil(ranked.length / 2)) : Infinity;
    alive = ranked.filter(
      ({ behind, rounds }, i) => i < places && (rounds < 3 || behind < HEATS.hopeless * ranked[0].behind),
    );
    beaten = [...ranked.slice(alive.length), ...beaten];
    stage.tell(`round ${turn} on ${name} (${grouped(edges)} edges) leaves ${counted(alive.length, 'runner')}`);
    if (alive.length < 2) break;
  }
  return [...alive, ...beaten];
}

/** A finalist's time over stock's, and any objection to it. */
export interface Trial extends Ratio {
  rounds: number;
  communities: number;
  edges: number;
  objection?: string;
}

/** What a finalist may not have more often than stock. */
const LOSSES: Record<string, (lap: Lap) => number> = {
  'it loses duals or a basis': ({ calls }) => calls.filter(({ lacking }) => lacking).length,
  'it loses a start': ({ calls }) => calls.filter(({ start }) => start === 'unused').length,
  'it needs more second tries or repairs': ({ repairs = 0 }) => repairs,
};

async function duel(
  { venue, setupOf, deadline }: Stage,
  options: SolverOptions,
  courses: Course[],
  communities: Iterable<LoadedCommunity>,
  isOver: (rounds: Lap[][]) => boolean = () => false,
): Promise<Trial & { laps: Lap[][] }> {
  const [rounds, seen] = [[] as Lap[][], new Set<LoadedCommunity>()];
  let objection: string | undefined;
  for (const community of communities) {
    const course = courses[rounds.length % courses.length];
    const setups = [setupOf({}, course), setupOf(options, course)];
    const laps = await round(venue, community, setups, { deadline, factor: 10, only: course.only, before: setups[0] });
    if (!laps) break;
    const [stock, { fault }] = laps;
    if (fault?.kind === 'wrong' || !stock.fault) objection = fault?.message;
    if (!stock.fault && !fault && stock.calls.length > 0) {
      rounds.push(laps);
      seen.add(community);
    }
    if (objection || isOver(rounds)) break;
  }
  const whole = rounds.filter((laps) => !laps.some(({ capped }) => capped));
  objection ??= Object.keys(LOSSES).find((loss) => sum(whole.map(([a, b]) => LOSSES[loss](b) - LOSSES[loss](a))) > 0);
  if (rounds.length === 0) objection ??= 'no round was completed within the budget';
  const edges = Math.max(0, ...Array.from(seen, ({ info }) => info.edges));
  return { ...ratioOf(rounds), laps: rounds, rounds: rounds.length, communities: seen.size, edges, objection };
}

/** Within about `seconds`: a finalist must be sound on a course and, unless that is untimed, not slower. */
export async function check(
  stage: Stage,
  options: SolverOptions,
  course: Course,
  communities: LoadedCommunity[],
  seconds: number,
): Promise<Trial> {
  const [began, isTimed] = [now(), course.only !== 'run' && course.only !== 'last'];
  const isOver = (rounds: Lap[][]): boolean => {
    if (!isTimed) return rounds.length > 0 && now() > began + seconds;
    const { ratio, low, high } = ratioOf(rounds);
    // A close call gets more time.
    const end = began + (rounds.length >= LEAST_NETWORKS && ratio < 1 ? seconds : 3 * seconds);
    return low > MARGIN || high < MARGIN || rounds.length >= MOST_CHECKS || now() > end;
  };
  const order = isTimed ? passes(communities, stage.venue.random) : communities;
  const { laps, ...trial } = await duel(stage, options, [course], order, isOver);
  const isSlower = isTimed && laps.length > 0 && trial.ratio > MARGIN;
  return {
    ...trial,
    objection: trial.objection ?? (isSlower ? `it takes ${describeRatio(trial)} of stock's time` : undefined),
  };
}

/** The rounds are planned beforehand and judged once, so Student's interval holds. */
export async function confirm(
  stage: Stage,
  options: SolverOptions,
  courses: Course[],
  unseen: LoadedCommunity[],
): Promise<Trial> {
  const plan = { rounds: CONFIRMATIONS, deadline: stage.deadline, random: stage.venue.random, runners: () => 2 };
  const { laps, ...trial } = await duel(stage, options, courses, climb(unseen, plan));
  const { low = 0, high = Infinity } = meanRatio(logsOf(laps).map((log) => ({ log, estimated: true }))) ?? {};
  const isFaster = high < 1 && !laps.some(([stock, own]) => own.capped && !stock.capped);
  return {
    ...trial,
    low,
    high,
    objection: trial.objection ?? (isFaster ? undefined : 'it is not clearly faster than stock'),
  };
}
