import { existsSync, mkdirSync, readdirSync, rmSync, statfsSync, statSync } from 'node:fs';
import { basename, join } from 'node:path';
import * as z from 'zod';
import type { Community } from '../community/types.js';
import { namesOf } from '../formats/names.js';
import { writeStartValues } from '../formats/start.js';
import { countOf, hasIndicators, hasIntegers, isBilinear } from '../model/blocks.js';
import type { Model } from '../model/types.js';
import { sum } from '../support/arrays.js';
import { csvText } from '../support/csv-write.js';
import { InputError } from '../support/errors.js';
import { writeText } from '../support/files.js';
import { requireEmpty } from '../support/outputs.js';
import { strict, validate } from '../support/schema.js';
import { byteSize, counted, listed, slug } from '../support/words.js';
import { type PlannedModel, planSet } from './plan.js';
import { emitKeys, type EmitOptions, type Emitter, holdsStart, startEmitter } from './emit.js';
import type { Reached, Wanted } from './reach.js';

export interface EmitSetOptions extends Omit<EmitOptions, 'step' | 'iteration' | 'out' | 'onProgress'> {
  /** Default: `level` and `select` and, with all iterations, the run's steps 1 and 2. */
  step?: EmitOptions['step'];
  /** The first and the last. Default `all`. */
  iterations?: 'all' | [number, number];
  /** Default: for each step 6 a wide one of its own, so that the optimum also holds at solvers' default tolerances. */
  tau?: number;
  /** A folder that is new or empty. */
  out: string;
  /** Hears of the set's size before the set is written. */
  onPlan?: (plan: { models: number; bytes: number; freeBytes: number }) => void;
  onProgress?: (done: number, models: number) => void;
}

/** A row of manifest.csv. Files are named relative to the set's folder. */
export interface SetModel {
  file: string;
  step: EmitOptions['step'];
  /** 0 for steps 1 and 2. */
  iteration: number;
  /** With the file's own sign and unit. */
  optimum: number;
  type: 'LP' | 'MIP' | 'indicator MIP' | 'bilinear';
  rows: number;
  columns: number;
  nonzeros: number;
  /** Of step 6. */
  tau?: number;
  /** The file that holds its start. */
  start?: string;
  /** Whether presolve makes a run skip it. */
  skipped: boolean;
}

export interface EmittedSet {
  manifest: string;
  solu: string;
  legend: string;
  models: SetModel[];
}

const MANIFEST = [
  'file',
  'step',
  'iteration',
  'optimum',
  'type',
  'rows',
  'columns',
  'nonzeros',
  'tau',
  'start',
  'skipped',
] as const;
/** A start's line has a name, and a value that is mostly 0. */
const START_VALUE_BYTES = 6;

/** Below this, a solver's default tolerances may let a stuck session pass for one that rises. */
const SAFE_TAU = 0.05;
const WHY_UNKNOWN =
  'the exact rates give no optimum for a model with costs, nor for step 6 if x is continuous or a session ends less than its tau above the level';

/** What is kept of each planned model, whose replayed state would not fit in memory thousands of times. */
type Outline = Pick<PlannedModel, 'iteration' | 'hasStart'>[];

const whole = z.number().int().min(1);
const optionsSchema = strict({
  ...emitKeys,
  step: emitKeys.step.optional(),
  iterations: z.union([z.literal('all'), z.tuple([whole, whole])]).optional(),
});

/** Writes a folder of models whose optima are known exactly. If that fails, it leaves none of them. */
export async function emitModelSet(community: Community, options: EmitSetOptions): Promise<EmittedSet> {
  const { signal, onPlan, onProgress, onWarning, ...given } = options;
  const { step, iterations = 'all', out, ...settings } = validate(optionsSchema, given, 'options');
  requireEmpty(out);
  const emitter = await startEmitter(
    community,
    { ...settings, signal, onWarning },
    step ? [step] : ['level', 'select'],
  );
  const { name, variant, flowModel, tau } = emitter.problem;
  const walk = planSet(emitter, { step, iterations, widen: settings.tau === undefined });
  const outline: Outline = [];
  for await (const { iteration, hasStart } of walk()) outline.push({ iteration, hasStart });

  const existed = existsSync(out);
  mkdirSync(out, { recursive: true });
  const stem = join(out, `${slug(name)}-${slug(variant.name)}`);
  try {
    const plan = {
      models: outline.length,
      bytes: await sizeOf(emitter, outline, walk(), stem),
      freeBytes: freeBytesIn(out),
    };
    if (plan.bytes > plan.freeBytes)
      throw new InputError(
        `${out}: the ${counted(plan.models, 'model')} need about ${byteSize(plan.bytes)}, but only ${byteSize(plan.freeBytes)} are free; ` +
          'write fewer with --iteration A-B or --step, or smaller ones with --flows swarms',
      );
    onPlan?.(plan);

    const models: SetModel[] = [];
    const unknown: string[] = [];
    const writeAll = async (withRun: Wanted['withRun']): Promise<void> => {
      for await (const planned of walk()) {
        onProgress?.(models.length + unknown.length, outline.length);
        const reached = await planned.build({ start: true, withRun });
        const path = `${stem}-${String(planned.iteration).padStart(3, '0')}-${planned.step}`;
        if (reached.optimum === undefined) unknown.push(basename(path));
        else models.push(await writeOne(emitter, planned, reached, reached.optimum, path));
      }
    };
    // One solver serves all the starts.
    if (outline.some(({ hasStart }) => hasStart)) {
      await emitter.withRun((run, solver) => {
        onWarning?.(`Variant ${variant.name} starts step 6 from step 4's solution, so ${solver} solves those LPs.`);
        return writeAll((work) => work(run, solver));
      });
    } else await writeAll(emitter.withRun);

    if (models.length === 0) throw new InputError(`no model of this set has a known optimum: ${WHY_UNKNOWN}`);
    const narrow = models.filter((model) => (model.tau ?? Infinity) < SAFE_TAU).map(({ file }) => file);
    const warnings = [
      unknown.length > 0 && `Left out ${listed(unknown, 3)}: ${WHY_UNKNOWN}.`,
      [...variant.parts, flowModel].some(({ file }) => file) &&
        'The optima come from the exact rates. They hold only if your switches leave each optimum as it is.',
      models.some((model) => (model.tau ?? tau) > tau) &&
        `Step 6 has a wider tau than in a run, so that default tolerances reach its optimum; --tau ${tau} gives the run's models.`,
      narrow.length > 0 &&
        `With a tau below ${SAFE_TAU}, ${listed(narrow, 3)} may need MIP tolerances of 1e-9 to reach the listed optimum.`,
      models.some(({ type }) => type === 'bilinear') &&
        'Step 6 is bilinear. Of the open-source solvers only SCIP takes it, and CBC misreads its LP files.',
    ];
    for (const warning of warnings) if (warning) onWarning?.(warning);
    return writeLists(emitter, models, out, stem);
  } catch (error) {
    // The folder was empty, and these names are the set's.
    for (const file of readdirSync(out)) if (join(out, file).startsWith(stem)) rmSync(join(out, file));
    if (!existed && readdirSync(out).length === 0) rmSync(out, { recursive: true });
    throw error;
  }
}

function freeBytesIn(folder: string): number {
  const { bavail, bsize, blocks } = statfsSync(folder);
  // Some network file systems report no size.
  return blocks > 0 ? bavail * bsize : Infinity;
}

/** Writes the middle iteration's models on trial. Models shrink as sessions are fixed, so these are about the mean. */
async function sizeOf(
  emitter: Emitter,
  planned: Outline,
  items: AsyncGenerator<PlannedModel>,
  stem: string,
): Promise<number> {
  const middle = planned[Math.floor(planned.length / 2)].iteration;
  const sizes: number[] = [];
  for await (const item of items) {
    if (item.iteration > middle) break;
    if (item.iteration < middle) continue;
    const reached = await item.build({ start: false, withRun: emitter.withRun });
    const { columns } = reached.model;
    const files = await emitter.write(reached, `${stem}-trial`);
    const start = sum(columns.map((block) => namesOf(block).bytes.length + START_VALUE_BYTES * block.count));
    const onDisk = (file: string): number => Math.ceil(statSync(file).size / 4096) * 4096;
    sizes.push(sum(files.map(onDisk)) + (item.hasStart ? start : 0));
    for (const file of files) rmSync(file);
  }
  return Math.round((sum(sizes) / sizes.length) * planned.length);
}

async function writeOne(
  emitter: Emitter,
  item: PlannedModel,
  reached: Reached,
  maximum: number,
  name: string,
): Promise<SetModel> {
  const { format } = emitter;
  const { model } = reached;
  const files = await emitter.write(reached, `${name}.${format}`);
  let start = model.start && files.find((file) => /\.(nl|run)$/.test(file));
  if (model.start && !holdsStart(format)) {
    start = `${name}.mst`;
    // HiGHS knows MIPLIB's format by this line. SCIP skips it.
    writeStartValues(start, model.columns, model.start, { header: '=obj= 0\n' });
  }
  return {
    file: basename(files[0]),
    step: item.step,
    iteration: item.iteration,
    optimum: format === 'ampl' ? maximum : 0 - maximum,
    type: typeOf(model),
    rows: countOf(model.rows),
    columns: countOf(model.columns),
    nonzeros: sum(model.rows.map(({ column }) => column.length)),
    start: start && basename(start),
    tau: item.step === 'select' ? (reached.state.tau ?? item.tau) : undefined,
    skipped: item.skipped,
  };
}

function typeOf(model: Model): SetModel['type'] {
  if (isBilinear(model)) return 'bilinear';
  return hasIndicators(model) ? 'indicator MIP' : hasIntegers(model) ? 'MIP' : 'LP';
}

/** The manifest comes last, so a folder that has one is whole. */
function writeLists(emitter: Emitter, models: SetModel[], folder: string, stem: string): EmittedSet {
  const [solu, manifest] = [`${stem}.solu`, join(folder, 'manifest.csv')];
  const legend = emitter.writeLegend(stem);
  writeText(solu, models.map(({ file, optimum }) => `=opt= ${file.replace(/\.\w+$/, '')} ${optimum}\n`).join(''));
  writeText(manifest, csvText([MANIFEST, ...models.map((model) => MANIFEST.map((key) => model[key]))]));
  return { manifest, solu, legend, models };
}
