import type { Graph } from '../community/graph.js';
import type { HubRouting } from './hub-routing.js';
import { NOISE, total, type Units, type WholeCapacities } from './units.js';

/** Who uploads how much to which session, in parallel lists. */
export interface Transfers {
  uploader: number[];
  session: number[];
  amount: number[];
}

/** How the capacities are used to carry the rates. */
export interface Usage {
  /** At most two for each membership, and none from a user to themselves. */
  transfers: Transfers;
  /** By user: whether some of the capacity is left. */
  spareUpload: boolean[];
  spareDownload: boolean[];
}

/** Reads a routing that meets its demands. Doubles could not tell whether a small rest is left of a huge capacity. */
export function usageOf(graph: Graph, routing: HubRouting, capacities: WholeCapacities, units: Units): Usage {
  const { hubs, demands } = routing;
  const { firstArc, firstSession, arcUser, arcSession } = hubs;
  const [upload, download] = [capacities.upload.slice(), capacities.download.slice()];
  const transfers: Transfers = { uploader: [], session: [], amount: [] };
  for (let hub = 0; hub < hubs.count; hub++) {
    // Lay the uploads around a circle, and the sessions around it in the same order, turned just so far that each
    // leecher's session begins after the leecher's own upload ends. The arcs' limits make sure it also ends in time.
    const need = total(demands.slice(firstSession[hub], firstSession[hub + 1]));
    const senders: { user: number; end: bigint }[] = [];
    let [sent, taken, turn] = [0n, 0n, 0n];
    for (let arc = firstArc[hub]; arc < firstArc[hub + 1]; arc++) {
      const flow = routing.flowOn(arc);
      const used = flow < need - sent ? flow : need - sent;
      if (used > 0n) {
        upload[arcUser[arc]] -= used;
        senders.push({ user: arcUser[arc], end: (sent += used) });
      }
      if (arcSession[arc] < 0) continue;
      if (sent - taken > turn) turn = sent - taken;
      taken += demands[arcSession[arc]];
    }
    let [next, at] = [0, turn];
    for (let s = firstSession[hub]; s < firstSession[hub + 1]; s++) {
      download[graph.sessionUser[s]] -= demands[s];
      for (let wanted = demands[s]; wanted > 0n;) {
        if (at === need) [next, at] = [0, 0n];
        while (senders[next].end <= at) next++;
        const { user, end } = senders[next];
        const amount = end - at < wanted ? end - at : wanted;
        at += amount;
        wanted -= amount;
        if (amount <= NOISE) continue;
        transfers.uploader.push(user);
        transfers.session.push(s);
        transfers.amount.push(units.toNumber(amount));
      }
    }
  }
  const isSpare = (left: bigint): boolean => left > NOISE;
  return { transfers, spareUpload: upload.map(isSpare), spareDownload: download.map(isSpare) };
}
