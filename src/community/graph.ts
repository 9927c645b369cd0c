import { group, groupPositions } from '../support/arrays.js';
import { finiteCapacities } from './capacities.js';
import { lookUp } from './lookup.js';
import type { Allocation, Community, Graph } from './types.js';

export type { Graph };

export interface CommunitySize {
  users: number;
  torrents: number;
  sessions: number;
  /** The nodes of the paper's tripartite graph: an upload and a download node per user, and one per session. */
  nodes: number;
  uploadEdges: number;
  /** Upload edges, and one download edge per session. */
  edges: number;
}

/** Indexes a valid community. */
export function buildGraph({ unit, users, torrents }: Community): Graph {
  const userIds = users.map((user) => user.id);
  const numberOf = new Map(userIds.map((id, i) => [id, i]));
  const memberStart = new Int32Array(torrents.length + 1);
  const firstSession = new Int32Array(torrents.length + 1);
  torrents.forEach(({ seeders, leechers }, t) => {
    memberStart[t + 1] = memberStart[t] + seeders.length + leechers.length;
    firstSession[t + 1] = firstSession[t] + leechers.length;
  });
  const members = new Int32Array(memberStart[torrents.length]);
  const sessionUser = new Int32Array(firstSession[torrents.length]);
  const sessionTorrent = new Int32Array(sessionUser.length);
  const linkUser: number[] = [];
  const linkSession: number[] = [];
  torrents.forEach(({ seeders, leechers, links }, t) => {
    let at = memberStart[t];
    for (const id of seeders) members[at++] = lookUp(numberOf, id);
    leechers.forEach((id, i) => (members[at++] = sessionUser[firstSession[t] + i] = lookUp(numberOf, id)));
    sessionTorrent.fill(t, firstSession[t], firstSession[t + 1]);
    if (!links) return;
    const sessionOf = new Map(leechers.map((id, i) => [id, firstSession[t] + i]));
    for (const [from, to] of links) {
      linkUser.push(lookUp(numberOf, from));
      linkSession.push(lookUp(sessionOf, to));
    }
  });
  const links = groupPositions(Int32Array.from(linkSession), sessionUser.length);
  const given = {
    upload: Float64Array.from(users, (user) => user.upload),
    download: Float64Array.from(users, (user) => user.download),
  };
  const graph = {
    unit,
    userIds,
    torrentIds: torrents.map((torrent) => torrent.id),
    ...given,
    given,
    members: { start: memberStart, items: members },
    firstSession,
    sessionUser,
    sessionTorrent,
    sessionsOf: groupPositions(sessionUser, users.length),
    linked: Uint8Array.from(torrents, (torrent) => (torrent.links ? 1 : 0)),
    links: { start: links.start, items: links.items.map((link) => linkUser[link]) },
  };
  return { ...graph, ...finiteCapacities(graph) };
}

/** The users who may upload to a session. In a swarm, the list also holds the session's own user, who may not. */
export function peersOf(graph: Graph, session: number): Int32Array {
  const torrent = graph.sessionTorrent[session];
  return graph.linked[torrent] ? group(graph.links, session) : group(graph.members, torrent);
}

export function sizeOf(graph: Graph): CommunitySize {
  const { members, firstSession } = graph;
  const [users, torrents, sessions] = [graph.userIds.length, graph.torrentIds.length, graph.sessionUser.length];
  let uploadEdges = graph.links.items.length;
  for (let t = 0; t < torrents; t++) {
    if (!graph.linked[t])
      uploadEdges += (firstSession[t + 1] - firstSession[t]) * (members.start[t + 1] - members.start[t] - 1);
  }
  return { users, torrents, sessions, nodes: 2 * users + sessions, uploadEdges, edges: uploadEdges + sessions };
}

export function sessionName(graph: Graph, session: number): { torrent: string; user: string } {
  return { torrent: graph.torrentIds[graph.sessionTorrent[session]], user: graph.userIds[graph.sessionUser[session]] };
}

export function toAllocation(graph: Graph, rates: Float64Array): Allocation {
  return Array.from(rates, (rate, session) => {
    const { torrent, user } = sessionName(graph, session);
    return { torrent, user, rate };
  });
}
