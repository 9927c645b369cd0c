import { groupBy, largest, sum } from '../../support/arrays.js';
import type { Limits } from './limits.js';

/** Work that stays in one task, with a forecast that has no margin yet. */
export interface Piece {
  keys: string[];
  seconds: number;
  bytes: number;
  /** The experiment's own limits on it, or Infinity. */
  timeLimit: number;
  memoryLimit: number;
  /** What tasks that ran out have shown. */
  shortage?: Shortage;
}

export interface Shortage {
  /** How often a task with this work ran out of time. */
  timeouts: number;
  /** The most that was not enough, or 0. */
  minutes: number;
  mebibytes: number;
}

/** What the experiment fixes. */
export interface FixedRequest {
  minutes?: number;
  mebibytes?: number;
  piecesPerTask?: number;
}

/** Tasks with the same request, which lacks what the experiment fixes. */
export interface TaskGroup {
  minutes?: number;
  mebibytes?: number;
  tasks: string[][];
}

/** A forecast from sizes can be this far out, and a node may be slower than the machine that made the results. */
const TIME_MARGIN = 4;
const MEMORY_MARGIN = 2;
/** The set-up lines, and the warning that comes up to two minutes before the end. */
const SPARE_MINUTES = 5;
/** The task's own process. */
const SPARE_MEBIBYTES = 256;
/** Short enough to fill the gaps in a busy cluster's schedule, and long enough to be worth starting. */
const PACKED_MINUTES = 30;
const LEAST_MINUTES = 10;
const LEAST_MEBIBYTES = 512;

/** Packs work into tasks, in its order, and groups them by what they ask for. The smallest requests come first. */
export function sizeTasks(pieces: readonly Piece[], given: FixedRequest, limits: Limits): TaskGroup[] {
  const memoryFor = (piece: Piece): number | undefined => (given.mebibytes ? undefined : mebibytesFor(piece, limits));
  const seconds = 60 * (Math.min(PACKED_MINUTES, given.minutes ?? limits.minutes) - SPARE_MINUTES);
  const groups = [...groupBy(pieces, memoryFor)].flatMap(([mebibytes, alike]) => {
    const tasks = given.piecesPerTask
      ? packed(alike, given.piecesPerTask, () => 1)
      : packed(alike, seconds, secondsFor);
    const timeFor = (task: Piece[]): number | undefined =>
      given.minutes ? undefined : Math.min(minutesFor(task), limits.minutes);
    return [...groupBy(tasks, timeFor)].map(([minutes, same]) => ({
      minutes,
      mebibytes,
      tasks: same.map((task) => task.flatMap(({ keys }) => keys)),
    }));
  });
  return groups.sort((a, b) => (a.minutes ?? 0) - (b.minutes ?? 0) || (a.mebibytes ?? 0) - (b.mebibytes ?? 0));
}

/** The nodes of a cluster that does not hand out memory claim to have 1 MiB. */
const sharesMemory = ({ mebibytes }: Limits): boolean => mebibytes > 1;

export function mostMebibytes(limits: Limits): number {
  return sharesMemory(limits) ? limits.mebibytes : Infinity;
}

function mebibytesFor({ bytes, memoryLimit, shortage }: Piece, limits: Limits): number | undefined {
  if (!sharesMemory(limits)) return undefined;
  const forecast = Math.min((MEMORY_MARGIN * bytes) / 2 ** 20, memoryLimit) + SPARE_MEBIBYTES;
  // The experiment's limit is sampled, so a run passes it a little before it is ended.
  const asked = Math.min(doubled(LEAST_MEBIBYTES, forecast), Math.ceil(memoryLimit) + 2 * SPARE_MEBIBYTES);
  return Math.min(Math.max(asked, MEMORY_MARGIN * (shortage?.mebibytes ?? 0)), limits.mebibytes);
}

/** Past its limit, a run still has its answer checked. */
const longestOf = ({ timeLimit }: Piece): number => 1.05 * timeLimit + 5;

function secondsFor(piece: Piece): number {
  const { timeouts = 0, minutes = 0 } = piece.shortage ?? {};
  const wanted = TIME_MARGIN * Math.max(piece.seconds * TIME_MARGIN ** timeouts, 60 * minutes);
  // If that was too little before, the time went elsewhere, as into the set-up lines.
  return Math.max(Math.min(wanted, longestOf(piece)), 2 * 60 * minutes);
}

function minutesFor(task: readonly Piece[]): number {
  const minutes = (seconds: number[]): number => Math.ceil(sum(seconds) / 60) + SPARE_MINUTES;
  const needed = minutes(task.map(secondsFor));
  // Few different requests make few arrays.
  const rounded = needed <= LEAST_MINUTES ? LEAST_MINUTES : doubled(PACKED_MINUTES, needed);
  const longest = task.map(longestOf);
  const useful = largest(longest) < Infinity ? minutes(longest) : Infinity;
  return rounded <= PACKED_MINUTES ? rounded : Math.min(rounded, 30 * Math.ceil(Math.max(needed, useful) / 30));
}

function doubled(least: number, needed: number): number {
  return least * 2 ** Math.max(0, Math.ceil(Math.log2(needed / least)));
}

/** Fills one task after another. A piece that needs more than a task's room gets a task of its own. */
function packed(pieces: readonly Piece[], room: number, needOf: (piece: Piece) => number): Piece[][] {
  const tasks: Piece[][] = [];
  let open: Piece[] = [];
  let left = -1;
  for (const piece of pieces) {
    const needed = needOf(piece);
    if (needed > room) {
      tasks.push([piece]);
      continue;
    }
    if (needed > left) {
      tasks.push((open = []));
      left = room;
    }
    open.push(piece);
    left -= needed;
  }
  return tasks;
}
