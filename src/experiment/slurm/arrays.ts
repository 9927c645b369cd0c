import { rmSync } from 'node:fs';
import { dirname } from 'node:path';
import { WorkError } from '../../support/errors.js';
import { writeText } from '../../support/files.js';
import { counted } from '../../support/words.js';
import { slurm } from './client.js';
import { directivesOf, valueOf } from './directives.js';
import type { Limits } from './limits.js';
import { listedTasks } from './queue.js';
import type { TaskGroup } from './sizing.js';
import { inSubmission, type JobArray, type Submission, writeSubmission } from './submission.js';

interface ArrayOptions {
  scriptOf: (array: JobArray) => string;
  limits: Limits;
  throttle?: number;
  /** The batch's jobs that are in the queue already. */
  earlier: readonly string[];
  /** False to write the scripts only. */
  submit: boolean;
}

export interface Refusal {
  /** In Slurm's words. */
  refusal: string;
  /** Whether it is for the number of jobs. */
  full: boolean;
  /** sbatch got no answer, so its array may yet appear in the queue. */
  unsure?: boolean;
}

/** A refusal that fewer tasks may not meet. Sites word theirs freely. */
const TOO_MANY = /sleeping and retrying|limit|(Max|Grp)Submit/i;
/** Slurm's sentence for an account's limits lists them all; only the code before it tells which one it is. */
const TOO_LARGE = /time limit is invalid|Time limit specification|Max\w+Per(Job|Node)|Memory/i;

/** sbatch lost its connection, and the controller may have queued the job all the same. */
const NO_ANSWER = /timed out|Zero Bytes|Communication|Unexpected message|Connection reset/i;

/**
 * Hands a submission's tasks to Slurm as job arrays, and notes each array in it. The groups are in the order of the
 * tasks. Returns why it stopped, if it did so before the end.
 */
export async function submitArrays(
  submission: Submission,
  groups: readonly TaskGroup[],
  handover: ArrayOptions,
): Promise<Refusal | undefined> {
  const { limits, throttle, submit } = handover;
  const room = submit ? limits.room : Infinity;
  let [offset, end, most] = [0, 0, limits.arrayTasks];
  for (const { minutes, mebibytes, tasks } of groups) {
    end += tasks.length;
    while (offset < end) {
      if (offset >= room)
        return { refusal: `  the queue had room for ${counted(room, 'task')} (MaxJobCount)`, full: true };
      // Slurm limits an array's highest index, so each counts from 0.
      const array: JobArray = {
        offset,
        tasks: Math.min(most, end - offset, room - offset),
        throttle,
        minutes,
        mebibytes,
      };
      const file = inSubmission.script(submission.folder, offset);
      const script = handover.scriptOf(array);
      writeText(file, script);
      const last = submission.arrays.at(-1)?.job;
      // Noted first, so that it is known if we are ended while sbatch runs.
      submission.arrays.push(array);
      writeSubmission(submission);
      try {
        // A throttle holds for one array, so throttled arrays take turns.
        if (submit) Object.assign(array, await sbatch(file, script, !throttle ? [] : last ? [last] : handover.earlier));
        if (submit && !array.job) await findInQueue(submission, array);
        offset += array.tasks;
      } catch (error) {
        if (!(error instanceof WorkError)) throw error;
        const refusal = error.message.replace(/^.*\n/, '');
        if (await findInQueue(submission, array)) {
          offset += array.tasks;
          continue;
        }
        submission.arrays.pop();
        if (NO_ANSWER.test(refusal)) return { refusal, full: false, unsure: true };
        const full = TOO_MANY.test(refusal) && !TOO_LARGE.test(refusal);
        if (array.tasks === 1 || !full) return { refusal, full };
        rmSync(file);
        most = Math.floor(array.tasks / 2);
      } finally {
        writeSubmission(submission);
      }
    }
  }
  return undefined;
}

/** Gives an array the job that Slurm has for it, if any. A queue that cannot be read has none. */
async function findInQueue({ folder }: Submission, array: JobArray): Promise<boolean> {
  const tasks = await listedTasks(dirname(dirname(folder))).catch(() => []);
  const task = tasks.find(({ script }) => script === inSubmission.script(folder, array.offset));
  if (task) Object.assign(array, { job: task.job, cluster: task.cluster });
  return task !== undefined;
}

async function sbatch(
  file: string,
  script: string,
  after: readonly string[],
): Promise<Pick<JobArray, 'job' | 'cluster'>> {
  // The environment outranks a script's lines, and the command line outranks both.
  const flags = directivesOf(script);
  const own = valueOf(flags, 'dependency', 'd');
  if (after.length > 0) flags.push(`--dependency=${own ? `${own},` : ''}afterany:${after.join(':')}`);
  const said = await slurm('sbatch', [...flags, '--parsable', file]);
  const [, job, cluster] = /^(?:Submitted batch job )?(\d+)(?:(?:;| on cluster )(\S+))?\s*$/m.exec(said) ?? [];
  return { job, cluster };
}
