import type { Topology, Traffic } from '../../inspect/topology.js';
import { keyOf } from '../../inspect/subjects.js';
import type { KeptRun, Session } from '../../inspect/types.js';
import { distinct, groupBy } from '../../support/arrays.js';

/** The community as the page holds it. Everywhere in the page's data, users and sessions are indices into these lists. */
export interface IndexedNetwork {
  /** Those who take part, and the user that the page opens on. */
  users: { id: string; upload?: number; download?: number }[];
  sessions: { torrent: string; user: number }[];
  /** Each uploader of a pool may upload to each of its sessions but their own. Missing without a model file. */
  pools?: { uploaders: number[]; sessions: number[] }[];
  /** How many users leech, or can upload to a leecher. Not known without a model file. */
  participants?: number;
  userIndex: (id: string) => number;
  sessionIndex: (session: Session) => number;
  /** By the torrent's label in the model files. */
  leechersOf: (label: string) => number[];
}

/** A solution as the page draws it. */
export interface PageFlows {
  rates: number[];
  /** Only those that carry something. */
  transfers: [uploader: number, session: number, amount: number][];
  split: boolean;
}

/** Without `topology`, only the sessions in the record's allocation are known. */
export function indexNetwork({ legend, record }: KeptRun, topology?: Topology, followed?: string): IndexedNetwork {
  const sessions = topology?.sessions ?? record.allocation;
  const active = new Set([...(topology?.upload.keys() ?? []), ...sessions.map(({ user }) => user)]);
  const ids = distinct([...legend.user.values(), ...active]).filter((id) => active.has(id) || id === followed);
  const userIndices = new Map(ids.map((id, u) => [id, u]));
  const sessionIndices = new Map(sessions.map((session, s) => [keyOf(session), s]));
  const userIndex = (id: string): number => userIndices.get(id) ?? -1;
  return {
    users: ids.map((id) => ({ id, upload: topology?.upload.get(id), download: topology?.download.get(id) })),
    sessions: sessions.map(({ torrent, user }) => ({ torrent, user: userIndex(user) })),
    pools: topology && mergedPools(topology, userIndex),
    participants: topology && active.size,
    userIndex,
    sessionIndex: (session) => sessionIndices.get(keyOf(session)) ?? -1,
    leechersOf: (label) =>
      sessions.flatMap(({ torrent, user }) => (torrent === legend.torrent.get(label) ? userIndex(user) : [])),
  };
}

/** With edge flows each session has its own pool. Those of one torrent differ only by the leecher, so they can merge. */
function mergedPools({ pools, sessions }: Topology, userIndex: (id: string) => number): IndexedNetwork['pools'] {
  const widened = pools.map((pool) => {
    const leechers = pool.sessions.length === 1 ? [sessions[pool.sessions[0]].user] : [];
    const uploaders = distinct([...pool.uploaders, ...leechers].map(userIndex)).sort((a, b) => a - b);
    return { uploaders, sessions: pool.sessions };
  });
  return [...groupBy(widened, ({ uploaders }) => uploaders.join()).values()].map((alike) => ({
    uploaders: alike[0].uploaders,
    sessions: alike.flatMap((pool) => pool.sessions),
  }));
}

export function flowsOf(traffic: Traffic, { userIndex }: IndexedNetwork): PageFlows {
  const short = (value: number): number => Number(value.toPrecision(6));
  return {
    rates: traffic.rates.map(short),
    transfers: traffic.transfers.map(({ uploader, session, amount }) => [userIndex(uploader), session, short(amount)]),
    split: traffic.split,
  };
}
