import type { Entry } from '../experiment/results.js';
import { distinct, groupBy, largest, smallest } from '../support/arrays.js';
import { grouped } from '../support/words.js';
import { LEAST_NETWORKS, LEAST_SPAN } from './rules.js';
import { average, mean, type Observation, uncensored } from './statistics.js';

/** A community as a test instance. Whatever is measured on one network is one observation. */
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

/** The runs' networks by their hash. Communities that share a name get the start of their hash after it. */
export function networksByHash(runs: readonly Entry[]): Map<string, Network> {
  const byHash = groupBy(runs, ({ community }) => community.hash);
  const communities = [...byHash.values()].map(([{ community }]) => community);
  const byName = groupBy(communities, ({ name }) => name);
  const seeds = distinct(communities.flatMap(({ kind, name }) => (kind ? [name.replace(/.*-/, '')] : [])));
  return new Map(
    communities.map(({ hash, kind, users, torrents, edges, sessions, nodes, name: given }) => {
      const isShared = (byName.get(given)?.length ?? 1) > 1;
      const name = isShared ? `${given}@${hash.slice(0, 6)}` : given;
      const recipe = kind && `${users}-${torrents}`;
      const size = !kind || !recipe ? name : seeds.length > 1 || isShared ? name.slice(kind.length + 1) : recipe;
      const right = byHash.get(hash)?.find(({ status }) => status === 'solved' || status === 'estimated');
      const levels = right?.result?.measures?.levels;
      const counts = { users, torrents, edges, sessions, nodes, levels };
      return [hash, { name, hash, kind: kind ?? 'from files', size, recipe, ...counts }];
    }),
  );
}

const collator = new Intl.Collator('en', { numeric: true });

export function byText(a: string, b: string): number {
  return collator.compare(a, b);
}

/** The paper's order, in which overdemand comes first. */
export function byKind(a: string, b: string): number {
  return Number(b === 'overdemand') - Number(a === 'overdemand') || byText(a, b);
}

export function byNetwork(a: Network, b: Network): number {
  return byText(a.kind, b.kind) || byText(a.size, b.size);
}

/**
 * One observation for each network: the mean over its parts, which are pairs or variants. Where a network lacks some
 * parts, each part's own level is taken out first, by a two-way additive fit. Otherwise a network that ran only the
 * quick ones would pass for a quick network. A part that ran on under half as many networks as another has no share in
 * the overall level: its own is uncertain, and an interval over the networks would not show that.
 */
export function perNetwork(parts: readonly (readonly OnNetwork[])[]): OnNetwork[] {
  if (parts.length === 1 && distinct(parts[0].map(({ network }) => network)).length === parts[0].length)
    return [...parts[0]];
  const items = parts.flatMap((own, part) =>
    own.map(({ network, log, bound, estimated }) => ({ network, log, bound, estimated, part })),
  );
  const exact = [...groupBy(uncensored(items), ({ network }) => network)];
  const exactParts = [...groupBy(uncensored(items), ({ part }) => part)];
  const most = largest(exactParts.map(([, own]) => own.length));
  const offsets = parts.map(() => 0);
  const adjusted = ({ log, part }: (typeof items)[number]): number => log - offsets[part];
  for (let round = 0, moved = exactParts.length > 1; moved && round < 1000; round++) {
    const levels = new Map(exact.map(([network, own]) => [network, mean(own.map(adjusted))]));
    const next = exactParts.map(([, own]) => mean(own.map(({ log, network }) => log - (levels.get(network) ?? 0))));
    const centre = mean(next.filter((_, i) => 2 * exactParts[i][1].length >= most));
    moved = exactParts.some(([part], i) => Math.abs(next[i] - centre - offsets[part]) > 1e-9);
    exactParts.forEach(([part], i) => (offsets[part] = next[i] - centre));
  }
  return [...groupBy(items, ({ network }) => network)].flatMap(([network, own]) =>
    onNetwork(
      network,
      average(own.map((item) => ({ log: adjusted(item), bound: item.bound, estimated: item.estimated }))),
    ),
  );
}

/** For `flatMap`: the observation with its network, or nothing. */
export function onNetwork(network: Network, observation?: Observation): OnNetwork[] {
  return observation
    ? [{ network, log: observation.log, bound: observation.bound, estimated: observation.estimated }]
    : [];
}

/** The kinds that have enough networks for an interval, if there are several. */
export function kindsOf<Item extends { network: Network }>(items: readonly Item[]): [string, Item[]][] {
  const kinds = [...groupBy(items, ({ network }) => network.kind)].filter(([, own]) => own.length >= LEAST_NETWORKS);
  return kinds.length > 1 ? kinds.sort(([a], [b]) => byText(a, b)) : [];
}

/** The smaller and the larger half, if each has enough networks for an interval. */
export function halvesOf<Item extends { network: Network }>(items: readonly Item[]): [string, Item[]][] {
  const sizes = items.map(({ network }) => network.edges).sort((a, b) => a - b);
  const middle = sizes[Math.ceil(sizes.length / 2) - 1];
  const halves: [string, Item[]][] = [
    [`up to ${grouped(middle)} edges`, items.filter(({ network }) => network.edges <= middle)],
    [`above ${grouped(middle)} edges`, items.filter(({ network }) => network.edges > middle)],
  ];
  return halves.every(([, own]) => own.length >= LEAST_NETWORKS) ? halves : [];
}

/** Classes of size: by users where those take a few values, as in the paper, and otherwise by edges. */
export function sizeClassesOf(networks: readonly Network[]): [string, Network[]][] {
  const byUsers = [...groupBy(networks, ({ users }) => users)].sort(([a], [b]) => a - b);
  if (byUsers.length > 1 && byUsers.length <= 4) return byUsers.map(([users, own]) => [`${grouped(users)} users`, own]);
  const halves = halvesOf(networks.map((network) => ({ network })));
  return spansSizes(networks) ? halves.map(([label, own]) => [label, networksOf(own)]) : [];
}

/** Whether some kind has networks of different sizes. Kinds that differ in edges do not tell size from kind. */
export function spansSizes(networks: readonly Network[]): boolean {
  const kinds = [...groupBy(networks, ({ kind }) => kind).values()].map((own) => own.map(({ edges }) => edges));
  return kinds.some((edges) => largest(edges) >= LEAST_SPAN * Math.max(1, smallest(edges)));
}

export function networksOf(items: readonly { network: Network }[]): Network[] {
  return distinct(items.map(({ network }) => network)).sort(byNetwork);
}
