import { uploadersOf } from '../../run/inspect/holds.js';
import { isUsedUp, type Network } from '../../run/inspect/network.js';
import type { InspectedIteration } from '../../run/inspect/types.js';
import { distinct, groupBy, sum } from '../../support/arrays.js';
import { counted, grouped, quote } from '../../support/words.js';
import type { Slide, Slideshow } from './slides.js';

/** The most nodes in a column of a neighbourhood. */
const NEIGHBOURS = 20;

interface UserNode {
  user: string;
  capacity?: number;
}

/** The tripartite graph, or a part of it. Each column is listed from top to bottom. */
export interface Picture {
  uploaders: UserNode[];
  /** `number` is the network's, and `to` the place among the downloaders. */
  sessions: { torrent: string; user: string; number: number; to: number }[];
  downloaders: UserNode[];
  edges: [uploader: number, session: number][];
  /** What was left out. */
  note?: string;
}

/** A bottleneck is a full capacity that holds a stuck session. */
type Gauge = [used: number, state: '' | 'full' | 'bottleneck'];

/** The picture at one slide. Its lists follow those of the picture, and null is not known. */
export interface Scene {
  states: ('free' | 'stuck' | 'fixed')[];
  rates: (number | null)[];
  flows?: {
    /** Only the edges that carry something. */
    edges: [edge: number, amount: number][];
    uploaders: Gauge[];
    downloaders: Gauge[];
    split: boolean;
  };
}

/** The whole network or, with `user`, their sessions, who can feed those, and the sessions that they can feed. */
export function pictureOf(network: Network, slides: readonly Slide[], user?: string): Picture {
  const all = network.sessions.map((_, s) => s);
  const isOwn = (s: number): boolean => user === undefined || network.sessions[s].user === user;
  const peersOf = (s: number): string[] => uploadersOf(network, new Set([s]));
  let [shown, uploaders] = [all, [...network.upload.keys()]];
  let note: string | undefined;
  if (user !== undefined) {
    const transfers = slides.flatMap(({ snapshot }) => snapshot?.traffic?.transfers ?? []);
    const own = all.filter(isOwn);
    const peers = uploadersOf(network, new Set(own.slice(0, NEIGHBOURS))).filter((peer) => peer !== user);
    const pools = network.pools.filter((pool) => pool.uploaders.includes(user));
    const fed = pools.flatMap((pool) => pool.sessions).filter((s) => !isOwn(s));
    const [senders, receivers] = [
      transfers.flatMap(({ uploader, session, amount }) => (isOwn(session) ? { key: uploader, amount } : [])),
      transfers.flatMap(({ uploader, session, amount }) => (uploader === user ? { key: session, amount } : [])),
    ];
    shown = [...own, ...busiest(fed, receivers)].slice(0, NEIGHBOURS).sort((a, b) => a - b);
    uploaders = [...(network.upload.has(user) ? [user] : []), ...busiest(peers, senders).slice(0, NEIGHBOURS - 1)];
    const of = (part: number, whole: number, noun: string): string =>
      part < whole ? `${grouped(part)} of ${counted(whole, noun)}` : counted(whole, noun);
    const mine = shown.filter(isOwn).length;
    note =
      `The neighbourhood of ${quote(user)}: ${of(mine, own.length, 'session')} of their own, ` +
      `${of(Math.min(peers.length, NEIGHBOURS - 1), peers.length, 'user')} who can upload to those, and ` +
      `${of(shown.length - mine, fed.length, 'session')} to which they can upload` +
      '. Of too many, the busiest are drawn. The figures also count flows that are not drawn.';
  }
  const links = shown.flatMap((s, place) => {
    const senders = isOwn(s) ? peersOf(s).filter((peer) => uploaders.includes(peer)) : [user ?? ''];
    return senders.map((id) => ({ id, place }));
  });
  const leechers = shown.map((s, place) => ({ id: network.sessions[s].user, place }));
  const [left, right] = [byMeanPlace(links), byMeanPlace(leechers)];
  return {
    uploaders: left.map((id) => ({ user: id, capacity: network.upload.get(id) })),
    sessions: shown.map((s) => ({ ...network.sessions[s], number: s, to: right.indexOf(network.sessions[s].user) })),
    downloaders: right.map((id) => ({ user: id, capacity: network.download.get(id) })),
    edges: links.map(({ id, place }) => [left.indexOf(id), place]),
    note,
  };
}

function busiest<Key>(keys: Key[], amounts: { key: Key; amount: number }[]): Key[] {
  const totals = new Map<Key, number>();
  for (const { key, amount } of amounts) totals.set(key, (totals.get(key) ?? 0) + amount);
  return distinct(keys).sort((a, b) => (totals.get(b) ?? 0) - (totals.get(a) ?? 0));
}

/** Each user stands level with their sessions, so that few lines cross. */
function byMeanPlace(links: { id: string; place: number }[]): string[] {
  const means = [...groupBy(links, ({ id }) => id)].map(([id, own]) => ({
    id,
    mean: sum(own.map(({ place }) => place)) / own.length,
  }));
  return means.sort((a, b) => a.mean - b.mean).map(({ id }) => id);
}

export function scenesOf(network: Network, picture: Picture, { passes, slides }: Slideshow): Scene[] {
  // Where it is uncertain who was fixed, a session counts as free until the last iteration that may have fixed it.
  const fixings = passes.map(
    (pass: InspectedIteration[]) =>
      new Map(
        pass.flatMap(({ iteration, sessions }) =>
          sessions.map((session) => [network.numberOf(session), { iteration, rate: session.rate }] as const),
        ),
      ),
  );
  const edgeOf = new Map(
    picture.edges.map(([u, s], edge) => [`${picture.sessions[s].number} ${picture.uploaders[u].user}`, edge]),
  );
  const short = (value: number): number => Number(value.toPrecision(7));
  const gauges = (nodes: UserNode[], used: Map<string, number>, holders: string[] = []): Gauge[] =>
    nodes.map(({ user, capacity }) => [
      short(used.get(user) ?? 0),
      holders.includes(user) ? 'bottleneck' : isUsedUp(capacity, used.get(user)) ? 'full' : '',
    ]);

  return slides.map(({ pass, settled, stuck, snapshot, holds = [] }): Scene => {
    const [byUpload, byDownload] = ['upload', 'download'].map((side) => holds.find(({ cause }) => cause === side));
    const traffic = snapshot?.traffic;
    const marked = new Set(stuck.map(network.numberOf));
    const fixing = (s: number): { iteration: number; rate?: number } | undefined => fixings.at(pass)?.get(s);
    const states = picture.sessions.map(({ number }) =>
      marked.has(number) ? 'stuck' : (fixing(number)?.iteration ?? Infinity) <= settled ? 'fixed' : 'free',
    );
    const rates = picture.sessions.map(({ number }, place) => {
      const rate = traffic?.rates[number] ?? (states[place] === 'free' ? undefined : fixing(number)?.rate);
      return rate === undefined ? null : short(rate);
    });
    const flows = traffic && {
      edges: traffic.transfers.flatMap(({ uploader, session, amount }): [number, number][] => {
        const edge = edgeOf.get(`${session} ${uploader}`);
        return edge === undefined ? [] : [[edge, short(amount)]];
      }),
      uploaders: gauges(picture.uploaders, traffic.uploaded, byUpload?.uploaders),
      downloaders: gauges(
        picture.downloaders,
        traffic.downloaded,
        byDownload?.sessions.map(({ user }) => user),
      ),
      split: traffic.split,
    };
    return { states, rates, flows };
  });
}
