/** Items by level, the lowest last. Most are added near that end, so a sorted array serves as well as a heap. */
export function enqueue<Item extends { level: bigint }>(queue: Item[], item: Item): void {
  let [low, high] = [0, queue.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (queue[middle].level < item.level) high = middle;
    else low = middle + 1;
  }
  queue.splice(low, 0, item);
}
