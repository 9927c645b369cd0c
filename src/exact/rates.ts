import type { Graph } from '../community/graph.js';
import { EPSILON, type Objective } from '../community/objective.js';
import { distinct, smallest } from '../support/arrays.js';
import { fill } from './filling.js';
import { FloorRouting } from './floor.js';
import { HubRouting } from './hub-routing.js';
import { buildHubs } from './hubs.js';
import { ascending, NOISE, type Units, unitsOf, wholeCapacities } from './units.js';
import { type Usage, usageOf } from './usage.js';

export interface ExactRates {
  /** By session. Those that are stuck at one level have the very same number. */
  rates: Float64Array;
  /** The rates without the floor. */
  fairRates: Float64Array;
  /** Those of their levels at which some uploaders run out. */
  bottleneckLevels: number[];
  /** Step 1's φ. */
  minRate: number;
  /** Step 2's σ, under the objective `paper`. */
  throughput?: number;
  /** Whether the fair rates miss the floor, so that these are others. */
  floorBinds: boolean;
  /** Finds σ under the objective `fair`, which does not need it. */
  findThroughput: () => number;
  usage: () => Usage;
}

/** The answer of the paper's loop, with no solver. Each rate is good to its last digits, whatever the capacities. */
export function exactRates(graph: Graph, objective: Objective, epsilon = EPSILON): ExactRates {
  const units = unitsOf(graph);
  const capacities = wholeCapacities(graph, units);
  const hubs = buildHubs(graph);
  const routing = new HubRouting(hubs, capacities.upload);
  const levels = fill(graph, capacities.download, routing);
  const fairRates = toNumbers(routing.demands, units);
  const answer: ExactRates = {
    rates: fairRates,
    fairRates,
    bottleneckLevels: distinct(toNumbers(levels, units)),
    minRate: smallest(fairRates),
    findThroughput: () => units.toNumber(new FloorRouting(graph, capacities).maximiseTotal(routing.demands).throughput),
    floorBinds: false,
    usage: () => usageOf(graph, routing, capacities, units),
  };
  if (objective === 'fair') return answer;

  const floored = new FloorRouting(graph, capacities);
  const { throughput, binds } = floored.impose(routing.demands, epsilon);
  answer.throughput = units.toNumber(throughput);
  if (!binds) return answer;
  fill(graph, capacities.download, floored);
  const { demands } = floored;
  // Any flow that carries the rates will do, and one on the hubs is easier to read.
  const usage = (): Usage => {
    const carrying = new HubRouting(hubs, capacities.upload);
    demands.forEach((rate, s) => carrying.demand(s, rate));
    carrying.route();
    return usageOf(graph, carrying, capacities, units);
  };
  return { ...answer, rates: toNumbers(demands, units), floorBinds: true, usage };
}

/** Amounts that differ only by the rounding of their levels get one number. */
function toNumbers(amounts: readonly bigint[], units: Units): Float64Array {
  const order = Array.from(amounts, (_, i) => i).sort((a, b) => ascending(amounts[a], amounts[b]));
  const numbers = new Float64Array(amounts.length);
  let [most, number] = [NOISE, 0];
  for (const i of order) {
    if (amounts[i] > most) [most, number] = [amounts[i] + NOISE, units.toNumber(amounts[i])];
    numbers[i] = number;
  }
  return numbers;
}
