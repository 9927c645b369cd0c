import * as z from 'zod';
import { buildGraph, type Graph } from '../community/graph.js';
import type { Community } from '../community/types.js';
import { type Format, FORMATS } from '../formats/kinds.js';
import { legendCsv } from '../formats/names.js';
import { stemOf, writeModel } from '../formats/write.js';
import { algebraOf } from '../formulation/algebra.js';
import { buildProblem, initialState, type Problem, type State } from '../formulation/problem.js';
import { minRateModel, selectModel, throughputModel } from '../formulation/steps.js';
import { defaultFlows, needsBilinear, parseVariant, uses } from '../formulation/variants.js';
import type { Model } from '../model/types.js';
import { loadSolverConfig } from '../solvers/config.js';
import { InputError } from '../support/errors.js';
import { writeText } from '../support/files.js';
import { numeric, strict, validate } from '../support/schema.js';
import { loadTemplates } from '../support/templates.js';
import { counted } from '../support/words.js';
import { inScratchFolder } from './folder.js';
import { findMinRate, optimumOf, runLoop } from '../algorithm/loop.js';
import { chooseSolver, oversizeOf } from './pairing.js';
import { presolve } from '../algorithm/presolve.js';
import type { Run } from '../algorithm/run.js';
import { completeSettings, settingKeys, type Settings } from './settings.js';
import { type Progress, startRun } from './stepper.js';

export const EMIT_STEPS = ['min-rate', 'throughput', 'level', 'select'] as const;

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

/** A model, with what it was built from. */
export interface Reached {
  problem: Problem;
  state: State;
  model: Model;
}

const optionsSchema = strict({
  ...strict({ ...settingKeys, name: z.string(), iteration: numeric(z.number().int().min(1)) }).partial().shape,
  step: z.enum(EMIT_STEPS),
  format: z.enum(FORMATS),
  out: z.string().min(1),
});

/** Writes one step of one iteration, running the loop as far as that needs. Returns the files. */
export async function emitModel(community: Community, options: EmitOptions): Promise<string[]> {
  const { signal, onProgress, onWarning, ...given } = options;
  const { format, out, ...rest } = validate(optionsSchema, given, 'options');
  const render = loadTemplates(rest.templates);
  const { problem, state, model } = await reachModel(buildGraph(community), { ...rest, signal, onProgress, onWarning });
  const files = writeModel({ model, algebra: () => algebraOf(problem, state, model) }, format, out, render);
  const legend = `${stemOf(out)}.legend.csv`;
  writeText(legend, legendCsv([problem.network.users, problem.network.torrents]));
  return [...files, legend];
}

export async function reachModel(graph: Graph, options: Omit<EmitOptions, 'format' | 'out'>): Promise<Reached> {
  const { step, iteration = 1, name = 'community', signal, onProgress, onWarning, ...settings } = options;
  const variant = parseVariant(settings.variant ?? 'ref');
  const { flows = defaultFlows(variant), objective = 'paper' } = settings;
  const iterates = step === 'level' || step === 'select';
  const oversize = oversizeOf(graph, flows);
  if (oversize) throw new InputError(oversize);
  if (graph.sessionUser.length === 0)
    throw new InputError(`${name}: the community has no sessions, so there is no model`);
  if (variant.dual && step === 'select') throw new InputError('variant dual has no step select');
  if (!iterates && iteration > 1)
    throw new InputError(`step ${step} runs once, before the iterations; leave out --iteration`);
  if (step === 'min-rate') {
    const problem = buildProblem(graph, { name, variant, objective, flows });
    const state = initialState(problem);
    return { problem, state, model: minRateModel(problem, state) };
  }

  // The way to iteration 1 has no step 6, and later ones can be reached without it.
  const config = await loadSolverConfig(settings.solverConfig);
  const choose = (taking: typeof variant): ReturnType<typeof chooseSolver> =>
    chooseSolver(config, settings.solver ?? 'auto', taking);
  const solver = await choose(iteration > 1 ? variant : parseVariant('ref')).catch(() => choose(parseVariant('ref')));
  if (iteration > 1 && needsBilinear(variant) && !solver.capabilities.bilinear) {
    onWarning?.(
      `${solver.name} cannot solve the bilinear step 6, so LPs find the stuck sessions of the earlier iterations.`,
    );
  }
  const { problem, state, model } = await inScratchFolder(async (folder) => {
    const run = startRun(graph, completeSettings(settings, solver), { name, folder, keep: 'none', signal, onProgress });
    return {
      ...run,
      model: await (step === 'throughput' ? reachThroughput(run) : reachIteration(run, step, iteration)),
    };
  }, signal);
  if (!model)
    throw new InputError(
      `there is no iteration ${iteration}: the run ends after ${counted(state.iteration, 'iteration')}`,
    );
  if (step === 'select' && uses(variant, 'presolve') && presolve(problem.graph, state).length > 0) {
    onWarning?.(
      `In iteration ${iteration}, step 5 finds stuck sessions, so a run of variant ${variant.name} skips this model.`,
    );
  }
  return { problem, state, model };
}

async function reachThroughput(run: Run): Promise<Model> {
  await findMinRate(run);
  return throughputModel(run.problem, run.state);
}

/** Runs the loop up to the wanted model, unless it ends before. */
async function reachIteration(run: Run, step: 'level' | 'select', iteration: number): Promise<Model | undefined> {
  const { problem, state } = run;
  const arrival = new Error('the wanted model is built');
  let model: Model | undefined;
  const solve: Run['solve'] = async (request) => {
    if (request.step !== 'level' || state.iteration < iteration) return run.solve(request);
    if (step === 'level') model = request.build();
    else {
      const level = await run.solve(request);
      state.level = optimumOf(level);
      model = selectModel(problem, state, level.point as Float64Array);
    }
    throw arrival;
  };
  await runLoop({ ...run, solve }).catch((error: unknown) => {
    if (error !== arrival) throw error;
  });
  return model;
}
