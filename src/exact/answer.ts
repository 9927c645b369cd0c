import { effectiveCapacities } from '../community/capacities.js';
import { buildGraph, type Graph, sessionName, toAllocation } from '../community/graph.js';
import type { Objective } from '../community/objective.js';
import type { Allocation, Community } from '../community/types.js';
import { unitKey } from '../community/unit-label.js';
import { largest, smallest } from '../support/arrays.js';
import { fairRates } from './fair.js';
import { holdsOf } from './holds.js';
import { type ObjectiveOptions, objectiveOf } from './options.js';
import { exactRates } from './rates.js';
import { type Transfers, transfersOf } from './transfers.js';

export interface Transfer {
  torrent: string;
  from: string;
  to: string;
  rate: number;
}

export interface ExactOptions extends ObjectiveOptions {
  /** Default `fair`. */
  objective?: Objective;
  transfers?: boolean;
}

export interface ExactResult<Chosen extends Objective = 'fair'> {
  status: 'solved';
  objective: Chosen;
  /** Of the rates, if the community names one. */
  unit?: string;
  /** The number of sets of uploaders that run out. */
  bottlenecks: number;
  /** Under the objective `paper`: step 2's σ, and whether the fair rates miss the floor, so that these are others. */
  throughput?: number;
  floorBinds?: boolean;
  allocation: Allocation;
  /** One of the many ways to carry the rates. */
  transfers?: Transfer[];
}

interface Answer extends Pick<ExactResult, 'bottlenecks' | 'throughput' | 'floorBinds'> {
  rates: Float64Array;
  transfers: () => Transfers;
}

/** Doubles are faster, but beyond this spread of the capacities the small rates drown in the large ones' rounding. */
const DOUBLES_SPREAD = 1e6;

/** The right allocation of a valid community, by max-flows alone. */
export function exactAnswer(community: Community, options: ExactOptions = {}): ExactResult<Objective> {
  const { objective, epsilon } = objectiveOf(options);
  const graph = buildGraph(community);
  const { rates, transfers, ...facts } =
    objective === 'fair' && suitsDoubles(graph) ? inDoubles(graph) : inIntegers(graph, objective, epsilon);
  return {
    status: 'solved',
    objective,
    ...unitKey(graph),
    ...facts,
    allocation: toAllocation(graph, rates),
    ...(options.transfers && { transfers: named(graph, transfers()) }),
  };
}

function suitsDoubles(graph: Graph): boolean {
  const sides = [graph.upload, graph.download].map((side) => side.filter((capacity) => capacity > 0));
  const least = Math.min(...sides.map((side) => smallest(side, Infinity)));
  const greatest = Math.max(...sides.map((side) => largest(side)));
  return greatest <= DOUBLES_SPREAD * least || effectiveCapacities(graph).spread <= DOUBLES_SPREAD;
}

function inDoubles(graph: Graph): Answer {
  const fair = fairRates(graph);
  return { rates: fair.rates, bottlenecks: fair.bottlenecks.length, transfers: () => transfersOf(fair) };
}

function inIntegers(graph: Graph, objective: Objective, epsilon?: number): Answer {
  const { rates, throughput, floorBinds, usage } = exactRates(graph, objective, epsilon);
  const used = usage();
  const holds = holdsOf(graph, rates, used);
  return {
    rates,
    bottlenecks: new Set(holds.flatMap((hold) => (hold.kind === 'upload' ? [hold.bottleneck] : []))).size,
    ...(objective === 'paper' && { throughput, floorBinds }),
    transfers: () => used.transfers,
  };
}

function named(graph: Graph, { uploader, session, amount }: Transfers): Transfer[] {
  return session.map((s, k) => {
    const { torrent, user } = sessionName(graph, s);
    return { torrent, from: graph.userIds[uploader[k]], to: user, rate: amount[k] };
  });
}
