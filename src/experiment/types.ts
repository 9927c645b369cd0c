import * as z from 'zod';
import { FORMATS } from '../formats/kinds.js';
import { storedSwitchSchema } from '../formulation/parts.js';
import { KEEP, type Setup } from '../run/settings.js';
import { COSTS } from '../run/totals.js';
import { TUNINGS } from '../solvers/types.js';
import { failureSchema, measuresSchema, numbersOf, storedOptions } from './measures.js';

export type { Measures } from './measures.js';

/** The format version of batch.json, the result files and results.jsonl. upgrade.ts reads the older ones. */
export const STORE_VERSION = 4;

/** Part of every key. Raising it makes all stored runs stale, so it changes only when runs stop being comparable. */
export const METHOD = 4;

export const RESULT_STATUSES = [
  'solved',
  'estimated',
  'wrong',
  'timeout',
  'out-of-memory',
  'failed',
  'unsupported',
] as const;
export type ResultStatus = (typeof RESULT_STATUSES)[number];
/** The states of a run that has no result. */
export const PENDING_STATES = ['running', 'damaged', 'missing'] as const;

/** Keys and hashes become the names of files. */
const keySchema = z.string().regex(/^[\w-]+$/, 'not the key of a run or call');

const communitySchema = z.object({
  name: z.string(),
  /** A hash of its users, torrents and capacities. Its name does not count. */
  hash: z.string(),
  /** The generator's kind, if it was generated. */
  kind: z.string().optional(),
  /** The unit of its capacities and rates, if it names one. */
  unit: z.string().optional(),
  users: z.number(),
  torrents: z.number(),
  sessions: z.number(),
  nodes: z.number(),
  edges: z.number(),
});

const sampleSize = z.union([z.number(), z.literal('all')]);

/** What identifies a run to a reader. */
export const runSchema = z.object({
  key: keySchema,
  community: communitySchema,
  variant: z.string(),
  solver: z.string(),
  repeat: z.number(),
  objective: z.string(),
  flows: z.string(),
  format: z.string(),
  guard: z.boolean(),
  tau: z.number(),
  epsilon: z.number(),
  numerics: z.string().optional(),
  /** The track that the solver really ran on. Earlier methods had none. */
  tuning: z.enum(TUNINGS).optional(),
  /** The solver had no tuned options that it could take, so `stock` was its best. */
  onlyStock: z.boolean().optional(),
  /** The user's switches that the variant has. */
  ownSwitches: z.array(storedSwitchSchema).optional(),
  timeLimit: z.number().optional(),
  stepTimeLimit: z.number().optional(),
  memoryLimit: z.number().optional(),
  solverVersion: z.string().optional(),
  /** The package's build string, or else a hash of the program. */
  solverBuild: z.string().optional(),
  /** The options that the experiment sets, without the solver configuration's. */
  solverOptions: storedOptions.optional(),
  /** Times of different methods are not comparable. */
  method: z.number(),
  /** Rows and columns were written in an order that the repeat's number seeds. */
  shuffle: z.boolean().optional(),
  /** The experiment's `sample`, for a run whose time is estimated from some of its calls. */
  sampleSize: sampleSize.optional(),
});

const interval = z.tuple([z.number(), z.number()]);

/** One solver call of a sampled run. Runs that list the same key share one observation. */
const sampledCallSchema = z.object({
  key: z.string(),
  step: z.string(),
  iteration: z.number(),
  /** The number of the run's calls that it stands for. */
  weight: z.number(),
  status: z.enum(RESULT_STATUSES),
  ...numbersOf(COSTS),
  /** Earlier tries that gave no optimum. */
  retries: z.number().optional(),
});

/** What an estimate rests on. The estimate itself is in the result's measures. */
const sampleSchema = z.object({
  size: sampleSize,
  /** The number of iterations in the whole run, and those from which a call was solved. */
  iterations: z.number(),
  sampled: z.array(z.number()),
  /** 95% intervals for a whole run's `seconds`, and by clock. A lower bound has none. */
  intervals: z.record(z.string(), interval).optional(),
  /** A call reached its limit, so the whole run takes longer than the measures say. */
  lowerBound: z.boolean(),
  /** What its calls really took, by the wall clock. Other runs may share them. */
  spentSeconds: z.number(),
  /** The share of the estimate that was timed on other hardware or with another job count than the result names. */
  foreignShare: z.number(),
  calls: z.array(sampledCallSchema),
});

const callSchema = z.object({ step: z.string(), iteration: z.number() });

const resultSchema = runSchema.extend({
  version: z.literal(STORE_VERSION),
  status: z.enum(RESULT_STATUSES),
  message: z.string().optional(),
  fairswarm: z.string(),
  finished: z.string(),
  /** The whole process of the run, with its start and its check, and the loop's time in any earlier parts. */
  wallSeconds: z.number().optional(),
  host: z.object({
    /** Tells hosts apart, and nothing of their names. */
    id: z.string(),
    cpu: z.string(),
    cores: z.number(),
    memoryBytes: z.number(),
    system: z.string(),
    node: z.string(),
  }),
  /** The most runs that this batch had going at once. */
  jobs: z.number(),
  /** The Slurm job's memory limit in MiB, if that limit and not the experiment's was reached. */
  jobMemory: z.number().optional(),
  /** Where its files were kept, inside the batch's folder. */
  folder: z.string().optional(),
  /** The first solver call that crashed or gave no answer. */
  failure: failureSchema.optional(),
  /** For a retry: the `finished` of each earlier try, which no longer counts. */
  replaces: z.array(z.string()).optional(),
  measures: measuresSchema.optional(),
  sample: sampleSchema.optional(),
  /** Present when this is one call of sampled runs, stored under the settings of the first that needed it. */
  call: callSchema.optional(),
});

/** What is stored: a whole run, or one call of sampled runs. An estimate is stored only if it was read as one. */
export const measurementSchema = z.discriminatedUnion('kind', [
  resultSchema.extend({ kind: z.literal('run') }),
  resultSchema.extend({ kind: z.literal('call'), call: callSchema }),
  resultSchema.extend({ kind: z.literal('estimate'), sample: sampleSchema }),
]);

const designedCallSchema = z.object({
  /** A hash of everything that affects the call. Its key adds the repeat. */
  hash: keySchema,
  step: z.enum(['min-rate', 'throughput', 'level', 'select']),
  iteration: z.number(),
  /** The number of the run's calls that it stands for. */
  weight: z.number(),
  /** The calls of one series are alike, so their differences tell how far the estimate may be off. */
  series: z.string(),
  /** The hash of the step 4 from whose solution it starts. */
  after: keySchema.optional(),
});

/** The calls that stand for a sampled run, and the whole run's counts, which replay gives without a solver. */
const designSchema = measuresSchema
  .pick({ iterations: true, levels: true, solverCalls: true, mipCalls: true })
  .extend({ calls: z.array(designedCallSchema).min(1) });

/** A run that has no measurement of its own: it is sampled, or not finished. */
export const listedRunSchema = runSchema.extend({
  status: z.enum(PENDING_STATES).optional(),
  design: designSchema.optional(),
});

const setupSchema = z.looseObject({
  variant: z.string(),
  format: z.string(),
  solver: z.looseObject({ name: z.string(), command: z.array(z.string()) }),
});

/** One combination of an experiment's lists, run `repeats` times. It has a setup, or the reason why it cannot run. */
const caseSchema = z.object({
  info: runSchema.omit({ key: true, repeat: true }),
  /** A hash of everything that affects a run. A run's key adds its repeat. */
  hash: keySchema,
  repeats: z.number().int().min(1).max(10_000),
  setup: z.custom<Setup>((setup) => setupSchema.safeParse(setup).success).optional(),
  unsupported: z.string().optional(),
  /** The `group` of its part of the experiment. */
  group: z.string().optional(),
  design: designSchema.optional(),
});

/** An experiment with nothing left to look up. It is stored as batch.json. */
export const planSchema = z.object({
  version: z.literal(STORE_VERSION),
  name: z.string(),
  keep: z.enum([...KEEP, 'failed']),
  also: z.array(z.enum(FORMATS)).optional(),
  cases: z.array(caseSchema),
});

export type CommunityInfo = z.infer<typeof communitySchema>;
export type RunInfo = z.infer<typeof runSchema>;
export type SampleSize = z.infer<typeof sampleSize>;
export type Sample = z.infer<typeof sampleSchema>;
export type Result = z.infer<typeof resultSchema>;

export type Measurement = z.infer<typeof measurementSchema>;
export type DesignedCall = z.infer<typeof designedCallSchema>;
export type Design = z.infer<typeof designSchema>;
export type ListedRun = z.infer<typeof listedRunSchema>;
export type Case = z.infer<typeof caseSchema>;
export type Plan = z.infer<typeof planSchema>;

/** A run of a plan, or one call of its sampled runs. Whole runs and calls are locked, made and stored one by one. */
export interface WorkItem extends Case {
  key: string;
  repeat: number;
  /** `after` is the key of the call from whose solution it starts; `isStart` says that another starts from this one. */
  call?: Pick<DesignedCall, 'step' | 'iteration' | 'after'> & { isStart: boolean };
}

export const pointSchema = z.object({ length: z.number(), columns: z.array(z.number()), values: z.array(z.number()) });
