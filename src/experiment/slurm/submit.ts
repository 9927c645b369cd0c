import { mkdirSync, readFileSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { execa } from 'execa';
import { findSolver, isFound } from '../../solvers/find.js';
import { InputError, WorkError } from '../../support/errors.js';
import { unlessMissing, writeAtomically, writeText } from '../../support/files.js';
import { loadTemplates } from '../../support/templates.js';
import { lastLines } from '../../support/words.js';
import { type BatchOptions, shardOf } from '../batch.js';
import { claim } from '../claims.js';
import { type BatchSummary, type ExecuteOptions, executeRuns } from '../execute.js';
import { runsOf } from '../order.js';
import { planExperiment } from '../plan.js';
import { type JobArray, slurmScript, splitArrays } from './script.js';
import { listFolder, PLAN_FILE, readPlan, storePlan, writePlan } from '../store.js';
import { isDue, survey } from '../survey.js';
import type { ResultStatus } from '../types.js';

/** What was handed to Slurm at one time. It lies in the batch's `slurm/`, beside its own copy of the plan. */
interface Submission {
  version: 1;
  retry: readonly ResultStatus[];
  /** By task: the keys of its runs. */
  tasks: string[][];
  arrays: (JobArray & { job: string })[];
}

export interface Submitted {
  runs: number;
  /** Missing runs that an earlier submission still has in the queue. */
  queued: number;
  jobs: string[];
  scripts: string[];
}

const SUBMISSION_FILE = 'submission.json';

async function slurm(program: string, args: string[]): Promise<string> {
  const result = await execa(program, args, { reject: false, stdin: 'ignore' });
  if (result.code === 'ENOENT')
    throw new InputError(
      `${program} was not found, so this is no Slurm machine; --print-script needs none, and --shard serves other schedulers`,
    );
  if (result.failed) throw new WorkError(`${result.escapedCommand} failed:\n${lastLines(result.stderr)}`);
  return result.stdout;
}

function readSubmission(folder: string): Submission | undefined {
  return unlessMissing(() => JSON.parse(readFileSync(join(folder, SUBMISSION_FILE), 'utf8')) as Submission);
}

/** The tasks of this batch that Slurm still has, with their runs. Finished jobs leave no trace that can be relied on. */
export async function activeTasks(folder: string): Promise<{ job: string; keys: string[] }[]> {
  const submissions = listFolder(join(folder, 'slurm')).flatMap(
    (name) => readSubmission(join(folder, 'slurm', name)) ?? [],
  );
  const arrays = new Map(
    submissions.flatMap(({ tasks, arrays }) => arrays.map(({ job, offset }) => [job, { tasks, offset }] as const)),
  );
  if (arrays.size === 0) return [];
  // Asking by id fails once a job is forgotten, and ids come round again, so the list is filtered here.
  const lines = await slurm('squeue', [
    '--noheader',
    '--array',
    '--states=PENDING,RUNNING,SUSPENDED,CONFIGURING,REQUEUED',
    '--format=%F %K %j',
  ]);
  return [...lines.matchAll(/^(\d+) (\d+) fairswarm-/gm)].flatMap(([, job, index]) => {
    const array = arrays.get(job);
    return array ? [{ job, keys: array.tasks.at(array.offset + Number(index)) ?? [] }] : [];
  });
}

/** Hands the missing runs to Slurm as job arrays. With `submit: false` it only prepares their scripts. */
export async function submitBatch(
  experiment: string,
  options: BatchOptions & { submit?: boolean },
): Promise<Submitted> {
  const { out, retry = [], submit = true } = options;
  const { plan, communities, slurm: settings } = await planExperiment(experiment, options);
  const runs = shardOf(plan, options.shard);
  const config = await slurm('scontrol', ['show', 'config']).catch((error: Error) =>
    submit ? Promise.reject(error) : '',
  );
  storePlan(out, plan, communities);
  const release = claim(out, 'submission');
  if (!release) throw new WorkError(`${out}: another process is submitting this batch`);
  try {
    await executeRuns(
      out,
      plan,
      runs.filter(({ setup }) => !setup),
    );
    const queued = new Set(config ? (await activeTasks(out)).flatMap(({ keys }) => keys) : []);
    const due = survey(out, runs).filter((entry) => isDue(entry, retry));
    const keys = due.filter(({ run, state }) => state !== 'running' && !queued.has(run.key)).map(({ run }) => run.key);
    const submitted: Submitted = { runs: keys.length, queued: due.length - keys.length, jobs: [], scripts: [] };
    if (keys.length === 0) return submitted;

    const { runsPerTask = 1, throttle } = settings;
    const tasks = Array.from({ length: Math.ceil(keys.length / runsPerTask) }, (_, i) =>
      keys.slice(i * runsPerTask, (i + 1) * runsPerTask),
    );
    const submission: Submission = { version: 1, retry, tasks, arrays: [] };
    const folder = resolve(out, 'slurm', new Date().toISOString().replace(/[-:.]/g, ''));
    const save = (): void => writeAtomically(join(folder, SUBMISSION_FILE), JSON.stringify(submission));
    // Without the folder of its log, a job fails and says nothing.
    mkdirSync(join(folder, 'logs'), { recursive: true });
    writePlan(join(folder, PLAN_FILE), plan);
    save();
    const render = loadTemplates(plan.cases.find(({ setup }) => setup)?.setup?.templates);
    for (const array of splitArrays(
      tasks.length,
      Number(/MaxArraySize\s*= ([1-9]\d*)/.exec(config)?.[1] ?? 1001),
      throttle,
    )) {
      const script = join(folder, `array-${array.offset}.sh`);
      writeText(script, slurmScript(render, plan.name, folder, array, settings));
      submitted.scripts.push(script);
      if (!submit) continue;
      // A throttle holds for one array, so throttled arrays take turns.
      const after = throttle && submitted.jobs.length > 0 ? [`--dependency=afterany:${submitted.jobs.at(-1)}`] : [];
      const [job] = (await slurm('sbatch', ['--parsable', ...after, script])).trim().split(';');
      submitted.jobs.push(job);
      submission.arrays.push({ ...array, job });
      save();
    }
    return submitted;
  } finally {
    release(true);
  }
}

/** Cancels what Slurm still has of a batch. Returns the ids of those jobs. */
export async function cancelBatch(folder: string): Promise<string[]> {
  readPlan(folder);
  const jobs = [...new Set((await activeTasks(folder)).map(({ job }) => job))];
  if (jobs.length > 0) await slurm('scancel', jobs);
  return jobs;
}

/** What one task of an array does, on its node. */
export async function runTask(folder: string, index: number, options: ExecuteOptions): Promise<BatchSummary> {
  const submission = readSubmission(folder);
  const keys = new Set(submission?.tasks.at(index));
  if (keys.size === 0) throw new InputError(`${folder}: no submission with a task ${index}`);
  const plan = readPlan(folder);
  const runs = runsOf(plan).filter(({ key }) => keys.has(key));
  // A result is keyed by the solver's version, so a node with another must not make it.
  for (const solver of new Map(
    runs.flatMap(({ setup }) => (setup ? [[setup.solver.name, setup.solver] as const] : [])),
  ).values()) {
    const found = await findSolver(solver);
    if (isFound(found) && found.version === solver.version) continue;
    const here = 'reason' in found ? found.reason : `it is ${found.version}`;
    throw new WorkError(
      `the batch was planned with ${solver.name} ${solver.version}, but on this node ${here}; see the set-up lines of the experiment`,
    );
  }
  return executeRuns(dirname(dirname(folder)), plan, runs, { ...options, jobs: 1, retry: submission?.retry });
}
