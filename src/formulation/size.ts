import type { Graph } from '../community/graph.js';
import { group, sum } from '../support/arrays.js';
import type { FlowModelInfo } from './parts.js';

export interface ModelSize {
  columns: number;
  rows: number;
  /** About what an LP or MPS file takes. */
  fileBytes: number;
}

/** The size of step 1's model, without building it. For a user's flow model it is that of ours of the same `size`. */
export function modelSize(graph: Graph, { size }: Pick<FlowModelInfo, 'size'>): ModelSize {
  const sessions = graph.sessionUser.length;
  const uploads = new Uint8Array(graph.userIds.length);
  let [flowColumns, swarms] = [graph.links.items.length, 0];
  for (const user of graph.links.items) uploads[user] = 1;
  graph.torrentIds.forEach((_, t) => {
    const leechers = graph.firstSession[t + 1] - graph.firstSession[t];
    if (graph.linked[t] || leechers === 0) return;
    const members = group(graph.members, t);
    // A lone leecher, who is the last member, has nobody to upload to.
    for (const user of size === 'edges' && leechers === 1 ? members.subarray(0, -1) : members) uploads[user] = 1;
    flowColumns += size === 'edges' ? leechers * (members.length - 1) : members.length + 1;
    swarms += size === 'edges' ? 0 : 1;
  });
  const label = (ids: string[]): number => sum(ids.map((id) => Math.min(28, id.length))) / (ids.length || 1);
  const termBytes = 8 + 2 * label(graph.userIds) + label(graph.torrentIds);
  return {
    columns: flowColumns + sessions + 1,
    rows: 2 * sessions + 2 * swarms + sum(uploads) + new Set(graph.sessionUser).size,
    fileBytes: Math.round(termBytes * (2.4 * flowColumns + 8 * sessions)),
  };
}
