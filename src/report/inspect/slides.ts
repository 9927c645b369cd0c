import { isPreparation } from '../../inspect/call.js';
import type { InspectedCall, InspectedIteration, KeptRun, Session } from '../../inspect/types.js';
import { groupBy } from '../../support/arrays.js';
import {
  type Caption,
  callCaption,
  closingCaption,
  fixingCaption,
  openingCaption,
  restartCaption,
} from './captions.js';
import type { PageCalls } from './page-calls.js';

/** What the page shows at one time: a solver call, the fixing that ends an iteration, the start or the end. */
export interface Slide extends Caption {
  /** The part of the run that it belongs to, such as `Iteration 2`. */
  part: string;
  /** Missing outside the iterations. */
  iteration?: number;
  /** The index of its pass through the sessions. A method may need a second, under the floor. */
  pass: number;
  /** The sessions of this iteration and of earlier ones are fixed by now. */
  fixedThrough: number;
  /** The rate that the free sessions have reached. */
  level: number;
  /** The sessions found stuck here. */
  stuck: Session[];
  /** Set for step 7. */
  fixes?: true;
  /** The call whose solution is shown. For step 7 and the result, that is the last step 4. */
  call?: InspectedCall;
}

export function slidesOf(run: KeptRun, iterations: InspectedIteration[], { byCall, network }: PageCalls): Slide[] {
  const { sessions } = run.record.community;
  const slides: Slide[] = [];
  let [pass, fixedThrough, level, fixed] = [0, 0, 0, 0];
  const add = (caption: Caption, part: string, rest: Partial<Slide> = {}): void =>
    void slides.push({ ...caption, part, pass, fixedThrough, level, stuck: [], ...rest });
  const endings = new Map(iterations.map((ended) => [ended.iteration, ended]));
  const parts = groupBy(run.calls, (call) => `${call.iteration} ${isPreparation(call)}`);

  add(openingCaption(run, network.participants), 'Start');
  let lastLevelCall: InspectedCall | undefined;
  for (const calls of parts.values()) {
    const iteration = isPreparation(calls[0]) ? undefined : calls[0].iteration;
    const part = iteration === undefined ? 'Preparation' : `Iteration ${iteration}`;
    const ended = endings.get(iteration ?? -1);
    // A method may begin again, under the floor.
    if (fixed === sessions && iteration !== undefined) {
      [pass, fixedThrough, level, fixed] = [pass + 1, 0, 0, 0];
      add(restartCaption(), 'Preparation');
    }
    const previousLevel = level;
    let levelCall: InspectedCall | undefined;
    for (const call of calls) {
      const summary = byCall.get(call);
      const optimal = call.status === 'optimal';
      if (call.step === 'level' && optimal)
        [levelCall, level] = [call, ended?.level ?? summary?.objectiveValue ?? level];
      const confirmed = call.step === 'confirm' && call.call === call.calls && !ended?.uncertain;
      const caption = callCaption(run, call, summary, { level, previousLevel, free: sessions - fixed, fixed, ended });
      const stuck = summary?.proposed ?? (confirmed ? (ended?.sessions ?? []) : []);
      const reset = iteration === undefined && { fixedThrough: 0, level: optimal ? (run.record.minRate ?? 0) : 0 };
      add(caption, part, { iteration, call, stuck, ...reset });
    }
    if (!ended) continue;
    // A share is not the rate that step 4 gave, so that LP's solution does not fit it.
    lastLevelCall = ended.by === 'shares' ? undefined : levelCall;
    const stuck = ended.uncertain ? [] : ended.sessions;
    add(fixingCaption(run, ended, sessions - fixed), part, { iteration, call: lastLevelCall, stuck, fixes: true });
    [fixedThrough, fixed] = [ended.iteration, fixed + ended.fixed];
  }
  add(closingCaption(run), 'End', { call: fixed === sessions ? lastLevelCall : undefined });
  return slides;
}
