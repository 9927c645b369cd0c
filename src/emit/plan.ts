// Which models a set has, and how each is built.
import { setImmediate as nextTurn } from 'node:timers/promises';
import { replay, type Replayed } from '../algorithm/replay.js';
import { exactRates } from '../exact/rates.js';
import type { Problem } from '../formulation/problem.js';
import { hasHook } from '../formulation/variants.js';
import { smallest } from '../support/arrays.js';
import { InputError } from '../support/errors.js';
import { counted } from '../support/words.js';
import { type EmitOptions, type Emitter, isIterated } from './emit.js';
import { type Reached, reachModel, reachReplayed, type Wanted } from './reach.js';
import { superviseSwitches } from '../run/switch-limits.js';

/** In the models' unit, where rates are in the thousands. */
const WIDEST_TAU = 10;

export interface Selection {
  step?: EmitOptions['step'];
  iterations: 'all' | [number, number];
  /** Whether each step 6 gets a τ of its own. */
  widen: boolean;
}

export interface PlannedModel {
  step: EmitOptions['step'];
  /** 0 for steps 1 and 2. */
  iteration: number;
  /** For step 6. */
  tau?: number;
  hasStart: boolean;
  /** Whether presolve makes a run skip it. */
  skipped: boolean;
  build: (how: Pick<Wanted, 'start' | 'withRun'>) => Promise<Reached>;
}

/** Returns a walk over the wanted models, in the order of a run. Each iteration is replayed when it is reached. */
export function planSet(
  { problem, limits }: Emitter,
  { step: only, iterations, widen }: Selection,
): () => AsyncGenerator<PlannedModel> {
  const { variant, graph, objective, epsilon } = problem;
  if (variant.dual)
    throw new InputError(
      "variant dual has no set of models: its iterations depend on the solver's duals, so their optima are not known beforehand",
    );
  if (only && !isIterated(only) && iterations !== 'all')
    throw new InputError(`step ${only} runs once, before the iterations; leave out --iteration`);
  const [first, last] = iterations === 'all' ? [1, Infinity] : iterations;
  if (first > last) throw new InputError(`the iterations ${first}-${last} run backwards`);
  const run = replay(problem);
  const rates = widen ? exactRates(graph, objective, epsilon).rates : undefined;

  const opening = (step: PlannedModel['step']): PlannedModel => ({
    step,
    iteration: 0,
    hasStart: false,
    skipped: false,
    build: (how) => reachModel(problem, { ...how, step, limits, iteration: 1 }),
  });
  const iterated = (step: PlannedModel['step'], replayed: Replayed): PlannedModel => {
    const select = step === 'select';
    const tau = select && rates ? wideTau(problem, rates, replayed) : problem.tau;
    return {
      step,
      iteration: replayed.state.iteration,
      tau: select ? tau : undefined,
      hasStart: select && hasHook(variant, 'start'),
      skipped: select && replayed.by === 'presolve',
      build: (how) => reachReplayed({ ...problem, tau }, replayed, { ...how, step, limits }),
    };
  };

  return async function* () {
    if (only && !isIterated(only)) {
      yield opening(only);
      return;
    }
    if (!only && iterations === 'all') {
      if (run.minRate !== undefined) yield opening('min-rate');
      if (run.throughput !== undefined) yield opening('throughput');
    }
    const walk = run.iterations();
    for (let iteration = 1; iteration <= last; iteration++) {
      // Lets Ctrl-C through.
      await nextTurn();
      limits.signal?.throwIfAborted();
      const next = await superviseSwitches(variant, limits, () => walk.next());
      if (next.done && last === Infinity) return;
      if (next.done)
        throw new InputError(
          `there is no iteration ${last}: the run ends after ${counted(iteration - 1, 'iteration')}`,
        );
      if (iteration < first) continue;
      for (const step of only ? [only] : (['level', 'select'] as const)) yield iterated(step, next.value);
    }
  };
}

/**
 * A run's τ is about as small as solvers' default tolerances times the rates, so with those a stuck session can pass
 * for one that rises. Any τ up to the next rate has the same optimum. This is half the way there, cut to one digit.
 */
function wideTau({ tau }: Problem, rates: Float64Array, { level }: Replayed): number {
  const next = smallest(
    rates.filter((rate) => rate - level >= tau),
    Infinity,
  );
  const half = Math.min(WIDEST_TAU, (next - level) / 2);
  return Math.max(tau, Number(half.toExponential().replace(/\.\d+/, '')));
}
