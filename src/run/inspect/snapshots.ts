import { groupBy, sum } from '../../support/arrays.js';
import { isPreparation, readCall } from './call.js';
import { holdsOf } from './holds.js';
import { type Network, networkOf, type Traffic, trafficOf } from './network.js';
import type { KeptRun } from './open.js';
import { stepOf } from './step.js';
import { mapSessions, userPlaces } from './subjects.js';
import type { Hold, InspectedCall, InspectedIteration, Session, StepInspection } from './types.js';

/** What one kept call shows, without the bulk of its model. */
export interface Snapshot {
  step: StepInspection;
  /** By family: the places in its names that are users. */
  users: Record<string, number[]>;
  traffic?: Traffic;
  /** Of step 6: the sessions with x = 0. */
  proposed?: Session[];
  /** Of the step 4 that gave an iteration its level. */
  holds?: Hold[];
}

export interface Snapshots {
  network?: Network;
  byCall: Map<InspectedCall, Snapshot>;
}

/** The kept calls of whole iterations, from `first` on, for as long as their columns stay within `budget`. */
export function callsWithin({ calls, record }: KeptRun, first: number, budget: number): InspectedCall[] {
  const sized = calls.map((call, c) => ({ call, columns: record.steps[c].columns }));
  const wanted = sized.filter(({ call }) => call.kept && call.iteration >= first);
  const chosen: InspectedCall[] = [];
  let spent = 0;
  for (const own of groupBy(wanted, ({ call }) => call.iteration).values()) {
    spent += sum(own.map(({ columns }) => columns));
    if (spent > budget && chosen.some((call) => !isPreparation(call))) break;
    chosen.push(...own.map(({ call }) => call));
  }
  return chosen;
}

/** Reads some calls, one at a time. With `user`, only that user's rows, columns and causes are retained. */
export function snapshotsOf(
  run: KeptRun,
  calls: readonly InspectedCall[],
  iterations: readonly InspectedIteration[],
  user?: string,
): Snapshots {
  const snapshots: Snapshots = { byCall: new Map() };
  for (const call of calls) {
    const kept = readCall(run, call);
    const { model, point } = kept;
    const network = networkOf(run, model);
    // Some models of variant dual lack the downloads.
    if (!snapshots.network?.download.size) snapshots.network = network;
    const traffic = point && trafficOf(run, network, model, point);
    const isLevel = call.step === 'level' && call.status === 'optimal';
    const ended = isLevel ? iterations.find(({ iteration }) => iteration === call.iteration) : undefined;
    const proposed =
      point && call.step === 'select'
        ? mapSessions(model.columns, 'x', run.legend, (session, { first }, i) =>
            point[first + i] < 0.5 ? session : [],
          )
        : undefined;
    snapshots.byCall.set(call, {
      step: stepOf(run, call, kept, { user }),
      users: Object.fromEntries(
        [...model.rows, ...model.columns].map((one) => [one.name, userPlaces(one, run.legend)]),
      ),
      traffic,
      proposed: proposed?.flat(),
      holds: ended && traffic && holdsOf(run, ended, { model, network, traffic }, user),
    });
  }
  return snapshots;
}
