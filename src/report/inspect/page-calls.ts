import { isPreparation, readCall } from '../../inspect/call.js';
import { type CallSummary, type Snapshot, snapshotOf } from '../../inspect/snapshots.js';
import type { InspectedCall, InspectedIteration, KeptRun } from '../../inspect/types.js';
import { InputError } from '../../support/errors.js';
import { LineStore } from './page-lines.js';
import { modelOf, type PageModel, type PageReason, reasonsOf } from './page-model.js';
import { flowsOf, type IndexedNetwork, indexNetwork, type PageFlows } from './page-network.js';

/** A run with more sessions, or more users who take part, is too large to draw whole. */
export const MOST_DRAWN = 50;
/** The page of a large run takes no further flows and models once they fill this many bytes. */
const SOLUTION_BYTES = 2_500_000;

/** What the page has of one solver call. */
export interface PageCall extends CallSummary {
  reasons?: PageReason[];
  /** Missing where the page had no room for it. */
  solution?: { model: PageModel; flows?: PageFlows };
}

export interface PageCalls {
  byCall: Map<InspectedCall, PageCall>;
  network: IndexedNetwork;
  store: LineStore;
  whole: boolean;
  /** Why some kept files could not be read. */
  errors: string[];
}

/** Where the page opens. */
export interface Opening {
  iteration?: number;
  call?: InspectedCall;
  user?: string;
}

/**
 * Reads the kept calls, one at a time. Every step 4 is read, since it gives the reasons. The flows and models of a
 * large run go on the page for as long as there is room, the most useful first.
 */
export function readCalls(
  run: KeptRun,
  iterations: InspectedIteration[],
  opening: Opening,
  mostBytes = SOLUTION_BYTES,
): PageCalls {
  const endings = new Map(iterations.map((ended) => [ended.iteration, ended]));
  const byCall = new Map<InspectedCall, PageCall>();
  const store = new LineStore();
  const errors: string[] = [];
  let network = indexNetwork(run, undefined, opening.user);
  let bytes = 0;
  const isWhole = (): boolean => Math.max(network.participants ?? 0, run.record.community.sessions) <= MOST_DRAWN;

  for (const call of byPriority(run.calls, iterations, opening)) {
    const hasRoom = isWhole() || bytes + store.bytes < mostBytes;
    if (!hasRoom && call.step !== 'level') continue;
    let snapshot: Snapshot;
    try {
      snapshot = snapshotOf(run, call, readCall(run, call), { all: true }, endings.get(call.iteration));
    } catch (error) {
      if (!(error instanceof InputError) || call === opening.call) throw error;
      errors.push(error.message);
      continue;
    }
    // A method may leave the download capacities out of some models, so a later model may know more.
    if (!network.pools || (snapshot.summary.hasDownloadRows && network.users.every((u) => u.download === undefined)))
      network = indexNetwork(run, snapshot.topology, opening.user);
    const entry: PageCall = { ...snapshot.summary, reasons: reasonsOf(snapshot, network, store) };
    if (hasRoom) {
      entry.solution = {
        model: modelOf(snapshot, network, store, isWhole() ? undefined : opening),
        flows: snapshot.traffic && flowsOf(snapshot.traffic, network),
      };
      bytes += JSON.stringify(entry.solution).length;
    }
    byCall.set(call, entry);
  }
  return { byCall, network, store, whole: isWhole(), errors };
}

/**
 * First come the opening call, its iteration, steps 1 and 2, and the failed calls. Then step 4 of the iterations that a
 * reader will most likely visit. Then the other calls of step 4, and last the rest, each from the opening on.
 */
function byPriority(calls: InspectedCall[], iterations: InspectedIteration[], opening: Opening): InspectedCall[] {
  const { iteration: first = 1 } = opening;
  const likely = [
    ...iterations.filter(({ sessions }) => sessions.some(({ user }) => user === opening.user)),
    ...iterations.toSorted((a, b) => b.fixed - a.fixed).slice(0, 2),
    ...iterations.slice(-1),
  ].map(({ iteration }) => iteration);
  const rank = (call: InspectedCall): number => {
    if (call === opening.call) return 0;
    if (call.iteration === first || call.status !== 'optimal' || isPreparation(call)) return 1;
    if (call.step === 'level' && likely.includes(call.iteration)) return 2;
    return (call.step === 'level' ? 3 : 5) + Number(call.iteration < first);
  };
  return calls.filter(({ kept }) => kept).sort((a, b) => rank(a) - rank(b));
}
