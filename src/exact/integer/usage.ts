import { groupPositions, range } from '../../support/arrays.js';
import type { Transfers } from '../transfers.js';
import type { Filling } from './filling.js';
import { NOISE } from './units.js';

/** How the capacities are used to carry the rates. */
export interface Usage {
  transfers: Transfers;
  /** By user: whether some of the capacity is left. */
  spareUpload: boolean[];
  spareDownload: boolean[];
}

/** Reads a finished filling. Doubles could not tell whether a small rest is left of a huge capacity. */
export function usageOf({ graph, ring, flow, units }: Filling): Usage {
  const { start, items } = groupPositions(Int32Array.from(ring.to), ring.nodes);
  const next = start.slice();
  const left = ring.to.map((_, arc) => flow.flowOn(arc));
  const transfers: Transfers = { uploader: [], session: [], amount: [] };
  // Only one way leads from an uploader to a session, so no pair is listed twice.
  const draw = (session: number, node: number, wanted: bigint): void => {
    while (wanted > 0n) {
      const arc = items[next[node]];
      const amount = left[arc] < wanted ? left[arc] : wanted;
      wanted -= amount;
      if ((left[arc] -= amount) === 0n) next[node]++;
      const tail = ring.from[arc];
      if (tail > ring.sink) draw(session, tail, amount);
      else if (amount > NOISE) {
        transfers.uploader.push(tail - ring.firstUploader);
        transfers.session.push(session);
        transfers.amount.push(units.toNumber(amount));
      }
    }
  };
  for (const s of range(graph.sessionUser.length)) draw(s, s, flow.demandOn(s));
  const spare = (capacities: Float64Array, firstArc: number): boolean[] =>
    Array.from(capacities, (capacity, user) => units.of(capacity) - flow.flowOn(firstArc + user) > NOISE);
  return {
    transfers,
    spareUpload: spare(graph.upload, ring.firstUpload),
    spareDownload: spare(graph.download, ring.firstDownload),
  };
}
