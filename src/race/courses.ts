// What each kind of call is tuned on, and how a budget decides the sizes.
import { mean } from '../analysis/statistics.js';
import type { LoadedCommunity } from '../experiment/communities.js';
import { WIDE } from '../solvers/options.js';
import type { Capabilities, CallKind } from '../solvers/types.js';
import type { Random } from '../support/random.js';
import { now, type Rules } from './round.js';

export interface Course extends Pick<Rules, 'only'> {
  variant: string;
  flows?: string;
  /** Checked on the largest communities whose LPs are not yet wide, instead of on small ones. */
  nearlyWide?: boolean;
}

interface KindPlan {
  kind: CallKind;
  needs?: keyof Capabilities;
  /** Smaller communities have no call of this kind, or would mislead. */
  leastEdges?: number;
  /** Of the budget. What a kind leaves goes to those after it. */
  share: number;
  /** Raced in turn. */
  courses: Course[];
  /** With the courses, these are where a winner must not be slower on small communities. */
  also: Course[];
  /**
   * Checked for faults only. Whole runs have the guard's LPs, and what one call hands the next. The last step 6, in which
   * nothing can rise, is where an option may break rows that it keeps elsewhere.
   */
  untimed: Course[];
}

const level = (variant: string, flows?: string): Course => ({ variant, flows, only: 'level' });
const select = (variant: string, flows?: string): Course => ({ variant, flows, only: 'select' });
const run = (variant: string): Course => ({ variant, only: 'run' });
const last = (variant: string): Course => ({ variant, only: 'last' });

/** Variant 1 is 3 with a start, and 7 is bilinear. The LPs come first, since the other kinds start from them. */
export const KIND_PLANS: KindPlan[] = [
  {
    kind: 'lp',
    share: 1,
    courses: [level('3', 'swarms')],
    // These options also serve the paper's edges until those are wide. What ties on few edges can triple the time there.
    also: [{ ...level('3'), nearlyWide: true }, level('3'), { variant: 'dual' }],
    untimed: [run('1'), run('ref+basis')],
  },
  {
    kind: 'wide',
    // An LP has about a twentieth as many rows as edges.
    leastEdges: 1.1 * WIDE,
    share: 3.5,
    courses: [level('3')],
    also: [],
    untimed: [run('1'), run('ref+basis')],
  },
  {
    kind: 'dual',
    needs: 'duals',
    // On fewer, a run takes a fraction of a second, and a presolve that is slow only on large models looks harmless.
    leastEdges: WIDE,
    share: 1,
    courses: [{ variant: 'dual' }],
    also: [],
    untimed: [run('dual')],
  },
  {
    kind: 'basis',
    needs: 'basis',
    share: 1.5,
    courses: [level('3+basis')],
    also: [level('3+basis', 'swarms')],
    untimed: [run('1+basis')],
  },
  {
    kind: 'mip',
    share: 5,
    courses: [select('3'), select('1')],
    also: [select('3', 'swarms'), select('1', 'swarms'), select('7')],
    untimed: [last('1'), last('3'), run('1'), run('3')],
  },
];

/** A call's time grows about as this power of the edges. */
const GROWTH = 1.4;

/**
 * Communities for `rounds` rounds that end by `deadline`, from a list that is sorted by size. The list opens up over the
 * first half. Each round gets the largest new community that fits its share of the time left, going by the last three.
 */
export function* climb(
  sorted: readonly LoadedCommunity[],
  { rounds, deadline, random, runners }: { rounds: number; deadline: number; random: Random; runners: () => number },
): Generator<LoadedCommunity> {
  const [used, paces] = [new Set<LoadedCommunity>(), [] as number[]];
  const loadOf = ({ info }: LoadedCommunity): number => runners() * Math.max(1, info.edges) ** GROWTH;
  for (let done = 0; done < rounds; done++) {
    const began = now();
    const most = (deadline - began) / (rounds - done) / mean(paces.slice(-3));
    const open = sorted.slice(0, Math.ceil((2 * sorted.length * (done + 1)) / rounds));
    const fitting = open.filter((each) => loadOf(each) <= Math.max(most || 0, 1.5 * loadOf(sorted[0])));
    const community = fitting.findLast((each) => !used.has(each)) ?? random.shuffled(fitting)[0];
    const load = loadOf(community);
    used.add(community);
    yield community;
    paces.push((now() - began) / load);
  }
}
