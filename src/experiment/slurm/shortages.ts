import { existsSync, readFileSync } from 'node:fs';
import { unlessMissing } from '../../support/files.js';
import type { Shortage } from './sizing.js';
import { inSubmission, type Submission } from './submission.js';

/** Slurm's own last words in a log. They differ between its versions and its ways of holding a limit. */
const OUT_OF_TIME = /CANCELLED AT \S+ DUE TO TIME LIMIT/;
const OUT_OF_MEMORY = /Detected \d+ oom.kill event|Exceeded (job|step) memory limit|exceeded memory limit/;

export interface RanOut extends Shortage {
  /** Of what its latest task ran out, and that task's log. */
  last?: { of: 'time' | 'memory'; log: string };
}

/** For the keys that are still wanted, what their earlier tasks ran out of. The queue forgets that, and sacct may be absent. */
export function shortagesOf(submissions: readonly Submission[], wanted: ReadonlySet<string>): Map<string, RanOut> {
  const shortages = new Map<string, RanOut>();
  for (const { folder, tasks, arrays } of submissions) {
    for (const { offset, tasks: count, job, minutes = 0, mebibytes = 0 } of arrays) {
      for (let index = 0; index < count; index++) {
        const keys = tasks.at(offset + index)?.filter((key) => wanted.has(key)) ?? [];
        if (keys.length === 0) continue;
        const log = inSubmission.log(folder, `${job ?? '*'}_${index}`);
        const text = unlessMissing(() => readFileSync(log, 'latin1')) ?? '';
        const ofTime = OUT_OF_TIME.test(text) || existsSync(inSubmission.warning(folder, offset + index));
        const of = ofTime ? 'time' : OUT_OF_MEMORY.test(text) ? 'memory' : undefined;
        keys.forEach((key, place) => {
          const shortage = shortages.get(key) ?? { timeouts: 0, minutes: 0, mebibytes: 0 };
          shortages.set(key, shortage);
          shortage.last = of && { of, log };
          if (of === 'time') shortage.timeouts++;
          // Only the first was under way; for the others, the forecast is merely in doubt.
          if (of === 'time' && place === 0) shortage.minutes = Math.max(shortage.minutes, minutes);
          if (of === 'memory') shortage.mebibytes = Math.max(shortage.mebibytes, mebibytes);
        });
      }
    }
  }
  return shortages;
}
