import type { Graph } from '../community/graph.js';
import { range, sum } from '../support/arrays.js';
import { type Cut, findCut } from './cut.js';
import { MaxFlow } from './max-flow.js';
import { buildHubs, type Hubs } from './network.js';

/** Uploaders whose whole capacity goes to these sessions, which stop at `level` or at their own share below it. */
export interface Bottleneck {
  level: number;
  sessions: Int32Array;
  uploaders: Int32Array;
}

export interface Fair {
  rates: Float64Array;
  /** From the lowest level up. Sessions in none of them are held by their user's download capacity alone. */
  bottlenecks: Bottleneck[];
  hubs: Hubs;
  maxFlow: MaxFlow;
}

interface Filling extends Fair {
  graph: Graph;
  /** By user: the upload that no bottleneck has taken, the download that fixed sessions leave, and free sessions. */
  upload: Float64Array;
  download: Float64Array;
  free: Int32Array;
  /** By session: what it asks of the current max-flow. */
  demand: Float64Array;
  /** No bottleneck is left below this level. */
  reached: number;
}

/**
 * The max-min fair rates. All free sessions rise together, each user's capped at their share of their download
 * capacity. The level at which some uploaders run out is found by Newton steps on a max-flow; their sessions are
 * fixed, which raises the shares of those sessions' users, and the rest go on rising.
 */
export function fairRates(graph: Graph): Fair {
  const hubs = buildHubs(graph);
  const upload = graph.upload.slice();
  const { start } = graph.sessionsOf;
  const filling: Filling = {
    graph,
    hubs,
    maxFlow: new MaxFlow(hubs, upload),
    rates: new Float64Array(graph.sessionUser.length).fill(NaN),
    bottlenecks: [],
    upload,
    download: graph.download.slice(),
    free: start.subarray(1).map((end, user) => end - start[user]),
    demand: new Float64Array(graph.sessionUser.length),
    reached: 0,
  };
  settle(filling, range(hubs.count), Infinity);
  const { rates, bottlenecks, maxFlow } = filling;
  for (let s = 0; s < rates.length; s++) if (Number.isNaN(rates[s])) rates[s] = shareOf(filling, s);
  upload.set(graph.upload);
  return { rates, bottlenecks, hubs, maxFlow };
}

function shareOf({ graph, download, free }: Filling, session: number): number {
  const user = graph.sessionUser[session];
  return Math.max(0, download[user]) / free[user];
}

/** Fixes every bottleneck below `limit`. The caller knows that all of them lie within `region`. */
function settle(filling: Filling, region: Int32Array, limit: number): void {
  const size = arcCount(filling.hubs, region);
  search: for (;;) {
    let lowest: { cut: Cut; level: number } | undefined;
    for (;;) {
      const level = lowest?.level ?? limit;
      const cut = cutAt(filling, lowest?.cut.hubs ?? region, (s) => Math.min(level, shareOf(filling, s)));
      const lower = tightLevel(filling, cut);
      if (!(lower < level)) break;
      // Several bottlenecks lie below `level`. Where they are confined to a part, go on in that part alone: with
      // thousands of levels, this keeps the work near linear.
      if (lowest) {
        const part = cutAt(filling, region, (s) => Math.min(level, mostOf(filling, s))).hubs;
        const before = filling.bottlenecks.length;
        if (arcCount(filling.hubs, part) < 0.75 * size) settle(filling, part, level);
        if (filling.bottlenecks.length > before) continue search;
      }
      lowest = { cut, level: lower };
    }
    if (!lowest) break;
    fix(filling, lowest.cut, lowest.level);
  }
  filling.reached = Math.max(filling.reached, limit);
}

/** The most that a session's share could become, were all other sessions of its user to stop at once. */
function mostOf(filling: Filling, session: number): number {
  const share = shareOf(filling, session);
  return share + (filling.free[filling.graph.sessionUser[session]] - 1) * Math.max(0, share - filling.reached);
}

function arcCount({ firstArc }: Hubs, region: Int32Array): number {
  return region.reduce((total, hub) => total + 1 + firstArc[hub + 1] - firstArc[hub], 0);
}

function cutAt({ hubs, maxFlow, rates, demand }: Filling, region: Int32Array, asked: (session: number) => number): Cut {
  const active = region.filter((hub) => {
    let any = false;
    for (let s = hubs.firstSession[hub]; s < hubs.firstSession[hub + 1]; s++) {
      demand[s] = Number.isNaN(rates[s]) ? asked(s) : 0;
      any ||= demand[s] > 0;
    }
    return any;
  });
  return findCut(hubs, maxFlow, active, demand);
}

/** The level at which a cut's sessions use up its uploaders; Infinity if their shares never do. */
function tightLevel(filling: Filling, { sessions, uploaders }: Cut): number {
  const shares = new Float64Array(sessions.length).map((_, i) => shareOf(filling, sessions[i])).sort();
  let left = sum(new Float64Array(uploaders.length).map((_, i) => filling.upload[uploaders[i]]));
  for (let i = 0; i < shares.length; i++) {
    const level = Math.max(0, left) / (shares.length - i);
    if (level < shares[i]) return level;
    left -= shares[i];
  }
  return Infinity;
}

function fix(filling: Filling, { sessions, uploaders }: Cut, level: number): void {
  const { graph, rates, upload, download, free } = filling;
  for (const s of sessions) rates[s] = Math.min(level, shareOf(filling, s));
  for (const s of sessions) {
    download[graph.sessionUser[s]] -= rates[s];
    free[graph.sessionUser[s]]--;
  }
  filling.bottlenecks.push({ level, sessions, uploaders: uploaders.filter((user) => upload[user] > 0) });
  for (const user of uploaders) upload[user] = 0;
  filling.reached = Math.max(filling.reached, level);
}
