import { peersOf } from '../community/graph.js';
import type { Subscript } from '../model/types.js';
import { memoize } from '../support/memo.js';
import type { SwitchInfo } from './catalogue.js';
import { floorLeft, type Problem, type State } from './problem.js';
import type { Item, StepSession, StepTorrent, StepUser, StepView } from './switch.js';

/** Where an item stands on the axes of a name. It is hidden from switches, which need no numbers. */
const PLACE = Symbol('place');

export interface Place {
  axes: readonly ('user' | 'torrent')[];
  at: readonly number[];
  /** A session's own number. */
  session?: number;
}

interface Holder {
  sessions: StepSession[];
  free: StepSession[];
}

const AXES = { user: ['user'], torrent: ['torrent'], session: ['torrent', 'user'] } as const;

export function placeOf(item: Item): Place {
  const place = (item as { [PLACE]?: Place } | undefined)?.[PLACE];
  if (!place) throw new Error('expected a session, a user or a torrent of this step');
  return place;
}

/** The subscripts of a family that has one row or column for each item. */
export function subscriptsOf({ network }: Problem, items: readonly Item[]): Subscript[] {
  const places = items.map(placeOf);
  const { axes } = places.at(0) ?? { axes: AXES.session };
  if (places.some((place) => place.axes !== axes))
    throw new Error('each: sessions, users and torrents cannot be mixed');
  if (new Set(items).size < items.length) throw new Error('each: an item is repeated');
  return axes.map((axis, a) => ({
    axis: axis === 'user' ? network.users : network.torrents,
    at: Int32Array.from(places, ({ at }) => at[a]),
  }));
}

type Population = Pick<StepView, 'users' | 'torrents' | 'free' | 'fixed'>;

// Step 7 makes a new array of rates, so one array stands for one iteration.
const populations = memoize(({ graph }: Problem) =>
  memoize((rates: Float64Array): Population => {
    const holder = (axis: 'user' | 'torrent', at: number): Holder & { [PLACE]: Place } => ({
      sessions: [],
      free: [],
      [PLACE]: { axes: AXES[axis], at: [at] },
    });
    const users = graph.userIds.map((id, i): StepUser & Holder => ({
      id,
      upload: graph.upload[i],
      download: graph.download[i],
      ...holder('user', i),
    }));
    const torrents = graph.torrentIds.map((id, t): StepTorrent & Holder => ({ id, ...holder('torrent', t) }));
    const [free, fixed]: StepSession[][] = [[], []];
    rates.forEach((rate, s) => {
      const [t, j] = [graph.sessionTorrent[s], graph.sessionUser[s]];
      const session = Object.freeze({
        torrent: torrents[t],
        user: users[j],
        rate: Number.isNaN(rate) ? undefined : rate,
        uploaders: () => Array.from(peersOf(graph, s), (i) => users[i]).filter((user) => user !== users[j]),
        [PLACE]: { axes: AXES.session, at: [t, j], session: s },
      });
      for (const own of [torrents[t], users[j]]) {
        own.sessions.push(session);
        if (session.rate === undefined) own.free.push(session);
      }
      (session.rate === undefined ? free : fixed).push(session);
    });
    // All switches share these, so none may change them.
    for (const item of [...users, ...torrents]) [item, item.sessions, item.free].forEach(Object.freeze);
    for (const list of [users, torrents, free, fixed]) Object.freeze(list);
    return { users, torrents, free, fixed };
  }),
);

/** The state as a switch sees it. φ is NaN unless the switch says that it uses it, so that it fails under both objectives alike. */
export function viewOf(problem: Problem, state: State, reader?: SwitchInfo): StepView {
  return {
    ...populations(problem)(state.rates),
    parameters: Object.freeze({ ...reader?.parameters }),
    iteration: state.iteration,
    flows: problem.flows,
    minRate: (reader?.usesMinRate ? state.minRate : undefined) ?? NaN,
    lastLevel: state.lastLevel,
    floor: floorLeft(problem, state),
    tau: problem.tau,
  };
}
