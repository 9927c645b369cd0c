import { isPreparation } from '../../run/inspect/call.js';
import { passesOf } from '../../run/inspect/iterations.js';
import type { Snapshot, Snapshots } from '../../run/inspect/snapshots.js';
import type { KeptRun } from '../../run/inspect/open.js';
import type { Hold, InspectedCall, InspectedIteration, Session } from '../../run/inspect/types.js';
import { groupBy, sum } from '../../support/arrays.js';
import {
  type Caption,
  callCaption,
  closingCaption,
  fixingCaption,
  openingCaption,
  restartCaption,
} from './captions.js';

/** One slide on the way through a run. */
export interface Slide extends Caption {
  /** What it is a part of, as in `Iteration 2`. */
  part: string;
  /** Absent outside the iterations. */
  iteration?: number;
  /** Which of the run's passes it lies in, and the last iteration whose sessions are fixed by now. */
  pass: number;
  settled: number;
  /** Where the free sessions stand. */
  level: number;
  /** Those found stuck here, and whether they are the ones that the iteration went on to fix. */
  stuck: Session[];
  decided: boolean;
  /** At a fixing: why they are stuck. */
  holds?: Hold[];
  /** The call whose flows are drawn. Its model is shown only at the call's own slide. */
  snapshot?: Snapshot;
  call?: InspectedCall;
}

export interface Slideshow {
  passes: InspectedIteration[][];
  slides: Slide[];
}

/** The run as slides: its calls, and after an iteration's last call the fixing. A summary has no calls but failed ones. */
export function slideshowOf(
  run: KeptRun,
  iterations: InspectedIteration[],
  { byCall }: Snapshots,
  summary: boolean,
): Slideshow {
  const { sessions } = run.record.community;
  const passes = passesOf(iterations, sessions);
  const slides: Slide[] = [];
  let [pass, settled, level, fixed] = [0, 0, 0, 0];
  const add = (caption: Caption, part: string, rest: Partial<Slide> = {}): void =>
    void slides.push({ ...caption, part, pass, settled, level, stuck: [], decided: false, ...rest });
  const endings = new Map(iterations.map((ended) => [ended.iteration, ended]));
  const parts = groupBy(run.calls, (call) => `${call.iteration} ${isPreparation(call)}`);

  add(openingCaption(run), 'Start');
  let last: Snapshot | undefined;
  for (const calls of parts.values()) {
    const iteration = isPreparation(calls[0]) ? undefined : calls[0].iteration;
    const part = iteration === undefined ? 'Preparation' : `Iteration ${iteration}`;
    const ended = endings.get(iteration ?? -1);
    // Variant dual may begin again, under the floor.
    if (fixed === sessions && iteration !== undefined) {
      [pass, settled, level, fixed] = [pass + 1, 0, 0, 0];
      add(restartCaption(), 'Preparation');
    }
    const before = level;
    let solved: Snapshot | undefined;
    for (const call of calls) {
      const snapshot = byCall.get(call);
      const optimal = call.status === 'optimal';
      if (call.step === 'level' && optimal)
        [solved, level] = [snapshot, ended?.level ?? snapshot?.step.objectiveValue ?? level];
      const known = !summary && (call.step === 'level' || iteration === undefined);
      if (!snapshot && !known && optimal) continue;
      const caption = callCaption(run, call, snapshot, { level, before, free: sessions - fixed, fixed });
      const confirmed = call.step === 'confirm' && call.call === call.calls && !ended?.uncertain;
      const stuck = snapshot?.proposed ?? (confirmed ? (ended?.sessions ?? []) : []);
      const decided = Boolean(ended) && (confirmed || (call.step === 'select' && stuck.length > 0 && !ended?.repair));
      const fresh = iteration === undefined && { settled: 0, level: optimal ? (run.record.minRate ?? 0) : 0 };
      add(caption, part, { iteration, snapshot, call, stuck, decided, ...fresh });
    }
    if (!ended) continue;
    // A share is not the rate that step 4 gave, so that LP's flows do not fit it.
    last = ended.by === 'shares' ? undefined : solved;
    const stuck = ended.uncertain ? [] : ended.sessions;
    add(fixingCaption(run, ended, sessions - fixed, solved?.holds), part, {
      iteration,
      snapshot: last,
      holds: solved?.holds,
      stuck,
      decided: true,
    });
    [settled, fixed] = [ended.iteration, fixed + ended.fixed];
  }
  const whole = sum((passes.at(pass) ?? []).map((ended) => ended.fixed)) === sessions;
  add(closingCaption(run), 'End', { snapshot: whole ? last : undefined });
  return { passes, slides };
}
