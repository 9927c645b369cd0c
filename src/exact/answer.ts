import { buildGraph, type Graph, sessionName, toAllocation } from '../community/graph.js';
import type { Allocation, Community } from '../community/types.js';
import { fairRates } from './fair.js';
import { transfersOf } from './transfers.js';

export interface Transfer {
  torrent: string;
  from: string;
  to: string;
  rate: number;
}

export interface ExactResult {
  status: 'solved';
  objective: 'fair';
  /** The number of sets of uploaders that run out. */
  bottlenecks: number;
  allocation: Allocation;
  /** One of the many ways to carry the rates. */
  transfers?: Transfer[];
}

/** The max-min fair allocation of a valid community, by max-flows alone. */
export function exactAnswer(community: Community, options: { transfers?: boolean } = {}): ExactResult {
  const graph = buildGraph(community);
  const fair = fairRates(graph);
  const result: ExactResult = {
    status: 'solved',
    objective: 'fair',
    bottlenecks: fair.bottlenecks.length,
    allocation: toAllocation(graph, fair.rates),
  };
  return options.transfers ? { ...result, transfers: named(graph, transfersOf(fair)) } : result;
}

function named(graph: Graph, { uploader, session, amount }: ReturnType<typeof transfersOf>): Transfer[] {
  return session.map((s, k) => {
    const { torrent, user } = sessionName(graph, s);
    return { torrent, from: graph.userIds[uploader[k]], to: user, rate: amount[k] };
  });
}
