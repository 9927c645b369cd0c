import { resolve } from 'node:path';
import * as z from 'zod';
import { recipeKeys } from '../community/generate.js';
import { unitSchema } from '../community/json/amounts.js';
import { alsoSchema, settingKeys } from '../run/settings.js';
import { ID_MODES, readInput, type ReadOptions } from '../support/input.js';
import { parseJson } from '../support/json.js';
import { fileKeys, flag, list, numeric, strict, text, validate } from '../support/schema.js';

/** One value, or a list whose values are all tried. */
function grid<Item>(item: z.ZodType<Item>): z.ZodType<Item[]> {
  return list(item, 1);
}

const path = z.string().min(1);
const count = numeric(z.number().int().min(1));
// These go into the lines of a script.
const oneLine = text.refine((value) => !/\p{Cc}/u.test(value), 'must be one line of text');

const recipes = strict({
  kind: grid(recipeKeys.kind),
  users: grid(recipeKeys.users),
  torrents: grid(recipeKeys.torrents),
  seed: grid(recipeKeys.seed).default([1]),
});

const communityFile = strict({
  file: path.describe('A community or, with "users", a table of memberships.'),
  users: path.optional().describe('A table of users and their capacities.'),
  unit: unitSchema.optional().describe('Capacities in another unit are converted; those without one are in this.'),
  ids: z.enum(ID_MODES).optional().describe('Keep ids such as 7 and 7.0 apart, or join them. Default: refuse them.'),
  ignore: list(text).optional().describe('Columns, keys or attributes to leave unread, such as "weight".'),
  name: z.string().min(1).optional().describe("What the results call it, if not the file's name."),
});

const matrixSchema = strict({
  communities: grid(z.union([path, recipes, communityFile])).describe(
    'Files, relative to this one, and recipes for generated communities.',
  ),
  group: text.describe('A name for this part. A budget keeps each community of a group together.'),
  variants: z
    .union([z.record(z.string(), grid(settingKeys.variant)), grid(settingKeys.variant)])
    .describe("A list, or a list for each solver. A switch's parameter may have several values, as in 3+name:k=1,2."),
  solvers: grid(settingKeys.solver),
  repeats: numeric(z.number().int().min(1).max(10_000)),
  sample: z
    .union([z.literal(['all', false]), count], 'expected a whole number above 0, "all", or false for whole runs')
    .describe('Time this many iterations of each run, and estimate the whole.'),
  shuffle: grid(flag).describe('Give each repeat its own order of rows and columns.'),
  format: grid(settingKeys.format),
  objective: grid(settingKeys.objective),
  flows: grid(settingKeys.flows),
  guard: grid(settingKeys.guard),
  tau: grid(settingKeys.tau),
  epsilon: grid(settingKeys.epsilon),
  numerics: grid(settingKeys.numerics),
  tuning: grid(settingKeys.tuning).describe('A solver without tuned options runs stock, once.'),
  timeLimit: settingKeys.timeLimit.describe('Seconds for each run, or for each call of a sampled one.'),
  stepTimeLimit: settingKeys.stepTimeLimit,
  memoryLimit: settingKeys.memoryLimit.describe('MiB for each run.'),
  solverOptions: z
    .record(z.string(), grid(settingKeys.solverOptions))
    .describe('By solver: its options, or several sets of them to compare.'),
}).partial();

const slurmSchema = strict({
  partition: oneLine,
  account: oneLine,
  time: oneLine.describe("For each task, in Slurm's notation. Default: by forecast."),
  memory: oneLine.describe('Likewise.'),
  throttle: count.describe('The most tasks that run at once.'),
  runsPerTask: count,
  setup: list(z.string()).describe('Shell lines that each task runs first, such as module load.'),
  options: list(z.string().regex(/^--[^\p{Cc}]+$/u, 'expected a flag of sbatch, as in --qos=long')),
}).partial();

export const experimentSchema = strict({
  ...fileKeys(1),
  name: z.string().optional(),
  ...matrixSchema.shape,
  parts: z
    .array(matrixSchema)
    .min(1)
    .optional()
    .describe('Several matrices; each takes what it leaves out from the top level.'),
  keep: z.enum(['failed', 'all', 'last', 'none']).default('failed'),
  also: alsoSchema.optional(),
  switches: settingKeys.switches
    .optional()
    .describe('Files of your own switches, relative to this one. They are code, and are run.'),
  solverConfig: settingKeys.solverConfig.optional(),
  templates: settingKeys.templates.optional(),
  slurm: slurmSchema.default({}),
});

export type Matrix = z.infer<typeof matrixSchema>;
type Experiment = z.infer<typeof experimentSchema>;
export type SlurmSettings = z.infer<typeof slurmSchema>;

/** A file that an experiment in `folder` names. Experiments written on Windows separate folders by backslashes. */
export function pathIn(folder: string, file: string): string {
  return resolve(folder, file.replaceAll('\\', '/'));
}

export async function readExperiment(file: string, options: ReadOptions = {}): Promise<Experiment> {
  const input = await readInput(file, options);
  return validate(experimentSchema, parseJson(input), input.source);
}
