// The users, torrents and sessions that a part's code sees. A community has one set of them, whose `rate` and `free`
// follow the rates that were last shown: new ones for each iteration would take longer than replay itself. All parts
// share them, so they are frozen.
import { type Graph, peersOf } from '../community/graph.js';
import { group, range } from '../support/arrays.js';
import { memoize } from '../support/memo.js';
import type { Item, StepSession, StepTorrent, StepUser } from './switch.js';

/** Where an item stands on the axes of a name. It is hidden from switches, which need no numbers. */
const PLACE = Symbol('place');

export interface Place {
  axes: readonly ('user' | 'torrent')[];
  at: readonly number[];
  /** A session's own number. */
  session?: number;
}

export const AXES = { user: ['user'], torrent: ['torrent'], session: ['torrent', 'user'] } as const;

export function placeOf(item: Item): Place {
  const place = (item as { [PLACE]?: Place } | undefined)?.[PLACE];
  if (!place) throw new Error('expected a session, a user or a torrent of this step');
  return place;
}

/** Some sessions, and those of them that are free. */
class Holder {
  readonly sessions: readonly StepSession[] = [];
  #free: readonly StepSession[] = [];
  #madeFor?: Float64Array;
  readonly #population: Population;

  constructor(population: Population) {
    this.#population = population;
  }

  get free(): readonly StepSession[] {
    // Step 7 makes a new array of rates, so one array stands for one iteration.
    const { rates } = this.#population;
    if (this.#madeFor !== rates) this.#free = Object.freeze(this.sessions.filter(({ rate }) => rate === undefined));
    this.#madeFor = rates;
    return this.#free;
  }
}

class Session implements StepSession {
  readonly torrent: StepTorrent;
  readonly user: StepUser;
  readonly [PLACE]: Required<Place>;
  readonly #population: Population;

  constructor(population: Population, session: number) {
    const at = [population.graph.sessionTorrent[session], population.graph.sessionUser[session]];
    [this.torrent, this.user] = [population.torrents[at[0]], population.users[at[1]]];
    this[PLACE] = { axes: AXES.session, at, session };
    this.#population = population;
  }

  get rate(): number | undefined {
    const rate = this.#population.rates[this[PLACE].session];
    return Number.isNaN(rate) ? undefined : rate;
  }

  readonly uploaders = (): StepUser[] => {
    const { graph, users } = this.#population;
    const found: StepUser[] = [];
    for (const i of peersOf(graph, this[PLACE].session)) if (users[i] !== this.user) found.push(users[i]);
    return found;
  };
}

export class Population {
  readonly users: readonly StepUser[];
  readonly torrents: readonly StepTorrent[];
  readonly sessions: readonly StepSession[];
  rates: Float64Array = new Float64Array();
  readonly #all = new Holder(this);

  constructor(readonly graph: Graph) {
    const holder = <Own>(axis: 'user' | 'torrent', at: number, own: Own): Holder & Own =>
      Object.assign(new Holder(this), own, { [PLACE]: { axes: AXES[axis], at: [at] } });
    const users = graph.userIds.map((id, i) =>
      holder('user', i, { id, upload: graph.upload[i], download: graph.download[i] }),
    );
    const torrents = graph.torrentIds.map((id, t) => {
      const members = Object.freeze(Array.from(group(graph.members, t), (i) => users[i]));
      return holder('torrent', t, { id, members, linked: graph.linked[t] === 1 });
    });
    [this.users, this.torrents] = [Object.freeze(users), Object.freeze(torrents)];
    this.sessions = Array.from(range(graph.sessionUser.length), (s) => Object.freeze(new Session(this, s)));
    for (const session of this.sessions)
      for (const { sessions } of [session.user, session.torrent, this.#all]) (sessions as StepSession[]).push(session);
    for (const item of [...users, ...torrents]) [item, item.sessions].forEach(Object.freeze);
  }

  get free(): readonly StepSession[] {
    return this.#all.free;
  }

  get fixed(): readonly StepSession[] {
    return Object.freeze(this.sessions.filter(({ rate }) => rate !== undefined));
  }

  show(rates: Float64Array): this {
    this.rates = rates;
    return this;
  }
}

export const populationOf = memoize((graph: Graph) => new Population(graph));
