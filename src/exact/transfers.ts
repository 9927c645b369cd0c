import { range } from '../support/arrays.js';
import type { Fair } from './fair.js';

/** Who uploads how much to which session, in parallel lists. */
export interface Transfers {
  uploader: number[];
  session: number[];
  amount: number[];
}

/** Transfers that carry the fair rates: at most two for each membership, and none from a user to themselves. */
export function transfersOf({ hubs, maxFlow, rates }: Fair): Transfers {
  maxFlow.serve(range(hubs.count), rates);
  const { flow } = maxFlow;
  const { firstArc, firstSession, arcUser, arcSession } = hubs;
  const transfers: Transfers = { uploader: [], session: [], amount: [] };
  for (let hub = 0; hub < hubs.count; hub++) {
    // Lay the uploads around a circle, and the sessions around it in the same order, turned just so far that each
    // leecher's session begins after the leecher's own upload ends. The arcs' limits make sure it also ends in time.
    let [sent, taken, turn] = [0, 0, 0];
    for (let a = firstArc[hub]; a < firstArc[hub + 1]; a++) {
      sent += flow[a];
      if (arcSession[a] < 0) continue;
      turn = Math.max(turn, sent - taken);
      taken += rates[arcSession[a]];
    }
    if (sent === 0) continue;
    const dust = 1e-13 * sent;
    const arcs = firstArc[hub + 1] - firstArc[hub];
    let [step, end, at] = [0, flow[firstArc[hub]], turn];
    for (let s = firstSession[hub]; s < firstSession[hub + 1]; s++) {
      const until = at + rates[s];
      while (at < until && step < 2 * arcs) {
        const a = firstArc[hub] + (step % arcs);
        const amount = Math.min(end, until) - at;
        if (amount > dust && arcSession[a] !== s) {
          transfers.uploader.push(arcUser[a]);
          transfers.session.push(s);
          transfers.amount.push(amount);
        }
        at = Math.max(at, Math.min(end, until));
        if (end <= until) end += flow[firstArc[hub] + (++step % arcs)];
      }
    }
  }
  return transfers;
}
