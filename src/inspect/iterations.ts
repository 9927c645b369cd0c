import type { IterationRecord } from '../algorithm/run.js';
import { shift } from '../formulation/scale.js';
import { numberAt } from '../model/blocks.js';
import type { Model } from '../model/types.js';
import { groupBy, sum } from '../support/arrays.js';
import { totalsOf } from '../run/record.js';
import { isPreparation, keptLevel, readKeptModel, unlessDamaged } from './call.js';
import { keyOf, mapSessions, mapUsers } from './subjects.js';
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
  const all = sessionsAt(run, iteration);
  const free = all?.filter(({ rate }) => rate === undefined);
  if (!all || !free) return undefined;
  if (ended === pass.at(-1) && free.length === fixed) {
    const final = new Map(run.record.allocation.map((session) => [keyOf(session), session.rate]));
    const isFinal = run.record.iterations.at(-1) === ended;
    const shares = by === 'shares' && !isFinal ? discardedShares(run, iteration, all) : undefined;
    const rateOf = (session: FixedSession): number | undefined =>
      isFinal ? final.get(keyOf(session)) : shares?.get(session.user);
    return free.map((session) => ({ ...session, rate: rateOf(session) ?? (by === 'shares' ? undefined : level) }));
  }
  const keys = new Set(free.map(keyOf));
  const found = sessionsAt(run, iteration + 1)?.filter((each) => each.rate !== undefined && keys.has(keyOf(each)));
  return found?.length === fixed ? found : undefined;
}

/** No model has the last shares of a pass that was set aside, but the next pass has the downloads that they divide. */
function discardedShares(run: KeptRun, iteration: number, sessions: FixedSession[]): Map<string, number> {
  const byUser = groupBy(sessions, ({ user }) => user);
  const shares = mapUsers(levelModelOf(run, iteration + 1)?.rows ?? [], 'download', run.legend, (user, { rhs }, r) => {
    const own = byUser.get(user) ?? [];
    const taken = own.flatMap(({ rate }) => rate ?? []);
    const left = shift(numberAt(rhs, r), -run.record.scaleExponent) - sum(taken);
    return [user, left / (own.length - taken.length)] as const;
  });
  return new Map(shares);
}

function levelModelOf(run: KeptRun, iteration: number): Model | undefined {
  const call = keptLevel(run, iteration);
  return call && unlessDamaged(() => readKeptModel(run, call));
}

/** All sessions as an iteration's step 4 has them: the fixed ones with their rates. */
function sessionsAt(run: KeptRun, iteration: number): FixedSession[] | undefined {
  const model = levelModelOf(run, iteration);
  if (!model) return undefined;
  const rates = new Map(
    mapSessions(model.rows, 'fixed', run.legend, (session, { rhs }, r) => [
      keyOf(session),
      shift(numberAt(rhs, r), -run.record.scaleExponent),
    ]),
  );
  return mapSessions(model.columns, 'f', run.legend, (session) => ({ ...session, rate: rates.get(keyOf(session)) }));
}
