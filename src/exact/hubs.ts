import type { Graph } from '../community/graph.js';
import { group, groupPositions, type Groups } from '../support/arrays.js';

/**
 * Who can upload where, with one arc per membership. A hub is a swarm, or a single session of a torrent with explicit
 * links. Sessions need no nodes: once their rates are given, a hub needs their sum, and the ban on uploading to
 * oneself only limits a leecher's arc to what the hub's other sessions need.
 */
export interface Hubs {
  count: number;
  /** By hub, with one more entry at the end: its first session, and its first arc. */
  firstSession: Int32Array;
  firstArc: Int32Array;
  arcUser: Int32Array;
  arcHub: Int32Array;
  /** The session that the arc's user has in the arc's hub, or -1. */
  arcSession: Int32Array;
  /** By user. */
  arcsOf: Groups;
}

export function buildHubs(graph: Graph): Hubs {
  const firstSession = [0];
  const firstArc = [0];
  const most = graph.members.items.length + graph.links.items.length;
  const [users, hubs, sessions] = [0, 1, 2].map(() => new Int32Array(most).fill(-1));
  const addHub = (uploaders: Int32Array, endSession: number): number => {
    const first = firstArc[firstArc.length - 1];
    users.set(uploaders, first);
    hubs.fill(firstArc.length - 1, first, first + uploaders.length);
    firstSession.push(endSession);
    firstArc.push(first + uploaders.length);
    return first + uploaders.length;
  };
  for (let t = 0; t < graph.torrentIds.length; t++) {
    const [first, end] = [graph.firstSession[t], graph.firstSession[t + 1]];
    if (graph.linked[t]) {
      for (let s = first; s < end; s++) addHub(group(graph.links, s), s + 1);
    } else if (end > first) {
      const endArc = addHub(group(graph.members, t), end);
      for (let s = first; s < end; s++) sessions[endArc - (end - s)] = s;
    }
  }
  const [arcUser, arcHub, arcSession] = [users, hubs, sessions].map((all) =>
    all.subarray(0, firstArc[firstArc.length - 1]),
  );
  return {
    count: firstArc.length - 1,
    firstSession: Int32Array.from(firstSession),
    firstArc: Int32Array.from(firstArc),
    arcUser,
    arcHub,
    arcSession,
    arcsOf: groupPositions(arcUser, graph.userIds.length),
  };
}
