/** A binary heap of items by level. */
export class LevelQueue<Item> {
  private readonly levels: bigint[] = [];
  private readonly items: Item[] = [];

  /** The lowest level, if any item is left. */
  get lowest(): bigint | undefined {
    return this.levels.at(0);
  }

  add(item: Item, level: bigint): void {
    const { levels, items } = this;
    let at = items.length;
    for (let parent = (at - 1) >> 1; at > 0 && levels[parent] > level; at = parent, parent = (at - 1) >> 1) {
      levels[at] = levels[parent];
      items[at] = items[parent];
    }
    levels[at] = level;
    items[at] = item;
  }

  /** Removes the item of the lowest level. There must be one. */
  take(): Item {
    const { levels, items } = this;
    const [taken, last] = [items[0], items.length - 1];
    let at = 0;
    for (let child = 1; child < last; at = child, child = 2 * at + 1) {
      if (child + 1 < last && levels[child + 1] < levels[child]) child++;
      if (levels[child] >= levels[last]) break;
      levels[at] = levels[child];
      items[at] = items[child];
    }
    levels[at] = levels[last];
    items[at] = items[last];
    levels.pop();
    items.pop();
    return taken;
  }
}
