import { runLoop } from '../algorithm/loop.js';
import { atLevel, replay, type Replayed } from '../algorithm/replay.js';
import { levelRequest } from '../algorithm/requests.js';
import type { Run } from '../algorithm/run.js';
import { exactRates } from '../exact/rates.js';
import { type AtLevel, initialState, type Problem, type State } from '../formulation/problem.js';
import { selectModel } from '../formulation/select.js';
import { levelModel, minRateModel, throughputModel } from '../formulation/steps.js';
import { hasHook } from '../formulation/variants.js';
import type { Model } from '../model/types.js';
import { InputError } from '../support/errors.js';
import { counted } from '../support/words.js';

export const EMIT_STEPS = ['min-rate', 'throughput', 'level', 'select'] as const;

export interface Wanted {
  step: (typeof EMIT_STEPS)[number];
  iteration: number;
  /** Whether a start, if the variant has one, is of any use to the caller. */
  start: boolean;
  /** Lends a solver, and is called only when one is needed. */
  withRun: <Result>(work: (run: Run, solver: string) => Promise<Result>) => Promise<Result>;
  onWarning?: (message: string) => void;
}

/** A model, with what it was built from. */
export interface Reached {
  state: State | AtLevel;
  model: Model;
}

/** One step of one iteration, by replay, with the optimum that it must have in its header. */
export async function reachModel(problem: Problem, wanted: Wanted): Promise<Reached> {
  const { step, iteration, onWarning } = wanted;
  const { variant, graph, epsilon } = problem;
  const first = initialState(problem);
  if (step === 'min-rate') return known(first, minRateModel(problem, first), exactRates(graph, 'fair').minRate);
  if (step === 'throughput') {
    const { minRate, throughput = 0 } = exactRates(graph, 'paper', epsilon);
    return known({ ...first, minRate }, throughputModel(problem, { ...first, minRate }), throughput);
  }
  if (variant.dual) return wanted.withRun((run) => reachByRunning(run, iteration));

  const replayed = iterationOf(problem, iteration);
  const { state, level, rising, by } = replayed;
  if (step === 'level') return known(state, levelModel(problem, state), level);

  const skipped = by === 'presolve';
  if (skipped)
    onWarning?.(
      `In iteration ${iteration}, step 5 (presolve) finds stuck sessions, so a run of variant ${variant.name} skips this model.`,
    );
  const point = hasHook(variant, 'start') ? await levelPoint(problem, state, wanted) : undefined;
  const model = selectModel(problem, atLevel(replayed), point);
  if (skipped)
    model.notes.push(['skipped', 'step 5 finds stuck sessions in this iteration, so a run never solves this model']);
  return known(atLevel(replayed), model, rising.most, rising.least);
}

function known(state: Reached['state'], model: Model, optimum: number, least = optimum): Reached {
  const note =
    least === optimum
      ? `${optimum} (the maximum, from the exact rates)`
      : `${optimum} at most (from the exact rates; ${optimum - least} of these sessions end less than tau above the level)`;
  return { state, model: { ...model, notes: [...model.notes, ['optimum', note]] } };
}

function tooFar(iteration: number, last: number): InputError {
  return new InputError(`there is no iteration ${iteration}: the run ends after ${counted(last, 'iteration')}`);
}

function iterationOf(problem: Problem, iteration: number): Replayed {
  let last = 0;
  for (const replayed of replay(problem).iterations()) if (++last === iteration) return replayed;
  throw tooFar(iteration, last);
}

async function levelPoint(problem: Problem, state: State, wanted: Wanted): Promise<Float64Array | undefined> {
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

/** Variant `dual` takes its course from the solver's duals, so its few iterations are really run. */
async function reachByRunning(run: Run, iteration: number): Promise<Reached> {
  const arrival = new Error('the wanted model is built');
  let reached: Reached | undefined;
  const optimise: Run['optimise'] = (request) => {
    if (request.step !== 'level' || request.state.iteration < iteration) return run.optimise(request);
    reached = { state: request.state, model: request.build() };
    throw arrival;
  };
  await runLoop({ ...run, optimise }).catch((error: unknown) => {
    if (error !== arrival) throw error;
  });
  if (!reached) throw tooFar(iteration, run.state.iteration);
  return reached;
}
