// Which models a set has, and how each is built.
import { setImmediate as nextTurn } from 'node:timers/promises';
import { atLevel, replay, type Replayed, replayRefusal } from '../algorithm/replay.js';
import { halfOf, nextRise } from '../algorithm/ties.js';
import type { Problem } from '../formulation/problem.js';
import { hasHook, openingSteps } from '../formulation/variants.js';
import { InputError } from '../support/errors.js';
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
  tau: number;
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
  const { variant, objective } = problem;
  const refusal = replayRefusal(variant);
  if (refusal) throw new InputError(`${refusal}, so it has no set of models`);
  if (only && !isIterated(only) && iterations !== 'all')
    throw new InputError(`step ${only} runs once, before the iterations; leave out --iteration`);
  const [first, last] = iterations === 'all' ? [1, Infinity] : iterations;
  if (first > last) throw new InputError(`the iterations ${first}-${last} run backwards`);

  const opening = (step: PlannedModel['step']): PlannedModel => ({
    step,
    iteration: 0,
    tau: problem.tau,
    hasStart: false,
    skipped: false,
    build: (how) => reachModel(problem, { ...how, step, limits, iteration: 1 }),
  });
  const iterated = (step: PlannedModel['step'], replayed: Replayed): PlannedModel => {
    const select = step === 'select';
    const tau = select && widen ? wideTau(problem, replayed) : problem.tau;
    return {
      step,
      iteration: replayed.state.iteration,
      tau,
      hasStart: select && hasHook(variant, 'start'),
      skipped: select && !replayed.hasSelect,
      build: (how) => reachReplayed({ ...problem, tau }, replayed, { ...how, step, limits }),
    };
  };

  return async function* () {
    if (only && !isIterated(only)) {
      yield opening(only);
      return;
    }
    if (!only && iterations === 'all') yield* openingSteps(variant, objective).map(opening);
    for (const walk = replay(problem, first, last); ;) {
      // Lets Ctrl-C through.
      await nextTurn();
      limits.signal?.throwIfAborted();
      const next = await superviseSwitches(problem, limits, () => walk.next());
      if (next.done) return;
      for (const step of only ? [only] : (['level', 'select'] as const)) yield iterated(step, next.value);
    }
  };
}

/**
 * A run's τ is about as small as solvers' default tolerances times the rates, so with those a stuck session can pass
 * for one that rises. Any τ up to the next level has the same optimum, and this is half the way there.
 */
function wideTau(problem: Problem, replayed: Replayed): number {
  return Math.max(problem.tau, halfOf(Math.min(2 * WIDEST_TAU, nextRise(problem, atLevel(replayed)))));
}
