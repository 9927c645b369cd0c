import type { Hubs } from './network.js';

/** Amounts below this share of a hub's need are rounding errors. */
const DUST = 1e-14;
/** A hub is short when it misses more than this share of its need. */
const SHORT = 1e-12;
const UNSEEN = -1;
const OUTSIDE = -2;

/**
 * Dinic's maximum flow from uploaders to hubs. Each call starts from the flow of the one before, and touches only
 * the hubs that it is given, so that a small part of a large community is cheap.
 */
export class MaxFlow {
  /** By arc. */
  readonly flow: Float64Array;
  /** By user: the upload left after the last call. */
  readonly spare: Float64Array;
  private readonly capacity: Float64Array;
  private readonly need: Float64Array;
  private readonly lack: Float64Array;
  private readonly hubDepth: Int32Array;
  private readonly userDepth: Int32Array;
  private readonly hubNext: Int32Array;
  private readonly userNext: Int32Array;
  private readonly hubQueue: Int32Array;
  private readonly userQueue: Int32Array;
  private readonly path: Int32Array;
  private usersSeen = 0;

  /** `upload` is read anew at every call. */
  constructor(
    private readonly hubs: Hubs,
    private readonly upload: Float64Array,
  ) {
    this.flow = new Float64Array(hubs.arcUser.length);
    this.capacity = new Float64Array(hubs.arcUser.length);
    this.spare = upload.slice();
    this.need = new Float64Array(hubs.count);
    this.lack = new Float64Array(hubs.count);
    this.hubDepth = new Int32Array(hubs.count).fill(OUTSIDE);
    this.userDepth = new Int32Array(upload.length).fill(UNSEEN);
    this.hubNext = new Int32Array(hubs.count);
    this.userNext = new Int32Array(upload.length);
    this.hubQueue = new Int32Array(hubs.count);
    this.userQueue = new Int32Array(upload.length);
    this.path = new Int32Array(2 * hubs.count + 1);
  }

  /** Serves the sessions of `region` at the given rates, and returns the hubs on the short side of a minimum cut. */
  serve(region: Int32Array, rates: Float64Array): Int32Array {
    this.restart(region, rates);
    for (;;) {
      const { roots, reached, foundSpare } = this.layer(region);
      if (!foundSpare) {
        for (const hub of region) this.hubDepth[hub] = OUTSIDE;
        return this.hubQueue.slice(0, reached);
      }
      for (let i = 0; i < roots; i++) this.feed(this.hubQueue[i]);
    }
  }

  /** Whether the last call's cut has this user on its short side. */
  isCutOff(user: number): boolean {
    return this.userDepth[user] !== UNSEEN;
  }

  /** Sets the needs and capacities, and keeps as much of the old flow as fits them. */
  private restart(region: Int32Array, rates: Float64Array): void {
    const { firstSession, firstArc, arcUser, arcSession } = this.hubs;
    const { flow, capacity, spare, upload } = this;
    for (const hub of region)
      for (let a = firstArc[hub]; a < firstArc[hub + 1]; a++) spare[arcUser[a]] = upload[arcUser[a]];
    for (const hub of region) {
      let need = 0;
      for (let s = firstSession[hub]; s < firstSession[hub + 1]; s++) need += rates[s];
      let lack = need;
      for (let a = firstArc[hub]; a < firstArc[hub + 1]; a++) {
        capacity[a] = arcSession[a] >= 0 && rates[arcSession[a]] > 0 ? need - rates[arcSession[a]] : Infinity;
        if (flow[a] === 0) continue;
        flow[a] = Math.min(flow[a], capacity[a], lack, spare[arcUser[a]]);
        lack -= flow[a];
        spare[arcUser[a]] -= flow[a];
      }
      this.need[hub] = need;
      this.lack[hub] = lack;
    }
  }

  /** Searches breadth first from the short hubs: to users who could send more, and on to the hubs that they serve. */
  private layer(region: Int32Array): { roots: number; reached: number; foundSpare: boolean } {
    const { firstArc, arcUser, arcHub, arcsOf } = this.hubs;
    const { flow, capacity, spare, need, hubDepth, userDepth, hubQueue, userQueue, hubNext, userNext } = this;
    for (let i = 0; i < this.usersSeen; i++) userDepth[userQueue[i]] = UNSEEN;
    let [reached, usersSeen, foundSpare] = [0, 0, false];
    for (const hub of region) {
      hubNext[hub] = firstArc[hub];
      hubDepth[hub] = this.lack[hub] > SHORT * need[hub] ? 0 : UNSEEN;
      if (hubDepth[hub] === 0) hubQueue[reached++] = hub;
    }
    const roots = reached;
    for (let i = 0; i < reached; i++) {
      const hub = hubQueue[i];
      const dust = DUST * need[hub];
      for (let a = firstArc[hub]; a < firstArc[hub + 1]; a++) {
        const user = arcUser[a];
        if (userDepth[user] !== UNSEEN || capacity[a] - flow[a] <= dust) continue;
        userDepth[user] = hubDepth[hub];
        userNext[user] = arcsOf.start[user];
        userQueue[usersSeen++] = user;
        if (spare[user] > 0) foundSpare = true;
        if (reached === region.length) continue;
        for (let k = arcsOf.start[user]; k < arcsOf.start[user + 1]; k++) {
          const other = arcHub[arcsOf.items[k]];
          if (hubDepth[other] !== UNSEEN || flow[arcsOf.items[k]] <= DUST * need[other]) continue;
          hubDepth[other] = hubDepth[hub] + 1;
          hubQueue[reached++] = other;
        }
      }
    }
    this.usersSeen = usersSeen;
    return { roots, reached, foundSpare };
  }

  /** Sends flow to one hub along the layers. The path's arcs alternate: one that gains flow, one that gives it up. */
  private feed(root: number): void {
    const { firstArc, arcUser, arcHub, arcsOf } = this.hubs;
    const { flow, capacity, spare, need, lack, hubDepth, userDepth, hubNext, userNext, path } = this;
    let length = 0;
    while (lack[root] > 0) {
      if (length % 2 === 0) {
        const hub = length === 0 ? root : arcHub[path[length - 1]];
        const dust = DUST * need[hub];
        let a = hubNext[hub];
        while (a < firstArc[hub + 1] && (userDepth[arcUser[a]] !== hubDepth[hub] || capacity[a] - flow[a] <= dust)) a++;
        hubNext[hub] = a;
        if (a < firstArc[hub + 1]) path[length++] = a;
        else if (length === 0) return;
        else userNext[arcUser[path[--length]]]++;
        continue;
      }
      const user = arcUser[path[length - 1]];
      if (spare[user] > 0) {
        let amount = Math.min(lack[root], spare[user]);
        for (let i = 0; i < length; i++)
          amount = Math.min(amount, i % 2 === 0 ? capacity[path[i]] - flow[path[i]] : flow[path[i]]);
        for (let i = 0; i < length; i++) flow[path[i]] += i % 2 === 0 ? amount : -amount;
        lack[root] -= amount;
        spare[user] -= amount;
        length = 0;
        continue;
      }
      let k = userNext[user];
      for (; k < arcsOf.start[user + 1]; k++) {
        const other = arcHub[arcsOf.items[k]];
        if (hubDepth[other] === userDepth[user] + 1 && flow[arcsOf.items[k]] > DUST * need[other]) break;
      }
      userNext[user] = k;
      if (k < arcsOf.start[user + 1]) path[length++] = arcsOf.items[k];
      else hubNext[arcHub[path[--length]]]++;
    }
  }
}
