import { buildGraph, type Graph, sessionName, toAllocation } from '../community/graph.js';
import type { Objective } from '../community/objective.js';
import type { Allocation, Community } from '../community/types.js';
import { unitKey } from '../community/unit-label.js';
import { holdsOf } from './holds.js';
import { type ObjectiveOptions, objectiveOf } from './options.js';
import { exactRates } from './rates.js';
import type { Transfers, Usage } from './usage.js';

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
  /** The unit of the rates, if the community names one. */
  unit?: string;
  /** The number of levels at which some uploaders run out. */
  bottlenecks: number;
  /** Under the objective `paper`: step 2's σ, and whether the fair rates miss the floor, so that these are others. */
  throughput?: number;
  floorBinds?: boolean;
  allocation: Allocation;
  /** One of the many ways to carry the rates. */
  transfers?: Transfer[];
}

/** The right allocation of a valid community, by max-flows alone. */
export function exactAnswer(community: Community, options: ExactOptions = {}): ExactResult<Objective> {
  const { objective, epsilon } = objectiveOf(options);
  const graph = buildGraph(community);
  const { rates, bottleneckLevels, throughput, floorBinds, usage } = exactRates(graph, objective, epsilon);
  const used = floorBinds || options.transfers ? usage() : undefined;
  return {
    status: 'solved',
    objective,
    ...unitKey(graph),
    bottlenecks: used && floorBinds ? countBottlenecks(graph, rates, used) : bottleneckLevels.length,
    ...(objective === 'paper' && { throughput, floorBinds }),
    allocation: toAllocation(graph, rates),
    ...(used && options.transfers && { transfers: named(graph, used.transfers) }),
  };
}

/** Under the floor, a full cut may be the floor's doing, so the uploaders' own are read from the rates. */
function countBottlenecks(graph: Graph, rates: Float64Array, usage: Usage): number {
  const holds = holdsOf(graph, rates, usage);
  return new Set(holds.flatMap((hold) => (hold.kind === 'upload' ? [hold.bottleneck] : []))).size;
}

function named(graph: Graph, { uploader, session, amount }: Transfers): Transfer[] {
  return session.map((s, k) => {
    const { torrent, user } = sessionName(graph, s);
    return { torrent, from: graph.userIds[uploader[k]], to: user, rate: amount[k] };
  });
}
