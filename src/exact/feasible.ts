import type { Graph } from '../community/graph.js';
import { withUnit } from '../community/unit-label.js';
import { group, range, sum } from '../support/arrays.js';
import { counted, listed, quote, rounded } from '../support/words.js';
import { findCut } from './cut.js';
import { MaxFlow } from './max-flow.js';
import { buildHubs } from './network.js';

/** The capacities that `rates` exceed by more than the share `tolerance`, in words. */
export function brokenCapacities(graph: Graph, rates: Float64Array, tolerance: number): string[] {
  const lowered = rates.map((rate) => rate / (1 + tolerance));
  const hubs = buildHubs(graph);
  const maxFlow = new MaxFlow(hubs, graph.upload);
  const total = (values: Float64Array, items: Int32Array): number => sum(Float64Array.from(items, (i) => values[i]));
  const exceeds = (sessions: Int32Array, capacity: number): boolean =>
    total(lowered, sessions) > capacity * (1 + 1e-12);
  const amount = (value: number): string => withUnit(rounded(value), graph.unit);
  const broken: string[] = [];

  const cut = findCut(hubs, maxFlow, range(hubs.count), lowered);
  const upload = total(graph.upload, cut.uploaders);
  if (exceeds(cut.sessions, upload)) {
    const torrents = new Set(Array.from(cut.sessions, (s) => graph.torrentIds[graph.sessionTorrent[s]]));
    const who = listed(Array.from(cut.uploaders, (user) => graph.userIds[user])) || 'nobody';
    const asked = total(rates, cut.sessions);
    broken.push(
      `upload capacity: ${amount(asked)} goes to ${counted(cut.sessions.length, 'session')} in ${listed([...torrents])}, ` +
        `but their uploaders (${who}) have ${amount(upload)}: over by ${amount(asked - upload)}`,
    );
  }
  graph.userIds.forEach((id, user) => {
    const own = group(graph.sessionsOf, user);
    if (!exceeds(own, graph.download[user])) return;
    const [asked, capacity] = [total(rates, own), graph.download[user]];
    broken.push(
      `download capacity of ${quote(id)}: gets ${amount(asked)} but has ${amount(capacity)}: over by ${amount(asked - capacity)}`,
    );
  });
  return broken;
}
