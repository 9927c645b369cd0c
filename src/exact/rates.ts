import type { Graph } from '../community/graph.js';
import { EPSILON, type Objective } from '../community/objective.js';
import { smallest } from '../support/arrays.js';
import { fill, type Filling, lowestCut, type Part, startFilling } from './integer/filling.js';
import { NOISE, shareOf } from './integer/units.js';
import { type Usage, usageOf } from './integer/usage.js';

export interface ExactRates {
  /** By session. Those that are stuck at one level have the very same number. */
  rates: Float64Array;
  /** Step 1's φ. */
  minRate: number;
  /** Step 2's σ, under the objective `paper`. */
  throughput?: number;
  /** Whether the fair rates miss the floor, so that these are others. */
  floorBinds: boolean;
  usage: () => Usage;
}

/** Taken off the floor, so that fair rates which just meet it do not miss it by their rounding. Far below NOISE. */
const SLACK = 1n << 32n;

/** The answer of the paper's loop, with no solver. Each rate is good to its last digits, whatever the capacities. */
export function exactRates(graph: Graph, objective: Objective, epsilon = EPSILON): ExactRates {
  const { filling, whole } = startFilling(graph);
  const throughput = objective === 'paper' ? filling.units.toNumber(setFloor(filling, whole, epsilon)) : undefined;
  fill(filling, whole);
  const rates = toNumbers(filling);
  return { rates, minRate: smallest(rates), throughput, floorBinds: filling.floorBinds, usage: () => usageOf(filling) };
}

/** Step 2's σ alone. */
export function throughputOf(graph: Graph): number {
  const { filling, whole } = startFilling(graph);
  return filling.units.toNumber(setFloor(filling, whole, 0));
}

/** Steps 1 and 2: lifts all sessions to φ and then the total to σ, which it returns. */
function setFloor(filling: Filling, whole: Part, epsilon: number): bigint {
  const { flow, ring, share, left, free } = filling;
  const most = left.reduce((total, download) => total + download, 0n);
  const leastShare = share.reduce((least, own, user) => (free[user] > 0 && own < least ? own : least), most);
  lowestCut(filling, whole, leastShare);
  flow.demand(ring.total, most);
  const throughput = most - (flow.balance(whole.nodes)?.excess ?? 0n);
  const floor = throughput - shareOf(throughput, epsilon) - SLACK;
  flow.demand(ring.total, floor > 0n ? floor : 0n);
  return throughput;
}

function toNumbers({ rates, units }: Filling): Float64Array {
  const levels = [...new Set(rates)].filter((rate) => rate !== undefined).sort((a, b) => (a < b ? -1 : 1));
  const numberOf = new Map<bigint | undefined, number>();
  let kept = 0n;
  for (const level of levels) {
    if (level - kept > NOISE) kept = level;
    numberOf.set(level, units.toNumber(kept));
  }
  return Float64Array.from(rates, (rate) => numberOf.get(rate) ?? NaN);
}
