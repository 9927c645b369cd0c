// Searches along the ways in which a solution's upload could be shifted: an uploader can send more to any session that
// it reaches, and a session that gets more can release those who send to it now.
import { groupBy } from '../support/arrays.js';
import type { Topology, Traffic } from './topology.js';

export interface Part {
  sessions: Set<number>;
  uploaders: Set<string>;
}

export interface Residual {
  /**
   * All that could get more upload, from the uploaders with some to `spare` or at the cost of the `donors`. `freed` names
   * further donors for each session that is reached.
   */
  reach: (donors: number[], freed?: (session: number) => number[]) => Part;
  uploadersOf: (session: number) => string[];
  /** Who of `among` can upload to a session, whom they send to, who can upload to those, and so on. */
  rivalsOf: (session: number, among: Set<string>) => Part;
}

// A loop over a Set also visits the members that are added during the loop.
export function residualOf({ sessions, pools }: Topology, { transfers }: Traffic, spare: string[]): Residual {
  const received = groupBy(transfers, ({ session }) => session);
  const sent = groupBy(transfers, ({ uploader }) => uploader);
  const poolOf = new Map(pools.flatMap((pool) => pool.sessions.map((s) => [s, pool])));
  const memberships = groupBy(
    pools.flatMap((pool) => pool.uploaders.map((uploader) => ({ uploader, pool }))),
    ({ uploader }) => uploader,
  );
  const uploadersOf = (s: number): string[] => poolOf.get(s)?.uploaders.filter((id) => id !== sessions[s].user) ?? [];
  return {
    uploadersOf,
    reach(donors, freed = () => []) {
      const part: Part = { sessions: new Set(donors), uploaders: new Set() };
      const release = (uploader: string): void => {
        if (part.uploaders.has(uploader)) return;
        part.uploaders.add(uploader);
        for (const { pool } of memberships.get(uploader) ?? [])
          for (const s of pool.sessions) if (sessions[s].user !== uploader) part.sessions.add(s);
      };
      spare.forEach(release);
      for (const s of part.sessions) {
        for (const { uploader } of received.get(s) ?? []) release(uploader);
        for (const donor of freed(s)) part.sessions.add(donor);
      }
      return part;
    },
    rivalsOf(session, among) {
      const part: Part = { sessions: new Set([session]), uploaders: new Set() };
      for (const s of part.sessions) {
        for (const uploader of uploadersOf(s)) {
          if (part.uploaders.has(uploader) || !among.has(uploader)) continue;
          part.uploaders.add(uploader);
          for (const transfer of sent.get(uploader) ?? []) part.sessions.add(transfer.session);
        }
      }
      return part;
    },
  };
}
