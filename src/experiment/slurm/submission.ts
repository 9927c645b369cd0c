import { join, resolve } from 'node:path';
import * as z from 'zod';
import { InputError } from '../../support/errors.js';
import { listFolder, readIfPresent, writeAtomically } from '../../support/files.js';
import { parseStored } from '../store.js';

const arraySchema = z.object({
  /** Its task i is task `offset + i` of the submission. */
  offset: z.number(),
  tasks: z.number(),
  throttle: z.number().optional(),
  /** What each task asks for, where the experiment left that open. */
  minutes: z.number().optional(),
  mebibytes: z.number().optional(),
  /** Absent when the script was only printed. */
  job: z.string().optional(),
  cluster: z.string().optional(),
});

const submissionSchema = z.object({
  version: z.literal(1),
  /** The number of the user who made it. */
  user: z.number().optional(),
  /** The archive to which each task adds its results, as an absolute path. */
  archive: z.string().optional(),
  /** By key: when the result was finished that is to be replaced. Any later one stays. */
  replaces: z.record(z.string(), z.string()).default({}),
  /** By task: the keys of its work, in order. */
  tasks: z.array(z.array(z.string())),
  arrays: z.array(arraySchema),
});

export type JobArray = z.infer<typeof arraySchema>;
/** What was handed to Slurm at one time. It lies in the batch's `slurm/`, beside its own copy of the plan. */
export type Submission = z.infer<typeof submissionSchema> & { folder: string };

const SUBMISSION_FILE = 'submission.json';

/** The places inside a submission's folder. */
export const inSubmission = {
  script: (folder: string, offset: number): string => join(folder, `array-${offset}.sh`),
  log: (folder: string, task: string): string => join(folder, 'logs', `${task}.log`),
  /** Left by a task that stopped for lack of time, and was not requeued. */
  warning: (folder: string, index: number): string => join(folder, 'warned', String(index)),
};

export function readSubmission(folder: string): Submission | undefined {
  const file = join(folder, SUBMISSION_FILE);
  const text = readIfPresent(file);
  if (text === undefined) return undefined;
  const { data } = submissionSchema.safeParse(parseStored(text, file));
  if (!data)
    throw new InputError(
      `${file}: damaged, or from a newer fairswarm; once its jobs have left the queue, removing it loses no result`,
    );
  return { ...data, folder };
}

/** A batch's submissions, oldest first. */
export function submissionsOf(batch: string): Submission[] {
  return listFolder(join(batch, 'slurm'))
    .filter((name) => /^\d+T\d+Z/.test(name))
    .sort()
    .flatMap((name) => readSubmission(resolve(batch, 'slurm', name)) ?? []);
}

export function writeSubmission({ folder, ...submission }: Submission): void {
  writeAtomically(join(folder, SUBMISSION_FILE), JSON.stringify(submission));
}
