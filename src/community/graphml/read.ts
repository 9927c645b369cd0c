import { group, groupBy } from '../../support/arrays.js';
import { throwProblems } from '../../support/errors.js';
import { type Input, type UnitOptions, warnOfLoss } from '../../support/input.js';
import { ABSENT, DECIMAL, hexNumber } from '../../support/numbers.js';
import { parseUnit, splitUnit, type Unit } from '../../support/units.js';
import { quote } from '../../support/words.js';
import { commonUnit, type PlacedAmount } from '../amounts.js';
import { joinNodes, type Node, readNodes, type Tripartite } from './nodes.js';
import { attributesOf, keysFor, scanGraphml } from './scan.js';
import { unreadParts } from './unread.js';
import { parseIdList } from '../id-list.js';
import { warnOfIds } from '../id-spellings.js';
import { lookUp } from '../lookup.js';
import type { Community, Torrent } from '../types.js';
import { unitKey } from '../unit-label.js';
import { capacityReader } from '../unlimited.js';
import { capacityProblem, communityProblems } from '../validate.js';

/** Reads the paper's tripartite graph. A torrent that lacks some edges among its members gets explicit links. */
export function parseGraphml(input: Input, options: UnitOptions): Community {
  const { source } = input;
  const scan = scanGraphml(input);
  const problems: string[] = [];
  const nodes = readNodes(scan, problems);
  throwProblems(source, problems);
  // Before the edges are judged, since what was left out may be why some are wrong.
  for (const part of unreadParts(scan, nodes).slice(0, 20)) warnOfLoss(source, part, options);
  const graph = joinNodes(scan, nodes, problems);
  const own = attributesOf(scan.data, keysFor(scan, 'graph'));
  const amounts = readAmounts(nodes, parseUnit(own.get('unit') ?? ''), problems);
  throwProblems(source, problems);
  const users = readUsers(amounts, source, options, problems);
  throwProblems(source, problems);
  const community = { ...users, torrents: readTorrents(graph, parseIdList(own.get('torrents') ?? '') ?? [], problems) };
  warnOfIds('user', community.users, source, options);
  warnOfIds('torrent', community.torrents, source, options);
  throwProblems(source, [...problems, ...communityProblems(community)]);
  return community;
}

function userOf(node: Node | undefined): string {
  return node?.data.get('user') ?? '';
}

const readCapacity = capacityReader((typed) => {
  const value = DECIMAL.test(typed) ? Number(typed) : (hexNumber(typed) ?? NaN);
  return Number.isFinite(value) ? value : `expected a finite number, found ${quote(typed)}`;
});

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
      const value = !absent ? readCapacity(number) : leeching.has(node) ? 'missing, though the user leeches' : Infinity;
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
      const [first, second] = [found.at(0), found.at(1)];
      if (!first) return 0;
      const value = conversion.convert(first);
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

function readTorrents({ nodes, byNumber, uploaders }: Tripartite, listed: string[], problems: string[]): Torrent[] {
  const sessions = groupBy(
    nodes.filter(({ kind }) => kind === 'session'),
    ({ data }) => lookUp(data, 'torrent'),
  );
  const seeding = nodes.flatMap((node) => {
    const typed = node.kind === 'upload' ? (node.data.get('seeds') ?? '') : '';
    const torrents = ABSENT.test(typed.trim()) ? [] : parseIdList(typed);
    if (!torrents) problems.push(`node ${quote(node.id)}: seeds: expected a list of torrents, as in ["film","book"]`);
    return (torrents ?? []).map((torrent) => ({ torrent, user: userOf(node) }));
  });
  const declared = groupBy(seeding, ({ torrent }) => torrent);
  const users = byNumber.map(userOf);
  return [...new Set([...listed, ...sessions.keys(), ...declared.keys()])].map((id) => {
    const own = sessions.get(id) ?? [];
    const leechers = own.map(({ to }) => userOf(to));
    const senders = own.map(({ number }) => Array.from(new Set(group(uploaders, number)), (from) => users[from]));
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
