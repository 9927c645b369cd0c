import { type Graph, sessionName } from '../community/graph.js';
import type { Objective } from '../community/objective.js';
import { unitKey, withUnit } from '../community/unit-label.js';
import { brokenCapacities } from '../exact/feasible.js';
import { exactRates } from '../exact/rates.js';
import { type Check, distance, named } from './compare.js';
import { ruleOf } from './rule.js';

export interface CheckOptions {
  objective: Objective;
  epsilon?: number;
  tolerance?: number;
}

/** Checks rates for feasibility and against the reference. `faults` are those already found in their list. */
export function checkRates(
  graph: Graph,
  rates: Float64Array,
  { objective, epsilon, tolerance }: CheckOptions,
  faults: string[] = [],
): Check {
  const { rates: reference, fairRates, floorBinds } = exactRates(graph, objective, epsilon);
  const rule = ruleOf(graph, reference, tolerance);
  const found = distance(graph, rates, rule);
  const moved = floorBinds ? distance(graph, fairRates, rule) : undefined;
  const problems = [...faults];
  rates.forEach((rate, s) => {
    if (rate < -rule.allowed[s])
      problems.push(`negative rate: ${named(sessionName(graph, s))} has ${withUnit(rate, graph.unit)}`);
  });
  // Rates this close to feasible ones exceed no capacity by more than the tolerance.
  if (found.wrongSessions > 0) {
    // A zero may be missed even where the capacity is zero.
    const counted = rates.map((rate, s) => (rate > (reference[s] > 0 ? 0 : rule.allowed[s]) ? rate : 0));
    problems.push(...brokenCapacities(graph, counted, rule.tolerance));
  }
  return {
    right: problems.length === 0 && found.wrongSessions === 0,
    feasible: problems.length === 0,
    objective,
    method: 'max-flow',
    ...unitKey(graph),
    ...found,
    problems,
    floor: moved?.wrongSessions ? { sessions: moved.wrongSessions, largestChange: moved.maxError } : undefined,
  };
}
