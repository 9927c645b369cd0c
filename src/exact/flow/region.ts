/** A set of nodes in the order in which a search found them. Clearing it costs its size, not the network's. */
export class Region {
  readonly nodes: Int32Array;
  /** By node: 0 outside, and 1 inside until the caller sets another mark. */
  readonly marks: Uint8Array;
  size = 0;

  constructor(nodeCount: number) {
    this.nodes = new Int32Array(nodeCount);
    this.marks = new Uint8Array(nodeCount);
  }

  add(node: number): void {
    this.nodes[this.size++] = node;
    this.marks[node] = 1;
  }

  clear(): void {
    while (this.size > 0) this.marks[this.nodes[--this.size]] = 0;
  }
}
