import { buildGraph, type Graph, peersOf } from '../community/graph.js';
import type { Community } from '../community/types.js';
import { group, groupPositions, sum } from '../support/arrays.js';
import { InputError } from '../support/errors.js';
import { quote, suggestion } from '../support/words.js';
import { type Bottleneck, fairRates } from './fair.js';
import { hasFullThroughput } from './throughput.js';

/** What holds a session to its fair rate. */
export type Limit =
  /** The user's own capacity, less what slower sessions take, is split evenly among `sessions`. */
  | { kind: 'download'; capacity: number; takenBySlower: number; sessions: number }
  /** These uploaders give all they have to `sessions`, of which `slower` stop lower, at their own download capacity. */
  | { kind: 'upload'; uploaders: string[]; capacity: number; sessions: number; slower: number }
  | { kind: 'no-uploader' };

export interface Explanation {
  user: string;
  sessions: { torrent: string; rate: number; limit: Limit }[];
  /** False when the paper's floor gives this community other rates than the fair ones explained here. */
  holdsForPaper: boolean;
}

export function explainUser(community: Community, id: string): Explanation {
  const graph = buildGraph(community);
  const user = graph.userIds.indexOf(id);
  if (user < 0) throw new InputError(`unknown user ${quote(id)}${suggestion(id, graph.userIds)}`);
  const fair = fairRates(graph);
  const { rates } = fair;
  const own = [...group(graph.sessionsOf, user)];
  const below = (s: number, level: number): boolean => rates[s] < level * (1 - 1e-12);
  const limitOf = (s: number): Limit => {
    const bottleneck = fair.bottlenecks.find(({ sessions }) => sessions.includes(s));
    if (!bottleneck || below(s, bottleneck.level)) {
      const slower = own.filter((other) => below(other, rates[s]));
      return {
        kind: 'download',
        capacity: graph.download[user],
        takenBySlower: sum(slower.map((other) => rates[other])),
        sessions: own.length - slower.length,
      };
    }
    const { uploaders, sessions } = connectedPart(graph, bottleneck, s);
    if (uploaders.length === 0) return { kind: 'no-uploader' };
    return {
      kind: 'upload',
      uploaders: uploaders.map((i) => graph.userIds[i]),
      capacity: sum(uploaders.map((i) => graph.upload[i])),
      sessions: sessions.length,
      slower: sessions.filter((other) => below(other, bottleneck.level)).length,
    };
  };
  const sessions = own.map((s) => ({
    torrent: graph.torrentIds[graph.sessionTorrent[s]],
    rate: rates[s],
    limit: limitOf(s),
  }));
  return { user: id, sessions, holdsForPaper: hasFullThroughput(graph, fair) };
}

/** Unrelated swarms can run out at the same level. This is the part that shares uploaders with one session. */
function connectedPart(
  graph: Graph,
  bottleneck: Bottleneck,
  session: number,
): { uploaders: number[]; sessions: number[] } {
  const root = Int32Array.from(graph.userIds, (_, user) => user);
  const find = (user: number): number => {
    while (root[user] !== user) user = root[user] = root[root[user]];
    return user;
  };
  const saturated = new Set(bottleneck.uploaders);
  const { sessions } = bottleneck;
  const byTorrent = groupPositions(
    sessions.map((s) => graph.sessionTorrent[s]),
    graph.torrentIds.length,
  );
  const anchor = new Int32Array(sessions.length).fill(-1);
  graph.torrentIds.forEach((_, t) => {
    const places = group(byTorrent, t);
    // The sessions of a swarm share their uploaders, so the swarm is joined once.
    for (const shared of graph.linked[t]
      ? Array.from(places, (place) => [place])
      : places.length > 0
        ? [[...places]]
        : []) {
      const self = shared.length === 1 ? graph.sessionUser[sessions[shared[0]]] : -1;
      const peers = peersOf(graph, sessions[shared[0]]).filter((user) => saturated.has(user) && user !== self);
      for (const user of peers) root[find(user)] = find(peers[0]);
      for (const place of shared) anchor[place] = peers.at(0) ?? -1;
    }
  });
  const start = anchor[sessions.indexOf(session)];
  const joined = (user: number): boolean => start >= 0 && user >= 0 && find(user) === find(start);
  return {
    uploaders: [...saturated].filter(joined).sort((a, b) => a - b),
    sessions: [...sessions].filter((_, place) => joined(anchor[place])),
  };
}
