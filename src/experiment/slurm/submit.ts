import { mkdirSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { sum } from '../../support/arrays.js';
import { InputError } from '../../support/errors.js';
import { loadTemplates } from '../../support/templates.js';
import { quote } from '../../support/words.js';
import { archiving, type Batch, type BatchOptions, openBatch, storeBatch } from '../batch.js';
import { withLock } from '../locks.js';
import { execute } from '../execute.js';
import type { SlurmSettings } from '../file.js';
import { scheduleOf } from '../schedule.js';
import { PLAN_FILE, writePlan } from '../store.js';
import { runsBehind } from '../work.js';
import { submitArrays, type Refusal } from './arrays.js';
import { backlogOf } from './backlog.js';
import { directivesOf, mebibytesOf, minutesOf, valueOf } from './directives.js';
import { readLimits, USUAL_LIMITS } from './limits.js';
import { slurmScript } from './script.js';
import { type FixedRequest, sizeTasks } from './sizing.js';
import { inSubmission, type JobArray, type Submission } from './submission.js';

export interface Submitted extends Partial<Refusal> {
  /** The runs that this submission makes or, if they are sampled, helps to make. */
  runs: number;
  /** Missing runs that an earlier submission still has in the queue. */
  queued: number;
  /** Why their tasks are pending. */
  reasons: string[];
  jobs: string[];
  scripts: string[];
  arrays: JobArray[];
  /** Missing runs that Slurm would not take, wholly or in part. */
  left: number;
}

/** With these, the tasks would not be the ones that we count, or sbatch would not name a job. */
const RESERVED = /^(--(array|wrap|wait|test-only|quiet)(=|$)|-[aWQ])/;

/** Hands the missing runs to Slurm as job arrays. With `submit: false` it only prepares their scripts. */
export async function submitBatch(
  experiment: string,
  options: BatchOptions & { submit?: boolean },
): Promise<Submitted> {
  const { out, retry, submit = true, onWarning } = options;
  const batch = await openBatch(experiment, options);
  const { plan, work, store, slurm: settings } = batch;
  const render = loadTemplates(plan.cases.find(({ setup }) => setup)?.setup?.templates);
  checkUsage(experiment, out, settings);
  // The options, or the user's own template, may say what the keys leave open.
  const flags = directivesOf(slurmScript(render, plan.name, resolve(out), { offset: 0, tasks: 1 }, settings));
  const given = fixedRequestOf(flags, batch);
  const known = await readLimits(flags, onWarning).catch((error: Error) =>
    submit ? Promise.reject(error) : undefined,
  );
  const limits = known ?? USUAL_LIMITS;
  storeBatch(batch, options);
  // Runs that no solver can take need no job.
  const unsupported = work.filter(({ setup }) => !setup);
  await archiving(batch, options, () => execute(out, scheduleOf(plan, unsupported, store)));
  const count = (keys: readonly string[]): number => {
    const wanted = new Set(keys);
    const items = work.filter(({ key }) => wanted.has(key));
    return runsBehind(plan, items).length;
  };
  // Two submissions at once would each find the same runs missing.
  return withLock(out, 'submission', 'submitting this batch', onWarning, async () => {
    const backlog = await backlogOf(out, batch, { retry, given, limits, askQueue: Boolean(known), onWarning });
    const [queued, reasons] = [count(backlog.queued), backlog.reasons];
    if (backlog.pieces.length === 0) return { runs: 0, queued, reasons, jobs: [], scripts: [], arrays: [], left: 0 };

    const groups = sizeTasks(backlog.pieces, given, limits);
    const folder = resolve(out, 'slurm', new Date().toISOString().replace(/[-:.]/g, ''));
    const submission: Submission = {
      version: 1,
      folder,
      user: process.getuid?.(),
      archive: options.archive && resolve(options.archive),
      replaces: backlog.replaces,
      tasks: groups.flatMap(({ tasks }) => tasks),
      arrays: [],
    };
    // Without the folder of its log, a job fails and says nothing.
    mkdirSync(join(folder, 'logs'), { recursive: true });
    writePlan(join(folder, PLAN_FILE), plan);
    const refusal = await submitArrays(submission, groups, {
      scriptOf: (array) => slurmScript(render, plan.name, folder, array, settings),
      limits,
      submit,
      throttle: settings.throttle,
      earlier: backlog.jobs,
    });
    const { arrays, tasks } = submission;
    const taken = sum(arrays.map((array) => array.tasks));
    return {
      runs: count(tasks.slice(0, taken).flat()),
      queued,
      reasons,
      jobs: arrays.flatMap(({ job }) => job ?? []),
      scripts: arrays.map(({ offset }) => inSubmission.script(folder, offset)),
      arrays,
      left: count(tasks.slice(taken).flat()),
      ...refusal,
    };
  });
}

function checkUsage(experiment: string, out: string, { options = [] }: SlurmSettings): void {
  if (/\p{Cc}/u.test(resolve(out)))
    throw new InputError(`${quote(resolve(out))}: Slurm cannot take a path with a control character`);
  // Slurm drops it from the log's path, also from a relative one's folder, and then expands no %: the job dies unheard.
  if (resolve(out).includes('\\'))
    throw new InputError(
      `${quote(resolve(out))}: Slurm cannot write logs under a path with a backslash; give --out another folder, or the full path of a link to this one`,
    );
  options.forEach((option, i) => {
    const place = `${experiment}: slurm.options[${i}]`;
    let words: string[];
    try {
      words = directivesOf(`#SBATCH ${option}`);
    } catch (error) {
      throw new InputError(`${place}: ${(error as Error).message}`);
    }
    const reserved = words.find((word) => RESERVED.test(word));
    if (reserved) throw new InputError(`${place}: with ${quote(reserved)}, fairswarm would lose track of its tasks`);
  });
}

function fixedRequestOf(flags: readonly string[], { plan, slurm }: Batch): FixedRequest {
  const sampled = plan.cases.some(({ design }) => design);
  const time = valueOf(flags, 'time', 't');
  const memory = valueOf(flags, 'mem') ?? valueOf(flags, 'mem-per-cpu') ?? valueOf(flags, 'mem-per-gpu');
  return {
    minutes: time === undefined ? undefined : minutesOf(time),
    mebibytes: memory === undefined ? undefined : mebibytesOf(memory),
    // Whoever sets a time means it for one run, but can hardly mean it for one call.
    piecesPerTask: slurm.runsPerTask ?? (time === undefined || sampled ? undefined : 1),
  };
}
