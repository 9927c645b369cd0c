// What a task asks and tells Slurm about its own job.
import { thisProcess } from '../../run/owner.js';
import { startTimer } from '../../support/clock.js';
import { slurm } from './client.js';
import { minutesOf, secondsOf } from './directives.js';

/** A task stops this long before its limit, unless Slurm's warning came first. Slurm ends no job early. */
const MARGIN_SECONDS = 10;

/** The fields of `scontrol show job`. There are none outside Slurm, or when it does not answer. */
export async function ownJob(): Promise<Partial<Record<string, string>>> {
  const { task } = thisProcess();
  const text = task ? await slurm('scontrol', ['show', 'job', task]).catch(() => '') : '';
  const fields = [...text.matchAll(/(\w+)=(\S*)/g)].map(([, name, value]) => [name, value] as const);
  // The first of a name counts, since a later one may be part of a path or a comment.
  return Object.fromEntries(fields.reverse());
}

type Job = Awaited<ReturnType<typeof ownJob>>;

/** Slurm sets only the variable for what a job asked for. The other may come from a job in which it was submitted. */
export function dropInheritedMemory({ JobId, MinMemoryNode = '', MinMemoryCPU = '' }: Job): void {
  if (JobId && !parseFloat(MinMemoryNode)) delete process.env.SLURM_MEM_PER_NODE;
  if (JobId && !parseFloat(MinMemoryCPU)) delete process.env.SLURM_MEM_PER_CPU;
}

/**
 * Calls `action` shortly before the job's time is up: a short job gets no warning, since that comes up to a minute
 * early. Returns the function that cancels it.
 */
export function beforeTimeIsUp(job: Job, action: () => void): () => void {
  const leftOf = ({ TimeLimit = '', RunTime = '' }: Job): number =>
    60 * minutesOf(TimeLimit) - (secondsOf(RunTime) ?? 0) - MARGIN_SECONDS;
  let [cancel, cancelled] = [(): void => undefined, false];
  const wait = (seconds: number): void => {
    if (cancelled) return;
    // The limit may have been raised meanwhile.
    const check = (now: Job): void => (now.JobId && leftOf(now) > 1 ? wait(leftOf(now)) : action());
    cancel = startTimer(seconds, () => void ownJob().then(check));
  };
  wait(leftOf(job));
  return () => {
    cancelled = true;
    cancel();
  };
}

/** Slurm then ends this process, and later runs the script again under the same id. */
export async function requeue(): Promise<void> {
  await slurm('scontrol', ['requeue', thisProcess().task ?? '']).catch(async (error: unknown) => {
    // It may end scontrol too, before that has heard of its success.
    const { JobState = 'RUNNING' } = await ownJob();
    if (JobState === 'RUNNING') throw error;
  });
}
