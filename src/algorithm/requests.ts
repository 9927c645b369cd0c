// What each step asks of a solver. The loop, replay and emit all take their requests from here.
import { carryBasis, type SolvedLevel } from '../formulation/basis.js';
import type { ProbeStep } from '../formulation/method.js';
import type { AtLevel, Problem, State, WithMinRate } from '../formulation/problem.js';
import { selectModel } from '../formulation/select.js';
import { confirmModel, levelModel, minRateModel, probeModel, throughputModel } from '../formulation/steps.js';
import { asksFor } from '../formulation/variants.js';
import type { Optimum, StepRequest } from './run.js';
import { withNearTies } from './ties.js';

/** Step 1. */
export function minRateRequest(problem: Problem, state: State): StepRequest {
  return { step: 'min-rate', state, build: () => minRateModel(problem, state) };
}

/** Step 2. */
export function throughputRequest(problem: Problem, state: WithMinRate): StepRequest {
  return { step: 'throughput', state, build: () => throughputModel(problem, state) };
}

/** Step 4. With `last`, the step 4 before it, it starts from that one's basis. */
export function levelRequest(problem: Problem, state: State, last?: SolvedLevel, duals = false): StepRequest {
  const basis = asksFor(problem.variant, 'basis');
  return {
    step: 'level',
    state,
    build: () => levelModel(problem, state),
    wants: { duals: duals || basis, basis },
    basisFor: (model) => last && carryBasis(last, model, state),
  };
}

/** What the next step 4 starts from, if the solver gave a basis and duals. */
export function solvedLevel({ model, basis, duals }: Optimum, state: State): SolvedLevel | undefined {
  return basis && duals && { model, basis, duals, state: { ...state } };
}

/** Step 6. It can have a start only with `levelPoint`, step 4's solution. */
export function selectRequest(problem: Problem, levelled: AtLevel, levelPoint?: Float64Array): StepRequest {
  const state = withNearTies(problem, levelled);
  return { step: 'select', state, build: () => selectModel(problem, state, levelPoint) };
}

/** The LP that tells which of the candidates can rise. */
export function confirmRequest(problem: Problem, state: AtLevel, candidates: Int32Array): StepRequest {
  return { step: 'confirm', state, build: () => confirmModel(problem, state, candidates) };
}

export function probeRequest(
  problem: Problem,
  state: State,
  edit: (step: ProbeStep) => void,
  duals = false,
): StepRequest {
  return { step: 'probe', state, build: () => probeModel(problem, state, edit), wants: { duals } };
}
