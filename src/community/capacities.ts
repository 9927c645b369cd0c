import { group, largest, smallest } from '../support/arrays.js';
import type { Capacities, Graph } from './types.js';

export interface EffectiveCapacities extends Capacities {
  /** By session: the lesser of its user's download and its uploaders' total upload. */
  ceilings: Float64Array;
  /** The least and the greatest positive capacity, and their ratio. They are 0, 0 and 1 where nothing can flow. */
  least: number;
  greatest: number;
  spread: number;
}

/** Each capacity, or what could ever flow through it if that is less. The rates are the same under both. */
export function effectiveCapacities(graph: Graph): EffectiveCapacities {
  const { members, firstSession, sessionUser } = graph;
  const ceilings = new Float64Array(sessionUser.length);
  const [upload, download] = [0, 1].map(() => new Float64Array(graph.userIds.length));
  const uploadsOf = (users: Int32Array): Float64Array =>
    new Float64Array(users.length).map((_, i) => graph.upload[users[i]]);
  graph.torrentIds.forEach((_, t) => {
    const [first, end] = [firstSession[t], firstSession[t + 1]];
    const swarm = group(members, t);
    const seeders = swarm.length - (end - first);
    const supply = sumsOfOthers(uploadsOf(swarm));
    for (let s = first; s < end; s++) {
      const links = graph.linked[t] ? group(graph.links, s) : undefined;
      ceilings[s] = Math.min(
        graph.download[sessionUser[s]],
        links ? uploadsOf(links).reduce((a, b) => a + b, 0) : supply[seeders + s - first],
      );
      download[sessionUser[s]] += ceilings[s];
      if (links) for (const user of links) upload[user] += ceilings[s];
    }
    if (graph.linked[t]) return;
    const asked = new Float64Array(swarm.length);
    asked.set(ceilings.subarray(first, end), seeders);
    sumsOfOthers(asked).forEach((demand, i) => (upload[swarm[i]] += demand));
  });
  for (let user = 0; user < upload.length; user++) {
    upload[user] = Math.min(upload[user], graph.upload[user]);
    download[user] = Math.min(download[user], graph.download[user]);
  }
  const positive = [upload, download].map((side) => side.filter((capacity) => capacity > 0));
  const least = Math.min(...positive.map((side) => smallest(side)));
  const greatest = Math.max(...positive.map((side) => largest(side)));
  return { upload, download, ceilings, least, greatest, spread: least > 0 ? greatest / least : 1 };
}

/** For each value, the sum of all others. Subtracting from the total would lose small values, and fail on Infinity. */
function sumsOfOthers(values: Float64Array): Float64Array {
  const sums = new Float64Array(values.length);
  for (let i = 1; i < values.length; i++) sums[i] = sums[i - 1] + values[i - 1];
  for (let i = values.length - 1, after = 0; i >= 0; after += values[i--]) sums[i] += after;
  return sums;
}

/**
 * Replaces each unlimited capacity by twice what could ever flow through it. That bound is never reached, so it is
 * never taken for a bottleneck.
 */
export function finiteCapacities(graph: Graph): Capacities {
  if (!graph.upload.includes(Infinity) && !graph.download.includes(Infinity))
    return { upload: graph.upload, download: graph.download };
  const effective = effectiveCapacities(graph);
  const [upload, download] = (['upload', 'download'] as const).map((side) =>
    graph[side].map((given, user) => (given < Infinity ? given : 2 * effective[side][user] || effective.least || 1)),
  );
  return { upload, download };
}
