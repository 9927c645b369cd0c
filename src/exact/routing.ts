/** Sessions whose rates can sum to at most `room`. `nodes` is the set of the network that limits them. */
export interface Cut {
  nodes: Int32Array;
  sessions: number[];
  room: bigint;
}

/** A network with a flow that is kept while the sessions' demands (the least rates that they must get) change. */
export interface Routing {
  /** By session. Change them with `demand`. */
  readonly demands: readonly bigint[];
  /** By session: 1 once its demand is its final rate. Cuts list only the other sessions, the free ones. */
  readonly fixed: Uint8Array;
  demand(session: number, rate: bigint): void;
  /** Repairs the flow. Returns cuts that the demands exceed, or none if all demands are met. */
  route(): Cut[];
  /** Takes note that a cut, or a user's download, is full for good, so that later searches do not cross it. */
  freezeCut(cut: Cut): void;
  freezeDownload(user: number): void;
}

/** The level at which demands, none taken beyond it, fill the room; none if they all fit. */
export function waterLevel(demands: bigint[], room: bigint): bigint | undefined {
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

/** The cut of these sessions, whose demands are `overload` too high. */
export function overloadedCut({ demands }: Routing, nodes: Int32Array, sessions: number[], overload: bigint): Cut {
  return { nodes, sessions, room: sessions.reduce((room, s) => room + demands[s], -overload) };
}
