import { labelsOf } from '../formats/names.js';
import type { Block } from '../model/types.js';
import { InputError } from '../support/errors.js';
import { quote, suggestion } from '../support/words.js';
import type { KeptRun, Legend, Session } from './types.js';

const PER_TORRENT = ['T', 'supply', 'demand'];

/**
 * Which of a family's subscripts are users. A model file does not say, and a user's switch may add any family, so the
 * legend decides. Where users and torrents share their labels, the custom does: (user), (torrent,user) and
 * (user,torrent,user).
 */
export function userPlaces({ name, subscripts }: Block, legend: Legend): number[] {
  return subscripts.flatMap(({ axis }, place) => {
    const fits = (kind: keyof Legend): boolean => labelsOf(axis).every((label) => legend[kind].has(label));
    const torrentByCustom = place === subscripts.length - 2 || PER_TORRENT.includes(name);
    return fits('user') && !(torrentByCustom && fits('torrent')) ? place : [];
  });
}

/** From an item of a family to the id at one place in its name. */
export function idsAt({ subscripts }: Block, place: number, ids: Legend[keyof Legend]): (index: number) => string {
  const { axis, at } = subscripts[place];
  const known = labelsOf(axis).map((label) => ids.get(label) ?? label);
  return (index) => known[at[index]];
}

/** Calls `use` for each item of the families of this name, whose names end in (torrent,user). */
export function mapSessions<Kind extends Block, Result>(
  blocks: readonly Kind[],
  name: string,
  legend: Legend,
  use: (session: Session, block: Kind, index: number) => Result,
): Result[] {
  return blocks
    .filter((block) => block.name === name && block.subscripts.length >= 2)
    .flatMap((block) => {
      const last = block.subscripts.length - 1;
      const [torrent, user] = [idsAt(block, last - 1, legend.torrent), idsAt(block, last, legend.user)];
      return Array.from({ length: block.count }, (_, i) => use({ torrent: torrent(i), user: user(i) }, block, i));
    });
}

/** Calls `use` for each item of the families of this name, whose names are (user). */
export function mapUsers<Kind extends Block, Result>(
  blocks: readonly Kind[],
  name: string,
  legend: Legend,
  use: (user: string, block: Kind, index: number) => Result,
): Result[] {
  return blocks
    .filter((block) => block.name === name)
    .flatMap((block) => {
      const user = idsAt(block, 0, legend.user);
      return Array.from({ length: block.count }, (_, i) => use(user(i), block, i));
    });
}

/** Picks some items of a family. */
export type Filter = (block: Block) => (index: number) => boolean;

export interface Focus {
  /** The rows and columns to show. Default: all. */
  wanted?: Filter;
  /** The columns whose terms are never folded away. Default: none. */
  kept?: Filter;
}

/** Shows what is named after a user. A term is the last user's in its name, as a flow is its leecher's. */
export function focusOn(legend: Legend, user?: string): Focus {
  if (user === undefined) return {};
  const filterOf = (firstPlace: number): Filter => (block) => {
    const users = userPlaces(block, legend).slice(firstPlace).map((place) => idsAt(block, place, legend.user));
    return (index) => users.some((userOf) => userOf(index) === user);
  };
  return { wanted: filterOf(0), kept: filterOf(-1) };
}

export function keyOf({ torrent, user }: Session): string {
  return `${torrent.length} ${torrent}${user}`;
}

export function checkUser({ folder, legend }: Pick<KeptRun, 'folder' | 'legend'>, user: string): void {
  const ids = [...legend.user.values()];
  if (ids.includes(user)) return;
  const labelled = legend.user.get(user);
  const hint = labelled === undefined ? suggestion(user, ids) : ` (that is the label of ${quote(labelled)})`;
  throw new InputError(`${folder}: this run has no user ${quote(user)}${hint}`);
}
