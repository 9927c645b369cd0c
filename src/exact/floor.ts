import type { Graph } from '../community/graph.js';
import { group } from '../support/arrays.js';
import { Balancer } from './flow/balance.js';
import { Circulation } from './flow/circulation.js';
import type { Violation } from './flow/violations.js';
import { type Cut, overloadedCut, type Routing, waterLevel } from './routing.js';
import { buildSessionNetwork, type SessionNetwork } from './session-network.js';
import { shareOf, total, type WholeCapacities } from './units.js';

/** Taken off the floor, so that fair rates which just meet it do not miss it by their rounding. Far below NOISE. */
const SLACK = 1n << 32n;

/** Meets the demands and the floor together. To reach the floor, sessions may get more than they demand. */
export class FloorRouting implements Routing {
  readonly demands: bigint[];
  readonly fixed: Uint8Array;
  private readonly network: SessionNetwork;
  private readonly flow: Circulation;
  private readonly balancer: Balancer;
  /** By node; all zero between calls. */
  private readonly marks: Uint8Array;

  constructor(
    private readonly graph: Graph,
    private readonly capacities: WholeCapacities,
  ) {
    this.network = buildSessionNetwork(graph, capacities);
    this.flow = new Circulation(this.network);
    this.flow.makeTerminal(this.network.source);
    this.balancer = new Balancer(this.flow);
    this.demands = new Array<bigint>(graph.sessionUser.length).fill(0n);
    this.fixed = new Uint8Array(graph.sessionUser.length);
    this.marks = new Uint8Array(this.network.nodes);
  }

  /** Step 2: σ, the greatest total with no session below the least fair rate, and the cut that is full at that total. */
  maximiseTotal(fair: readonly bigint[]): { throughput: bigint; cut?: Cut } {
    const least = fair.reduce((a, b) => (b < a ? b : a), fair.at(0) ?? 0n);
    const most = total(this.capacities.download);
    this.flow.demand(this.network.total, most);
    const cut = this.routeUpTo(fair, least);
    if (!cut) return { throughput: most };
    // The demands cause no overload of their own, so all of it is download that the total cannot reach.
    const room = least * BigInt(cut.sessions.length);
    return { throughput: most - (room - cut.room), cut: { ...cut, room } };
  }

  /**
   * Finds σ, and if the fair rates miss the floor (1 − ε)σ, prepares to fill under it.
   *
   * Sessions rise as they do without the floor, until one cut between the source and the sink is full. Newton steps
   * find that level. The cut then stays full, so it is frozen. That keeps the total at the floor and parts the sink from
   * the source, so that it too can be a terminal: no later search has to pass through it.
   */
  impose(fair: readonly bigint[], epsilon: number): { throughput: bigint; binds: boolean } {
    const { network, flow } = this;
    const { throughput, cut: first } = this.maximiseTotal(fair);
    const floor = throughput - shareOf(throughput, epsilon) - SLACK;
    if (total(fair) >= floor) return { throughput, binds: false };

    flow.demand(network.total, floor);
    let cut = first && { ...first, room: first.room + throughput - floor };
    let full: Cut | undefined;
    do {
      const demands = cut?.sessions.map((s) => fair[s]) ?? [];
      const level = cut && waterLevel(demands, cut.room);
      if (level !== undefined) full = cut;
      cut = this.routeUpTo(fair, level);
    } while (cut);
    if (!full) return { throughput, binds: false };
    for (const s of full.sessions) this.fixed[s] = 1;
    this.freezeCut(full);
    flow.makeTerminal(network.sink);
    return { throughput, binds: true };
  }

  demand(session: number, rate: bigint): void {
    if (rate !== this.demands[session]) this.flow.demand(session, (this.demands[session] = rate));
  }

  route(): Cut[] {
    return this.balancer.balance().map((violation) => this.cutOf(violation));
  }

  freezeCut({ nodes }: Cut): void {
    const { flow, marks } = this;
    const isOutside = (node: number): boolean => !marks[node];
    for (const node of nodes) marks[node] = 1;
    for (const node of nodes) flow.freeze(node, isOutside);
    for (const node of nodes) marks[node] = 0;
  }

  freezeDownload(user: number): void {
    this.flow.freeze(this.network.firstDownloader + user, () => true);
  }

  /** Demands the fair rates, none above `level`. They can be met, so a cut that they exceed is the total's. */
  private routeUpTo(fair: readonly bigint[], level?: bigint): Cut | undefined {
    fair.forEach((rate, s) => this.demand(s, level !== undefined && level < rate ? level : rate));
    return this.route().at(0);
  }

  /** The cut's sessions are those whose arc enters a set with an excess, or leaves one with a deficit. */
  private cutOf({ nodes, sign, amount }: Violation): Cut {
    const { graph, fixed, marks } = this;
    const { firstUploader, firstDownloader, source, to } = this.network;
    const sessions: number[] = [];
    for (const node of nodes) marks[node] = 1;
    for (const node of nodes) {
      if (sign > 0 && node >= firstDownloader && node < source) {
        for (const s of group(graph.sessionsOf, node - firstDownloader)) if (!fixed[s] && !marks[s]) sessions.push(s);
      } else if (sign < 0 && node < firstUploader && !fixed[node] && !marks[to[node]]) sessions.push(node);
    }
    for (const node of nodes) marks[node] = 0;
    return overloadedCut(this, nodes, sessions, amount);
  }
}
