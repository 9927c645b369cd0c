import { risingIn } from '../algorithm/run.js';
import { familyOf } from '../formats/names.js';
import { hasIntegers } from '../model/blocks.js';
import type { KeptCall } from './call.js';
import { holdsOf, type TightRow } from './holds.js';
import { type Topology, topologyOf, type Traffic, trafficOf } from './topology.js';
import { stepOf } from './step.js';
import { mapSessions, userPlaces } from './subjects.js';
import type { Hold, InspectedCall, InspectedIteration, KeptRun, Session, StepInspection } from './types.js';
import type { Scope } from './values.js';

/** What a solver call found. It is small, so it can be held for every call of a run. */
export interface CallSummary extends Pick<StepInspection, 'maximises' | 'objectiveValue'> {
  isMip: boolean;
  /** A method may leave them out of some models. */
  hasDownloadRows: boolean;
  /** In step 6: the sessions that did not rise. */
  proposed?: Session[];
}

/** One solver call as its files give it: the rows and columns, and the solution as flows through the network. */
export interface Snapshot {
  summary: CallSummary;
  step: StepInspection;
  topology: Topology;
  traffic?: Traffic;
  tightRow: TightRow;
  /** In the step 4 that gave an iteration its level: why the sessions that it fixed are stuck. */
  holds?: Hold[];
  /** The ids of the users that a row or column is named after. */
  usersOf: (name: string) => string[];
}

/** `ended` is the iteration to which the call belongs, if it ended. The reasons need the capacities' rows and `total`. */
export function snapshotOf(
  run: KeptRun,
  call: InspectedCall,
  kept: KeptCall,
  scope: Scope,
  ended?: InspectedIteration,
): Snapshot {
  const { legend } = run;
  const { model, point } = kept;
  const step = stepOf(run, call, kept, scope);
  const topology = topologyOf(run, model);
  const traffic = point && trafficOf(run, topology, model, point);
  const gaveLevel = call.step === 'level' && call.status === 'optimal';
  const rising = point && call.step === 'select' ? risingIn({ model, point }) : undefined;
  const places = new Map([...model.rows, ...model.columns].map((block) => [block.name, userPlaces(block, legend)]));
  const usersOf = (name: string): string[] => {
    const [family, ...labels] = name.split(/[(,)]/);
    return (places.get(family) ?? []).flatMap((place) => legend.user.get(labels[place]) ?? []);
  };
  const tight = new Map(
    step.rows.filter((row) => row.tight).map((row) => [`${familyOf(row.name)} ${usersOf(row.name).join()}`, row]),
  );
  const tightRow: TightRow = (family, user = '') => tight.get(`${family} ${user}`);
  const summary = {
    maximises: step.maximises,
    objectiveValue: step.objectiveValue,
    isMip: hasIntegers(model),
    hasDownloadRows: topology.download.size > 0,
    proposed: rising && mapSessions(model.columns, 'x', legend, (session) => session).filter((_, i) => !rising[i]),
  };
  const holds = gaveLevel && ended && traffic ? holdsOf(ended, topology, traffic, tightRow) : undefined;
  return { summary, step, topology, traffic, tightRow, holds, usersOf };
}
