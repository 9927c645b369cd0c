// The part of some published results that `reproduce` makes again. It depends on those results alone.
import { mean } from '../analysis/statistics.js';
import type { Entry, Results } from '../experiment/results.js';
import type { Result } from '../experiment/types.js';
import { distinct, groupBy, largest, sum } from '../support/arrays.js';
import { BASELINES, distinctRuns, isTimed, settingsOf } from './match.js';

/** Of the published machine's time. The fifth minute is for planning, and for a slower machine. */
const SECONDS = 240;
/** The share of that for one large community, since some tuned options apply to large models only. */
const LARGE_SHARE = 0.7;
/** Results that cost up to this many budgets are taken whole, so that a slow day drops nothing from a stored part. */
const WHOLE = 1.5;
/** Further communities tell more than further iterations of one. */
const SAMPLE = 1;

export interface Part {
  runs: Entry[];
  /** What an experiment file needs to make them. */
  parts: object[];
  /** What they took on the published machine. */
  seconds: number;
}

const seedOf = ({ community }: Entry): string | undefined => community.kind && /-s(\d+)$/.exec(community.name)?.[1];

/** The paper's model with and without `presolve`, sampled on a community that can be generated again. */
function isHeadline(run: Entry): boolean {
  const { solver, variant, flows, objective, numerics, options } = settingsOf(run);
  return (
    ['highs', 'cbc', 'scip'].includes(solver) &&
    ['ref', '3'].includes(variant) &&
    [flows, objective, numerics, options].every((setting) => BASELINES.includes(setting)) &&
    run.sampleSize !== undefined &&
    run.repeat === 1 &&
    seedOf(run) !== undefined
  );
}

/** Leaves out side studies, such as another tau on a few communities. */
function underUsualSettings(runs: readonly Entry[]): Entry[] {
  const contenders = groupBy(runs, ({ solver, variant, tuning }) => `${solver} ${variant} ${tuning}`);
  return [...contenders.values()].flatMap((own) => {
    const bySettings = [...groupBy(own, (run) => JSON.stringify(settingsOf(run)))];
    return bySettings.sort(([a, some], [b, others]) => others.length - some.length || (a < b ? -1 : 1))[0][1];
  });
}

function secondsFor(runs: readonly Entry[], stored: Map<string, Result>): number {
  const keys = distinct(runs.flatMap(({ result }) => result?.sample?.calls.map(({ key }) => key) ?? []));
  const calls = keys.flatMap((key) => stored.get(key) ?? []);
  // Of a larger sample, a step keeps the drawn calls, and about as many rare ones or starts.
  const most = runs.every(({ sampleSize }) => sampleSize === SAMPLE) ? Infinity : 2 * SAMPLE;
  const steps = [...groupBy(calls, ({ solver, tuning, call }) => `${solver} ${tuning} ${call?.step}`).values()];
  const secondsOf = ({ wallSeconds, measures }: Result): number => wallSeconds ?? measures?.seconds ?? 0;
  return sum(steps.map((own) => Math.min(own.length, most) * mean(own.map(secondsOf))));
}

function partFor(run: Entry): object {
  const { community, variant, solver, tuning = 'stock', format, tau, epsilon, shuffle, timeLimit } = run;
  const { kind, users, torrents } = community;
  return {
    communities: [{ kind, users, torrents, seed: Number(seedOf(run)) }],
    variants: [variant],
    solvers: [solver],
    sample: SAMPLE,
    ...{ tuning, format, tau, epsilon, shuffle, timeLimit },
  };
}

/**
 * Of the communities on which every headline run has a time: the largest that fits its share of the budget, and then
 * the cheapest, with one seed of each size before any second.
 */
export function partOf({ entries, read }: Results, budget = SECONDS): Part {
  const stored = new Map(read.measurements.map((call) => [call.key, call]));
  const timed = underUsualSettings(distinctRuns(entries.filter(isHeadline)).filter(isTimed));
  const communities = [...groupBy(timed, ({ community }) => community.hash).values()];
  const full = largest(communities.map(({ length }) => length));
  const candidates = communities
    .filter(({ length }) => length === full)
    .map((runs) => ({ ...runs[0].community, runs, seconds: secondsFor(runs, stored) }))
    .sort((a, b) => a.seconds - b.seconds);
  const large = candidates.filter(({ seconds }) => seconds <= LARGE_SHARE * budget).sort((a, b) => b.edges - a.edges);
  const inTurn = [...groupBy(candidates, ({ kind, users, torrents }) => `${kind} ${users} ${torrents}`).values()]
    .flatMap((own) => own.map((candidate, turn) => ({ candidate, turn })))
    .sort((a, b) => a.turn - b.turn);
  const takesAll = sum(candidates.map(({ seconds }) => seconds)) <= WHOLE * budget;
  const runs: Entry[] = [];
  let seconds = 0;
  for (const candidate of distinct([...large.slice(0, 1), ...inTurn.map(({ candidate }) => candidate)])) {
    if (!takesAll && seconds + candidate.seconds > budget) continue;
    runs.push(...candidate.runs);
    seconds += candidate.seconds;
  }
  // With the small ones first, a broken solver shows at once.
  runs.sort((a, b) => a.community.edges - b.community.edges);
  return { runs, parts: runs.map(partFor), seconds };
}
