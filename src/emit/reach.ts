import { runLoop } from '../algorithm/loop.js';
import { atLevel, noSuchIteration, replay, type Replayed, risingOf } from '../algorithm/replay.js';
import { levelRequest, minRateRequest, selectRequest, throughputRequest } from '../algorithm/requests.js';
import type { Run, StepRequest } from '../algorithm/run.js';
import { exactRates } from '../exact/rates.js';
import { initialState, type Problem, type State } from '../formulation/problem.js';
import { hasHook } from '../formulation/variants.js';
import { isInteger } from '../model/blocks.js';
import type { Model } from '../model/types.js';
import { InputError } from '../support/errors.js';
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
  /** For a user's code. */
  limits?: SwitchLimits;
}

/** A model, with what it was built from. */
export interface Reached {
  state: State;
  model: Model;
  /** The model's maximum, where the exact rates determine it. */
  optimum?: number;
}

/** One step of one iteration, by replay, with the optimum that it must have in its header. */
export async function reachModel(problem: Problem, wanted: Wanted): Promise<Reached> {
  const { step, iteration, limits = {} } = wanted;
  const { variant, graph, epsilon } = problem;
  if (step === 'min-rate' || step === 'throughput') {
    const first = initialState(problem);
    const { minRate, throughput = 0 } = exactRates(graph, step === 'min-rate' ? 'fair' : 'paper', epsilon);
    if (step === 'min-rate') return known(await built(problem, minRateRequest(problem, first), limits), minRate);
    return known(await built(problem, throughputRequest(problem, { ...first, minRate }), limits), throughput);
  }
  if (!variant.method.replayable) return wanted.withRun((run) => reachByRunning(run, step, iteration));
  const [replayed] = await superviseSwitches(problem, limits, () => [...replay(problem, iteration, iteration)]);
  return reachReplayed(problem, replayed, wanted);
}

/** Step 4 or 6 of an iteration that replay gave. */
export async function reachReplayed(
  problem: Problem,
  replayed: Replayed,
  wanted: Omit<Wanted, 'iteration'>,
): Promise<Reached> {
  const { variant } = problem;
  const { state, level, hasSelect } = replayed;
  if (wanted.step === 'level') return known(await built(problem, levelRequest(problem, state), wanted.limits), level);

  if (!hasSelect)
    wanted.onWarning?.(
      `In iteration ${state.iteration}, step 5 (presolve) finds stuck sessions, so a run of variant ${variant.name} skips this model.`,
    );
  const point = hasHook(variant, 'start') ? await levelPoint(problem, state, wanted) : undefined;
  const reached = await built(problem, selectRequest(problem, atLevel(replayed), point), wanted.limits);
  const { notes, columns } = reached.model;
  if (!hasSelect)
    notes.push(['skipped', 'step 5 finds stuck sessions in this iteration, so a run never solves this model']);
  const { least, most } = risingOf(problem, replayed);
  const relaxed = columns.some((x) => x.name === 'x' && x.subscripts[0].at.some((_, i) => !isInteger(x, i)));
  if (relaxed) return bounded(reached, `${least} at least (from the exact rates; a fractional x can add to it)`);
  if (least === most) return known(reached, most);
  const near = `${most - least} of these sessions end less than tau above the level`;
  return bounded(reached, `${most} at most (from the exact rates; ${near})`);
}

async function built(problem: Problem, { state, build }: StepRequest, limits: SwitchLimits = {}): Promise<Reached> {
  return { state, model: await superviseSwitches(problem, limits, build) };
}

/** The exact rates say nothing of an objective to which a switch has added costs. */
function hasCosts({ columns }: Model): boolean {
  return columns.some(({ cost }) => cost);
}

function bounded({ state, model }: Reached, optimum: string): Reached {
  return { state, model: hasCosts(model) ? model : { ...model, notes: [...model.notes, ['optimum', optimum]] } };
}

function known(plain: Reached, optimum: number): Reached {
  const reached = bounded(plain, `${optimum} (the maximum, from the exact rates)`);
  return hasCosts(plain.model) ? reached : { ...reached, optimum };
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

/** A method that cannot be replayed is really run, up to the wanted call. */
async function reachByRunning(run: Run, step: Wanted['step'], iteration: number): Promise<Reached> {
  const arrival = new Error('the wanted model is built');
  let reached: Reached | undefined;
  const watching =
    <Result>(solve: (request: StepRequest) => Promise<Result>) =>
    async (request: StepRequest): Promise<Result> => {
      if (request.step !== step || request.state.iteration !== iteration) return solve(request);
      reached = { state: request.state, model: await run.supervise(request.build) };
      throw arrival;
    };
  await runLoop({ ...run, optimise: watching(run.optimise), solve: watching(run.solve) }).catch((error: unknown) => {
    if (error !== arrival) throw error;
  });
  if (reached) return reached;
  if (iteration > run.state.iteration) throw noSuchIteration(iteration, run.state.iteration);
  throw new InputError(`iteration ${iteration} of variant ${run.problem.variant.name} has no step ${step}`);
}
