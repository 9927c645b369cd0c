import type { CommunityInfo, Result } from '../experiment/types.js';
import { distinct, groupBy } from '../support/arrays.js';
import { grouped } from '../support/words.js';
import { LEAST_NETWORKS } from './rules.js';
import { anyEstimated, mean, type Observation } from './statistics.js';

/** The unit of every interval: whatever is measured on one network is one observation. */
export interface Network {
  name: string;
  hash: string;
  kind: string;
  /** Its name within its kind. */
  size: string;
  /** Users and torrents, as in `100-50`, for a generated one. */
  recipe?: string;
  users: number;
  edges: number;
  torrents?: number;
  sessions?: number;
  nodes?: number;
  levels?: number;
}

export interface OnNetwork extends Observation {
  network: Network;
}

/** Gives each community its network, as one object. Communities that share a name get the start of their hash. */
export function networkFinder(
  runs: readonly { community: CommunityInfo; status: string; result?: Result }[],
): (community: CommunityInfo) => Network {
  const byHash = groupBy(runs, ({ community }) => community.hash);
  const communities = [...byHash.values()].map(([{ community }]) => community);
  const byName = groupBy(communities, ({ name }) => name);
  const seeds = distinct(communities.flatMap(({ kind, name }) => (kind ? [name.replace(/.*-/, '')] : [])));
  const networks = new Map<string, Network>();
  return ({ hash, kind, users, torrents, edges, sessions, nodes, name: given }) => {
    const known = networks.get(hash);
    if (known) return known;
    const isShared = (byName.get(given)?.length ?? 1) > 1;
    const name = isShared ? `${given}@${hash.slice(0, 6)}` : given;
    const recipe = kind && `${users}-${torrents}`;
    const size = !kind || !recipe ? name : seeds.length > 1 || isShared ? name.slice(kind.length + 1) : recipe;
    const right = byHash.get(hash)?.find(({ status }) => status === 'solved' || status === 'estimated');
    const levels = right?.result?.measures?.levels;
    const network = {
      name,
      hash,
      kind: kind ?? 'from files',
      size,
      recipe,
      users,
      torrents,
      edges,
      sessions,
      nodes,
      levels,
    };
    networks.set(hash, network);
    return network;
  };
}

const collator = new Intl.Collator('en', { numeric: true });

export function byText(a: string, b: string): number {
  return collator.compare(a, b);
}

export function byNetwork(a: Network, b: Network): number {
  return byText(a.kind, b.kind) || byText(a.size, b.size);
}

/**
 * One observation for each network: the mean over its parts, which are pairs or variants. Where a network lacks some
 * parts, each part's own level is taken out first, by a two-way additive fit. Otherwise a network that ran only the
 * quick ones would pass for a quick network.
 */
export function perNetwork<Item extends OnNetwork>(
  items: readonly Item[],
  partOf: (item: Item) => unknown,
): OnNetwork[] {
  const networks = [...groupBy(items, ({ network }) => network)];
  const parts = [...groupBy(items, partOf)];
  let offsets = new Map<unknown, number>();
  const levelOf = (own: Item[]): number => mean(own.map((item) => item.log - (offsets.get(partOf(item)) ?? 0)));
  for (let round = 0, moved = items.length < networks.length * parts.length; moved && round < 1000; round++) {
    const levels = new Map(networks.map(([network, own]) => [network, levelOf(own)]));
    const next = parts.map(([, own]) => mean(own.map(({ log, network }) => log - (levels.get(network) ?? 0))));
    const centre = mean(next);
    moved = parts.some(([part], i) => Math.abs(next[i] - centre - (offsets.get(part) ?? 0)) > 1e-9);
    offsets = new Map(parts.map(([part], i) => [part, next[i] - centre]));
  }
  return networks.map(([network, own]) => ({ network, log: levelOf(own), estimated: anyEstimated(own) }));
}

/** A table without gaps: a row for each network, with its items in the order of `parts`. */
export interface Block<Item> {
  parts: string[];
  networks: Network[];
  rows: Item[][];
}

/** Of the fields that met on some network, the one that gives the most comparisons, with all the networks that have it. */
export function fullestBlock<Item extends { network: Network }>(
  items: readonly Item[],
  partOf: (item: Item) => string,
): Block<Item> {
  const fields = [...groupBy(items, ({ network }) => network)].map(([network, own]) => ({
    network,
    byPart: new Map(own.map((item) => [partOf(item), item])),
  }));
  const candidates = groupBy(fields, ({ byPart }) => JSON.stringify([...byPart.keys()].sort()));
  const blocks = [...candidates.values()].map(([{ byPart: field }]): Block<Item> => {
    const parts = [...field.keys()];
    const complete = fields.filter(({ byPart }) => parts.every((part) => byPart.has(part)));
    return {
      parts,
      networks: complete.map(({ network }) => network),
      rows: complete.map(({ byPart }) => parts.flatMap((part) => byPart.get(part) ?? [])),
    };
  });
  const comparisons = ({ parts, rows }: Block<Item>): number => (parts.length - 1) * rows.length;
  blocks.sort((a, b) => comparisons(b) - comparisons(a) || b.parts.length - a.parts.length);
  return blocks.at(0) ?? { parts: [], networks: [], rows: [] };
}

export type Classes<Item> = [label: string, items: Item[]][];

/** The kinds that have enough networks for an interval, if there are several. */
export function kindsOf<Item extends { network: Network }>(items: readonly Item[]): Classes<Item> {
  const kinds = [...groupBy(items, ({ network }) => network.kind)].filter(([, own]) => own.length >= LEAST_NETWORKS);
  return kinds.length > 1 ? kinds.sort(([a], [b]) => byText(a, b)) : [];
}

/** The smaller and the larger half, if each has enough networks for an interval. */
export function halvesOf<Item extends { network: Network }>(items: readonly Item[]): Classes<Item> {
  const sizes = items.map(({ network }) => network.edges).sort((a, b) => a - b);
  const middle = sizes[Math.ceil(sizes.length / 2) - 1];
  const halves: Classes<Item> = [
    [`up to ${grouped(middle)} edges`, items.filter(({ network }) => network.edges <= middle)],
    [`above ${grouped(middle)} edges`, items.filter(({ network }) => network.edges > middle)],
  ];
  return halves.every(([, own]) => own.length >= LEAST_NETWORKS) ? halves : [];
}

export function networksOf(items: readonly { network: Network }[]): Network[] {
  return distinct(items.map(({ network }) => network)).sort(byNetwork);
}
