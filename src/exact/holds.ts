import type { Graph } from '../community/graph.js';
import { group, groupPositions, range } from '../support/arrays.js';
import type { Usage } from './usage.js';
import { buildHubs } from './hubs.js';

/** Uploaders whose whole capacity goes to these sessions, which stop at one level or at their own share below it. */
export interface Bottleneck {
  sessions: number[];
  uploaders: number[];
}

/** Why a session cannot rise, but at the cost of one that is no faster. */
export type Hold =
  /** Its user's download is used up, and no session of that user is faster. */
  | { kind: 'download' }
  /** All upload that could be passed on to it goes to sessions that are no faster. */
  | { kind: 'upload'; bottleneck: Bottleneck }
  /** It needs download from the faster session `own`, and upload from the faster `rival`, so the total would fall. */
  | { kind: 'floor'; own: number; rival: number };

/** Stands for spare upload where a session is expected. */
const [UNREACHED, SPARE] = [-2, -1];

/** By session, from the right rates of either objective. */
export function holdsOf(graph: Graph, rates: Float64Array, usage: Usage): Hold[] {
  const donors = fastestDonors(graph, rates, usage);
  const bottlenecks = new Map<number, Bottleneck>();
  for (const side of ['sessions', 'uploaders'] as const) {
    donors[side].forEach((donor, item) => {
      if (donor < 0) return;
      const members = bottlenecks.get(rates[donor]) ?? { sessions: [], uploaders: [] };
      bottlenecks.set(rates[donor], members);
      members[side].push(item);
    });
  }
  const fastest = graph.userIds.map((_, user) =>
    group(graph.sessionsOf, user).reduce((best, s) => (best < 0 || rates[s] > rates[best] ? s : best), -1),
  );
  return Array.from(donors.sessions, (rival, s): Hold => {
    const user = graph.sessionUser[s];
    if (!usage.spareDownload[user] && rates[fastest[user]] === rates[s]) return { kind: 'download' };
    const bottleneck = rival >= 0 && rates[rival] === rates[s] ? bottlenecks.get(rates[s]) : undefined;
    return bottleneck ? { kind: 'upload', bottleneck } : { kind: 'floor', own: fastest[user], rival };
  });
}

/**
 * For each session and each uploader, the fastest session whose upload could be passed on to it. An uploader can pass
 * upload to any session that it reaches, and a session that gets more can release any of its present uploaders.
 */
function fastestDonors(
  graph: Graph,
  rates: Float64Array,
  { transfers, spareUpload }: Usage,
): { sessions: Int32Array; uploaders: Int32Array } {
  const hubs = buildHubs(graph);
  const bySession = groupPositions(Int32Array.from(transfers.session), rates.length);
  const sessions = new Int32Array(rates.length).fill(UNREACHED);
  const uploaders = Int32Array.from(spareUpload, (spare) => (spare ? SPARE : UNREACHED));
  const released = [...range(uploaders.length)].filter((user) => spareUpload[user]);
  const reach = (s: number, donor: number): void => {
    sessions[s] = donor;
    for (const k of group(bySession, s)) {
      const user = transfers.uploader[k];
      if (uploaders[user] !== UNREACHED) continue;
      uploaders[user] = donor;
      released.push(user);
    }
  };
  // Any two members of a hub reach all its sessions between them.
  const visits = new Int32Array(hubs.count);
  const passOn = (): void => {
    for (let user = released.pop(); user !== undefined; user = released.pop()) {
      for (const arc of group(hubs.arcsOf, user)) {
        const hub = hubs.arcHub[arc];
        if (++visits[hub] > 2) continue;
        for (let s = hubs.firstSession[hub]; s < hubs.firstSession[hub + 1]; s++)
          if (s !== hubs.arcSession[arc] && sessions[s] === UNREACHED) reach(s, uploaders[user]);
      }
    }
  };
  passOn();
  for (const s of range(rates.length).sort((a, b) => rates[b] - rates[a] || a - b)) {
    if (sessions[s] !== UNREACHED) continue;
    reach(s, s);
    passOn();
  }
  return { sessions, uploaders };
}
