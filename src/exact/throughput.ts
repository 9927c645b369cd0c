import type { Graph } from '../community/graph.js';
import { group, groupPositions, largest, range, smallest, sum } from '../support/arrays.js';
import type { Fair } from './fair.js';
import { transfersOf } from './transfers.js';

/**
 * Whether the fair rates already carry step 2's throughput σ, so that both objectives have the same answer. They do
 * when no augmenting path leads from spare upload to spare download without taking a session below the lowest rate.
 */
export function hasFullThroughput(graph: Graph, fair: Fair): boolean {
  const { rates, hubs } = fair;
  const transfers = transfersOf(fair);
  const bySession = groupPositions(Int32Array.from(transfers.session), rates.length);
  const dust = 1e-11 * largest(rates);
  const lowest = smallest(rates);
  const exhausted = new Uint8Array(graph.upload.length);
  for (const { uploaders } of fair.bottlenecks) for (const user of uploaders) exhausted[user] = 1;

  // One search over uploaders, numbered as users, and sessions, numbered after them. A set yields what it gains.
  const users = exhausted.length;
  const reached = new Set(range(users).filter((user) => !exhausted[user] && fair.maxFlow.spare[user] > dust));
  const downloading = new Uint8Array(users);
  // Any two members of a hub reach all its sessions between them.
  const visits = new Int32Array(hubs.count);
  for (const node of reached) {
    if (node < users) {
      for (const arc of group(hubs.arcsOf, node)) {
        const hub = hubs.arcHub[arc];
        if (++visits[hub] > 2) continue;
        for (let s = hubs.firstSession[hub]; s < hubs.firstSession[hub + 1]; s++)
          if (s !== hubs.arcSession[arc]) reached.add(users + s);
      }
      continue;
    }
    for (const k of group(bySession, node - users)) if (transfers.amount[k] > dust) reached.add(transfers.uploader[k]);
    const user = graph.sessionUser[node - users];
    if (downloading[user]) continue;
    downloading[user] = 1;
    const own = group(graph.sessionsOf, user);
    if (graph.download[user] - sum(Float64Array.from(own, (s) => rates[s])) > dust) return false;
    for (const s of own) if (rates[s] > lowest + dust) reached.add(users + s);
  }
  return true;
}
