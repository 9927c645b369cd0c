import { buildGraph, type Graph, peersOf, sessionName } from '../community/graph.js';
import { idSuggestion } from '../community/id-spellings.js';
import { EPSILON, type Objective } from '../community/objective.js';
import type { Community, SessionRate } from '../community/types.js';
import { unitKey } from '../community/unit-label.js';
import { group, groupBy, range, sum } from '../support/arrays.js';
import { InputError } from '../support/errors.js';
import { quote } from '../support/words.js';
import { rootOf } from './flow/violations.js';
import { type Bottleneck, holdsOf } from './holds.js';
import { type ObjectiveOptions, objectiveOf } from './options.js';
import { exactRates } from './rates.js';

/** What holds a session to its fair rate. */
export type Limit =
  /** The user's own capacity, less what slower sessions take, is split evenly among `sessions`. */
  | { kind: 'download'; capacity: number; takenBySlower: number; sessions: number }
  /** These uploaders give all they have to `sessions`, of which `slower` stop lower, for a reason of their own. */
  | { kind: 'upload'; uploaders: string[]; capacity: number; sessions: number; slower: number }
  | { kind: 'no-uploader' };

/**
 * The session could rise only with download from `own`, a faster session of its user, and with upload from `rival`.
 * Two would fall for one that rises, and the total is at the `floor`.
 */
export interface FloorLimit {
  kind: 'floor';
  floor: number;
  own: SessionRate;
  rival: SessionRate;
}

export interface Explanation<Reason = Limit> {
  user: string;
  objective: Objective;
  /** The unit of the rates and capacities, if the community names one. */
  unit?: string;
  /** `fairRate` is there where the floor has moved the rate. */
  sessions: { torrent: string; rate: number; fairRate?: number; limit: Reason }[];
  /** False when these are the fair rates, and the paper's floor gives the community others. */
  holdsForPaper: boolean;
}

/** The objective is `fair` by default. */
export function explainUser(
  community: Community,
  id: string,
  options: ObjectiveOptions = {},
): Explanation<Limit | FloorLimit> {
  const { objective, epsilon = EPSILON } = objectiveOf(options);
  const graph = buildGraph(community);
  const user = graph.userIds.indexOf(id);
  if (user < 0) throw new InputError(`unknown user ${quote(id)}${idSuggestion(id, graph.userIds)}`);
  const {
    rates,
    fairRates,
    usage,
    findThroughput,
    throughput = findThroughput(),
  } = exactRates(graph, objective, epsilon);
  const floor = (1 - epsilon) * throughput;
  const holds = holdsOf(graph, rates, usage());
  const own = [...group(graph.sessionsOf, user)];
  const rated = (s: number): SessionRate => ({ ...sessionName(graph, s), rate: rates[s] });
  const limitOf = (s: number): Limit | FloorLimit => {
    const hold = holds[s];
    const slowerOf = (sessions: number[]): number[] => sessions.filter((other) => rates[other] < rates[s]);
    if (hold.kind === 'floor') return { kind: 'floor', floor, own: rated(hold.own), rival: rated(hold.rival) };
    if (hold.kind === 'download') {
      const slower = slowerOf(own);
      return {
        kind: 'download',
        capacity: graph.download[user],
        takenBySlower: sum(slower.map((other) => rates[other])),
        sessions: own.length - slower.length,
      };
    }
    const { uploaders, sessions } = connectedPart(graph, hold.bottleneck, s);
    if (uploaders.length === 0) return { kind: 'no-uploader' };
    return {
      kind: 'upload',
      uploaders: uploaders.map((i) => graph.userIds[i]),
      capacity: sum(uploaders.map((i) => graph.upload[i])),
      sessions: sessions.length,
      slower: slowerOf(sessions).length,
    };
  };
  const sessions = own.map((s) => ({
    torrent: graph.torrentIds[graph.sessionTorrent[s]],
    rate: rates[s],
    ...(fairRates[s] !== rates[s] && { fairRate: fairRates[s] }),
    limit: limitOf(s),
  }));
  // The margin is for the rounding of the sum, which counts when ε is 0.
  const holdsForPaper = objective === 'paper' || sum(rates) >= floor * (1 - 1e-15);
  return { user: id, objective, ...unitKey(graph), sessions, holdsForPaper };
}

/** Unrelated swarms can run out at the same level. This is the part that shares uploaders with one session. */
function connectedPart(graph: Graph, { sessions, uploaders }: Bottleneck, session: number): Bottleneck {
  const parent = range(graph.userIds.length);
  const saturated = new Set(uploaders);
  // By session: one of its uploaders, if it has any.
  const anchors = new Map<number, number | undefined>();
  // The sessions of a swarm share their uploaders, so the swarm is joined once.
  const swarmOf = (s: number): number => (graph.linked[graph.sessionTorrent[s]] ? ~s : graph.sessionTorrent[s]);
  for (const shared of groupBy(sessions, swarmOf).values()) {
    const self = shared.length === 1 ? graph.sessionUser[shared[0]] : -1;
    const peers = peersOf(graph, shared[0]).filter((user) => saturated.has(user) && user !== self);
    for (const user of peers) parent[rootOf(parent, user)] = rootOf(parent, peers[0]);
    for (const s of shared) anchors.set(s, peers.at(0));
  }
  const start = anchors.get(session);
  const joined = (user?: number): boolean =>
    start !== undefined && user !== undefined && rootOf(parent, user) === rootOf(parent, start);
  return { uploaders: uploaders.filter(joined), sessions: sessions.filter((s) => joined(anchors.get(s))) };
}
