import type { Owner } from '../../run/owner.js';
import { variantOf } from '../../run/settings.js';
import { distinct, largest, sum } from '../../support/arrays.js';
import { counted, duration } from '../../support/words.js';
import type { Batch } from '../batch.js';
import { begunIn, secondsLeftOf, strayCheckpoints } from '../checkpoints.js';
import { lock, lockedKeys, locksIn } from '../locks.js';
import { forecaster } from '../forecast.js';
import { FAILURES, isDue } from '../outcome.js';
import { readStore } from '../store.js';
import type { Result, ResultStatus, WorkItem } from '../types.js';
import { chainsOf, workOf } from '../work.js';
import { memoryText, timeText } from './directives.js';
import type { Limits } from './limits.js';
import { activeTasks, pendingReasons } from './queue.js';
import { type RanOut, shortagesOf } from './shortages.js';
import { type FixedRequest, mostMebibytes, type Piece, type Shortage } from './sizing.js';
import { type Submission, submissionsOf } from './submission.js';

/** What is left to submit, and what is on its way. */
interface Backlog extends Pick<Submission, 'replaces'> {
  pieces: Piece[];
  /** The keys of due work that is in the queue or under way. */
  queued: string[];
  jobs: string[];
  /** Why the queued tasks are pending. */
  reasons: string[];
}

interface BacklogOptions {
  retry?: readonly ResultStatus[];
  given: FixedRequest;
  limits: Limits;
  askQueue: boolean;
  onWarning?: (message: string) => void;
}

export async function backlogOf(
  folder: string,
  { plan, work, store }: Batch,
  options: BacklogOptions,
): Promise<Backlog> {
  const { retry, given, limits, askQueue } = options;
  const submissions = submissionsOf(folder);
  // A task stores its results before it leaves the queue, so in this order nothing is missed by both.
  const active = askQueue ? await activeTasks(folder) : [];
  if (askQueue) releaseEndedLocks(folder, submissions, new Set(active.map(({ name }) => name)));
  const inQueue = new Set(active.flatMap(({ keys }) => keys));
  // That a job was too small is no finding about the solver, as long as a larger one can be had.
  const jobWasTooSmall = (result?: Result): boolean =>
    (result?.jobMemory ?? Infinity) < (given.mebibytes ?? mostMebibytes(limits));
  const locked = lockedKeys(folder);
  const { measurements } = store;
  const unfinished = work.filter(({ key }) => isDue(measurements.get(key), FAILURES)).map(({ key }) => key);
  for (const [key, result] of readStore(folder, unfinished).measurements) measurements.set(key, result);
  const due = work.filter(({ key }) => isDue(measurements.get(key), retry) || jobWasTooSmall(measurements.get(key)));
  const isUnderWay = (key: string): boolean => locked.has(key) || inQueue.has(key);
  const open = due.filter(({ key }) => !isUnderWay(key));
  const shortages = shortagesOf(submissions, new Set(open.map(({ key }) => key)));
  const forecast = forecaster([...measurements.values()]);

  const begun = begunIn(folder);

  const pieces = chainsOf(open).map((chain): Piece => {
    const keys = chain.map(({ key }) => key);
    const forecasts = chain.map((item) => forecast(item));
    const most = (of: keyof Shortage): number => largest(keys.map((key) => shortages.get(key)?.[of] ?? 0));
    const mebibytes = Math.max(most('mebibytes'), ...keys.map((key) => measurements.get(key)?.jobMemory ?? 0));
    return {
      keys,
      seconds: sum(forecasts.map(({ seconds }, i) => secondsLeftOf(seconds, begun.get(keys[i])))),
      bytes: largest(forecasts.map(({ bytes }) => bytes)),
      timeLimit: sum(chain.map(({ setup }) => setup?.timeLimit ?? 0)) || Infinity,
      memoryLimit: largest(chain.map(({ setup }) => setup?.memoryLimit ?? Infinity)),
      shortage: { timeouts: most('timeouts'), minutes: most('minutes'), mebibytes },
    };
  });
  const calls = open.map((item) => largest(longCallsOf(item).map((call) => forecast(call).seconds)));
  for (const warning of [
    ...warningsOn(pieces, calls, [...shortages.values()], options),
    ...strayCheckpoints(folder, plan),
  ])
    options.onWarning?.(warning);
  const planned = new Set(workOf(plan).map(({ key }) => key));
  const stale = active.filter(({ keys }) => !keys.some((key) => planned.has(key))).length;
  if (stale > 0)
    options.onWarning?.(
      `${counted(stale, 'task in the queue has', 'tasks in the queue have')} no work of this experiment as it is now. To be rid of them, cancel the batch and submit again.`,
    );
  const replaced = open.flatMap(({ key }) => measurements.get(key) ?? []);
  return {
    pieces,
    queued: due.map(({ key }) => key).filter(isUnderWay),
    jobs: distinct(active.map(({ job }) => job)),
    reasons: pendingReasons(active),
    replaces: Object.fromEntries(replaced.map(({ key, finished }) => [key, finished])),
  };
}

/** A task that is requeued loses only the call under way, so each must fit its time. The solver decides which is longest. */
function longCallsOf(item: WorkItem): WorkItem[] {
  if (item.call || !item.setup) return [item];
  const hasSelect = variantOf(item.setup).method.takes.includes('select');
  return (hasSelect ? (['level', 'select'] as const) : (['level'] as const)).map((step) => {
    const hash = `${item.hash}-${step}`;
    return { ...item, hash, key: hash, call: { step, iteration: 1, isStart: false } };
  });
}

/** A killed task leaves its locks behind. Slurm knows that it is gone, so nobody need wait for their silence. */
function releaseEndedLocks(folder: string, submissions: readonly Submission[], active: ReadonlySet<string>): void {
  const jobs = new Set(submissions.flatMap(({ arrays }) => arrays.flatMap(({ job }) => job ?? [])));
  const hasEnded = ({ task = '' }: Owner): boolean => jobs.has(task.split('_')[0]) && !active.has(task);
  for (const { key, owner } of locksIn(folder)) if (owner && hasEnded(owner)) lock(folder, key, hasEnded)?.(true);
}

function warningsOn(
  pieces: readonly Piece[],
  callSeconds: readonly number[],
  shortages: readonly RanOut[],
  { given, limits }: BacklogOptions,
): string[] {
  const warnings = (['time', 'memory'] as const).flatMap((of) => {
    const ranOut = shortages.filter(({ last }) => last?.of === of);
    const logs = distinct(ranOut.map(({ last }) => last?.log));
    const [fixed, full] =
      of === 'time'
        ? [given.minutes, ranOut.some(({ minutes }) => minutes >= limits.minutes)]
        : [given.mebibytes, ranOut.some(({ mebibytes }) => mebibytes >= limits.mebibytes)];
    const outcome = fixed
      ? `The experiment sets the ${of}: raise it, or leave it out to have it sized.`
      : full
        ? 'The partition gives no more, so name another.'
        : 'More is asked for now.';
    return logs.length > 0 ? [`${counted(logs.length, 'task')} ran out of ${of}, as in ${logs[0]}. ${outcome}`] : [];
  });
  const requests = [
    [given.minutes, limits.minutes, timeText],
    [given.mebibytes, mostMebibytes(limits), memoryText],
  ] as const;
  for (const [asked = 0, most, text] of requests)
    if (asked > most && asked < Infinity)
      warnings.push(
        `The experiment asks for ${text(asked)}, but the partition gives at most ${text(most)}. Slurm may queue such tasks and never start them.`,
      );
  const minutes = given.minutes ?? limits.minutes;
  const mebibytes = given.mebibytes ?? mostMebibytes(limits);
  const long = callSeconds.filter((seconds) => seconds > 60 * minutes).length;
  const large = pieces.filter(({ bytes }) => bytes > mebibytes * 2 ** 20).length;
  const some = (count: number): string =>
    `By the forecast, ${counted(count, 'task needs', 'tasks need')} more than the`;
  if (long > 0)
    warnings.push(`${some(long)} ${duration(60 * minutes)} that a task can have here, for one solver call.`);
  if (large > 0) warnings.push(`${some(large)} ${memoryText(mebibytes)} that a task can have here.`);
  return warnings;
}
