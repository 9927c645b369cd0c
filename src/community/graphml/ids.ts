import type { ReadOptions } from '../../support/input.js';
import { ABSENT } from '../../support/numbers.js';
import { parseIdList } from '../id-list.js';
import { settleIds } from '../ids.js';
import type { Torrent } from '../types.js';
import type { Node } from './nodes.js';

/**
 * Respells the nodes' users that are to be merged, and returns the new spellings of the torrents.
 * `listed` is the graph's own list of torrents.
 */
export function settleNodes(
  nodes: Node[],
  listed: string[] | undefined,
  options: ReadOptions,
  problems: string[],
): Map<string, string> {
  const ofKind = (kind: Node['kind'], name: string): string[] =>
    nodes.flatMap((node) => (node.kind === kind ? (node.data.get(name) ?? []) : []));
  const [uploaders, downloaders] = [ofKind('upload', 'user'), ofKind('download', 'user')];
  const named = [
    ...ofKind('session', 'torrent'),
    ...ofKind('upload', 'seeds').flatMap((ids) => parseIdList(ids) ?? []),
  ];
  // A graph that fairswarm wrote lists each torrent, and each user twice. While these agree, nothing was respelled.
  const declared = new Set(listed);
  const isOurs =
    listed && named.every((id) => declared.has(id)) && JSON.stringify(uploaders) === JSON.stringify(downloaders);
  const ids = options.ids ?? (isOurs ? 'exact' : undefined);
  // In a file that has `None` or `NA` where a node has no use for a name, a needed name may be missing too.
  const fillers = new Set([...ofKind('upload', 'torrent'), ...ofKind('download', 'torrent')]);
  const isMissing = (id: string): boolean => fillers.has(id) && ABSENT.test(id);
  const leechers = ofKind('session', 'user').filter((id) => !ABSENT.test(id.trim()));
  const users = settleIds('user', [...uploaders, ...downloaders, ...leechers], { ids }, { isMissing });
  const torrents = settleIds('torrent', [...declared, ...named], { ids }, { isMissing });
  for (const { refused } of [users, torrents]) for (const cause of refused.values()) problems.push(cause);
  for (const { data } of nodes) {
    const spelled = users.merged.get(data.get('user') ?? '');
    if (spelled !== undefined) data.set('user', spelled);
  }
  return torrents.merged;
}

/** Joins the parts of torrents that were split by their spelling. Parts that are whole swarms make one whole swarm. */
export function joinTorrents(split: Torrent[], joined: Torrent[], spell: (id: string) => string): Torrent[] {
  const linked = new Set(split.filter(({ links }) => links).map(({ id }) => spell(id)));
  return joined.map(({ links, ...swarm }) => (links && linked.has(swarm.id) ? { ...swarm, links } : swarm));
}
