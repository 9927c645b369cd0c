import type { Graph } from '../community/graph.js';
import { EPSILON, type Objective } from '../community/objective.js';
import { range, smallest } from '../support/arrays.js';
import { cutOf, fill, type Filling, hold, startFilling } from './integer/filling.js';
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
  const filling = startFilling(graph);
  const { flow, ring, units } = filling;
  const throughput = objective === 'paper' ? units.toNumber(setFloor(filling, epsilon)) : undefined;
  fill(filling);
  const rates = toNumbers(filling);
  const floor = flow.demandOn(ring.total);
  const floorBinds = floor > 0n && flow.flowOn(ring.total) - floor < SLACK / 2n;
  return { rates, minRate: smallest(rates), throughput, floorBinds, usage: () => usageOf(filling) };
}

/** Step 2's σ alone. */
export function throughputOf(graph: Graph): number {
  const filling = startFilling(graph);
  return filling.units.toNumber(setFloor(filling, 0));
}

/** Steps 1 and 2: lifts all sessions to φ and then the total to σ, which it returns. */
function setFloor(filling: Filling, epsilon: number): bigint {
  const { graph, flow, balancer, ring, shares } = filling;
  const most = shares.reduce((total, { left }) => total + left, 0n);
  let level = shares.reduce((least, share) => (share.free > 0 && share.level < least ? share.level : least), most);
  for (;;) {
    for (let s = 0; s < graph.sessionUser.length; s++) flow.demand(s, level);
    const overflow = balancer.balance();
    if (!overflow) break;
    level = cutOf(filling, overflow).level;
  }
  flow.demand(ring.total, most);
  const overflow = balancer.balance();
  const throughput = most - (overflow?.excess ?? 0n);
  const floor = throughput - shareOf(throughput, epsilon) - SLACK;
  flow.demand(ring.total, floor > 0n ? floor : 0n);
  // The cut that ends the throughput holds its sessions near φ. Known now, it saves lifting them only to take it back.
  if (overflow) {
    const cut = cutOf(filling, { ...overflow, excess: flow.demandOn(ring.total) - throughput });
    if (cut.sessions.length > 0) hold(filling, { ...cut, level: cut.room / BigInt(cut.sessions.length) });
  }
  return throughput;
}

/** Rates that differ only by the rounding of their levels get one number. */
function toNumbers({ graph, flow, units }: Filling): Float64Array {
  const rates = Array.from(graph.sessionUser, (_, s) => flow.demandOn(s));
  const order = range(rates.length).sort((a, b) => (rates[a] < rates[b] ? -1 : rates[a] > rates[b] ? 1 : 0));
  const numbers = new Float64Array(rates.length);
  let [most, number] = [NOISE, 0];
  for (const s of order) {
    if (rates[s] > most) [most, number] = [rates[s] + NOISE, units.toNumber(rates[s])];
    numbers[s] = number;
  }
  return numbers;
}
