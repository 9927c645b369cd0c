import { groupPositions } from '../../support/arrays.js';

/** Arcs in parallel lists. One without a capacity has no limit. */
export interface Arcs {
  nodes: number;
  from: number[];
  to: number[];
  capacity: Map<number, bigint>;
}

/** The bits of a half's state: whether it has room, whether its mate has, and whether its own room has no end. */
export const OUT = 1;
export const IN = 2;
const UNLIMITED = 4;

/**
 * A flow in whole numbers that keeps every arc within its bounds, while nodes may be out of balance. It is kept from
 * one set of bounds to the next. An arc has two halves, one for each way in which its flow can change.
 */
export class Circulation {
  /** By node: its first half. */
  readonly first: Int32Array;
  /** By half. */
  readonly head: Int32Array;
  readonly mate: Int32Array;
  private readonly room: bigint[];
  /** Searches read this alone, since big integers are slow. */
  readonly state: Uint8Array;
  /** By arc: the half that lowers its flow, and its lower bound. */
  private readonly back: Int32Array;
  private readonly lower: bigint[];
  /** By node: what comes in less what goes out, and the sign of that. */
  private readonly excess: bigint[];
  readonly sign: Int8Array;
  /** Holds every node that is out of balance, once, and perhaps some that no longer are. */
  private unsettled: number[] = [];
  private readonly listed: Uint8Array;

  constructor({ nodes, from, to, capacity }: Arcs) {
    const count = from.length;
    const tails = new Int32Array(2 * count);
    tails.set(from);
    tails.set(to, count);
    const { start, items } = groupPositions(tails, nodes);
    const place = new Int32Array(2 * count);
    for (let i = 0; i < items.length; i++) place[items[i]] = i;
    this.first = start;
    this.back = place.subarray(count);
    this.head = tails;
    this.mate = items;
    this.state = new Uint8Array(2 * count);
    for (let arc = 0; arc < count; arc++) {
      const ahead = place[arc];
      const back = place[count + arc];
      this.head[ahead] = to[arc];
      this.head[back] = from[arc];
      this.mate[ahead] = back;
      this.mate[back] = ahead;
      this.state[ahead] = OUT | UNLIMITED;
      this.state[back] = IN;
    }
    this.room = new Array<bigint>(2 * count).fill(0n);
    for (const [arc, limit] of capacity) {
      this.state[place[arc]] = 0;
      this.setRoom(place[arc], limit);
    }
    this.lower = new Array<bigint>(count).fill(0n);
    this.excess = new Array<bigint>(nodes).fill(0n);
    this.sign = new Int8Array(nodes);
    this.listed = new Uint8Array(nodes);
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
    this.setRoom(half, above > 0n ? above : 0n);
    if (above >= 0n) return;
    this.add(this.head[half], above);
    this.add(this.head[this.mate[half]], -above);
  }

  unbalanced(): readonly number[] {
    const { listed, sign } = this;
    for (const node of this.unsettled) if (sign[node] === 0) listed[node] = 0;
    return (this.unsettled = this.unsettled.filter((node) => listed[node]));
  }

  /** All that the nodes have too much. */
  surplus(): bigint {
    return this.unsettled.reduce((total, node) => (this.sign[node] > 0 ? total + this.excess[node] : total), 0n);
  }

  /** Sends what it can from a node with too much to one with too little, along the first `length` halves of `path`. */
  send(from: number, to: number, path: Int32Array, length: number): void {
    const { mate, room, state, excess } = this;
    let amount = -excess[to];
    if (excess[from] < amount) amount = excess[from];
    for (let i = 0; i < length; i++)
      if (!(state[path[i]] & UNLIMITED) && room[path[i]] < amount) amount = room[path[i]];
    for (let i = 0; i < length; i++) {
      const h = path[i];
      if (!(state[h] & UNLIMITED)) this.setRoom(h, room[h] - amount);
      if (!(state[mate[h]] & UNLIMITED)) this.setRoom(mate[h], room[mate[h]] + amount);
    }
    this.add(from, -amount);
    this.add(to, amount);
  }

  /** Freezes the arcs between the nodes that are `marked` and all others. */
  separate(nodes: Int32Array, marked: Uint8Array): void {
    const { first, head, mate, state } = this;
    for (const node of nodes)
      for (let h = first[node]; h < first[node + 1]; h++) if (!marked[head[h]]) state[h] = state[mate[h]] = 0;
  }

  private setRoom(half: number, room: bigint): void {
    const { state, mate } = this;
    this.room[half] = room;
    state[half] = room > 0n ? state[half] | OUT : state[half] & ~OUT;
    state[mate[half]] = room > 0n ? state[mate[half]] | IN : state[mate[half]] & ~IN;
  }

  private add(node: number, amount: bigint): void {
    if (!this.listed[node]) this.unsettled.push(node);
    this.listed[node] = 1;
    const excess = (this.excess[node] += amount);
    this.sign[node] = excess > 0n ? 1 : excess < 0n ? -1 : 0;
  }
}
