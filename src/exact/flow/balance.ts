import { type Circulation, IN, OUT, type Sign } from './circulation.js';
import { Region } from './region.js';
import { type Violation, violations } from './violations.js';

/** The label of a node that has been shown to reach no target. */
const STUCK = 2 ** 30;
/** How often a node may be relabelled before the first search. It doubles with every search that settles nothing. */
const FIRST_PASSES = 4;
/** Where searches have been costly, the paths first get up to this many more passes, and this many times that cost. */
const [EXTRA_PASSES, EXTRA_WORK] = [128, 4];
/** With each search, the cost of the earlier ones counts this much less. */
const DECAY = 0.9;
/** A search may scan this many times the arcs that the call has scanned so far: fewer once it has seen a target. */
const [SEARCH, SEARCH_WITH_TARGET] = [4, 0.5];
/** A push costs about as much as scanning this many arcs. */
const PUSH = 4;
/** The mark of a node in the region that has been given its distance. */
const LABELLED = 2;

/** What is kept for moving excesses, or for moving deficits. */
interface Side {
  sign: Sign;
  /** The bit of the residual arcs along which they move. */
  onward: number;
  /** By node: a guess at its distance from a target, and the first of its arcs that may lead nearer. */
  label: Int32Array;
  current: Int32Array;
  stuck: number[];
}

/**
 * Moves each imbalance to a target (a terminal, or the opposite imbalance) by shortest augmenting paths. The distance
 * labels are kept from call to call, so that a small change in a large network costs little.
 *
 * Changed bounds make old labels wrong, so they only guide the paths. Where the paths make little progress, a
 * breadth-first search corrects them nearby, at a cost in proportion to the work so far. Only a search that runs out of
 * nodes can show that an imbalance is stuck.
 */
export class Balancer {
  private readonly sides: Side[];
  private readonly region: Region;
  private readonly path: Int32Array;
  /** The arcs scanned in this call. */
  private work = 0;
  /** The arcs that the costliest recent search had to label. */
  private searchCost = 0;

  constructor(private readonly flow: Circulation) {
    const nodes = flow.sign.length;
    const side = (sign: Sign, onward: number): Side => {
      return { sign, onward, label: new Int32Array(nodes), current: flow.first.slice(), stuck: [] };
    };
    this.sides = [side(1, OUT), side(-1, IN)];
    this.region = new Region(nodes);
    this.path = new Int32Array(nodes);
  }

  /** Balances the nodes, or returns disjoint sets that cannot be balanced. */
  balance(): Violation[] {
    const blocked = this.moveAll();
    for (const { label, stuck } of this.sides) for (const node of stuck.splice(0)) label[node] = 0;
    return blocked ? violations(this.flow, blocked.sign, this.region, this.path) : [];
  }

  /** Takes the sides in turn, and returns the first that is stuck: its set is likely to be the smaller. */
  private moveAll(): Side | undefined {
    const { flow } = this;
    this.work = 0;
    for (let passes = FIRST_PASSES; flow.unbalanced().length > 0; passes *= 2) {
      for (const side of this.sides) {
        this.discharge(side, this.movable(side), passes, passes === FIRST_PASSES ? Infinity : this.work);
        if (passes === FIRST_PASSES && this.searchCost > this.work)
          this.discharge(side, this.movable(side), EXTRA_PASSES, EXTRA_WORK * this.searchCost);
        while (this.searchAndMove(side));
        const isLeft = side.stuck.some((node) => flow.sign[node] === side.sign);
        if (isLeft && this.movable(side).length === 0) return side;
      }
    }
    return undefined;
  }

  private movable({ sign, label }: Side): number[] {
    const { flow } = this;
    return flow.unbalanced().filter((node) => flow.sign[node] === sign && label[node] !== STUCK);
  }

  /** Returns whether the search reached all that it could, so that another is within the budget too. */
  private searchAndMove(side: Side): boolean {
    const { region } = this;
    for (const node of this.movable(side)) region.add(node);
    if (region.size === 0) return false;
    const complete = this.search(side);
    const before = this.work;
    const nearestFirst = this.relabel(side);
    this.searchCost = Math.max(this.work - before, DECAY * this.searchCost);
    for (let i = 0; complete && i < region.size; i++) {
      const node = region.nodes[i];
      if (region.marks[node] === LABELLED) continue;
      side.label[node] = STUCK;
      side.stuck.push(node);
    }
    // From the farthest node inwards, so that imbalances merge on their way along a long path.
    this.discharge(side, nearestFirst.reverse(), Infinity, 2 * (this.work - before));
    region.clear();
    return complete;
  }

  /** Grows the region along the residual arcs, as far as the budget allows. */
  private search({ sign, onward, label }: Side): boolean {
    const { first, head, state, terminal, sign: signs } = this.flow;
    const { region, work } = this;
    const { nodes, marks } = region;
    let budget = SEARCH * work;
    let scanned = 0;
    for (let i = 0; i < region.size; i++) {
      const node = nodes[i];
      const end = first[node + 1];
      if (signs[node] === -sign) budget = SEARCH_WITH_TARGET * work;
      if ((scanned += end - first[node]) > budget) return false;
      for (let arc = first[node]; arc < end; arc++) {
        if ((state[arc] & onward) === 0 || marks[head[arc]]) continue;
        if (terminal[head[arc]]) budget = SEARCH_WITH_TARGET * work;
        else if (label[head[arc]] !== STUCK) region.add(head[arc]);
      }
    }
    return true;
  }

  /** Gives the region's nodes their distances from the targets within it, and returns those that reach one. */
  private relabel({ sign, onward, label, current }: Side): number[] {
    const { first, head, state, toTerminal, sign: signs } = this.flow;
    const { nodes, marks, size } = this.region;
    const backward = onward ^ (IN | OUT);
    const order: number[] = [];
    for (let i = 0; i < size; i++) {
      const node = nodes[i];
      if (signs[node] !== -sign && (toTerminal[node] < 0 || (state[toTerminal[node]] & onward) === 0)) continue;
      marks[node] = LABELLED;
      label[node] = 0;
      order.push(node);
    }
    for (let i = 0; i < order.length; i++) {
      const node = order[i];
      const end = first[node + 1];
      current[node] = first[node];
      this.work += end - first[node];
      for (let arc = first[node]; arc < end; arc++) {
        if ((state[arc] & backward) === 0 || marks[head[arc]] !== 1) continue;
        marks[head[arc]] = LABELLED;
        label[head[arc]] = label[node] + 1;
        order.push(head[arc]);
      }
    }
    return order;
  }

  /** Gives each unbalanced node a turn in every pass. The first pass is made whatever the budget. */
  private discharge(side: Side, nodes: number[], passes: number, budget: number): void {
    const { sign } = this.flow;
    const limit = this.work + budget;
    for (let pass = 0; nodes.length > 0 && pass < passes && (pass === 0 || this.work < limit); pass++) {
      const next: number[] = [];
      for (const node of nodes) if (sign[node] === side.sign) this.augment(side, node, next);
      nodes = next;
    }
  }

  /**
   * Follows falling labels from a root to a target or to another unbalanced node, and pushes along that path, until the
   * root is balanced or must be relabelled. While there is a region, the paths stay within its labelled nodes.
   */
  private augment(side: Side, root: number, next: number[]): void {
    const { flow, path } = this;
    const { sign, onward, label, current } = side;
    const { first, head, reverse, state, toTerminal, sign: signs } = flow;
    const { marks } = this.region;
    const allowed = this.region.size > 0 ? LABELLED : 0;
    let length = 0;
    let node = root;
    while (signs[root] === sign) {
      const exits = toTerminal[node] >= 0 && (state[toTerminal[node]] & onward) !== 0;
      if (exits || (length > 0 && signs[node] !== 0)) {
        if (exits && signs[node] !== -sign) path[length++] = toTerminal[node];
        this.pushAlong(sign, root, length, next);
        length = 0;
        node = root;
        continue;
      }
      const end = first[node + 1];
      const own = label[node];
      let arc = own > 0 ? current[node] : end;
      const from = arc;
      while (arc < end && ((state[arc] & onward) === 0 || label[head[arc]] >= own || marks[head[arc]] !== allowed))
        arc++;
      this.work += 1 + arc - from;
      if (arc < end) {
        path[length++] = current[node] = arc;
        node = head[arc];
        continue;
      }
      let least = STUCK;
      for (arc = first[node]; arc < end; arc++) {
        if ((state[arc] & onward) === 0 || label[head[arc]] >= least || marks[head[arc]] !== allowed) continue;
        least = label[head[arc]];
        current[node] = arc;
      }
      this.work += end - first[node];
      // A dead end is lifted above the root, so that this turn does not enter it again.
      label[node] = least < STUCK ? least + 1 : label[root] + 1;
      if (length === 0) {
        if (least < STUCK) next.push(root);
        return;
      }
      node = head[reverse[path[--length]]];
    }
  }

  /** What does not fit through an arc stays before it. Nodes that are left unbalanced join `next`. */
  private pushAlong(sign: Sign, root: number, length: number, next: number[]): void {
    const { flow, path } = this;
    const last = flow.head[path[length - 1]];
    const before = flow.sign[last];
    for (let i = 0, node = root; i < length && flow.sign[node] === sign; node = flow.head[path[i++]]) {
      flow.push(node, path[i]);
      if (i > 0 && flow.sign[node] === sign) next.push(node);
    }
    if (before !== sign && flow.sign[last] === sign) next.push(last);
    this.work += PUSH * length;
  }
}
