import type { Graph } from '../community/graph.js';
import { withUnit } from '../community/unit-label.js';
import { group, sum } from '../support/arrays.js';
import { counted, listed, quote, rounded } from '../support/words.js';
import { HubRouting } from './hub-routing.js';
import { buildHubs } from './hubs.js';
import type { Cut } from './routing.js';
import { unitsOf } from './units.js';

/** The capacities that `rates` exceed by more than the share `tolerance`, in words. */
export function brokenCapacities(graph: Graph, rates: Float64Array, tolerance: number): string[] {
  const lowered = rates.map((rate) => rate / (1 + tolerance));
  const total = (values: Float64Array, items: Int32Array | number[]): number =>
    sum(Float64Array.from(items, (i) => values[i]));
  const exceeds = (sessions: Int32Array | number[], capacity: number): boolean =>
    total(lowered, sessions) > capacity * (1 + 1e-12);
  const amount = (value: number): string => withUnit(rounded(value), graph.unit);
  const broken: string[] = [];

  // Each cut is judged alone, so that a huge one cannot hide a small one.
  const cuts = overloadedCuts(graph, lowered).filter((cut) => exceeds(cut.sessions, total(graph.upload, cut.nodes)));
  if (cuts.length > 0) {
    const sessions = Int32Array.from(cuts.flatMap((cut) => cut.sessions.filter((s) => rates[s] > 0))).sort();
    const uploaders = Int32Array.from(cuts.flatMap((cut) => [...cut.nodes])).sort();
    const upload = total(graph.upload, uploaders);
    const torrents = new Set(Array.from(sessions, (s) => graph.torrentIds[graph.sessionTorrent[s]]));
    const who = listed(Array.from(uploaders, (user) => graph.userIds[user])) || 'nobody';
    const asked = total(rates, sessions);
    broken.push(
      `upload capacity: ${amount(asked)} goes to ${counted(sessions.length, 'session')} in ${listed([...torrents])}, ` +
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

/** Sets of sessions that ask for more than all their possible uploaders (the cut's nodes) have. */
function overloadedCuts(graph: Graph, rates: Float64Array): Cut[] {
  const units = unitsOf(graph);
  const routing = new HubRouting(buildHubs(graph), Array.from(graph.upload, units.of));
  rates.forEach((rate, s) => routing.demand(s, units.of(Math.min(rate, Number.MAX_VALUE))));
  return routing.route();
}
