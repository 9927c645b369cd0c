import { type Graph, peersOf } from '../community/graph.js';
import { block, columnsAfter, rowsOf } from '../model/blocks.js';
import type { Axis, Columns, Rows, Subscript } from '../model/types.js';
import { group, groupPositions, range } from '../support/arrays.js';
import type { Flows } from './variants.js';

/** The columns and rows that every model of a run begins with. They are built once. */
export interface Network {
  users: Axis;
  torrents: Axis;
  columns: Columns[];
  /** The sessions' rates. */
  f: Columns;
  conservationRows: Rows[];
  uploadRows: Rows;
  downloadRows: Rows;
  /** The subscripts (torrent, user) of some sessions. */
  sessions: (sessions: Int32Array) => Subscript[];
}

export function buildNetwork(graph: Graph, flows: Flows): Network {
  const { sessionUser, sessionTorrent, firstSession } = graph;
  const users: Axis = { name: 'user', ids: graph.userIds };
  const torrents: Axis = { name: 'torrent', ids: graph.torrentIds };
  const byUser = (at: Int32Array): Subscript => ({ axis: users, at });
  const byTorrent = (at: Int32Array): Subscript => ({ axis: torrents, at });
  const sessions = (some: Int32Array): Subscript[] => [
    byTorrent(some.map((s) => sessionTorrent[s])),
    byUser(some.map((s) => sessionUser[s])),
  ];

  const all = range(sessionUser.length);
  const isPooled = (t: number): boolean =>
    flows === 'swarms' && !graph.linked[t] && firstSession[t + 1] > firstSession[t];
  const direct = all.filter((s) => !isPooled(sessionTorrent[s]));
  const pooled = all.filter((s) => isPooled(sessionTorrent[s]));
  const swarms = range(graph.torrentIds.length).filter(isPooled);
  const edges = listEdges(graph, direct);
  const members = listMembers(graph, swarms);

  const columns: Columns[] = [];
  const add = (name: string, subscripts: Subscript[], comment: string): Columns =>
    columns[columns.push(columnsAfter(columns, block(name, subscripts, comment))) - 1];
  const y = add(
    'y',
    [byUser(edges.from), byTorrent(edges.torrent), byUser(edges.to)],
    'the flow (uploader, torrent, leecher)',
  );
  const w = add(
    'w',
    [byTorrent(members.torrent), byUser(members.user)],
    'what a member uploads to a swarm (torrent, member)',
  );
  const T = add('T', [byTorrent(swarms)], "a swarm's total (torrent)");
  const f = add('f', sessions(all), 'the rate of a session (torrent, leecher)');

  const flow = rowsOf(
    block('flow', sessions(direct), 'Flow conservation: a session gets what its uploaders send it'),
    (r, term) => {
      for (let e = edges.start[r]; e < edges.start[r + 1]; e++) term(y.first + e, 1);
      term(f.first + direct[r], -1);
    },
    '=',
    0,
  );
  const supply = rowsOf(
    block('supply', T.subscripts, "Flow conservation: a swarm's total is what its members upload"),
    (r, term) => {
      for (let m = members.start[r]; m < members.start[r + 1]; m++) term(w.first + m, 1);
      term(T.first + r, -1);
    },
    '=',
    0,
  );
  const demand = rowsOf(
    block('demand', T.subscripts, "Flow conservation: a swarm's total is what its sessions get"),
    (r, term) => {
      for (let s = firstSession[swarms[r]]; s < firstSession[swarms[r] + 1]; s++) term(f.first + s, 1);
      term(T.first + r, -1);
    },
    '=',
    0,
  );
  const swarmOf = new Int32Array(firstSession.length - 1);
  swarms.forEach((t, r) => (swarmOf[t] = r));
  const others = rowsOf(
    block('others', sessions(pooled), 'Nobody uploads to themselves: a session gets at most what the others upload'),
    (r, term) => {
      const t = sessionTorrent[pooled[r]];
      const swarm = swarmOf[t];
      term(f.first + pooled[r], 1);
      // Leechers close the list of members, in the order of their sessions.
      term(w.first + members.start[swarm + 1] - (firstSession[t + 1] - pooled[r]), 1);
      term(T.first + swarm, -1);
    },
    '<=',
    0,
  );

  const capacityRows = (
    name: string,
    comment: string,
    capacity: Float64Array,
    owners: [Columns, Int32Array][],
  ): Rows => {
    const owned = owners.map(([{ first }, owner]) => ({ first, groups: groupPositions(owner, capacity.length) }));
    const active = range(capacity.length).filter((user) => owned.some(({ groups }) => group(groups, user).length > 0));
    return rowsOf(
      block(name, [byUser(active)], comment),
      (r, term) => {
        for (const {
          first,
          groups: { start, items },
        } of owned) {
          for (let k = start[active[r]]; k < start[active[r] + 1]; k++) term(first + items[k], 1);
        }
      },
      '<=',
      Float64Array.from(active, (user) => capacity[user]),
    );
  };
  return {
    users,
    torrents,
    columns,
    f,
    conservationRows: [flow, supply, demand, others],
    uploadRows: capacityRows('upload', 'Upload capacity (mu) of each user', graph.upload, [
      [y, edges.from],
      [w, members.user],
    ]),
    downloadRows: capacityRows('download', 'Download capacity (delta) of each user', graph.download, [
      [f, sessionUser],
    ]),
    sessions,
  };
}

/** The upload edges of some sessions, session by session. */
export function listEdges(graph: Graph, sessions: Int32Array): Record<'start' | 'from' | 'torrent' | 'to', Int32Array> {
  const start = new Int32Array(sessions.length + 1);
  sessions.forEach(
    (s, r) => (start[r + 1] = start[r] + peersOf(graph, s).length - (graph.linked[graph.sessionTorrent[s]] ? 0 : 1)),
  );
  const [from, torrent, to] = [0, 1, 2].map(() => new Int32Array(start[sessions.length]));
  sessions.forEach((s, r) => {
    const peers = peersOf(graph, s);
    const leecher = graph.sessionUser[s];
    for (let k = 0, e = start[r]; k < peers.length; k++) if (peers[k] !== leecher) from[e++] = peers[k];
    torrent.fill(graph.sessionTorrent[s], start[r], start[r + 1]);
    to.fill(leecher, start[r], start[r + 1]);
  });
  return { start, from, torrent, to };
}

/** The members of some torrents, torrent by torrent. */
export function listMembers(graph: Graph, torrents: Int32Array): Record<'start' | 'torrent' | 'user', Int32Array> {
  const start = new Int32Array(torrents.length + 1);
  torrents.forEach((t, r) => (start[r + 1] = start[r] + group(graph.members, t).length));
  const [torrent, user] = [0, 1].map(() => new Int32Array(start[torrents.length]));
  torrents.forEach((t, r) => {
    user.set(group(graph.members, t), start[r]);
    torrent.fill(t, start[r], start[r + 1]);
  });
  return { start, torrent, user };
}
