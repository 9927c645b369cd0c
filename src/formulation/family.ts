import type { Block, Subscript } from '../model/types.js';
import { memoize } from '../support/memo.js';
import { quote, suggestion } from '../support/words.js';
import type { Family, Item } from './switch.js';
import { placeOf } from './population.js';

/** From a block's subscripts, folded into one number, to the place in the block. */
export const placesIn = memoize((subscripts: Subscript[]) => {
  const count = subscripts.at(0)?.at.length ?? 1;
  const places = new Map<number, number>();
  for (let i = 0; i < count; i++)
    places.set(
      subscripts.reduce((key, { axis, at }) => key * axis.ids.length + at[i], 0),
      i,
    );
  return places;
});

function nameIn(family: string, items: Item[]): string {
  const ids = items.flatMap((item) => ('id' in item ? [item.id] : [item.torrent.id, item.user.id]));
  return `${family}(${ids.map(quote).join(',')})`;
}

export function familyOf(block: Block): Family {
  const { name, subscripts } = block;
  return (...items) => {
    let [key, used, fits] = [0, 0, true];
    for (const item of items) {
      const { axes, at } = placeOf(item);
      for (let a = 0; a < axes.length; a++) {
        const axis = subscripts.at(used++)?.axis;
        fits &&= axis?.name === axes[a];
        key = key * (axis?.ids.length ?? 0) + at[a];
      }
    }
    if (!fits || used !== subscripts.length)
      throw new Error(`the columns ${name} are named ${name}(${subscripts.map(({ axis }) => axis.name).join(', ')})`);
    const place = placesIn(subscripts).get(key);
    if (place === undefined) throw new Error(`this model has no column ${nameIn(name, items)}`);
    return { family: name, place };
  };
}

/** The families of some blocks by name. A name that is not there is an error at once, not an `undefined` later. */
export function familiesOf(blocks: ReadonlyMap<string, Block>): Record<string, Family> {
  return new Proxy(
    {},
    {
      has: (_, name) => blocks.has(String(name)),
      get(_, name) {
        if (typeof name !== 'string') return undefined;
        const block = blocks.get(name);
        if (block) return familyOf(block);
        const known = [...blocks.values()].filter(({ count }) => count > 0).map((each) => each.name);
        throw new Error(`no columns ${quote(name)}${suggestion(name, known)}; this model has ${known.join(', ')}`);
      },
    },
  );
}
