// The checkpoints of a batch's whole runs. A sampled call has none: it is stored when it ends.
import { type Reached, reachedIn } from '../run/checkpoint-files.js';
import { listFolder } from '../support/files.js';
import { counted } from '../support/words.js';
import { runsOf } from './order.js';
import { places } from './store.js';
import type { Plan } from './types.js';

/** By key: how far each run has come that has a checkpoint. */
export function begunIn(folder: string): Map<string, Reached> {
  return new Map(
    listFolder(places.checkpoint(folder, '')).flatMap((key) => {
      const reached = reachedIn(places.checkpoint(folder, key));
      return reached ? [[key, reached] as const] : [];
    }),
  );
}

/** What is left of a run that is forecast at `seconds`. One that has outlasted that may take as long again. */
export function secondsLeftOf(seconds: number, reached?: Reached): number {
  if (!reached) return seconds;
  return reached.secondsLeft ?? (seconds > reached.seconds ? seconds - reached.seconds : reached.seconds);
}

/** A change of settings makes runs with other keys, which begin anew. */
export function strayCheckpoints(folder: string, plan: Plan): string[] {
  const planned = new Set(runsOf(plan).map(({ key }) => key));
  const stray = [...begunIn(folder).keys()].filter((key) => !planned.has(key));
  if (stray.length === 0) return [];
  const some = counted(stray.length, 'checkpoint was', 'checkpoints were');
  return [`${some} made with other settings, and will not be used, as in ${places.checkpoint(folder, stray[0])}.`];
}
