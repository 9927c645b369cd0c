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
  /** Of all capacities, and so of the rates, as in `kbit/s`. Absent where the input names none. */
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
