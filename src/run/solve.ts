import { join, resolve } from 'node:path';
import * as z from 'zod';
import { allocationCsv } from '../community/csv/allocation.js';
import { buildGraph, type Graph, sizeOf, toAllocation } from '../community/graph.js';
import type { Community } from '../community/types.js';
import { unitKey } from '../community/unit-label.js';
import type { Format } from '../formats/kinds.js';
import { legendCsv } from '../formats/names.js';
import { checkTemplates } from '../formats/own-templates.js';
import { requireAmpl } from '../formulation/algebra.js';
import { SwitchError } from '../formulation/hooks.js';
import { blameSpread, shift } from '../formulation/scale.js';
import { STEPS } from '../formulation/variants.js';
import { callSolver } from '../solvers/call.js';
import { loadSolverConfig } from '../solvers/config.js';
import { pick } from '../support/arrays.js';
import { InputError } from '../support/errors.js';
import { writeAtomically, writeText } from '../support/files.js';
import { jsonText } from '../support/json.js';
import type { Paths } from '../support/outputs.js';
import { packageVersion } from '../support/package.js';
import { strict, validate } from '../support/schema.js';
import { templatesIn } from '../support/templates.js';
import { checkRates } from '../check/check.js';
import { type Check, describeCheck } from '../check/compare.js';
import { fingerprint, openCheckpoint } from './checkpoint.js';
import { CHECKPOINT_FOLDER, inCheckpoint, pack, removeCheckpoint } from './checkpoint-files.js';
import { claimFolder, newFolder } from './folder.js';
import { inputsOf } from './inputs.js';
import { watchLevels } from './many-levels.js';
import { runLoop } from '../algorithm/loop.js';
import { readSwitches, storedSwitch } from './own-switches.js';
import { type Owner, thisProcess } from './owner.js';
import { type Progress, withForecast } from './progress.js';
import { chooseSolver, formatRefusalFor, oversizeOf, warningsFor } from './pairing.js';
import { RECORD_FILE, RECORD_VERSION, type RunRecord, solverRecordOf, totalsOf } from './record.js';
import { RunStop } from '../algorithm/run.js';
import {
  alsoSchema,
  completeChoices,
  completeSettings,
  KEEP,
  type Keep,
  partsOf,
  settingKeys,
  type Settings,
  type Setup,
} from './settings.js';
import { shuffling } from './shuffled.js';
import { type Place, type RecordedRun, startRun } from './stepper.js';
import { warmedUp } from './warm.js';

export interface Hooks {
  /** Kills the solver, stores the record as cancelled, and rejects with the signal's reason. */
  signal?: AbortSignal;
  /** Called before each call of the solver. */
  onProgress?: (progress: Progress) => void;
  onWarning?: (message: string) => void;
}

export interface SolveOptions extends Settings, Hooks {
  /** What the community is called in the record and in model files. */
  name?: string;
  /** The run folder. Default: a new one under `runs/`. */
  out?: string;
  /** Replace the run that `out` holds. */
  overwrite?: boolean;
  /** Which iterations keep their files. Default `all`. */
  keep?: Keep;
  /** Further formats in which each model is kept. */
  also?: Format[];
}

/** All that a run is made from. */
export interface RunInputs extends Required<Pick<SolveOptions, 'name' | 'keep' | 'also'>> {
  community: Community;
  setup: Setup;
}

export interface StoredInputs extends RunInputs {
  settings: string;
  /** The process that makes the run, with its start time. */
  owner: Owner;
}

const optionsSchema = strict({
  ...settingKeys,
  name: z.string(),
  out: z.string().min(1),
  overwrite: z.boolean(),
  keep: z.enum(KEEP),
  also: alsoSchema,
}).partial();

/**
 * Solves a valid community, which was read from `sources`. Bad options throw an InputError before anything runs; a run
 * that fails has its status.
 */
export async function solveCommunity(
  community: Community,
  options: SolveOptions = {},
  sources: Paths = [],
): Promise<RunRecord> {
  const { signal, onProgress, onWarning, ...given } = options;
  const valid = validate(optionsSchema, given, 'options');
  const { name = 'community', out, overwrite = false, keep = 'all', also = [], ...settings } = valid;
  const config = await loadSolverConfig(settings.solverConfig, { onWarning });
  const own = await readSwitches(settings.switches, { ...settings, signal });
  const parts = partsOf(completeChoices(settings, own));
  const { variant } = parts;
  if (also.includes('ampl')) requireAmpl(parts, STEPS);
  const setup = completeSettings(settings, await chooseSolver(config, settings.solver ?? 'auto', variant), own);
  for (const format of [setup.format, ...also]) {
    const refusal = formatRefusalFor(variant, format);
    if (refusal) throw new InputError(refusal);
  }
  const graph = buildGraph(community);
  const oversize = oversizeOf(graph, parts, setup.solver);
  if (oversize) throw new InputError(oversize);
  await checkTemplates(setup.templates, [setup.format, ...also], onWarning);
  const folder =
    out === undefined
      ? newFolder(name, setup.variant, setup.solver.name)
      : claimFolder(out, overwrite, [...sources, ...inputsOf(settings)], setup);
  for (const warning of warningsFor(graph, setup, keep, new Set([setup.format, ...also]).size)) onWarning?.(warning);
  const inputs = {
    community,
    name,
    keep,
    also,
    setup: { ...setup, templates: setup.templates && resolve(setup.templates) },
  };
  return runInFolder(folder, graph, inputs, { signal, onProgress, onWarning });
}

/** For a checkpoint. It leaves out the limits that a resumed run may change. */
export function settingsHash(setup: Setup): string {
  const templates = setup.templates ? [...templatesIn(setup.templates)].map(([name, { text }]) => [name, text]) : [];
  return fingerprint(JSON.stringify([{ ...setup, timeLimit: undefined, memoryLimit: undefined }, templates]));
}

/** Makes a run in its own folder, or goes on with it. Its checkpoint stays there until the loop has ended. */
export async function runInFolder(folder: string, graph: Graph, inputs: RunInputs, hooks: Hooks): Promise<RunRecord> {
  const { name, setup, keep, also } = inputs;
  const { signal, onProgress, onWarning } = hooks;
  const [home, settings] = [join(folder, CHECKPOINT_FOLDER), settingsHash(setup)];
  const checkpoint = openCheckpoint(home, { settings, onWarning });
  writeText(inCheckpoint.inputs(home), pack({ ...inputs, settings, owner: thisProcess() } satisfies StoredInputs));
  const listener = onProgress && (await withForecast(graph, setup, onProgress, signal));
  const watch = onWarning && watchLevels(graph, setup, keep, onWarning);
  const notify = (progress: Progress): void => {
    watch?.(progress);
    listener?.(progress);
  };
  const record = await runSetup(graph, setup, { name, folder, keep, also, checkpoint, signal, onProgress: notify });
  if (record.check) removeCheckpoint(home);
  return record;
}

interface Outcome extends Pick<RunRecord, 'status' | 'message' | 'check'> {
  /** Bad input that showed only during the run. It is thrown once the record is stored. */
  fault?: InputError;
}

/** Runs the loop in a folder, checks the answer outside the timed part, and stores the record. */
export async function runSetup(
  graph: Graph,
  setup: Setup,
  place: Omit<Place, 'callSolver'> & { shuffle?: number },
): Promise<RunRecord> {
  const { checkpoint, shuffle } = place;
  const started = new Date().toISOString();
  for (const { name, text } of setup.ownSwitches ?? []) writeText(join(place.folder, 'switches', `${name}.js`), text);
  let warm: typeof callSolver | undefined;
  const call: typeof callSolver = (given) =>
    (checkpoint?.recalled ? (warm ??= warmedUp(setup.templates)) : callSolver)(given);
  const run = await startRun(graph, setup, {
    ...place,
    callSolver: shuffle === undefined ? call : shuffling(shuffle, call),
  });
  const { problem, state } = run;
  const unscaled = (value: number): number => shift(value, -problem.exponent);
  writeText(join(place.folder, 'legend.csv'), legendCsv(Object.values(problem.axes)));
  const check = (): Check => checkRates(graph, state.rates.map(unscaled), problem);
  const outcome = blameSpread(await outcomeOf(run, check, place.signal), problem);
  if (outcome.status === 'solved') run.folders.finish();

  const { hardware = [] } = checkpoint?.history ?? {};
  const complete = !state.rates.some(Number.isNaN);
  const record: RunRecord = {
    version: RECORD_VERSION,
    fairswarm: packageVersion(),
    status: outcome.status,
    message: outcome.message,
    community: { name: place.name, ...unitKey(graph), ...sizeOf(graph) },
    ...pick(setup, ['variant', 'objective', 'flows', 'format', 'guard', 'tuning']),
    ...pick(problem, ['tau', 'epsilon', 'numerics']),
    switches: problem.variant.switches,
    ownSwitches: setup.ownSwitches?.map(storedSwitch),
    limits: { time: setup.timeLimit, step: setup.stepTimeLimit, select: run.selectLimit, memory: setup.memoryLimit },
    solver: solverRecordOf(setup.solver, setup.solverOptions),
    scaleExponent: problem.exponent,
    minRate: state.minRate && unscaled(state.minRate),
    throughput: state.throughput && unscaled(state.throughput),
    started: checkpoint?.history.started ?? started,
    mixedHardware: hardware.length > 1 ? hardware : undefined,
    folder: place.folder,
    totals: totalsOf(run.steps, run.iterations),
    solverPeakBytes: run.peakBytes,
    check: outcome.check,
    complete,
    ...unitKey(graph),
    allocation: toAllocation(graph, state.rates.map(unscaled)).filter(({ rate }) => !Number.isNaN(rate)),
    iterations: run.iterations,
    steps: run.steps,
  };
  writeText(
    join(place.folder, complete ? 'allocation.csv' : 'allocation.partial.csv'),
    allocationCsv(record.allocation, graph.unit),
  );
  writeAtomically(join(place.folder, RECORD_FILE), jsonText(record));
  place.signal?.throwIfAborted();
  if (outcome.fault) throw outcome.fault;
  return record;
}

async function outcomeOf(run: RecordedRun, checkAnswer: () => Check, signal?: AbortSignal): Promise<Outcome> {
  try {
    await runLoop(run);
    const check = checkAnswer();
    return check.right
      ? { status: 'solved', check }
      : { status: 'wrong', message: describeCheck(check).join('\n'), check };
  } catch (error) {
    if (signal?.aborted) return { status: 'cancelled', message: 'the run was cancelled' };
    if (error instanceof SwitchError) return { status: 'failed', message: error.message, fault: error };
    if (!(error instanceof RunStop)) throw error;
    const unsure = run.problem.objective === 'paper' && !run.state.downloadRows;
    return {
      status: error.status,
      message: error.message + (unsure ? '\nThe rates so far are the fair ones; the floor was not yet tested.' : ''),
    };
  }
}
