import type { IterationRecord } from '../algorithm/run.js';
import { groupBy, sum } from '../support/arrays.js';
import { totalsOf } from '../run/record.js';
import { isPreparation, keptLevel, readKeptModel, unlessDamaged } from './call.js';
import { keyOf } from './subjects.js';
import { type Topology, topologyOf } from './topology.js';
import type { FixedSession, InspectedIteration, KeptRun } from './types.js';

/**
 * The iterations that ended, with the sessions that each fixed. The record only counts those, but they are nearly always
 * the ones whose final rate is the level. Where two iterations share a level, or the rates were discarded, the kept
 * models tell.
 * With `only`, no other iteration's models are read.
 */
export function iterationsOf(run: KeptRun, only?: number): InspectedIteration[] {
  const { record } = run;
  const own = record.steps.filter((step) => !isPreparation(step));
  const steps = groupBy(own, ({ iteration }) => iteration);
  const passes = passesOf(record.iterations, record.community.sessions);
  return passes.flatMap((pass) => {
    const discarded = pass !== passes.at(-1) || sum(pass.map(({ fixed }) => fixed)) > record.allocation.length;
    const allocation = discarded ? [] : record.allocation;
    const byRate = groupBy(allocation, ({ rate }) => rate);
    const taken = new Set<string>();
    const candidatesOf = ({ by, level }: IterationRecord): FixedSession[] =>
      (by === 'shares' ? allocation.filter(({ rate }) => rate <= level) : (byRate.get(level) ?? [])).filter(
        (session) => !taken.has(keyOf(session)),
      );
    const known = new Map<IterationRecord, FixedSession[]>();
    // The second round finds those that are left over once a later iteration is known.
    for (const withModels of [true, false]) {
      for (const ended of pass.filter((each) => !known.has(each))) {
        const candidates = candidatesOf(ended);
        const mayRead = withModels && (only ?? ended.iteration) === ended.iteration;
        const found = candidates.length === ended.fixed ? candidates : mayRead && fixedByModels(run, ended, pass);
        if (!found) continue;
        known.set(ended, found);
        for (const session of found) taken.add(keyOf(session));
      }
    }
    return pass.map((ended): InspectedIteration => {
      const { seconds, guardSeconds } = totalsOf(steps.get(ended.iteration) ?? [], []);
      return {
        ...ended,
        sessions: known.get(ended) ?? candidatesOf(ended),
        ...(!known.has(ended) && { uncertain: true }),
        ...(discarded && { discarded: true }),
        seconds,
        guardSeconds,
      };
    });
  });
}

/** The iterations in passes, each of which fixes every session. A method may need a second, under the floor. */
export function passesOf<Ended extends IterationRecord>(iterations: readonly Ended[], sessions: number): Ended[][] {
  const passes: Ended[][] = [];
  let left = 0;
  for (const iteration of iterations) {
    if (left <= 0) [passes[passes.length], left] = [[], sessions];
    passes[passes.length - 1].push(iteration);
    left -= iteration.fixed;
  }
  return passes;
}

/** The sessions that are free in this iteration's step 4, and not in the next one's. */
function fixedByModels(run: KeptRun, ended: IterationRecord, pass: IterationRecord[]): FixedSession[] | undefined {
  const { iteration, by, level, fixed } = ended;
  const now = topologyAt(run, iteration);
  if (!now) return undefined;
  const free = [...now.sessions.keys()].filter((s) => !now.fixed.has(s));
  const withRates = (some: number[], rateOf: (s: number) => number | undefined): FixedSession[] | undefined =>
    some.length === fixed ? some.map((s) => ({ ...now.sessions[s], rate: rateOf(s) })) : undefined;
  const next = topologyAt(run, iteration + 1);
  if (ended !== pass.at(-1) || free.length !== fixed) {
    const found = free.filter((s) => next?.fixed.has(s));
    return withRates(found, (s) => next?.fixed.get(s));
  }
  if (ended === run.record.iterations.at(-1)) {
    const final = new Map(run.record.allocation.map((session) => [now.numberOf(session), session.rate]));
    return withRates(free, (s) => final.get(s) ?? (by === 'shares' ? undefined : level));
  }
  // No model has the last shares of a pass that was set aside, but the next pass has the downloads that they divide.
  const byUser = groupBy(now.sessions.keys(), (s) => now.sessions[s].user);
  const shareOf = (s: number): number | undefined => {
    const { user } = now.sessions[s];
    const [own = [], download] = [byUser.get(user), next?.download.get(user)];
    const taken = own.flatMap((each) => now.fixed.get(each) ?? []);
    return download && (download - sum(taken)) / (own.length - taken.length);
  };
  return withRates(free, by === 'shares' ? shareOf : () => level);
}

function topologyAt(run: KeptRun, iteration: number): Topology | undefined {
  const call = keptLevel(run, iteration);
  return call && unlessDamaged(() => topologyOf(run, readKeptModel(run, call)));
}
