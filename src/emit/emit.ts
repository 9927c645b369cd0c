import * as z from 'zod';
import { buildGraph } from '../community/graph.js';
import type { Community } from '../community/types.js';
import { type Format, FORMATS } from '../formats/kinds.js';
import { legendCsv } from '../formats/names.js';
import { checkTemplates } from '../formats/own-templates.js';
import { stemOf, writeModel } from '../formats/write.js';
import { algebraOf, requireAmpl } from '../formulation/algebra.js';
import type { Problem } from '../formulation/problem.js';
import type { Algebra } from '../model/types.js';
import { loadSolverConfig } from '../solvers/config.js';
import { InputError } from '../support/errors.js';
import { writeText } from '../support/files.js';
import { checkOutputs, type Outputs, type Paths } from '../support/outputs.js';
import { numeric, strict, validate } from '../support/schema.js';
import { loadTemplates } from '../support/templates.js';
import { inScratchFolder } from '../run/folder.js';
import { inputsOf } from '../run/inputs.js';
import { LEGEND } from '../run/own-files.js';
import { readSwitches } from '../run/own-switches.js';
import { chooseSolver, formatRefusalFor, oversizeOf } from '../run/pairing.js';
import type { Progress } from '../run/progress.js';
import { EMIT_STEPS, type Reached, reachModel, type Wanted } from './reach.js';
import { completeChoices, completeSettings, partsOf, problemOf, settingKeys, type Settings } from '../run/settings.js';
import { startRun } from '../run/stepper.js';
import { superviseSwitches, type SwitchLimits } from '../run/switch-limits.js';

export interface EmitOptions extends Omit<Settings, 'format'> {
  step: (typeof EMIT_STEPS)[number];
  /** For `level` and `select`. Default 1. */
  iteration?: number;
  format: Format;
  /** The file to write. NL and AMPL put their own endings on it. */
  out: string;
  name?: string;
  signal?: AbortSignal;
  onProgress?: (progress: Progress) => void;
  onWarning?: (message: string) => void;
}

/** What writing one model and writing a set have in common. */
export interface Emitter {
  problem: Problem;
  format: Format;
  limits: SwitchLimits;
  withRun: Wanted['withRun'];
  /** Returns the files. */
  write: (reached: Reached, file: string) => Promise<string[]>;
  writeLegend: (stem: string) => string;
}

export const emitKeys = {
  ...strict({ ...settingKeys, name: z.string() }).partial().shape,
  step: z.enum(EMIT_STEPS),
  format: z.enum(FORMATS),
  out: z.string().min(1),
};

const optionsSchema = strict({ ...emitKeys, iteration: numeric(z.number().int().min(1)).optional() });

export function isIterated(step: EmitOptions['step']): boolean {
  return step === 'level' || step === 'select';
}

export function holdsStart(format: Format): boolean {
  return format === 'nl' || format === 'ampl';
}

const NOTES = /^# community: .*\n# variant: /m;
/** Other programs put their subscripts in square brackets. */
const NAMES = /^(\w+\n)*\w+\(\S+\)\n/;
const SIDE_FILES: Partial<Record<Format, Record<string, RegExp>>> = {
  nl: { nl: /\t# variables, constraints, objectives, ranges, equations\n/, row: NAMES, col: NAMES },
  ampl: { mod: NOTES, dat: NOTES, run: /^# Commands for AMPL\. GNU MathProg/m },
};

function outputsOf(out: string, format: Format): Outputs {
  const files = Object.entries({ ...SIDE_FILES[format], 'legend.csv': LEGEND }).map(
    ([ending, signature]) => [`${stemOf(out)}.${ending}`, signature] as const,
  );
  const unnamed = files.filter(([file]) => file !== out);
  return { named: SIDE_FILES[format] && unnamed.length === files.length ? [] : [out], unnamed };
}

/** Writes one step of one iteration, and returns the files. The community was read from `sources`. */
export async function emitModel(community: Community, options: EmitOptions, sources: Paths = []): Promise<string[]> {
  const { signal, onProgress, onWarning, ...given } = options;
  const { out, step, iteration = 1, ...settings } = validate(optionsSchema, given, 'options');
  if (!isIterated(step) && iteration > 1)
    throw new InputError(`step ${step} runs once, before the iterations; leave out --iteration`);
  checkOutputs([...sources, ...inputsOf(settings)], outputsOf(out, settings.format));
  const emitter = await startEmitter(community, { ...settings, signal, onProgress, onWarning }, [step]);
  const { problem, format, limits, withRun } = emitter;
  const { method } = problem.variant;
  if (step === 'select' && !method.takes.includes(step))
    throw new InputError(`variant ${method.name} has no step select`);
  const reached = await reachModel(problem, { step, iteration, start: holdsStart(format), withRun, onWarning, limits });
  return [...(await emitter.write(reached, out)), emitter.writeLegend(stemOf(out))];
}

/** Refuses what cannot be written for these steps. */
export async function startEmitter(
  community: Community,
  options: Omit<EmitOptions, 'step' | 'iteration' | 'out'>,
  steps: EmitOptions['step'][],
): Promise<Emitter> {
  const { format, name = 'community', signal, onProgress, onWarning, templates, ...settings } = options;
  const limits = { timeLimit: settings.timeLimit, memoryLimit: settings.memoryLimit, signal };
  await checkTemplates(templates, [format], onWarning);
  const render = loadTemplates(templates);
  const own = await readSwitches(settings.switches, limits);
  const choices = completeChoices(settings, own);
  const parts = partsOf(choices);
  const graph = buildGraph(community);
  const refusal = oversizeOf(graph, parts) ?? (steps.some(isIterated) && formatRefusalFor(parts.variant, format));
  if (refusal) throw new InputError(refusal);
  if (graph.sessionUser.length === 0)
    throw new InputError(`${name}: the community has no sessions, so there is no model`);
  if (format === 'ampl') requireAmpl(parts, steps);

  const problem = await problemOf(graph, choices, name);
  return {
    problem,
    format,
    limits,
    async withRun(work) {
      // Only LPs are solved, and any solver takes those.
      const config = await loadSolverConfig(settings.solverConfig, { onWarning });
      const solver = await chooseSolver(config, settings.solver ?? 'auto');
      return inScratchFolder(async (folder) => {
        const place = { name, folder, problem, keep: 'none', signal, onProgress } as const;
        return work(await startRun(graph, completeSettings(settings, solver, own), place), solver.name);
      }, signal);
    },
    async write({ state, model }, file) {
      const build = (): Algebra => algebraOf(problem, state, model);
      const algebra = format === 'ampl' ? await superviseSwitches(problem, limits, build) : undefined;
      return writeModel({ model, algebra: () => algebra ?? build() }, format, file, render);
    },
    writeLegend(stem) {
      const file = `${stem}.legend.csv`;
      writeText(file, legendCsv(Object.values(problem.axes)));
      return file;
    },
  };
}
