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
  options: ArrayOptions,
): Promise<Refusal | undefined> {
  const { limits, throttle, submit } = options;
  const room = submit ? limits.room : Infinity;
  let [offset, end, most] = [0, 0, limits.arrayTasks];
  for (const { minutes, mebibytes, tasks } of groups) {
    end += tasks.length;
    while (offset < end) {
      if (offset >= room)
        return { refusal: `  the queue had room for ${counted(room, 'task')} (MaxJobCount)`, full: true };
      // Slurm limits an array's highest index, so each counts from 0.
      const count = Math.min(most, end - offset, room - offset);
      const array: JobArray = { offset, tasks: count, throttle, minutes, mebibytes };
      const refusal = await handOver(submission, array, options);
      if (refusal === undefined) {
        offset += count;
        continue;
      }
      if (NO_ANSWER.test(refusal)) return { refusal, full: false, unsure: true };
      const full = TOO_MANY.test(refusal) && !TOO_LARGE.test(refusal);
      if (count === 1 || !full) return { refusal, full };
      rmSync(inSubmission.script(submission.folder, offset));
      most = Math.floor(count / 2);
    }
  }
  return undefined;
}

/** Writes one array's script, and submits it. Returns Slurm's refusal, after which the submission lacks the array. */
async function handOver(submission: Submission, array: JobArray, options: ArrayOptions): Promise<string | undefined> {
  const [file, script] = [inSubmission.script(submission.folder, array.offset), options.scriptOf(array)];
  writeText(file, script);
  const last = submission.arrays.at(-1)?.job;
  // Noted first, so that it is known if we are ended while sbatch runs.
  submission.arrays.push(array);
  writeSubmission(submission);
  if (!options.submit) return undefined;
  try {
    // A throttle holds for one array, so throttled arrays take turns.
    Object.assign(array, await sbatch(file, script, !options.throttle ? [] : last ? [last] : options.earlier));
    if (!array.job) await findInQueue(submission, array);
    return undefined;
  } catch (error) {
    if (!(error instanceof WorkError)) throw error;
    if (await findInQueue(submission, array)) return undefined;
    submission.arrays.pop();
    return error.message.replace(/^.*\n/, '');
  } finally {
    writeSubmission(submission);
  }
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
