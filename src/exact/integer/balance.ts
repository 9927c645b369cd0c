import { type Circulation, IN, OUT } from './circulation.js';

/** A set that takes in more than it can send out (Hoffman's condition), and by how much. */
export interface Overflow {
  /** The set itself or, if that was quicker to find, the nodes on its other side. */
  nodes: Int32Array;
  inside: boolean;
  excess: bigint;
}

/** A breadth-first search: forwards from the nodes with too much, or backwards from those with too little. */
interface Search {
  sign: 1 | -1;
  /** The bit of the halves along which it grows. */
  onward: number;
  queue: Int32Array;
  seen: number;
  done: number;
  work: number;
  /** The halves of the last way back to a root, and that root. */
  path: Int32Array;
  length: number;
  root: number;
}

/**
 * Dinic's method from both ends at once. Each round ends with the search that runs out first, so trouble in a small
 * corner of a large community costs little.
 */
export class Balancer {
  /** By node: 0 if unseen, or else its place in a search's queue, from 1, times the sign of that search. */
  private readonly rank: Int32Array;
  /** By node: the first half that may still lead back to a root. */
  private readonly next: Int32Array;
  /** By node: the number of pushes at which it last had a way back. While that is the count, it still has. */
  private readonly rootedAt: Float64Array;
  private pushes = 0;
  private readonly forward: Search;
  private readonly backward: Search;

  constructor(private readonly flow: Circulation) {
    const nodes = flow.sign.length;
    this.rank = new Int32Array(nodes);
    this.next = new Int32Array(nodes);
    this.rootedAt = new Float64Array(nodes);
    const search = (sign: 1 | -1, onward: number): Search => {
      const [queue, path] = [new Int32Array(nodes), new Int32Array(nodes)];
      return { sign, onward, queue, seen: 0, done: 0, work: 0, path, length: 0, root: 0 };
    };
    this.forward = search(1, OUT);
    this.backward = search(-1, IN);
  }

  /** Balances the nodes, or returns what cannot be. */
  balance(): Overflow | undefined {
    const { flow, forward, backward } = this;
    const { first } = flow;
    const cost = ({ work, queue, done }: Search): number => work + first[queue[done] + 1] - first[queue[done]];
    for (;;) {
      this.restart();
      if (forward.seen === 0) return undefined;
      const before = this.pushes;
      while (forward.done < forward.seen && backward.done < backward.seen)
        this.grow(cost(forward) < cost(backward) ? forward : backward);
      if (this.pushes > before) continue;
      const inside = forward.done === forward.seen;
      const { queue, seen } = inside ? forward : backward;
      return { nodes: queue.slice(0, seen), inside, excess: flow.surplus() };
    }
  }

  /** Makes the nodes that are out of balance the roots of the two searches. */
  private restart(): void {
    const { flow, rank, next, forward, backward } = this;
    for (const search of [forward, backward]) {
      for (let i = 0; i < search.seen; i++) rank[search.queue[i]] = 0;
      search.seen = search.done = search.work = 0;
    }
    for (const node of flow.unbalanced()) {
      const search = flow.sign[node] > 0 ? forward : backward;
      search.queue[search.seen++] = node;
      rank[node] = search.sign;
      next[node] = flow.first[node + 1];
      this.rootedAt[node] = this.pushes;
    }
  }

  /** Takes a search one node further, and sends what it can wherever it meets the other. */
  private grow(search: Search): void {
    const { rank, next, rootedAt } = this;
    const { first, head, mate, state } = this.flow;
    const { sign, onward, queue } = search;
    const other = sign > 0 ? this.backward : this.forward;
    const node = queue[search.done++];
    search.work++;
    // What hangs from a root that has been served need not be searched.
    if (rootedAt[node] !== this.pushes && !this.trace(search, node, false)) return;
    const end = first[node + 1];
    search.work += end - first[node];
    for (let h = first[node]; h < end; h++) {
      if ((state[h] & onward) === 0) continue;
      const to = head[h];
      if (rank[to] === 0) {
        queue[search.seen++] = to;
        rank[to] = sign * search.seen;
        next[to] = first[to];
        rootedAt[to] = this.pushes;
      } else if (rank[to] * sign < 0) {
        while ((state[h] & onward) !== 0 && this.trace(other, to, true)) {
          if (!this.trace(search, node, true)) return;
          this.push(sign > 0 ? h : mate[h]);
        }
      }
    }
  }

  /** Looks for a way from a node back to a root that is still out of balance. Only a `whole` one can be pushed along. */
  private trace(search: Search, start: number, whole: boolean): boolean {
    const { rank, next, rootedAt, pushes } = this;
    const { first, head, mate, state, sign: signs } = this.flow;
    const { sign, path } = search;
    const homeward = search.onward ^ (IN | OUT);
    let node = start;
    let length = 0;
    while (signs[node] !== sign && (whole || rootedAt[node] !== pushes)) {
      const end = first[node + 1];
      const own = rank[node] * sign;
      let h = next[node];
      for (; h < end; h++) {
        if ((state[h] & homeward) === 0) continue;
        const theirs = rank[head[h]] * sign;
        if (theirs > 0 && theirs < own) break;
      }
      next[node] = h;
      if (h < end) node = head[(path[length++] = h)];
      else if (length === 0) return false;
      else next[(node = head[mate[path[--length]]])]++;
    }
    if (!whole) for (let i = 0; i < length; i++) rootedAt[head[path[i]]] = pushes;
    search.length = length;
    search.root = node;
    return true;
  }

  /** Sends all that fits from root to root, along the two traced ways and the half that joins them. */
  private push(bridge: number): void {
    const { flow, forward, backward } = this;
    const { path } = backward;
    let { length } = backward;
    path[length++] = bridge;
    for (let i = 0; i < forward.length; i++) path[length++] = flow.mate[forward.path[i]];
    flow.send(forward.root, backward.root, path, length);
    this.pushes++;
  }
}
