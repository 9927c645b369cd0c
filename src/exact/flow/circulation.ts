import { groupPositions } from '../../support/arrays.js';

/** Arcs in parallel lists. */
export interface Arcs {
  nodes: number;
  from: ArrayLike<number>;
  to: ArrayLike<number>;
  /** Undefined for an arc that never has a limit. A limit may change: see `Circulation.refresh`. */
  capacityOf: (arc: number) => bigint | undefined;
}

/** Bits of a residual arc's state: it has room, and its reverse has room. */
export const OUT = 1;
export const IN = 2;
const UNLIMITED = 4;
const FROZEN = 8;

/** 1 for an excess (more flows in than out), -1 for a deficit. */
export type Sign = 1 | -1;

/**
 * A flow in whole numbers that keeps every arc within its bounds, while nodes may be out of balance. It is kept from
 * one set of bounds to the next. An arc has two residual arcs, one to raise its flow and one to lower it.
 */
export class Circulation {
  /** By node: its first residual arc. */
  readonly first: Int32Array;
  /** By residual arc. */
  readonly head: Int32Array;
  readonly reverse: Int32Array;
  /** The arc that it raises, or the complement (~) of the arc that it lowers. */
  private readonly arcOf: Int32Array;
  /** Searches read this alone, since big integers are slow. */
  readonly state: Uint8Array;
  /** By arc: the residual arc that lowers its flow, its lower bound, and its flow above that bound. */
  private readonly back: Int32Array;
  private readonly lower: bigint[];
  private readonly above: bigint[];
  private readonly capacityOf: Arcs['capacityOf'];
  /** By node: the size of its excess or deficit, and which of the two it is (0 for neither). */
  private readonly imbalance: bigint[];
  readonly sign: Int8Array;
  /** By node: 1 for a terminal, which need not be in balance. Searches end there, and never pass through. */
  readonly terminal: Uint8Array;
  /** By node: its residual arc to a terminal, or -1. */
  readonly toTerminal: Int32Array;
  /** Holds every node that is out of balance, once, and perhaps some that no longer are. */
  private readonly pending: number[] = [];
  private readonly isPending: Uint8Array;

  constructor({ nodes, from, to, capacityOf }: Arcs) {
    this.capacityOf = capacityOf;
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
    this.reverse = items;
    this.state = new Uint8Array(2 * count);
    this.arcOf = new Int32Array(2 * count);
    for (let arc = 0; arc < count; arc++) {
      const ahead = place[arc];
      const back = place[count + arc];
      this.head[ahead] = to[arc];
      this.head[back] = from[arc];
      this.reverse[ahead] = back;
      this.reverse[back] = ahead;
      this.arcOf[ahead] = arc;
      this.arcOf[back] = ~arc;
      const capacity = capacityOf(arc);
      if (capacity === undefined) this.state[ahead] = UNLIMITED;
      this.setOpen(ahead, capacity !== 0n);
    }
    this.lower = new Array<bigint>(count).fill(0n);
    this.above = new Array<bigint>(count).fill(0n);
    this.imbalance = new Array<bigint>(nodes).fill(0n);
    this.sign = new Int8Array(nodes);
    this.terminal = new Uint8Array(nodes);
    this.toTerminal = new Int32Array(nodes).fill(-1);
    this.isPending = new Uint8Array(nodes);
  }

  /** The node must be in balance, and no other node may come to have arcs to two terminals. */
  makeTerminal(node: number): void {
    this.terminal[node] = 1;
    for (let r = this.first[node]; r < this.first[node + 1]; r++)
      if (this.state[r] !== FROZEN) this.toTerminal[this.head[r]] = this.reverse[r];
  }

  flowOn(arc: number): bigint {
    return this.lower[arc] + this.above[arc];
  }

  /** Sets the lower bound of an arc that has no upper one. Its flow rises to the bound, but does not fall with it. */
  demand(arc: number, lower: bigint): void {
    const back = this.back[arc];
    const flow = this.state[back] & OUT ? this.flowOn(arc) : this.lower[arc];
    this.lower[arc] = lower;
    this.above[arc] = flow > lower ? flow - lower : 0n;
    this.setOpen(back, flow > lower);
    if (flow < lower) this.unbalance(this.reverse[back], lower - flow);
  }

  /**
   * Call it when an arc's capacity has changed. An arc that is empty and not full is left as it is, with no arithmetic:
   * `push` reads its capacity when it is first used.
   */
  refresh(arc: number): void {
    const back = this.back[arc];
    if (this.state[back] === IN || this.state[back] === FROZEN) return;
    const capacity = this.capacityOf(arc) ?? 0n;
    const flow = this.above[arc];
    this.setOpen(this.reverse[back], flow < capacity);
    if (flow <= capacity) return;
    this.above[arc] = capacity;
    this.setOpen(back, capacity > 0n);
    this.unbalance(back, flow - capacity);
  }

  isFrozen(arc: number): boolean {
    return this.state[this.back[arc]] === FROZEN;
  }

  unbalanced(): readonly number[] {
    const { pending, isPending, sign } = this;
    let kept = 0;
    for (let i = 0; i < pending.length; i++) {
      if (sign[pending[i]] === 0) isPending[pending[i]] = 0;
      else pending[kept++] = pending[i];
    }
    pending.length = kept;
    return pending;
  }

  imbalanceOf(node: number): bigint {
    return this.imbalance[node];
  }

  /** Moves as much as fits of a node's excess or deficit to the head of one of its residual arcs. */
  push(node: number, residual: number): void {
    const { above, state, imbalance, reverse } = this;
    const sign = this.sign[node] as Sign;
    const along = sign > 0 ? residual : reverse[residual];
    const raises = this.arcOf[along] >= 0;
    const arc = raises ? this.arcOf[along] : ~this.arcOf[along];
    let amount = imbalance[node];
    let rest = 0n;
    if (!(state[along] & UNLIMITED)) {
      const room = raises ? (this.capacityOf(arc) ?? 0n) - above[arc] : above[arc];
      if (room <= amount) {
        this.setOpen(along, false);
        if (room === 0n) return;
        rest = amount - room;
        amount = room;
      }
    }
    above[arc] = raises ? above[arc] + amount : above[arc] - amount;
    this.setOpen(reverse[along], true);
    imbalance[node] = rest;
    if (rest === 0n) this.sign[node] = 0;
    this.add(this.head[residual], sign, amount);
  }

  /** The node's flow on these residual arcs never changes again. */
  freeze(node: number, isFrozen: (head: number) => boolean): void {
    const { first, head, reverse, state } = this;
    for (let r = first[node]; r < first[node + 1]; r++) if (isFrozen(head[r])) state[r] = state[reverse[r]] = FROZEN;
  }

  private setOpen(residual: number, open: boolean): void {
    const { state, reverse } = this;
    if (open) {
      state[residual] |= OUT;
      state[reverse[residual]] |= IN;
    } else {
      state[residual] &= ~OUT;
      state[reverse[residual]] &= ~IN;
    }
  }

  /** Accounts for flow that was added along a residual arc. */
  private unbalance(residual: number, amount: bigint): void {
    this.add(this.head[this.reverse[residual]], -1, amount);
    this.add(this.head[residual], 1, amount);
  }

  private add(node: number, sign: Sign, amount: bigint): void {
    const { imbalance } = this;
    if (this.terminal[node]) return;
    if (this.sign[node] === 0) {
      imbalance[node] = amount;
      this.sign[node] = sign;
      if (!this.isPending[node]) this.pending.push(node);
      this.isPending[node] = 1;
    } else if (this.sign[node] === sign) imbalance[node] += amount;
    else if (imbalance[node] > amount) imbalance[node] -= amount;
    else {
      imbalance[node] = amount - imbalance[node];
      this.sign[node] = imbalance[node] === 0n ? 0 : sign;
    }
  }
}
