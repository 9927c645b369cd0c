import { runLoop } from '../algorithm/loop.js';
import { atLevel, replay, type Replayed } from '../algorithm/replay.js';
import { levelRequest } from '../algorithm/requests.js';
import type { Run } from '../algorithm/run.js';
import { exactRates } from '../exact/rates.js';
import { type AtLevel, initialState, type Problem, type State } from '../formulation/problem.js';
import { selectModel } from '../formulation/select.js';
import { levelModel, minRateModel, throughputModel } from '../formulation/steps.js';
import { hasHook } from '../formulation/variants.js';
import { isInteger } from '../model/blocks.js';
import type { Model } from '../model/types.js';
import { InputError } from '../support/errors.js';
import { counted } from '../support/words.js';
import { superviseSwitches, type SwitchLimits } from '../run/switch-limits.js';

export const EMIT_STEPS = ['min-rate', 'throughput', 'level', 'select'] as const;

export interface Wanted {
  step: (typeof EMIT_STEPS)[number];
  iteration: number;
  /** Whether a start, if the variant has one, is of any use to the caller. */
  start: boolean;
  /** Provides a solver. It is called only when one is needed. */
  withRun: <Result>(work: (run: Run, solver: string) => Promise<Result>) => Promise<Result>;
  onWarning?: (message: string) => void;
  /** For the code of a user's switch. */
  limits?: SwitchLimits;
}

/** A model, with what it was built from. */
export interface Reached {
  state: State | AtLevel;
  model: Model;
  /** The model's maximum, where the exact rates determine it. */
  optimum?: number;
}

/** One step of one iteration, by replay, with the optimum that it must have in its header. */
export async function reachModel(problem: Problem, wanted: Wanted): Promise<Reached> {
  const { step, iteration, limits = {} } = wanted;
  const { variant, graph, epsilon } = problem;
  const first = initialState(problem);
  if (step === 'min-rate') return known(first, minRateModel(problem, first), exactRates(graph, 'fair').minRate);
  if (step === 'throughput') {
    const { minRate, throughput = 0 } = exactRates(graph, 'paper', epsilon);
    return known({ ...first, minRate }, throughputModel(problem, { ...first, minRate }), throughput);
  }
  if (variant.dual) return wanted.withRun((run) => reachByRunning(run, iteration));

  const replayed = await superviseSwitches(variant, limits, () => iterationOf(problem, iteration));
  return reachReplayed(problem, replayed, wanted);
}

/** Step 4 or 6 of an iteration that replay gave. */
export async function reachReplayed(
  problem: Problem,
  replayed: Replayed,
  wanted: Omit<Wanted, 'iteration'>,
): Promise<Reached> {
  const { variant } = problem;
  const { state, level, rising, by } = replayed;
  const supervised = (build: () => Model): Promise<Model> => superviseSwitches(variant, wanted.limits ?? {}, build);
  if (wanted.step === 'level') return known(state, await supervised(() => levelModel(problem, state)), level);

  const skipped = by === 'presolve';
  if (skipped)
    wanted.onWarning?.(
      `In iteration ${state.iteration}, step 5 (presolve) finds stuck sessions, so a run of variant ${variant.name} skips this model.`,
    );
  const point = hasHook(variant, 'start') ? await levelPoint(problem, state, wanted) : undefined;
  const levelled = atLevel(replayed);
  const model = await supervised(() => selectModel(problem, levelled, point));
  if (skipped)
    model.notes.push(['skipped', 'step 5 finds stuck sessions in this iteration, so a run never solves this model']);
  const { least, most } = rising;
  const relaxed = model.columns.some((x) => x.name === 'x' && x.subscripts[0].at.some((_, i) => !isInteger(x, i)));
  if (relaxed)
    return bounded(levelled, model, `${least} at least (from the exact rates; a fractional x can add to it)`);
  if (least === most) return known(levelled, model, most);
  const near = `${most - least} of these sessions end less than tau above the level`;
  return bounded(levelled, model, `${most} at most (from the exact rates; ${near})`);
}

/** The exact rates say nothing of an objective to which a switch has added costs. */
function hasCosts({ columns }: Model): boolean {
  return columns.some(({ cost }) => cost);
}

function bounded(state: Reached['state'], model: Model, optimum: string): Reached {
  return { state, model: hasCosts(model) ? model : { ...model, notes: [...model.notes, ['optimum', optimum]] } };
}

function known(state: Reached['state'], model: Model, optimum: number): Reached {
  const reached = bounded(state, model, `${optimum} (the maximum, from the exact rates)`);
  return hasCosts(model) ? reached : { ...reached, optimum };
}

function tooFar(iteration: number, last: number): InputError {
  return new InputError(`there is no iteration ${iteration}: the run ends after ${counted(last, 'iteration')}`);
}

function iterationOf(problem: Problem, iteration: number): Replayed {
  let last = 0;
  for (const replayed of replay(problem).iterations()) if (++last === iteration) return replayed;
  throw tooFar(iteration, last);
}

async function levelPoint(
  problem: Problem,
  state: State,
  wanted: Omit<Wanted, 'iteration'>,
): Promise<Float64Array | undefined> {
  const starts = `Variant ${problem.variant.name} starts step 6 from step 4's solution`;
  if (!wanted.start) {
    wanted.onWarning?.(`${starts}. Only the formats nl and ampl hold a start, so that LP was not solved.`);
    return undefined;
  }
  return wanted.withRun(async (run, solver) => {
    wanted.onWarning?.(`${starts}, so ${solver} solves that one LP.`);
    return (await run.optimise(levelRequest(problem, state))).point;
  });
}

/** Variant `dual` depends on the solver's duals, so its few iterations are really run. */
async function reachByRunning(run: Run, iteration: number): Promise<Reached> {
  const arrival = new Error('the wanted model is built');
  let reached: Reached | undefined;
  const optimise: Run['optimise'] = async (request) => {
    if (request.step !== 'level' || request.state.iteration < iteration) return run.optimise(request);
    reached = { state: request.state, model: await run.supervise(request.build) };
    throw arrival;
  };
  await runLoop({ ...run, optimise }).catch((error: unknown) => {
    if (error !== arrival) throw error;
  });
  if (!reached) throw tooFar(iteration, run.state.iteration);
  return reached;
}
