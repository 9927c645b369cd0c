import { realpathSync } from 'node:fs';
import { basename } from 'node:path';
import { distinct, groupBy } from '../../support/arrays.js';
import { InputError } from '../../support/errors.js';
import { readIfPresent, unlessFileError } from '../../support/files.js';
import { counted, printable } from '../../support/words.js';
import { readPlan } from '../store.js';
import { onCluster, slurm } from './client.js';
import { clustersIn, directivesOf } from './directives.js';
import { inSubmission, type Submission, submissionsOf } from './submission.js';

interface Task {
  job: string;
  script: string;
  state: string;
  /** Slurm's reason why it is pending, if it is. */
  reason?: string;
  /** As Slurm names it: `12_3`. */
  name: string;
  cluster?: string;
  keys: string[];
}

/** Every other state, also one that a later Slurm adds, may still lead to work. */
const OVER = /^(COMPLET(ED|ING)|CANCELLED|FAILED|TIMEOUT|(NODE|BOOT)_FAIL|PREEMPTED|DEADLINE|OUT_OF_MEMORY|REVOKED)$/;

/** Reasons for which a task stays pending until somebody acts: it asks for more than it may have, or is held. */
const BLOCKED =
  /^Partition(Time|Node)Limit|^PartitionConfig|PerJob|PerNode|^MaxMemPerLimit|^QOSMin|Held|Hold|^BadConstraints|^Invalid|NeverSatisfied|NotAllowed|not permitted/i;

/** The tasks of this batch that Slurm still has, with their work. */
export async function activeTasks(folder: string): Promise<Task[]> {
  return (await listedTasks(folder)).filter(({ state }) => !OVER.test(state));
}

/** Says why tasks are pending, with advice where they will not start by themselves. */
export function pendingReasons(tasks: readonly Task[]): string[] {
  return [...groupBy(tasks, ({ reason }) => reason)].flatMap(([reason, { length }]) => {
    if (!reason) return [];
    const advice = /Held|Hold/i.test(reason)
      ? ' Release them with scontrol release, or cancel the batch.'
      : ' They will not start: cancel the batch, change the slurm settings of the experiment, and submit again.';
    return `${counted(length, 'task waits', 'tasks wait')} for the reason ${printable(reason)}.${BLOCKED.test(reason) ? advice : ''}`;
  });
}

/** Also those that ended a short while ago. Finished jobs leave no trace that can be relied on. */
export async function listedTasks(folder: string): Promise<Task[]> {
  const submissions = submissionsOf(folder);
  const clusters = distinct(submissions.flatMap(clustersOf));
  const listings = await Promise.all(
    clusters.map((cluster) =>
      tasksOn(cluster, submissions).catch((error: unknown) => {
        // Scripts that were only printed need no Slurm.
        if (error instanceof InputError && submissions.every(({ arrays }) => !arrays.some(({ job }) => job))) return [];
        throw error;
      }),
    ),
  );
  return listings.flat();
}

/** Where sbatch said that the jobs went or, if it was not heard, where their script would send them. */
function clustersOf({ folder, arrays }: Submission): (string | undefined)[] {
  const said = arrays.flatMap(({ cluster }) => cluster ?? []);
  if (said.length > 0) return said;
  const script = readIfPresent(inSubmission.script(folder, 0)) ?? '';
  return clustersIn(directivesOf(script))?.split(',') ?? [undefined];
}

/**
 * A job is known by the path of its script. No option changes that, it holds also for a script that was submitted by
 * hand, and unlike an id it does not come round again.
 */
async function tasksOn(cluster: string | undefined, submissions: readonly Submission[]): Promise<Task[]> {
  const users = distinct([process.getuid?.(), ...submissions.map(({ user }) => user)]);
  const lines = await slurm('squeue', [
    ...onCluster(cluster),
    ...(users.includes(undefined) ? [] : [`--user=${users.join(',')}`]),
    '--all',
    '--noheader',
    '--array',
    '--states=all',
    '--format=%F %K %T %r\t%o\t%j',
  ]);
  const byName = new Map(submissions.map((submission) => [basename(submission.folder), submission]));
  const tasksIn = (folder: string): string[][] | undefined => {
    const found = byName.get(basename(folder));
    // The batch may be named through a link; a copy of it has no jobs.
    return found && (found.folder === folder || realFolder(found.folder) === realFolder(folder))
      ? found.tasks
      : undefined;
  };
  const byJob = new Map(
    submissions.flatMap(({ arrays, tasks }) => arrays.map(({ job, offset }) => [job, { tasks, offset }] as const)),
  );
  return [...lines.matchAll(/^(\d+) (\d+) (\S+) (.*?)\t(.*?)\t(.*)$/gm)].flatMap(
    ([, job, index, state, why, script, title]) => {
      const reason = state === 'PENDING' && why !== 'None' ? why : undefined;
      const [, place, offset] = /^(.*)\/array-(\d+)\.sh$/.exec(script) ?? [];
      // Where a site's wrapper hands sbatch a copy of the script, the id and the name must do.
      const array = place
        ? { tasks: tasksIn(place), offset: Number(offset) }
        : title.startsWith('fairswarm-') && byJob.get(job);
      const keys = array && array.tasks?.at(array.offset + Number(index));
      return keys ? [{ job, name: `${job}_${index}`, cluster, script, state, reason, keys }] : [];
    },
  );
}

const realFolder = (folder: string): string => unlessFileError(() => realpathSync(folder)) ?? folder;

/** Cancels what Slurm still has of a batch. Returns the ids of those jobs. */
export async function cancelBatch(folder: string): Promise<string[]> {
  readPlan(folder);
  // A task that is being requeued shows only as COMPLETING, and would come back.
  const tasks = (await listedTasks(folder)).filter(({ state }) => state === 'COMPLETING' || !OVER.test(state));
  const jobsOf = (some: Task[]): string[] => distinct(some.map(({ job }) => job)).sort((a, b) => +a - +b);
  // The last first, since the end of an array lets the one start that waits for it.
  for (const [cluster, there] of groupBy(tasks, (task) => task.cluster))
    await slurm('scancel', [...onCluster(cluster), ...jobsOf(there).reverse()]);
  return jobsOf(tasks);
}
