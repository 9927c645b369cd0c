import type { MaxFlow } from './max-flow.js';
import type { Hubs } from './network.js';

/** Sessions that together ask for more than all their possible uploaders have. */
export interface Cut {
  hubs: Int32Array;
  sessions: Int32Array;
  uploaders: Int32Array;
}

/** Runs a max-flow on `region`, and reads its minimum cut as sessions and uploaders. Sessions at rate 0 are left out. */
export function findCut(hubs: Hubs, maxFlow: MaxFlow, region: Int32Array, rates: Float64Array): Cut {
  const { firstSession, firstArc, arcUser, arcSession } = hubs;
  const short = maxFlow.serve(region, rates);
  const kept: number[] = [];
  const sessions: number[] = [];
  const uploaders = new Set<number>();
  for (const hub of short) {
    // A member outside the cut already sends all that the other sessions need, so only its own session is short.
    let outside = -1;
    let outsiders = 0;
    for (let a = firstArc[hub]; a < firstArc[hub + 1]; a++) {
      if (maxFlow.isCutOff(arcUser[a])) continue;
      outside = a;
      outsiders++;
    }
    if (outsiders > 1) continue;
    const before = sessions.length;
    if (outsiders === 1) sessions.push(arcSession[outside]);
    else for (let s = firstSession[hub]; s < firstSession[hub + 1]; s++) if (rates[s] > 0) sessions.push(s);
    const only = sessions.length === before + 1 ? sessions[before] : -2;
    for (let a = firstArc[hub]; a < firstArc[hub + 1]; a++) if (arcSession[a] !== only) uploaders.add(arcUser[a]);
    kept.push(hub);
  }
  return { hubs: Int32Array.from(kept), sessions: Int32Array.from(sessions), uploaders: Int32Array.from(uploaders) };
}
