import type { Groups } from '../support/arrays.js';

export interface User {
  id: string;
  /** Capacities may be in any unit, the same for all; rates come back in it. Infinity is unlimited. */
  upload: number;
  download: number;
}

export interface Torrent {
  id: string;
  seeders: string[];
  leechers: string[];
  /** When present, only these (uploader, leecher) pairs are connected. */
  links?: [string, string][];
}

export interface Community {
  /** The unit of all capacities and rates, such as `kbit/s`. Absent where the input names none. */
  unit?: string;
  users: User[];
  torrents: Torrent[];
}

/** The rate of one session: one user leeching one torrent. */
export interface SessionRate {
  torrent: string;
  user: string;
  rate: number;
}

export type Allocation = SessionRate[];

/** Capacities by user. */
export interface Capacities {
  upload: Float64Array;
  download: Float64Array;
}

/** A community with indices in place of ids. Sessions are numbered torrent by torrent. Swarms are not expanded. */
export interface Graph {
  /** The community's unit, if it names one. */
  unit?: string;
  userIds: string[];
  torrentIds: string[];
  /** Always finite: an unlimited capacity is replaced by a bound that is never reached. */
  upload: Float64Array;
  download: Float64Array;
  /** The capacities as given, with Infinity for an unlimited one. */
  given: Capacities;
  /** By torrent: its seeders, then its leechers in the order of their sessions. */
  members: Groups;
  /** By torrent: its first session. One more entry closes the last torrent. */
  firstSession: Int32Array;
  sessionUser: Int32Array;
  sessionTorrent: Int32Array;
  /** By user: their sessions. */
  sessionsOf: Groups;
  /** By torrent: 1 when it has explicit links. */
  linked: Uint8Array;
  /** By session of a linked torrent: the users who may upload to it. */
  links: Groups;
}
