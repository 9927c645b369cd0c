import type { Model } from '../model/types.js';
import { distinct, groupBy } from '../support/arrays.js';
import { isUsedUp, type Topology, TOLERANCE, type Traffic } from './topology.js';
import { mapSessions } from './subjects.js';
import type { Hold, InspectedIteration, KeptRun } from './types.js';

/** A step 4 with its optimal solution. */
export interface SolvedLevel {
  model: Model;
  topology: Topology;
  traffic: Traffic;
}

/**
 * Why an iteration's sessions, or one user's among them, are stuck. A tight row alone proves nothing, since a faster
 * session might give way. So a capacity counts only where no augmenting path leads to it from such a session.
 */
export function holdsOf(run: KeptRun, ended: InspectedIteration, solved: SolvedLevel, user?: string): Hold[] {
  const { model, topology, traffic } = solved;
  const { sessions, numberOf } = topology;
  if (ended.uncertain) return [];
  const stuck = ended.sessions.map(numberOf).filter((s) => s >= 0);
  const atMostLevel = new Set([...stuck, ...mapSessions(model.rows, 'fixed', run.legend, numberOf)]);
  const faster = sessions.flatMap((_, s) =>
    !atMostLevel.has(s) && traffic.rates[s] > ended.level * (1 + TOLERANCE) ? s : [],
  );
  const ownersOfFaster = new Set(faster.map((s) => sessions[s].user));
  const augmentable = augmentableSessions(topology, traffic, faster);

  // The method left the download rows out of the model, and divided the downloads itself.
  const byShares = ended.by === 'shares';
  const byDownload = (s: number): boolean => {
    const owner = sessions[s].user;
    return (
      byShares || (isUsedUp(topology.download.get(owner), traffic.downloaded.get(owner)) && !ownersOfFaster.has(owner))
    );
  };
  const byUpload = (s: number): boolean => !byShares && !augmentable.has(s);
  // The floor is the only cause left, but a run without the guard may have fixed a session that was not stuck.
  const { status, guard } = run.record;
  const trusted = status === 'solved' || (guard && status !== 'wrong');
  const hasFloor = trusted && model.rows.some(({ name }) => name === 'total');
  const byFloor = (s: number): boolean => hasFloor && !byDownload(s) && !byUpload(s);

  const asked = stuck.filter((s) => user === undefined || sessions[s].user === user);
  const tests = [
    ['download', byDownload],
    ['upload', byUpload],
    ['floor', byFloor],
  ] as const;
  return tests.flatMap(([cause, test]): Hold[] => {
    const held = asked.filter(test);
    if (held.length === 0) return [];
    const uploaders = cause === 'upload' && { uploaders: uploadersOf(topology, new Set(held)) };
    return [{ cause, sessions: held.map((s) => sessions[s]), ...uploaders }];
  });
}

/** The sessions to which upload can be shifted from an idle uploader or from a faster session. */
function augmentableSessions({ sessions, pools, upload }: Topology, traffic: Traffic, faster: number[]): Set<number> {
  const senders = groupBy(traffic.transfers, ({ session }) => session);
  const memberships = pools.flatMap((pool) => pool.uploaders.map((uploader) => ({ uploader, pool })));
  const poolsOf = groupBy(memberships, ({ uploader }) => uploader);
  const canSendMore = new Set(
    [...upload.keys()].filter((user) => !isUsedUp(upload.get(user), traffic.uploaded.get(user))),
  );
  const reached = new Set<number>();
  const reach = (s: number): void => {
    reached.add(s);
    for (const { uploader } of senders.get(s) ?? []) canSendMore.add(uploader);
  };
  faster.forEach(reach);
  // A loop over a Set also visits the members that are added during the loop.
  for (const uploader of canSendMore) {
    for (const { pool } of poolsOf.get(uploader) ?? [])
      for (const s of pool.sessions) if (!reached.has(s) && sessions[s].user !== uploader) reach(s);
  }
  return reached;
}

/** The users who may upload to any of these sessions, sorted by id. */
function uploadersOf({ sessions, pools }: Topology, some: Set<number>): string[] {
  const found = pools.flatMap((pool) => {
    const owners = pool.sessions.filter((s) => some.has(s)).map((s) => sessions[s].user);
    return pool.uploaders.filter((uploader) => owners.some((owner) => owner !== uploader));
  });
  return distinct(found).sort(new Intl.Collator('en', { numeric: true }).compare);
}
