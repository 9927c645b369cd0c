import type { Subscript } from '../model/types.js';
import type { SwitchInfo } from './parts.js';
import { floorLeft, type Problem, type State } from './problem.js';
import { AXES, placeOf, populationOf } from './population.js';
import type { Item, StepView } from './switch.js';

/** The numbers of a list of free sessions that a user's code gave, each once and in rising order. */
export function numbersOfFree(sessions: unknown, { rates }: State): Int32Array {
  if (!Array.isArray(sessions)) throw new Error('expected a list of sessions');
  const numbers = sessions.map(placeOf).map(({ session = -1 }) => session);
  if (!numbers.every((s) => Number.isNaN(rates[s]))) throw new Error('expected only free sessions');
  return Int32Array.from(new Set(numbers)).sort();
}

/** The subscripts of a family that has one row or column for each item. */
export function subscriptsOf(problem: Problem, items: readonly Item[]): Subscript[] {
  const places = items.map(placeOf);
  const { axes } = places.at(0) ?? { axes: AXES.session };
  if (places.some((place) => place.axes !== axes))
    throw new Error('each: sessions, users and torrents cannot be mixed');
  if (new Set(items).size < items.length) throw new Error('each: an item is repeated');
  return axes.map((axis, a) => ({ axis: problem.axes[axis], at: Int32Array.from(places, ({ at }) => at[a]) }));
}

/** The subscripts (torrent, user) of some sessions. */
export function sessionSubscripts({ graph, axes }: Pick<Problem, 'graph' | 'axes'>, sessions: Int32Array): Subscript[] {
  return [
    { axis: axes.torrent, at: sessions.map((s) => graph.sessionTorrent[s]) },
    { axis: axes.user, at: sessions.map((s) => graph.sessionUser[s]) },
  ];
}

/** The state as a switch sees it. φ is NaN unless the switch says that it uses it, so that it fails under both objectives alike. */
export function viewOf(
  problem: Problem,
  state: State,
  reader?: Pick<SwitchInfo, 'parameters' | 'usesMinRate'>,
): StepView {
  const { users, torrents, free, fixed } = populationOf(problem.graph).show(state.rates);
  return {
    users,
    torrents,
    free,
    fixed,
    parameters: Object.freeze({ ...reader?.parameters }),
    iteration: state.iteration,
    flows: problem.flowModel.name,
    minRate: (reader?.usesMinRate ? state.minRate : undefined) ?? NaN,
    lastLevel: state.lastLevel,
    floor: floorLeft(problem, state),
    tau: state.tau ?? problem.tau,
  };
}
