import { type Circulation, IN, OUT, type Sign } from './circulation.js';
import type { Region } from './region.js';

/** Nodes whose excess cannot leave them, or whose deficit cannot be met from outside (Hoffman's condition). */
export interface Violation {
  nodes: Int32Array;
  sign: Sign;
  amount: bigint;
}

/** The node that stands for a node's set in a union-find forest. It shortens the path on its way. */
export function rootOf(parent: Int32Array, node: number): number {
  while (parent[node] !== node) node = parent[node] = parent[parent[node]];
  return node;
}

/**
 * The nodes that the stuck imbalances of one sign can reach, in connected parts, so that each part gets its own level.
 * `region` must be empty, and `parent` is scratch space by node.
 */
export function violations(flow: Circulation, sign: Sign, region: Region, parent: Int32Array): Violation[] {
  const { first, head, state } = flow;
  const onward = sign > 0 ? OUT : IN;
  for (const node of flow.unbalanced()) if (flow.sign[node] === sign) region.add((parent[node] = node));
  for (let i = 0; i < region.size; i++) {
    const node = region.nodes[i];
    const root = rootOf(parent, node);
    for (let arc = first[node]; arc < first[node + 1]; arc++) {
      if ((state[arc] & onward) === 0) continue;
      if (!region.marks[head[arc]]) region.add((parent[head[arc]] = head[arc]));
      parent[rootOf(parent, head[arc])] = root;
    }
  }
  const parts = new Map<number, { nodes: number[]; amount: bigint }>();
  for (let i = 0; i < region.size; i++) {
    const node = region.nodes[i];
    const root = rootOf(parent, node);
    let part = parts.get(root);
    if (!part) parts.set(root, (part = { nodes: [], amount: 0n }));
    part.nodes.push(node);
    if (flow.sign[node] === sign) part.amount += flow.imbalanceOf(node);
  }
  region.clear();
  return Array.from(parts.values(), ({ nodes, amount }) => ({ nodes: new Int32Array(nodes), sign, amount }));
}
