import { Balancer } from './flow/balance.js';
import { Circulation } from './flow/circulation.js';
import type { Violation } from './flow/violations.js';
import type { Hubs } from './hubs.js';
import { type Cut, overloadedCut, type Routing } from './routing.js';

/**
 * Finds upload for the demands, on the hubs: source → uploader → hub → source. It knows nothing of downloads or of the
 * floor. User i is node i, and the hubs follow. The arcs are those of the hubs, then one from each hub, whose lower
 * bound is the hub's need, then one to each user.
 */
export class HubRouting implements Routing {
  readonly demands: bigint[];
  readonly fixed: Uint8Array;
  private readonly flow: Circulation;
  private readonly balancer: Balancer;
  private readonly users: number;
  private readonly sessionHub: Int32Array;
  /** By hub: the sum of its sessions' demands. */
  private readonly needs: bigint[];
  /** The hubs whose need the flow has not yet been told. */
  private readonly changed = new Set<number>();
  /** By user; all zero between calls. */
  private readonly marks: Uint8Array;

  constructor(
    readonly hubs: Hubs,
    upload: bigint[],
  ) {
    const { count, firstSession, arcUser, arcHub, arcSession } = hubs;
    const [users, arcs, sessions] = [upload.length, arcUser.length, firstSession[count]];
    const source = users + count;
    const from = new Int32Array(arcs + count + users).fill(source);
    const to = from.slice();
    from.set(arcUser);
    for (let arc = 0; arc < arcs; arc++) to[arc] = users + arcHub[arc];
    for (let hub = 0; hub < count; hub++) from[arcs + hub] = users + hub;
    for (let user = 0; user < users; user++) to[arcs + count + user] = user;
    const demands = (this.demands = new Array<bigint>(sessions).fill(0n));
    const needs = (this.needs = new Array<bigint>(count).fill(0n));
    const capacityOf = (arc: number): bigint | undefined => {
      if (arc >= arcs) return arc < arcs + count ? undefined : upload[arc - arcs - count];
      return arcSession[arc] < 0 ? undefined : needs[arcHub[arc]] - demands[arcSession[arc]];
    };
    this.flow = new Circulation({ nodes: source + 1, from, to, capacityOf });
    this.flow.makeTerminal(source);
    this.balancer = new Balancer(this.flow);
    this.users = users;
    this.fixed = new Uint8Array(sessions);
    this.marks = new Uint8Array(users);
    this.sessionHub = new Int32Array(sessions);
    for (let hub = 0; hub < count; hub++) this.sessionHub.fill(hub, firstSession[hub], firstSession[hub + 1]);
  }

  demand(session: number, rate: bigint): void {
    if (rate === this.demands[session]) return;
    const hub = this.sessionHub[session];
    this.needs[hub] += rate - this.demands[session];
    this.demands[session] = rate;
    this.changed.add(hub);
  }

  route(): Cut[] {
    const { flow } = this;
    const { firstArc, arcSession } = this.hubs;
    for (const hub of this.changed) {
      flow.demand(arcSession.length + hub, this.needs[hub]);
      for (let arc = firstArc[hub + 1] - 1; arc >= firstArc[hub] && arcSession[arc] >= 0; arc--) flow.refresh(arc);
    }
    this.changed.clear();
    return this.balancer.balance().map((violation) => this.cutOf(violation));
  }

  freezeCut({ nodes }: Cut): void {
    for (const user of nodes) this.flow.freeze(user, () => true);
  }

  freezeDownload(): void {
    // Downloads are not in this network.
  }

  /** What a user sends to a hub, by the arc of `hubs`. A hub may get more than it needs. */
  flowOn(arc: number): bigint {
    return this.flow.flowOn(arc);
  }

  /** The cut's nodes are its uploaders. */
  private cutOf({ nodes, amount }: Violation): Cut {
    const { flow, users, marks, fixed } = this;
    const { firstSession, firstArc, arcUser, arcSession } = this.hubs;
    const uploaders = nodes.filter((node) => node < users);
    const sessions: number[] = [];
    for (const user of uploaders) marks[user] = 1;
    for (const node of nodes) {
      if (node < users) continue;
      const hub = node - users;
      // A member outside the cut already sends all that the other sessions need, so only its own session is short.
      // Two such members serve each other.
      let outside = -1;
      let outsiders = 0;
      for (let arc = firstArc[hub]; arc < firstArc[hub + 1]; arc++) {
        if (marks[arcUser[arc]] || flow.isFrozen(arc)) continue;
        outside = arcSession[arc];
        outsiders++;
      }
      if (outsiders === 1 && !fixed[outside]) sessions.push(outside);
      if (outsiders === 0)
        for (let s = firstSession[hub]; s < firstSession[hub + 1]; s++) if (!fixed[s]) sessions.push(s);
    }
    for (const user of uploaders) marks[user] = 0;
    return overloadedCut(this, uploaders, sessions, amount);
  }
}
