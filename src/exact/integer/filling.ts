import type { Graph } from '../../community/graph.js';
import { range } from '../../support/arrays.js';
import { buildRing, type Ring } from './arcs.js';
import { Circulation, type Overflow } from './circulation.js';
import { type Units, unitsOf } from './units.js';

/** Sessions that rise together in a circulation. */
export interface Filling {
  graph: Graph;
  units: Units;
  ring: Ring;
  flow: Circulation;
  /** By session, once it is fixed. */
  rates: (bigint | undefined)[];
  /** By user: the download that fixed sessions leave, the free sessions, and the even share of each. */
  left: bigint[];
  free: Int32Array;
  share: bigint[];
  /** By node; all zero between calls. */
  marks: Uint8Array;
  floorBinds: boolean;
}

/** Nodes that no open arc joins to any others, and their free sessions. */
export interface Part {
  nodes: Int32Array;
  sessions: Int32Array;
}

/** A set of nodes, the free sessions that enter it, and the level at which they fill it. */
interface Cut extends Part {
  level: bigint;
}

export function startFilling(graph: Graph): { filling: Filling; whole: Part } {
  const units = unitsOf(graph);
  const ring = buildRing(graph, units);
  const { start } = graph.sessionsOf;
  const free = start.subarray(1).map((end, user) => end - start[user]);
  const left = Array.from(graph.download, units.of);
  const sessions = range(graph.sessionUser.length);
  const filling = {
    graph,
    units,
    ring,
    flow: new Circulation(ring),
    rates: Array.from(sessions, () => undefined),
    left,
    free,
    share: left.map((download, user) => download / BigInt(free[user] || 1)),
    marks: new Uint8Array(ring.nodes),
    floorBinds: false,
  };
  return { filling, whole: { nodes: range(ring.nodes), sessions } };
}

/** What a session asks for at a level: no more than its share of its user's download. */
function asked({ graph, share }: Filling, session: number, level: bigint | undefined): bigint {
  const most = share[graph.sessionUser[session]];
  return level !== undefined && level < most ? level : most;
}

/** The cut that fills first as the sessions rise to `limit`, by Newton steps. The flow is left in balance. */
export function lowestCut(filling: Filling, part: Part, limit?: bigint): Cut | undefined {
  let cut: Cut | undefined;
  for (;;) {
    const level = cut?.level ?? limit;
    for (const s of part.sessions) filling.flow.demand(s, asked(filling, s, level));
    const overflow = filling.flow.balance(part.nodes);
    if (!overflow) return cut;
    cut = cutOf(filling, part, overflow, level);
  }
}

function cutOf(filling: Filling, part: Part, { nodes, excess }: Overflow, tried: bigint | undefined): Cut {
  const { marks, ring } = filling;
  for (const node of nodes) marks[node] = 1;
  const sessions = part.sessions.filter((s) => marks[ring.to[s]] && !marks[s]);
  marks.fill(0);
  const demands = Array.from(sessions, (s) => asked(filling, s, tried)).sort((a, b) => (a > b ? -1 : a < b ? 1 : 0));
  // The largest demands come down to one level, until the excess is gone.
  let kept = -excess;
  for (let count = 1; ; count++) {
    kept += demands[count - 1];
    if (count === demands.length || kept >= demands[count] * BigInt(count))
      return { nodes, sessions, level: kept / BigInt(count) };
  }
}

/** Fixes all sessions. A full cut leaves no choice on the arcs that cross it, so its two sides go on apart. */
export function fill(filling: Filling, whole: Part): void {
  const { flow, marks, rates, ring } = filling;
  const parts = [whole];
  for (let part = parts.pop(); part; part = parts.pop()) {
    const cut = lowestCut(filling, part);
    if (!cut) {
      fix(filling, part.sessions, undefined);
      continue;
    }
    const { level } = cut;
    const capped = part.sessions.filter((s) => asked(filling, s, undefined) <= level);
    fix(filling, capped, level);
    fix(
      filling,
      cut.sessions.filter((s) => rates[s] === undefined),
      level,
    );
    for (const node of cut.nodes) marks[node] = 1;
    if (marks[ring.source] && !marks[ring.sink] && part.nodes.includes(ring.sink)) filling.floorBinds = true;
    flow.separate(cut.nodes, marks);
    for (const side of [0, 1]) {
      const sessions = part.sessions.filter((s) => marks[s] === side && rates[s] === undefined);
      if (sessions.length > 0) parts.push({ nodes: part.nodes.filter((node) => marks[node] === side), sessions });
    }
    marks.fill(0);
  }
}

function fix(filling: Filling, sessions: Int32Array, level: bigint | undefined): void {
  const { graph, rates, left, free, share } = filling;
  for (const s of sessions) {
    const user = graph.sessionUser[s];
    left[user] -= rates[s] = asked(filling, s, level);
    free[user]--;
  }
  for (const s of sessions) {
    const user = graph.sessionUser[s];
    if (free[user] > 0) share[user] = left[user] / BigInt(free[user]);
  }
}
