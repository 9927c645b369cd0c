import type { Graph } from '../community/graph.js';
import { LevelQueue } from './queue.js';
import { type Cut, type Routing, waterLevel } from './routing.js';
import { ascending } from './units.js';

/** Each step of the horizon passes the shares of this part of the free sessions, and at least this part of all. */
const [STEP, LEAST_STEP] = [1 / 3, 1 / 30];
/** From this many nodes and sessions on, a cut is too costly to be found again after every small rise. */
const LARGE_CUT = 50;

/** A user's download: what fixed sessions leave of it, the free sessions, and the even share that they ask for. */
interface Share {
  user: number;
  left: bigint;
  free: number;
  level: bigint;
  /** Whether sessions were fixed since `level` was worked out. It can only have risen. */
  stale: boolean;
}

/** A cut that holds its sessions to `level`. */
interface Cap extends Cut {
  level: bigint;
}

/**
 * Raises the demands to the max-min fair rates within a routing's cuts and the downloads. Returns the levels at which
 * cuts were full.
 *
 * Each free session asks at once for all that the known limits allow: its share of its user's download, and the level
 * of the cap that holds it. The limits wait in a queue, and the demands are always feasible. So the lowest limit is
 * final, unless sessions fixed since have left it more room; then it rises and waits again. Either way few demands
 * change, and the flow is repaired around them.
 */
export function fill(graph: Graph, download: bigint[], routing: Routing): bigint[] {
  return new Filling(graph, download, routing).run();
}

class Filling {
  /** By user. */
  private readonly shares: Share[];
  /** By session: the lowest cap that holds it. */
  private readonly caps: (Cap | undefined)[];
  private readonly queue = new LevelQueue<Share | Cap>();
  /** No demand goes beyond it. Demands far above the level would use up the spare upload that keeps repairs short. */
  private horizon = -1n;
  private readonly fullAt: bigint[] = [];

  constructor(
    private readonly graph: Graph,
    download: bigint[],
    private readonly routing: Routing,
  ) {
    const { fixed, demands } = routing;
    const shares = download.map((left, user): Share => ({ user, left, free: 0, level: 0n, stale: true }));
    graph.sessionUser.forEach((user, s) => {
      if (fixed[s]) shares[user].left -= demands[s];
      else shares[user].free++;
    });
    this.shares = shares;
    this.caps = new Array<Cap | undefined>(fixed.length).fill(undefined);
  }

  run(): bigint[] {
    const { queue } = this;
    let open = this.shares.filter(({ free }) => free > 0);
    for (const share of open) {
      update(share);
      queue.add(share, share.level);
    }
    for (let level = queue.lowest; level !== undefined; level = queue.lowest) {
      if (level > this.horizon) {
        open = open.filter(({ free }) => free > 0);
        if (open.length === 0) break;
        this.advanceHorizon(open, level);
        continue;
      }
      const limit = queue.take();
      if ('user' in limit) this.reachShare(limit, level);
      else this.reachCap(limit);
    }
    return this.fullAt;
  }

  private advanceHorizon(open: Share[], least: bigint): void {
    for (const share of open) update(share);
    open.sort((a, b) => ascending(a.level, b.level));
    const free = open.reduce((count, share) => count + share.free, 0);
    let due = Math.min(free, Math.max(STEP * free, LEAST_STEP * this.caps.length));
    const { level } = open.find((share) => (due -= share.free) <= 0) ?? open[0];
    this.horizon = level > least ? level : least;
    for (const share of open) this.askAll(share);
    this.repair(least);
  }

  private reachShare(share: Share, level: bigint): void {
    const { queue, routing } = this;
    if (share.free === 0) return;
    if (share.level > level) return queue.add(share, share.level);
    if (share.stale) {
      update(share);
      this.askAll(share);
      this.repair(level);
      return queue.add(share, share.level);
    }
    const { start, items } = this.graph.sessionsOf;
    for (let k = start[share.user]; k < start[share.user + 1]; k++) routing.fixed[items[k]] = 1;
    share.free = 0;
    routing.freezeDownload(share.user);
  }

  /** Fixes the sessions of the lowest cap if they still fill it, or else lets them rise. */
  private reachCap(cap: Cap): void {
    const { graph, shares, caps } = this;
    const { fixed, demands } = this.routing;
    for (const s of cap.sessions) if (fixed[s]) cap.room -= demands[s];
    cap.sessions = cap.sessions.filter((s) => !fixed[s]);
    const level = waterLevel(
      cap.sessions.map((s) => shares[graph.sessionUser[s]].level),
      cap.room,
    );
    if (level !== undefined && level <= cap.level) return this.fix(cap);
    const held = cap.sessions.filter((s) => caps[s] === cap);
    if (held.length === 0) return;
    if (level === undefined) for (const s of held) caps[s] = undefined;
    else this.queue.add(cap, (cap.level = level));
    for (const s of held) this.ask(s);
    this.repair();
  }

  private fix(cap: Cap): void {
    const { graph, routing, shares } = this;
    for (const s of cap.sessions) {
      const share = shares[graph.sessionUser[s]];
      routing.fixed[s] = 1;
      share.left -= routing.demands[s];
      share.free--;
      share.stale = true;
    }
    routing.freezeCut(cap);
    this.fullAt.push(cap.level);
  }

  /**
   * Lowers the demands until they are feasible, by Newton steps that each find cuts. If the level `reached` is given,
   * a large cut is held halfway down to it. That leaves room for the shares that will rise before the cut's turn.
   */
  private repair(reached?: bigint): void {
    const { routing, queue, caps } = this;
    for (let cuts = routing.route(); cuts.length > 0; cuts = routing.route()) {
      for (const { nodes, sessions, room } of cuts) {
        const demands = sessions.map((s) => routing.demands[s]);
        let level = waterLevel(demands, room) ?? 0n;
        if (reached !== undefined && reached < level && nodes.length + sessions.length > LARGE_CUT)
          level = (level + reached) / 2n;
        const cap = { nodes, sessions, room, level };
        queue.add(cap, level);
        for (const s of sessions) {
          const before = caps[s];
          if (before && before.level <= level) continue;
          caps[s] = cap;
          this.ask(s);
        }
      }
    }
  }

  private askAll(share: Share): void {
    const { start, items } = this.graph.sessionsOf;
    for (let k = start[share.user]; k < start[share.user + 1]; k++)
      if (!this.routing.fixed[items[k]]) this.ask(items[k]);
  }

  private ask(session: number): void {
    const share = this.shares[this.graph.sessionUser[session]].level;
    const cap = this.caps[session];
    const level = cap && cap.level < share ? cap.level : share;
    this.routing.demand(session, level < this.horizon ? level : this.horizon);
  }
}

function update(share: Share): void {
  if (share.stale) share.level = share.left / BigInt(share.free);
  share.stale = false;
}
