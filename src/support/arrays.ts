/** Items in groups: those of group g are `items[start[g]]` up to, but without, `items[start[g + 1]]`. */
export interface Groups {
  start: Int32Array;
  items: Int32Array;
}

/** Sorts the positions of `keys` into groups by their key, keeping their order. */
export function groupPositions(keys: Int32Array, groupCount: number): Groups {
  const start = new Int32Array(groupCount + 1);
  for (let i = 0; i < keys.length; i++) start[keys[i] + 1]++;
  for (let g = 0; g < groupCount; g++) start[g + 1] += start[g];
  const next = start.slice();
  const items = new Int32Array(keys.length);
  for (let i = 0; i < keys.length; i++) items[next[keys[i]]++] = i;
  return { start, items };
}

export function group({ start, items }: Groups, index: number): Int32Array {
  return items.subarray(start[index], start[index + 1]);
}

export function range(count: number, first = 0): Int32Array {
  const values = new Int32Array(count);
  for (let i = 0; i < count; i++) values[i] = first + i;
  return values;
}

/** A compensated sum: its rounding error does not grow with the number of terms. */
export function sum(values: ArrayLike<number>): number {
  let total = 0;
  let lost = 0;
  for (let i = 0; i < values.length; i++) {
    const next = total + values[i];
    lost += Math.abs(total) >= Math.abs(values[i]) ? total - next + values[i] : values[i] - next + total;
    total = next;
  }
  return total + lost;
}

export function largest(values: ArrayLike<number>, otherwise = 0): number {
  let best = values.length > 0 ? -Infinity : otherwise;
  for (let i = 0; i < values.length; i++) best = Math.max(best, values[i]);
  return best;
}

export function smallest(values: ArrayLike<number>, otherwise = 0): number {
  let best = values.length > 0 ? Infinity : otherwise;
  for (let i = 0; i < values.length; i++) best = Math.min(best, values[i]);
  return best;
}

export function groupBy<Item, Key>(items: Iterable<Item>, keyOf: (item: Item) => Key): Map<Key, Item[]> {
  const groups = new Map<Key, Item[]>();
  for (const item of items) {
    const key = keyOf(item);
    if (!groups.get(key)?.push(item)) groups.set(key, [item]);
  }
  return groups;
}

export function distinct<Item>(items: Iterable<Item>): Item[] {
  return [...new Set(items)];
}

/** A typed array that grows. Millions of numbers in a plain one would take several times the memory. */
export class NumberList<Items extends Int32Array | Float64Array> {
  length = 0;
  private room: Items;

  constructor(private readonly Kind: new (length: number) => Items) {
    this.room = new Kind(16);
  }

  push(value: number): void {
    if (this.length === this.room.length) {
      const larger = new this.Kind(2 * this.length);
      larger.set(this.room);
      this.room = larger;
    }
    this.room[this.length++] = value;
  }

  items(): Items {
    return this.room.subarray(0, this.length) as Items;
  }
}

export function pick<Item, Key extends keyof Item>(item: Item, keys: readonly Key[]): Pick<Item, Key> {
  return Object.fromEntries(keys.map((key) => [key, item[key]])) as Pick<Item, Key>;
}

export function mapValues<From, To>(
  items: Record<string, From>,
  change: (value: From, key: string) => To,
): Record<string, To> {
  return Object.fromEntries(Object.entries(items).map(([key, value]) => [key, change(value, key)]));
}
