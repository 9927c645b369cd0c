import type { Graph } from '../../community/graph.js';
import { group } from '../../support/arrays.js';
import { buildRing, type Ring } from './arcs.js';
import { Balancer, type Overflow } from './balance.js';
import { Circulation } from './circulation.js';
import { enqueue } from './queue.js';
import { type Units, unitsOf } from './units.js';

/** A user's download. `level` is the even share of its free sessions, as last worked out; it can only have risen. */
interface Share {
  user: number;
  left: bigint;
  free: number;
  level: bigint;
}

/** A set of nodes, the free sessions that enter it, the room that they have between them, and where it holds them. */
export interface Cut {
  nodes: Int32Array;
  sessions: Int32Array;
  room: bigint;
  level: bigint;
}

/**
 * Sessions that rise together in a circulation. Each free one asks at once for all that the known limits allow: its
 * share of its user's download, and the level of the cut that holds it. So a new level moves few demands, and the flow
 * is mended rather than found anew.
 */
export interface Filling {
  graph: Graph;
  units: Units;
  ring: Ring;
  flow: Circulation;
  balancer: Balancer;
  /** By session. */
  fixed: Uint8Array;
  heldBy: (Cut | undefined)[];
  /** By user. */
  shares: Share[];
  /** The open ones, as a queue. */
  cuts: Cut[];
  /** By node; all zero between calls. */
  marks: Uint8Array;
}

export function startFilling(graph: Graph): Filling {
  const units = unitsOf(graph);
  const ring = buildRing(graph, units);
  const flow = new Circulation(ring);
  const { start } = graph.sessionsOf;
  const shares = Array.from(graph.download, (download, user) => {
    const [left, free] = [units.of(download), start[user + 1] - start[user]];
    return { user, left, free, level: left / BigInt(free || 1) };
  });
  return {
    graph,
    units,
    ring,
    flow,
    balancer: new Balancer(flow),
    fixed: new Uint8Array(graph.sessionUser.length),
    heldBy: new Array<Cut | undefined>(graph.sessionUser.length).fill(undefined),
    shares,
    cuts: [],
    marks: new Uint8Array(ring.nodes),
  };
}

/**
 * Fixes all sessions, by taking the limits from the lowest up. As the demands are always feasible, the lowest limit is
 * final unless sessions fixed since have left it more room; then it rises and waits again.
 */
export function fill(filling: Filling): void {
  const { graph, ring, shares, cuts, fixed } = filling;
  const waiting = shares
    .filter(({ free }) => free > 0)
    .sort((a, b) => (a.level < b.level ? 1 : a.level > b.level ? -1 : 0));
  const freeOf = ({ user }: Share): Int32Array => group(graph.sessionsOf, user).filter((s) => !fixed[s]);
  for (let s = 0; s < fixed.length; s++) ask(filling, s);
  settle(filling);
  for (;;) {
    const cut = cuts.at(-1);
    const due: Share[] = [];
    let raised = false;
    for (let share = waiting.at(-1); share && (!cut || share.level <= cut.level); share = waiting.at(-1)) {
      waiting.pop();
      if (share.free === 0) continue;
      const level = share.left / BigInt(share.free);
      if (level > share.level) {
        share.level = level;
        for (const s of freeOf(share)) ask(filling, s);
        raised = true;
      }
      // A rise may bring a lower cut to light, so no later share is final before the flow has been mended.
      if (raised) due.push(share);
      else fix(filling, freeOf(share), Int32Array.of(ring.firstDownloader + share.user));
    }
    for (const share of due.reverse()) enqueue(waiting, share);
    if (raised) settle(filling);
    else if (cut) close(filling, cut);
    else return;
  }
}

function ask({ graph, flow, shares, heldBy }: Filling, session: number): void {
  const { level } = shares[graph.sessionUser[session]];
  const cut = heldBy[session];
  flow.demand(session, cut && cut.level < level ? cut.level : level);
}

/** Fixes the sessions of the lowest cut if they still fill it, or else lets them rise. */
function close(filling: Filling, cut: Cut): void {
  const { graph, flow, shares, cuts, fixed, heldBy } = filling;
  cuts.pop();
  for (const s of cut.sessions) if (fixed[s]) cut.room -= flow.demandOn(s);
  cut.sessions = cut.sessions.filter((s) => !fixed[s]);
  if (cut.sessions.length === 0) return;
  const level = waterLevel(
    Array.from(cut.sessions, (s) => shares[graph.sessionUser[s]].level),
    cut.room,
  );
  if (level !== undefined && level <= cut.level) return fix(filling, cut.sessions, cut.nodes);
  const held = cut.sessions.filter((s) => heldBy[s] === cut);
  if (held.length === 0) return;
  if (level === undefined) for (const s of held) heldBy[s] = undefined;
  else enqueue(cuts, Object.assign(cut, { level }));
  for (const s of held) ask(filling, s);
  settle(filling);
}

/** Lowers the demands until they are feasible, by Newton steps that each find a cut. */
function settle(filling: Filling): void {
  const { balancer } = filling;
  for (let overflow = balancer.balance(); overflow; overflow = balancer.balance())
    hold(filling, cutOf(filling, overflow));
}

/** Queues a cut, and keeps its sessions down to its level. */
export function hold(filling: Filling, cut: Cut): void {
  const { cuts, heldBy } = filling;
  enqueue(cuts, cut);
  for (const s of cut.sessions) {
    const before = heldBy[s];
    if (before && before.level <= cut.level) continue;
    heldBy[s] = cut;
    ask(filling, s);
  }
}

export function cutOf({ graph, ring, flow, fixed, marks }: Filling, { nodes, inside, excess }: Overflow): Cut {
  const entering: number[] = [];
  for (const node of nodes) marks[node] = 1;
  for (const node of nodes) {
    if (inside && node >= ring.firstDownloader && node < ring.source) {
      for (const s of group(graph.sessionsOf, node - ring.firstDownloader))
        if (!fixed[s] && !marks[s]) entering.push(s);
    } else if (!inside && node < ring.firstUploader && !fixed[node] && !marks[ring.to[node]]) entering.push(node);
  }
  for (const node of nodes) marks[node] = 0;
  const demands = entering.map((s) => flow.demandOn(s));
  const room = demands.reduce((total, demand) => total + demand, -excess);
  return { nodes, sessions: Int32Array.from(entering), room, level: waterLevel(demands, room) ?? 0n };
}

/** The level at which demands, none taken beyond it, fill the room; none if they all fit. */
function waterLevel(demands: bigint[], room: bigint): bigint | undefined {
  while (demands.length > 0) {
    const level = room / BigInt(demands.length);
    const above: bigint[] = [];
    for (const demand of demands) {
      if (demand > level) above.push(demand);
      else room -= demand;
    }
    if (above.length === demands.length) return level;
    demands = above;
  }
  return undefined;
}

/** A full cut leaves no choice on the arcs that cross it, so later searches stay on their own side of it. */
function fix({ graph, flow, shares, fixed, marks }: Filling, sessions: Int32Array, nodes: Int32Array): void {
  for (const s of sessions) {
    const share = shares[graph.sessionUser[s]];
    fixed[s] = 1;
    share.left -= flow.demandOn(s);
    share.free--;
  }
  for (const node of nodes) marks[node] = 1;
  flow.separate(nodes, marks);
  for (const node of nodes) marks[node] = 0;
}
