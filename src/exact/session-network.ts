import type { Graph } from '../community/graph.js';
import { group } from '../support/arrays.js';
import type { Arcs } from './flow/circulation.js';
import type { WholeCapacities } from './units.js';

/**
 * A community closed into a circulation: source → uploader → session → downloader → sink → source. Session s is node s,
 * and its rate is the flow on arc s. The nodes after the sink lie inside the swarms.
 */
export interface SessionNetwork extends Arcs {
  /** The nodes of user 0; those of the other users follow. */
  firstUploader: number;
  firstDownloader: number;
  source: number;
  sink: number;
  /** The arc from the sink to the source, which carries the throughput. */
  total: number;
}

/** The network while it is being built. */
interface Growing {
  nodes: number;
  from: number[];
  to: number[];
}

/** Up to this many leechers are joined pair by pair, which takes fewer arcs than halving them. */
const FEW = 4;

export function buildSessionNetwork(graph: Graph, { upload, download }: WholeCapacities): SessionNetwork {
  const [sessions, users] = [graph.sessionUser.length, graph.userIds.length];
  const [firstUploader, firstDownloader, source] = [sessions, sessions + users, sessions + 2 * users];
  const arcs: Growing = { nodes: source + 2, from: [], to: [] };
  const sink = source + 1;
  graph.sessionUser.forEach((user, s) => join(arcs, s, firstDownloader + user));
  const total = join(arcs, sink, source);
  for (let user = 0; user < users; user++) join(arcs, source, firstUploader + user);
  for (let user = 0; user < users; user++) join(arcs, firstDownloader + user, sink);
  const capacities = upload.concat(download);
  const capacityOf = (arc: number): bigint | undefined =>
    arc > total && arc <= total + capacities.length ? capacities[arc - total - 1] : undefined;
  const uploaders = (members: Int32Array): number[] => Array.from(members, (user) => firstUploader + user);
  graph.torrentIds.forEach((_, t) => {
    const [first, end] = [graph.firstSession[t], graph.firstSession[t + 1]];
    if (graph.linked[t]) {
      for (let s = first; s < end; s++) for (const node of uploaders(group(graph.links, s))) join(arcs, node, s);
    } else if (end > first) joinSwarm(arcs, uploaders(group(graph.members, t)), first, end);
  });
  return { ...arcs, capacityOf, firstUploader, firstDownloader, source, sink, total };
}

function join({ from, to }: Growing, tail: number, head: number): number {
  from.push(tail);
  return to.push(head) - 1;
}

/**
 * Lets every member reach every session but its own, in linear size and by short paths. The leechers are halved again
 * and again, and the uploads of each half go to the sessions of the other.
 */
function joinSwarm(arcs: Growing, members: number[], first: number, end: number): void {
  const seeders = members.length - (end - first);
  const gathered = (tails: number[]): number => {
    if (tails.length === 1) return tails[0];
    for (const tail of tails) join(arcs, tail, arcs.nodes);
    return arcs.nodes++;
  };
  const spread = (heads: number[]): number => {
    if (heads.length === 1) return heads[0];
    for (const head of heads) join(arcs, arcs.nodes, head);
    return arcs.nodes++;
  };
  const halves = (low: number, high: number): { uploads: number[]; sessions: number[] } => {
    if (high - low <= FEW) {
      const uploads = members.slice(seeders + low - first, seeders + high - first);
      const sessions = uploads.map((_, i) => low + i);
      uploads.forEach((tail, i) => sessions.forEach((head, j) => i !== j && join(arcs, tail, head)));
      return { uploads, sessions };
    }
    const middle = (low + high) >> 1;
    const both = [halves(low, middle), halves(middle, high)];
    const [uploads, sessions] = [both.map((half) => gathered(half.uploads)), both.map((half) => spread(half.sessions))];
    join(arcs, uploads[0], sessions[1]);
    join(arcs, uploads[1], sessions[0]);
    return { uploads, sessions };
  };
  const { sessions } = halves(first, end);
  const heads = seeders > 1 ? [spread(sessions)] : sessions;
  for (const seeder of members.slice(0, seeders)) for (const head of heads) join(arcs, seeder, head);
}
