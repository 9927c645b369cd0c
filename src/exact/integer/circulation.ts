import { groupPositions } from '../../support/arrays.js';

/** Arcs in parallel lists. One without a capacity has no limit. */
export interface Arcs {
  nodes: number;
  from: number[];
  to: number[];
  capacity: Map<number, bigint>;
}

/** Nodes that take in more than they can send out (Hoffman's condition), and by how much. */
export interface Overflow {
  nodes: Int32Array;
  excess: bigint;
}

const [CLOSED, OPEN, UNLIMITED] = [0, 1, 2];
const UNSEEN = -1;

/**
 * A flow in whole numbers that keeps every arc within its bounds, while nodes may be out of balance. It is kept from
 * one set of bounds to the next. An arc has two halves, one for each way in which its flow can change.
 */
export class Circulation {
  /** By node: its first half. */
  private readonly first: Int32Array;
  /** By half. */
  private readonly head: Int32Array;
  private readonly mate: Int32Array;
  private readonly room: bigint[];
  /** Searches read this alone, since big integers are slow. */
  private readonly state: Uint8Array;
  /** By arc: the half that lowers its flow, and its lower bound. */
  private readonly back: Int32Array;
  private readonly lower: bigint[];
  /** By node: what comes in less what goes out, and the sign of that. */
  private readonly excess: bigint[];
  private readonly sign: Int8Array;
  private readonly depth: Int32Array;
  private readonly next: Int32Array;
  private readonly queue: Int32Array;
  private readonly path: Int32Array;
  private seen = 0;

  constructor({ nodes, from, to, capacity }: Arcs) {
    const count = from.length;
    const { start, items } = groupPositions(Int32Array.from(from.concat(to)), nodes);
    const place = new Int32Array(2 * count);
    items.forEach((half, i) => (place[half] = i));
    this.first = start;
    this.head = items.map((half) => (half < count ? to[half] : from[half - count]));
    this.mate = items.map((half) => place[half < count ? half + count : half - count]);
    this.back = place.subarray(count);
    this.room = new Array<bigint>(2 * count).fill(0n);
    this.state = new Uint8Array(2 * count);
    for (let arc = 0; arc < count; arc++) this.state[place[arc]] = UNLIMITED;
    for (const [arc, limit] of capacity) {
      this.room[place[arc]] = limit;
      this.state[place[arc]] = limit > 0n ? OPEN : CLOSED;
    }
    this.lower = new Array<bigint>(count).fill(0n);
    this.excess = new Array<bigint>(nodes).fill(0n);
    this.sign = new Int8Array(nodes);
    this.depth = new Int32Array(nodes).fill(UNSEEN);
    this.next = new Int32Array(nodes);
    this.queue = new Int32Array(nodes);
    this.path = new Int32Array(nodes);
  }

  flowOn(arc: number): bigint {
    return this.lower[arc] + this.room[this.back[arc]];
  }

  demandOn(arc: number): bigint {
    return this.lower[arc];
  }

  /** Sets the lower bound of an arc that has no upper one. */
  demand(arc: number, lower: bigint): void {
    if (lower === this.lower[arc]) return;
    const half = this.back[arc];
    const above = this.flowOn(arc) - lower;
    this.lower[arc] = lower;
    this.room[half] = above > 0n ? above : 0n;
    this.state[half] = above > 0n ? OPEN : CLOSED;
    if (above >= 0n) return;
    this.add(this.head[half], above);
    this.add(this.head[this.mate[half]], -above);
  }

  /** Balances the nodes by Dinic's method, or returns what cannot be. No arc may lead out of `part`. */
  balance(part: Int32Array): Overflow | undefined {
    const { sign, queue } = this;
    let roots = part.filter((node) => sign[node] > 0);
    while (roots.length > 0) {
      if (!this.layer(roots)) {
        const excess = roots.reduce((total, node) => total + this.excess[node], 0n);
        return { nodes: queue.slice(0, this.seen), excess };
      }
      for (const root of roots) this.drain(root);
      roots = roots.filter((node) => sign[node] > 0);
    }
    return undefined;
  }

  /** Freezes the arcs between the nodes that are `inside` and all others. */
  separate(nodes: Int32Array, inside: Uint8Array): void {
    const { first, head, mate, state } = this;
    for (const node of nodes)
      for (let h = first[node]; h < first[node + 1]; h++) if (!inside[head[h]]) state[h] = state[mate[h]] = CLOSED;
  }

  private add(node: number, amount: bigint): void {
    const excess = (this.excess[node] += amount);
    this.sign[node] = excess > 0n ? 1 : excess < 0n ? -1 : 0;
  }

  /** Searches breadth first from the roots, and says whether it met a node that is short. */
  private layer(roots: Int32Array): boolean {
    const { first, head, state, sign, depth, next, queue } = this;
    for (let i = 0; i < this.seen; i++) depth[queue[i]] = UNSEEN;
    for (const root of roots) depth[root] = 0;
    queue.set(roots);
    let [seen, found] = [roots.length, false];
    for (let i = 0; i < seen; i++) {
      const node = queue[i];
      if (sign[node] < 0) found = true;
      next[node] = first[node];
      for (let h = first[node], end = first[node + 1]; h < end; h++) {
        if (state[h] === CLOSED || depth[head[h]] !== UNSEEN) continue;
        depth[head[h]] = depth[node] + 1;
        queue[seen++] = head[h];
      }
    }
    this.seen = seen;
    return found;
  }

  /** Sends a node's excess along the layers to nodes that are short. */
  private drain(root: number): void {
    const { first, head, mate, state, sign, depth, next, path } = this;
    let [node, length] = [root, 0];
    for (;;) {
      if (sign[node] < 0) {
        this.push(root, node, length);
        if (sign[root] === 0) return;
        node = root;
        length = 0;
      }
      let h = next[node];
      const end = first[node + 1];
      while (h < end && (state[h] === CLOSED || depth[head[h]] !== depth[node] + 1)) h++;
      next[node] = h;
      if (h < end) node = head[(path[length++] = h)];
      else if (length === 0) return;
      else next[(node = head[mate[path[--length]]])]++;
    }
  }

  private push(from: number, to: number, length: number): void {
    const { mate, room, state, excess, path } = this;
    let amount = -excess[to];
    if (excess[from] < amount) amount = excess[from];
    for (let i = 0; i < length; i++) if (state[path[i]] === OPEN && room[path[i]] < amount) amount = room[path[i]];
    for (let i = 0; i < length; i++) {
      const h = path[i];
      if (state[h] === OPEN && (room[h] -= amount) === 0n) state[h] = CLOSED;
      if (state[mate[h]] === UNLIMITED) continue;
      room[mate[h]] += amount;
      state[mate[h]] = OPEN;
    }
    this.add(from, -amount);
    this.add(to, amount);
  }
}
