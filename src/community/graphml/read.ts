import { groupBy } from '../../support/arrays.js';
import { throwProblems } from '../../support/errors.js';
import { type Input, isIgnored, type UnitOptions } from '../../support/input.js';
import { ABSENT } from '../../support/numbers.js';
import { parseUnit, splitUnit, type Unit } from '../../support/units.js';
import { quote } from '../../support/words.js';
import { commonUnit, type PlacedAmount, plainCapacity } from '../amounts.js';
import { joinNodes, type Node, readNodes, type Tripartite, userOf } from './nodes.js';
import { attributesOf, keysFor, scanGraphml } from './scan.js';
import { edgeFaults, screenGraph } from './extras.js';
import { joinTorrents, settleNodes } from './ids.js';
import { parseIdList } from '../id-list.js';
import { reportGone } from '../extras.js';
import { lookUp } from '../lookup.js';
import type { Community, Torrent } from '../types.js';
import { unitKey } from '../unit-label.js';
import { capacityProblem, communityProblems } from '../validate.js';

/** Reads the paper's tripartite graph. A torrent that lacks some edges among its members gets explicit links. */
export function parseGraphml(input: Input, options: UnitOptions): Community {
  const { source } = input;
  const scan = scanGraphml(input, edgeFaults(options));
  const problems: string[] = [];
  const nodes = readNodes(scan, problems);
  throwProblems(source, problems);
  const own = attributesOf(scan.data, keysFor(scan, 'graph'));
  const listed = parseIdList(own.get('torrents') ?? '');
  const gone = screenGraph(scan, nodes, options, problems);
  const merged = settleNodes(nodes, listed, options, problems);
  // Before the edges are judged, since these faults may be why some are wrong.
  throwProblems(source, problems);
  reportGone(source, gone.size, 'node', options);
  const graph = joinNodes(scan, nodes, gone, problems);
  if (isIgnored('unit', options)) for (const data of [own, ...nodes.map(({ data }) => data)]) data.delete('unit');
  const amounts = readAmounts(graph.nodes, parseUnit(own.get('unit') ?? ''), problems);
  throwProblems(source, problems);
  const users = readUsers(amounts, source, options, problems);
  throwProblems(source, problems);
  const spell = (id: string): string => merged.get(id) ?? id;
  let torrents = readTorrents(graph, listed ?? [], spell, problems);
  if (merged.size > 0) torrents = joinTorrents(readTorrents(graph, [], String, []), torrents, spell);
  const community = { ...users, torrents };
  throwProblems(source, [...problems, ...communityProblems(community)]);
  return community;
}

type NodeAmount = PlacedAmount & { node: Node };

/** The capacity of each upload and download node. */
function readAmounts(nodes: Node[], shared: Unit | undefined, problems: string[]): NodeAmount[] {
  const leeching = new Set(nodes.map(({ to }) => to));
  return nodes
    .filter(({ kind }) => kind === 'upload' || kind === 'download')
    .map((node) => {
      const { id, kind, data, capacity } = node;
      const place = (): string => `node ${quote(id)}: capacity`;
      const { number, unit } = splitUnit((capacity && data.get(capacity.name))?.trim() ?? '');
      const absent = kind === 'download' && ABSENT.test(number);
      const withoutCapacity = leeching.has(node) ? 'missing, though the user leeches' : Infinity;
      const value = absent ? withoutCapacity : plainCapacity(number);
      if (typeof value === 'string') problems.push(`${place()}: ${value}`);
      return {
        node,
        place,
        value: Number(value),
        unit: unit ?? parseUnit(data.get('unit') ?? '') ?? capacity?.unit ?? shared,
      };
    });
}

/** A user may lack one of their two nodes, and then has no capacity on that side. */
function readUsers(
  amounts: NodeAmount[],
  source: string,
  options: UnitOptions,
  problems: string[],
): Omit<Community, 'torrents'> {
  const conversion = commonUnit(amounts, source, options);
  const users = [...groupBy(amounts, ({ node }) => userOf(node))].map(([id, own]) => {
    const capacity = (side: Node['kind']): number => {
      const found = own.filter(({ node }) => node.kind === side);
      const first = found.at(0);
      if (!first) return 0;
      const value = conversion.convert(first);
      const second = found.slice(1).find((other) => options.ids !== 'merge' || conversion.convert(other) !== value);
      const cause = capacityProblem(value);
      if (cause) problems.push(`${first.place()}: ${cause}`);
      if (second)
        problems.push(
          `node ${quote(second.node.id)}: the user ${quote(id)} already has the ${side} node ${quote(first.node.id)}`,
        );
      return value;
    };
    return { id, upload: capacity('upload'), download: capacity('download') };
  });
  return { ...unitKey(conversion), users };
}

function readTorrents(
  { nodes, uploaders }: Tripartite,
  listed: string[],
  spell: (id: string) => string,
  problems: string[],
): Torrent[] {
  const sessions = groupBy(
    nodes.filter(({ kind }) => kind === 'session'),
    ({ data }) => spell(lookUp(data, 'torrent')),
  );
  const seeding = nodes.flatMap((node) => {
    const typed = node.kind === 'upload' ? (node.data.get('seeds') ?? '') : '';
    const torrents = ABSENT.test(typed.trim()) ? [] : parseIdList(typed);
    if (!torrents) problems.push(`node ${quote(node.id)}: seeds: expected a list of torrents, as in ["film","book"]`);
    return (torrents ?? []).map((torrent) => ({ torrent: spell(torrent), user: userOf(node) }));
  });
  const declared = groupBy(seeding, ({ torrent }) => torrent);
  return [...new Set([...listed.map(spell), ...sessions.keys(), ...declared.keys()])].map((id) => {
    const own = sessions.get(id) ?? [];
    const leechers = own.map(({ to }) => userOf(to));
    const senders = own.map(uploaders);
    const leeching = new Set(leechers);
    const seeding = new Set((declared.get(id) ?? []).map(({ user }) => user));
    for (const from of senders) for (const user of from) if (!leeching.has(user)) seeding.add(user);
    const seeders = [...seeding];
    const others = seeders.length + leechers.length - 1;
    if (senders.every((from, i) => from.length === others && !from.includes(leechers[i])))
      return { id, seeders, leechers };
    const links = senders.flatMap((from, i) => from.map((user): [string, string] => [user, leechers[i]]));
    return { id, seeders, leechers, links };
  });
}
