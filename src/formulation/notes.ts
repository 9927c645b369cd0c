import type { Note } from '../model/types.js';
import { numericsNote } from './numerics.js';
import { fixedSessions, type Problem, slackOf, type State } from './problem.js';
import { spreadAdvice } from './scale.js';
import type { Step } from './variants.js';

const TITLES: Record<Step, string> = {
  'min-rate': 'step 1 of the paper: the largest rate that all sessions can have at once',
  throughput: 'step 2 of the paper: the largest throughput with no session below phi',
  level: 'step 4 of the paper: the largest rate that all free sessions can have at once',
  select: 'step 6 of the paper: which free sessions can rise above the level',
  confirm: 'not in the paper: the guard checks that the candidates cannot rise',
  probe: "not in the paper: a model of the method's own",
};

/** The header of a model file. */
export function describeStep(problem: Problem, state: State, step: Step): Note[] {
  const { variant, exponent, lowered } = problem;
  const known = (value: number | undefined, meaning: string): string => `${value ?? 'none'} (${meaning})`;
  const capped = lowered ? '; capacities that cannot bind are cut to twice what could flow through them' : '';
  const rounding =
    slackOf(problem, state) > problem.epsilon ? `; the run's is ${problem.epsilon}, and the rest is room` : '';
  return [
    ['community', problem.name],
    ['variant', `${variant.name} (${variant.switches.join(', ') || 'no switches'})`],
    ['objective', `${problem.objective}, on ${problem.flowModel.name}`],
    ['step', `${step}, ${TITLES[step]}`],
    ['iteration', `${state.iteration}, with ${fixedSessions(state).length} of ${state.rates.length} sessions fixed`],
    ['phi', known(state.minRate, 'the smallest rate, from step 1')],
    ['sigma', known(state.throughput, 'the largest throughput, from step 2')],
    ['phi_k', known(state.level, "this iteration's level, from step 4")],
    ['epsilon', known(slackOf(problem, state), `the floor is 1 - epsilon times sigma${rounding}`)],
    ['tau', known(state.tau ?? problem.tau, 'the least rise that step 6 counts')],
    ['scaling', `${exponent === 0 ? 'none' : `capacities and rates are the community's times 1e${exponent}`}${capped}`],
    ...(step === 'select' ? [numericsNote(problem)] : []),
    ...optional('unit', problem.graph.unit && `the community's is ${problem.graph.unit}`),
    ...optional('spread', spreadAdvice(problem.spread, problem.objective)),
  ];
}

function optional(label: string, text?: string): Note[] {
  return text ? [[label, text]] : [];
}
