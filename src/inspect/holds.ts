// Why sessions are stuck. A tight row alone proves nothing, since a faster session might give way. So each reason is a
// cut of the network that no augmenting path crosses, and its capacities add up to the rate. The cut is the smallest
// there is, which makes it the same whichever optimum the solver returned.
import { groupBy, sum } from '../support/arrays.js';
import { type Part, residualOf } from './residual.js';
import { type Topology, TOLERANCE, type Traffic } from './topology.js';
import type { Capacity, Hold, InspectedIteration, InspectedRow } from './types.js';

/** A user's row of one capacity, or the floor's, if it is tight. */
export type TightRow = (family: 'upload' | 'download' | 'total', user?: string) => InspectedRow | undefined;

/** A hold as a search finds it, with all the free sessions that share its capacities. */
type Cut = Omit<Hold, 'sessions' | 'rate' | 'sharing'> & { sharing: number[] };

/** The cut that holds a session, if there is one of this kind. */
type Search = (session: number) => Cut | undefined;

const byId = new Intl.Collator('en', { numeric: true }).compare;

/** From step 4's solution. A session that it does not show to be stuck at its rate gets no reason. */
export function holdsOf(ended: InspectedIteration, topology: Topology, traffic: Traffic, tightRow: TightRow): Hold[] {
  const { sessions, numberOf } = topology;
  const { level } = ended;
  if (ended.uncertain) return [];
  if (ended.by === 'shares') return sharesOf(ended, topology);
  const stuck = ended.sessions
    .filter(({ rate = NaN }) => Math.abs(rate - level) <= TOLERANCE * level)
    .map(numberOf)
    .filter((s) => s >= 0)
    .sort((a, b) => a - b);

  const holdsBy = (search: Search, candidates: number[]): Hold[] => {
    const waiting = new Set(candidates);
    return candidates.flatMap((session) => {
      const cut = waiting.has(session) && search(session);
      if (!cut || !addsUp(cut, level)) return [];
      const held = cut.sharing.filter((s) => waiting.delete(s)).sort((a, b) => a - b);
      return { ...cut, sessions: held.map((s) => sessions[s]), sharing: cut.sharing.length, rate: level };
    });
  };
  const { byDownload, byUpload, byFloor } = searchesOf(topology, traffic, tightRow, level, new Set(stuck));
  const holds = [...holdsBy(byDownload, stuck), ...holdsBy(byUpload, stuck)];
  const explained = new Set(holds.flatMap((hold) => hold.sessions.map(numberOf)));
  const others = stuck.filter((s) => !explained.has(s));
  return [...holds, ...holdsBy(byFloor, others)];
}

function searchesOf(
  topology: Topology,
  traffic: Traffic,
  tightRow: TightRow,
  level: number,
  stuck: Set<number>,
): Record<'byDownload' | 'byUpload' | 'byFloor', Search> {
  const { sessions, fixed, noise } = topology;
  const spare = [...topology.upload.keys()].filter((user) => !tightRow('upload', user));
  const { reach, rivalsOf, uploadersOf } = residualOf(topology, traffic, spare);
  const all = [...sessions.keys()];
  const userOf = (s: number): string => sessions[s].user;
  const byUser = groupBy(all, userOf);
  const sessionsOf = (user: string): number[] => byUser.get(user) ?? [];
  const isFree = (s: number): boolean => !fixed.has(s);
  const isFaster = (s: number): boolean =>
    isFree(s) && !stuck.has(s) && traffic.rates[s] > level * (1 + TOLERANCE) + noise;

  const capacityOf = (side: 'upload' | 'download', users: string[], served: number[]): Capacity => {
    const capacity = sum(users.map((user) => topology[side].get(user) ?? 0));
    const taken = sum(served.map((s) => fixed.get(s) ?? 0));
    return { capacity: tidy(capacity), left: tidy(capacity - taken, capacity) };
  };
  const uploadOf = (part: Part): Pick<Cut, 'uploaders' | 'upload'> => {
    const uploaders = [...part.uploaders].sort(byId);
    return { uploaders, upload: capacityOf('upload', uploaders, [...part.sessions]) };
  };
  const downloadOf = (users: Iterable<string>): Pick<Cut, 'downloaders' | 'download'> => {
    const downloaders = [...users].sort(byId);
    return { downloaders, download: capacityOf('download', downloaders, downloaders.flatMap(sessionsOf)) };
  };

  // The uploaders outside this part have nothing left for free sessions, and would only swell a reason.
  const open = reach(all.filter(isFree));
  const augmentable = reach(all.filter(isFaster)).sessions;
  return {
    byDownload(session) {
      const user = userOf(session);
      if (!tightRow('download', user) || sessionsOf(user).some(isFaster)) return undefined;
      return { cause: 'download', ...downloadOf([user]), sharing: sessionsOf(user).filter(isFree) };
    },
    byUpload(session) {
      if (augmentable.has(session)) return undefined;
      const part = rivalsOf(session, open.uploaders);
      // Those whom nobody can feed share one reason.
      const isUnfed = (s: number): boolean => !uploadersOf(s).some((user) => open.uploaders.has(user));
      const sharing = part.uploaders.size > 0 ? [...part.sessions].filter(isFree) : [...stuck].filter(isUnfed);
      return { cause: 'upload', ...uploadOf(part), sharing };
    },
    // A session takes download from a faster one of its user. To keep the total, the upload that this frees must go to
    // another session, whose user then needs download in turn. The floor holds if none of those users has any to spare.
    byFloor(session) {
      const floor = tightRow('total')?.rhs;
      if (floor === undefined) return undefined;
      const users = new Set<string>();
      const giveWay = (s: number): number[] => {
        if (!isFree(s) || users.has(userOf(s))) return [];
        users.add(userOf(s));
        return sessionsOf(userOf(s)).filter(isFaster);
      };
      const reached = reach(giveWay(session), giveWay);
      if (reached.sessions.has(session) || [...users].some((user) => !tightRow('download', user))) return undefined;
      const rest = {
        sessions: new Set([...open.sessions].filter((s) => !reached.sessions.has(s))),
        uploaders: new Set([...open.uploaders].filter((user) => !reached.uploaders.has(user))),
      };
      const sharing = [...rest.sessions].filter((s) => isFree(s) && users.has(userOf(s)));
      return { cause: 'floor', ...uploadOf(rest), ...downloadOf(users), floor: tidy(floor), sharing };
    },
  };
}

/** The method left the download rows out of the model, and divided each download itself. So the shares give its size. */
function sharesOf(ended: InspectedIteration, { sessions, fixed }: Topology): Hold[] {
  const earlier = groupBy(fixed, ([s]) => sessions[s].user);
  return [...groupBy(ended.sessions, ({ user }) => user)].flatMap(([user, own]): Hold[] => {
    const { rate } = own[0];
    if (rate === undefined || own.some((session) => session.rate !== rate)) return [];
    const left = rate * own.length;
    const capacity = left + sum((earlier.get(user) ?? []).map(([, taken]) => taken));
    const held = own.map(({ torrent }) => ({ torrent, user }));
    const download = { capacity: tidy(capacity), left: tidy(left) };
    return [{ cause: 'download', downloaders: [user], download, sessions: held, sharing: own.length, rate }];
  });
}

/** It may not where a run without the guard fixed a session that can rise, or where a switch changed the flow rows. */
function addsUp({ upload, download, floor = 0, sharing }: Cut, level: number): boolean {
  const shared = (upload?.left ?? 0) + (download?.left ?? 0) - floor;
  const size = (upload?.capacity ?? 0) + (download?.capacity ?? 0);
  return Math.abs(shared - sharing.length * level) <= 10 * TOLERANCE * size;
}

/** Without the last digits, in which solvers differ. `size` is that of the terms of a difference. */
function tidy(value: number, size = value): number {
  return Math.abs(value) <= 1e-9 * size ? 0 : Number(value.toPrecision(10));
}
