// A batch with a time budget makes whole groups, the cheapest first, so that what it finishes is a balanced comparison.
import type { Reached } from '../run/checkpoint-files.js';
import { groupBy, largest, sum } from '../support/arrays.js';
import { startStopwatch, startTimer } from '../support/clock.js';
import { begunIn, secondsLeftOf } from './checkpoints.js';
import { execute, type ExecuteOptions } from './execute.js';
import { forecaster } from './forecast.js';
import { bytesOf, usableBytes } from './memory.js';
import type { BatchSummary } from './progress.js';
import type { Schedule } from './schedule.js';
import type { WorkItem } from './types.js';
import { workOf } from './work.js';

/** A group starts only if this multiple of its forecast is left. */
const MARGIN = 1.25;

/** All variants and solvers on one community, in one repeat and one of the experiment's groups. */
const groupOf = ({ info, repeat, group }: WorkItem): string => `${repeat} ${info.community.hash} ${group}`;

/** Whole runs keep checkpoints. So their first group starts even if it does not fit, or no batch would ever get to it. */
const startsAnyway = (group: WorkItem[][], i: number): boolean =>
  i === 0 && group.some(([{ call, setup }]) => setup && !call);

/** The due chains, by group. The order goes by sizes alone, so that it is the same for every shard and every start. */
function cheapestFirst({ plan, chains }: Schedule): WorkItem[][][] {
  const forecast = forecaster([]);
  const due = groupBy(chains, ([first]) => groupOf(first));
  return [...groupBy(workOf(plan), groupOf)]
    .map(([key, items]) => ({
      key,
      repeat: items[0].repeat,
      seconds: sum(items.map((item) => forecast(item).seconds)),
    }))
    .sort((a, b) => a.repeat - b.repeat || a.seconds - b.seconds)
    .map(({ key }) => due.get(key) ?? [])
    .filter((group) => group.length > 0);
}

/** Forecasts the wall time of some chains, from what has been measured by now. */
export function elapsedForecaster(
  { store, jobs }: Schedule,
  begun?: Map<string, Reached>,
): (chains: readonly WorkItem[][]) => number {
  const forecast = forecaster([...store.measurements.values()]);
  const room = usableBytes();
  return (chains) => {
    const seconds = chains.map((chain) =>
      sum(chain.map((item) => secondsLeftOf(forecast(item).seconds, begun?.get(item.key)))),
    );
    // Large work fills more of the memory than of the jobs.
    const shares = chains.map((chain) => Math.min(1, Math.max(1 / jobs, bytesOf(chain, forecast) / room)));
    return Math.max(sum(seconds.map((each, i) => each * shares[i])), largest(seconds));
  };
}

/** What a batch would make within the budget if the forecast held. */
export function fittingChains(seconds: number, schedule: Schedule): WorkItem[][] {
  const elapsed = elapsedForecaster(schedule);
  const groups = cheapestFirst(schedule);
  let count = 0;
  const fits = (i: number): boolean => startsAnyway(groups[i], i) || MARGIN * elapsed(groups[i]) <= seconds;
  while (count < groups.length && fits(count)) seconds -= elapsed(groups[count++]);
  return groups.slice(0, count).flat();
}

/** Stops before the first group that does not fit, or else when the time is up. Pauses do not count. */
export async function executeWithin(
  seconds: number,
  folder: string,
  schedule: Schedule,
  options: ExecuteOptions,
): Promise<BatchSummary> {
  const [stopwatch, began] = [await startStopwatch(), performance.now()];
  const groups = cheapestFirst(schedule);
  const places = new Map(groups.map(([[first]], i) => [groupOf(first), i]));
  const begun = begunIn(folder);
  const decisions: Promise<boolean>[] = [];
  const fits = async (i: number): Promise<boolean> =>
    (i === 0 || (await decisions[i - 1])) &&
    (startsAnyway(groups[i], i) ||
      groups[i].some(([{ key }]) => begun.has(key)) ||
      (await stopwatch()).seconds + MARGIN * elapsedForecaster(schedule)(groups[i]) <= seconds);
  const mayStart = ([first]: readonly WorkItem[]): Promise<boolean> => {
    const i = places.get(groupOf(first)) as number;
    return (decisions[i] ??= fits(i));
  };
  const timeUp = new AbortController();
  const cancel = startTimer(seconds, () => timeUp.abort());
  const before = new Map(schedule.due.map(({ key }) => [key, schedule.store.measurements.get(key)]));
  const onProgress: ExecuteOptions['onProgress'] = ({ secondsLeft, ...progress }) => {
    const budgetLeft = Math.max(0, seconds - (performance.now() - began) / 1000);
    options.onProgress?.({ ...progress, secondsLeft: secondsLeft && Math.min(secondsLeft, budgetLeft) });
  };
  const summary = await execute(
    folder,
    { ...schedule, chains: groups.flat() },
    { ...options, onProgress },
    { mayStart, timeUp: timeUp.signal },
  ).finally(cancel);

  const isLeft = ({ key }: WorkItem): boolean => schedule.store.measurements.get(key) === before.get(key);
  const left = groups.map((group) => group.map((chain) => chain.filter(isLeft)).filter((chain) => chain.length > 0));
  const i = left.findIndex((group) => group.length > 0);
  if (i < 0) return summary;
  const [[{ info, group, repeat }]] = left[i];
  const elapsed = elapsedForecaster(schedule, begunIn(folder));
  const isBegun = (await decisions[i]) === true;
  const next = { community: info.community.name, group, repeat, isBegun, budget: MARGIN * elapsed(left[i]) };
  return { ...summary, left: { seconds: elapsed(left.flat()), next } };
}
