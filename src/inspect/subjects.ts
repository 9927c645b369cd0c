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

/** Which items of a family are wanted. */
export type Filter = (block: Block) => (index: number) => boolean;

/** The rows and columns that are named after a user. Without a user there is no filter. */
export function userFilter(legend: Legend, user?: string): Filter | undefined {
  if (user === undefined) return undefined;
  return (block) => {
    const users = userPlaces(block, legend).map((place) => idsAt(block, place, legend.user));
    return (index) => users.some((userOf) => userOf(index) === user);
  };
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
