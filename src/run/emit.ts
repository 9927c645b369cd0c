import * as z from 'zod';
import { buildGraph } from '../community/graph.js';
import type { Community } from '../community/types.js';
import { type Format, FORMATS } from '../formats/kinds.js';
import { legendCsv } from '../formats/names.js';
import { stemOf, writeModel } from '../formats/write.js';
import { algebraOf, requireAmpl } from '../formulation/algebra.js';
import { parseVariant } from '../formulation/variants.js';
import { loadSolverConfig } from '../solvers/config.js';
import { InputError } from '../support/errors.js';
import { writeText } from '../support/files.js';
import { numeric, strict, validate } from '../support/schema.js';
import { loadTemplates } from '../support/templates.js';
import { inScratchFolder } from './folder.js';
import { readSwitches } from './own-switches.js';
import { chooseSolver, oversizeOf } from './pairing.js';
import type { Progress } from './progress.js';
import { EMIT_STEPS, reachModel, type Wanted } from './reach.js';
import { completeChoices, completeSettings, problemOf, settingKeys, type Settings, variantOf } from './settings.js';
import { startRun } from './stepper.js';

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

const optionsSchema = strict({
  ...strict({ ...settingKeys, name: z.string(), iteration: numeric(z.number().int().min(1)) }).partial().shape,
  step: z.enum(EMIT_STEPS),
  format: z.enum(FORMATS),
  out: z.string().min(1),
});

/** Writes one step of one iteration, and returns the files. */
export async function emitModel(community: Community, options: EmitOptions): Promise<string[]> {
  const { signal, onProgress, onWarning, ...given } = options;
  const {
    format,
    out,
    step,
    iteration = 1,
    name = 'community',
    ...settings
  } = validate(optionsSchema, given, 'options');
  const render = loadTemplates(settings.templates);
  const own = await readSwitches(settings.switches);
  const choices = completeChoices(settings, own);
  const graph = buildGraph(community);
  const oversize = oversizeOf(graph, choices.flows);
  if (oversize) throw new InputError(oversize);
  if (graph.sessionUser.length === 0)
    throw new InputError(`${name}: the community has no sessions, so there is no model`);
  if (variantOf(choices).dual && step === 'select') throw new InputError('variant dual has no step select');
  if (step !== 'level' && step !== 'select' && iteration > 1)
    throw new InputError(`step ${step} runs once, before the iterations; leave out --iteration`);
  if (format === 'ampl') requireAmpl(variantOf(choices), [step]);

  const problem = await problemOf(graph, choices, name);
  const withRun: Wanted['withRun'] = async (work) => {
    // Only LPs are solved, and any solver takes those.
    const config = await loadSolverConfig(settings.solverConfig);
    const solver = await chooseSolver(config, settings.solver ?? 'auto', parseVariant('dual'));
    return inScratchFolder(async (folder) => {
      const place = { name, folder, keep: 'none', signal, onProgress } as const;
      return work(await startRun(graph, completeSettings(settings, solver, own), place), solver.name);
    }, signal);
  };
  const start = format === 'nl' || format === 'ampl';
  const { state, model } = await reachModel(problem, { step, iteration, start, withRun, onWarning });
  const files = writeModel({ model, algebra: () => algebraOf(problem, state, model) }, format, out, render);
  const legend = `${stemOf(out)}.legend.csv`;
  writeText(legend, legendCsv([problem.network.users, problem.network.torrents]));
  return [...files, legend];
}
