import { shift } from '../formulation/scale.js';
import { countOf, numberAt } from '../model/blocks.js';
import type { Model, Rows } from '../model/types.js';
import { groupBy, sum } from '../support/arrays.js';
import { idsAt, keyOf, mapSessions } from './subjects.js';
import type { KeptRun, Session } from './types.js';

/** Each of these users may upload to each of these sessions but their own. */
export interface Pool {
  /** A user stands here once for each of their columns. */
  uploaders: string[];
  columns: number[];
  sessions: number[];
  /** Set where the columns give only what each user uploads to this torrent, and not to which session. */
  torrent?: string;
}

/** The community as a model file has it, in the user's unit. A run folder holds it in no other form. */
export interface Topology {
  /** In the same order for every model of a run, however its file is ordered. */
  sessions: Session[];
  numberOf: (session: Session) => number;
  pools: Pool[];
  /** The capacities of the users who have such a row in the model. */
  upload: Map<string, number>;
  download: Map<string, number>;
  /** The rates of the sessions that earlier iterations fixed. */
  fixed: Map<number, number>;
  /** A rate below this may be only a solver's rounding. */
  noise: number;
}

export interface Transfer {
  uploader: string;
  session: number;
  amount: number;
}

/** A solution as flows through the network, in the user's unit. */
export interface Traffic {
  rates: number[];
  transfers: Transfer[];
  /** Whether the model has only each member's total to a swarm, so that the transfers are one way to split it. */
  split: boolean;
}

/** Solvers meet a capacity or a rate within about this relative error. */
export const TOLERANCE = 1e-7;

export function topologyOf({ legend, record }: KeptRun, model: Model): Topology {
  const { columns, rows } = model;
  const [torrents, users] = [legend.torrent, legend.user].map(
    (ids) => new Map([...ids.values()].map((id, i) => [id, i])),
  );
  const compare = (order: Map<string, number>, a: string, b: string): number =>
    (order.get(a) ?? 0) - (order.get(b) ?? 0);
  const sessions = mapSessions(columns, 'f', legend, (session) => session).sort(
    (a, b) => compare(torrents, a.torrent, b.torrent) || compare(users, a.user, b.user),
  );
  const numbers = new Map(sessions.map((session, s) => [keyOf(session), s]));
  const numberOf = (session: Session): number => numbers.get(keyOf(session)) ?? -1;

  const direct = sessions.map((_, s): Pool => ({ uploaders: [], columns: [], sessions: [s] }));
  const swarms = new Map<string, Pool>();
  for (const [torrent, own] of groupBy(sessions, ({ torrent }) => torrent))
    swarms.set(torrent, { uploaders: [], columns: [], sessions: own.map(numberOf), torrent });
  // Whatever the flow model calls them, the columns of the rows `upload` are (uploader,torrent,user) or (torrent,uploader).
  const isUpload = new Uint8Array(countOf(columns));
  for (const { name, column } of rows) if (name === 'upload') for (const each of column) isUpload[each] = 1;
  for (const block of columns.filter(
    ({ first, subscripts }) => isUpload[first] && [2, 3].includes(subscripts.length),
  )) {
    const isEdge = block.subscripts.length === 3;
    const uploader = idsAt(block, isEdge ? 0 : 1, legend.user);
    mapSessions([block], block.name, legend, (session, { first }, i) => {
      const pool = isEdge ? direct[numberOf(session)] : swarms.get(session.torrent);
      pool?.uploaders.push(uploader(i));
      pool?.columns.push(first + i);
    });
  }

  const rhsOf = ({ rhs }: Rows, r: number): number => shift(numberAt(rhs, r), -record.scaleExponent);
  const capacities = (name: string): Map<string, number> =>
    new Map(
      rows
        .filter((block) => block.name === name)
        .flatMap((block) => {
          const user = idsAt(block, 0, legend.user);
          return Array.from({ length: block.count }, (_, r) => [user(r), rhsOf(block, r)] as const);
        }),
    );
  return {
    sessions,
    numberOf,
    pools: [...direct, ...swarms.values()].filter(({ uploaders }) => uploaders.length > 0),
    upload: capacities('upload'),
    download: capacities('download'),
    fixed: new Map(mapSessions(rows, 'fixed', legend, (session, block, r) => [numberOf(session), rhsOf(block, r)])),
    noise: shift(TOLERANCE, -record.scaleExponent),
  };
}

export function trafficOf({ legend, record }: KeptRun, topology: Topology, model: Model, point: Float64Array): Traffic {
  const { sessions, numberOf, pools, noise } = topology;
  const valueOf = (column: number): number => (point[column] > 0 ? shift(point[column], -record.scaleExponent) : 0);
  const rates = sessions.map(() => 0);
  mapSessions(model.columns, 'f', legend, (session, { first }, i) => (rates[numberOf(session)] = valueOf(first + i)));

  const transfers = pools.flatMap(({ uploaders, columns, sessions: own, torrent }): Transfer[] => {
    const sent = uploaders.map((uploader, k) => ({ uploader, session: own[0], amount: valueOf(columns[k]) }));
    if (torrent === undefined) return sent.filter(({ amount }) => amount > 0);
    // A member may have several columns, and a leecher none.
    const idle = own.map((s) => ({ uploader: sessions[s].user, amount: 0 }));
    const members = [...groupBy([...sent, ...idle], ({ uploader }) => uploader)].map(([user, parts]) => ({
      uploader: user,
      session: numberOf({ torrent, user }),
      amount: sum(parts.map(({ amount }) => amount)),
    }));
    return splitSwarm(members, rates);
  });

  return {
    rates,
    transfers: transfers.filter(({ session, amount }) => amount > Math.max(noise, TOLERANCE * rates[session])),
    split: pools.some(({ torrent }) => torrent !== undefined),
  };
}

/**
 * Splits what each member uploads to a swarm into transfers to its sessions; a member's `session` is their own, or -1.
 * The uploads are laid end to end around a circle, and the sessions' rates beside them in the same order. The sessions
 * are then rotated just so far that none overlaps its own user's upload. Each overlap is a transfer.
 */
function splitSwarm(members: Transfer[], rates: number[]): Transfer[] {
  let [sent, taken, turn] = [0, 0, 0];
  for (const { session, amount } of members) {
    sent += amount;
    if (session < 0) continue;
    turn = Math.max(turn, sent - taken);
    taken += rates[session];
  }
  const transfers: Transfer[] = [];
  let [step, end, at] = [0, members[0].amount, turn];
  for (const { session } of members.filter((member) => member.session >= 0)) {
    for (const until = at + rates[session]; at < until && step < 2 * members.length;) {
      const from = members[step % members.length];
      const reach = Math.min(end, until);
      if (reach > at && from.session !== session)
        transfers.push({ uploader: from.uploader, session, amount: reach - at });
      at = Math.max(at, reach);
      if (end <= until) end += members[++step % members.length].amount;
    }
  }
  return transfers;
}
