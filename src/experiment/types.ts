import * as z from 'zod';
import type { Keep, Setup } from '../run/settings.js';
import type { Format } from '../formats/kinds.js';
import { storedSwitchSchema } from '../formulation/stored-switch.js';
import type { Step } from '../formulation/variants.js';
import { type Measures, measuresSchema, storedOptions } from './measures.js';

export type { Measures } from './measures.js';

/** Of batch.json, the result files and results.jsonl. */
export const STORE_VERSION = 2;
/** Version 2 only adds keys and a status, so version 1 is read as it stands. */
export const storedVersion = z.literal([1, STORE_VERSION]);

/** Part of every key. Raising it makes all stored runs stale, so it changes only when runs stop being comparable. */
export const METHOD = 3;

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

const communitySchema = z.object({
  name: z.string(),
  /** Of its content. */
  hash: z.string(),
  /** For a generated one. */
  kind: z.string().optional(),
  /** Of its capacities and rates, if it names one. */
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
  key: z.string(),
  community: communitySchema,
  variant: z.string(),
  solver: z.string(),
  repeat: z.number(),
  objective: z.string(),
  flows: z.string(),
  format: z.string(),
  guard: z.boolean(),
  /** Absent in format version 1, which ran at 1e-3 and 1e-9. */
  tau: z.number().optional(),
  epsilon: z.number().optional(),
  /** Absent before method 3, when step 6 was neither scaled nor eased. */
  numerics: z.string().optional(),
  /** The user's switches that the variant has. */
  ownSwitches: z.array(storedSwitchSchema).optional(),
  timeLimit: z.number().optional(),
  stepTimeLimit: z.number().optional(),
  memoryLimit: z.number().optional(),
  solverVersion: z.string().optional(),
  /** The package's build string, or else a hash of the program. Absent before method 3. */
  solverBuild: z.string().optional(),
  /** The experiment's own. */
  solverOptions: storedOptions.optional(),
  /** Times of different methods are not comparable. Absent in format version 1, whose method was 1. */
  method: z.number().optional(),
  /** Rows and columns were written in an order that the repeat's number seeds. */
  shuffle: z.boolean().optional(),
  /** Present when the run is replayed instead of run: the experiment's `sample`. */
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
  seconds: z.number(),
  processSeconds: z.number(),
  solverSeconds: z.number(),
  simplexIterations: z.number().optional(),
  nodes: z.number().optional(),
  /** Earlier tries of an LP that gave no optimum; under method 2, of step 6 as well. */
  retries: z.number().optional(),
});

/** What an estimate rests on. The estimate itself is in the result's measures. */
const sampleSchema = z.object({
  size: sampleSize,
  /** How many the whole run has, and those of them from which a call was solved. */
  iterations: z.number(),
  sampled: z.array(z.number()),
  /** 95% intervals for a whole run's `seconds` and its two clocks. A lower bound has none. */
  intervals: z.object({ seconds: interval, process: interval, solver: interval }).optional(),
  /** A call reached its limit, so the whole run takes longer than the measures say. */
  lowerBound: z.boolean(),
  /** What its calls really took, by the wall clock. Other runs may share them. */
  spentSeconds: z.number(),
  /** The share of the estimate that was timed on other hardware or with another job count than the result names. */
  foreignShare: z.number(),
  calls: z.array(sampledCallSchema),
});

export const resultSchema = runSchema.extend({
  version: storedVersion,
  status: z.enum(RESULT_STATUSES),
  message: z.string().optional(),
  fairswarm: z.string(),
  finished: z.string(),
  /** The whole process of the run, with its start and its check. */
  wallSeconds: z.number().optional(),
  host: z.object({
    name: z.string(),
    cpu: z.string(),
    cores: z.number(),
    memoryBytes: z.number(),
    system: z.string(),
    node: z.string(),
  }),
  /** The most runs that this batch had going at once. */
  jobs: z.number(),
  /** The MiB of the Slurm job whose limit, and not the experiment's, made it run out of memory. */
  jobMemory: z.number().optional(),
  /** Where its files were kept, inside the batch's folder. */
  folder: z.string().optional(),
  measures: measuresSchema.optional(),
  sample: sampleSchema.optional(),
  /** Present when this is one call of sampled runs, stored under the settings of the first that needed it. */
  call: z.object({ step: z.string(), iteration: z.number() }).optional(),
});

export type CommunityInfo = z.infer<typeof communitySchema>;
export type RunInfo = z.infer<typeof runSchema>;
export type SampleSize = z.infer<typeof sampleSize>;
export type Sample = z.infer<typeof sampleSchema>;
export type SampledCall = z.infer<typeof sampledCallSchema>;
export type Result = z.infer<typeof resultSchema>;

export interface DesignedCall {
  /** Of everything that affects the call. Its key adds the repeat. */
  hash: string;
  step: Exclude<Step, 'confirm'>;
  iteration: number;
  /** The number of the run's calls that it stands for. */
  weight: number;
  /** The calls of one series are alike, so their differences tell how far the estimate may be off. */
  series: string;
  /** The hash of the step 4 from whose solution it starts. */
  after?: string;
}

/** The calls that stand for a sampled run, and what replay tells of the whole run. */
export interface Design extends Pick<Measures, 'iterations' | 'levels' | 'solverCalls' | 'mipCalls'> {
  calls: DesignedCall[];
}

/** One cell of the matrix, which is run `repeats` times. It has a setup, or the reason why it cannot run. */
export interface Case {
  info: Omit<RunInfo, 'key' | 'repeat'>;
  /** Of everything that affects a run. A run's key adds its repeat. */
  hash: string;
  repeats: number;
  setup?: Setup;
  unsupported?: string;
  design?: Design;
}

/** An experiment with nothing left to look up. It is stored as batch.json. */
export interface Plan {
  version: number;
  name: string;
  keep: Keep | 'failed';
  also?: Format[];
  cases: Case[];
}

export interface PlannedRun extends Case {
  key: string;
  repeat: number;
}

export interface PlannedCall extends Pick<DesignedCall, 'step' | 'iteration'> {
  /** The key of the call from whose solution it starts. */
  after?: string;
  /** Another call starts from its solution. */
  isStart: boolean;
}

/** What is claimed, made and stored at a time: a whole run, or one call of sampled runs. */
export interface Work extends PlannedRun {
  call?: PlannedCall;
}

/** A solution without its zeros. */
export const pointSchema = z.object({ length: z.number(), columns: z.array(z.number()), values: z.array(z.number()) });
export type SparsePoint = z.infer<typeof pointSchema>;

/** What a run's own process is asked, and what it answers. */
export interface WorkOrder {
  communityFile: string;
  name: string;
  setup: Setup;
  keep: Plan['keep'];
  also?: Format[];
  /** Seeds the order of rows and columns. */
  shuffle?: number;
}

export type WorkReport = Pick<Result, 'status' | 'message' | 'measures'>;

export interface CallOrder extends WorkOrder {
  call: PlannedCall;
  folder: string;
  /** The solution of the call that this one starts from. */
  point?: SparsePoint;
}

export interface CallReport extends WorkReport {
  point?: SparsePoint;
}

export const ORDER_FILE = 'order.json';
export const REPORT_FILE = 'outcome.json';
/** The exit code of a run that could not write. */
export const DISK_FULL = 28;
