import { groupBy } from '../support/arrays.js';
import { InputError, throwProblems } from '../support/errors.js';
import type { Input } from '../support/input.js';
import { ABSENT, DECIMAL } from '../support/numbers.js';
import { quote, suggestion } from '../support/words.js';
import { childrenOf, parseXml, textOf, type XmlElement } from '../support/xml.js';
import { parseIdList } from './id-list.js';
import type { Community, Torrent, User } from './types.js';
import { capacityReader } from './unlimited.js';
import { capacityProblem, communityProblems } from './validate.js';

const KINDS = ['upload', 'session', 'download'] as const;

interface Node {
  id: string;
  kind: (typeof KINDS)[number];
  data: Map<string, string>;
  /** Of a session: the nodes that upload to it, and the one that it flows to. */
  from: Set<Node>;
  to?: Node;
}

/** Reads the paper's tripartite graph. A torrent that lacks some edges among its members gets explicit links. */
export function parseGraphml(input: Input): Community {
  const root = childrenOf(parseXml(input), 'graphml').at(0);
  const graphs = childrenOf(root, 'graph');
  if (graphs.length !== 1)
    throw new InputError(`${input.source}: expected a <graphml> element with one <graph>, found ${graphs.length}`);
  const problems: string[] = [];
  const nodes = readNodes(graphs[0], dataReader(root, 'node'), problems);
  throwProblems(input.source, problems);
  readEdges(graphs[0], nodes, problems);
  const users = readUsers([...nodes.values()], problems);
  throwProblems(input.source, problems);
  const listed = parseIdList(dataReader(root, 'graph')(graphs[0]).get('torrents') ?? '') ?? [];
  const community = { users, torrents: readTorrents([...nodes.values()], listed, problems) };
  throwProblems(input.source, [...problems, ...communityProblems(community)]);
  return community;
}

/** An element's attributes by their declared names, with the declared defaults. */
function dataReader(root: XmlElement | undefined, domain: string): (element: XmlElement) => Map<string, string> {
  const keys = childrenOf(root, 'key').filter((key) => [domain, 'all', undefined].includes(textOf(key, '@for')));
  const nameOf = (key: XmlElement): string =>
    (textOf(key, '@attr.name') ?? textOf(key, '@id') ?? '').trim().toLowerCase();
  const names = new Map(keys.map((key) => [textOf(key, '@id'), nameOf(key)]));
  const defaults = keys.map((key) => [nameOf(key), textOf(childrenOf(key, 'default').at(0))]);
  return (element) => {
    const given = childrenOf(element, 'data').map((data) => [names.get(textOf(data, '@key')), textOf(data)]);
    // igraph writes every attribute on every node, empty where it has none.
    return new Map([...defaults, ...given].filter((pair): pair is [string, string] => Boolean(pair[0] && pair[1])));
  };
}

function readNodes(
  graph: XmlElement,
  dataOf: (element: XmlElement) => Map<string, string>,
  problems: string[],
): Map<string, Node> {
  const nodes = new Map<string, Node>();
  for (const element of childrenOf(graph, 'node')) {
    const id = textOf(element, '@id') ?? '';
    const data = dataOf(element);
    const typed = data.get('kind')?.trim().toLowerCase() ?? '';
    const kind = KINDS.find((known) => known === typed);
    const needed = kind === 'session' ? ['torrent'] : kind === 'upload' ? ['user', 'capacity'] : ['user'];
    const causes = kind
      ? needed.filter((name) => !data.has(name)).map((name) => `the attribute ${quote(name)} is missing`)
      : [`the attribute "kind" must be upload, session or download, found ${quote(typed)}${suggestion(typed, KINDS)}`];
    if (nodes.has(id)) causes.push('its id is repeated');
    problems.push(...causes.map((cause) => `node ${quote(id)}: ${cause}`));
    if (kind) nodes.set(id, { id, kind, data, from: new Set() });
  }
  return nodes;
}

/** The kinds of the ends tell the direction, so an undirected graph is read too. */
function readEdges(graph: XmlElement, nodes: Map<string, Node>, problems: string[]): void {
  for (const edge of childrenOf(graph, 'edge')) {
    const ids = [textOf(edge, '@source') ?? '', textOf(edge, '@target') ?? ''];
    const ends = ids.map((id) => nodes.get(id));
    const [upload, session, download] = KINDS.map((kind) => ends.find((end) => end?.kind === kind));
    const report = (cause: string): number => problems.push(`edge from ${quote(ids[0])} to ${quote(ids[1])}: ${cause}`);
    if (ends.includes(undefined)) report(`there is no node ${quote(ids[ends.indexOf(undefined)])}`);
    else if (session && upload) session.from.add(upload);
    else if (!session || !download) report('an edge must join a session with an upload node or a download node');
    else if ((session.to ??= download) !== download) report('the session already has a download node');
  }
  for (const { id, kind, data, to } of nodes.values()) {
    if (kind !== 'session') continue;
    const [own, reached] = [data.get('user'), to?.data.get('user')];
    if (!to) problems.push(`node ${quote(id)}: the session has no edge to a download node`);
    else if (own !== undefined && own !== reached)
      problems.push(`node ${quote(id)}: its user is ${quote(own)}, but its edge leads to ${quote(reached ?? '')}`);
  }
}

function userOf(node: Node | undefined): string {
  return node?.data.get('user') as string;
}

const readCapacity = capacityReader((typed) =>
  DECIMAL.test(typed) && Number.isFinite(Number(typed))
    ? Number(typed)
    : `expected a finite number, found ${quote(typed)}`,
);

/** A user may lack one of their two nodes, and then has no capacity on that side. */
function readUsers(nodes: Node[], problems: string[]): User[] {
  const leeching = new Set(nodes.map(({ to }) => to));
  return [
    ...groupBy(
      nodes.filter(({ kind }) => kind !== 'session'),
      userOf,
    ),
  ].map(([id, own]) => {
    const capacity = (side: Node['kind']): number => {
      const [node, second] = own.filter(({ kind }) => kind === side) as (Node | undefined)[];
      if (!node) return 0;
      const typed = node.data.get('capacity')?.trim() ?? '';
      const absent = side === 'download' && ABSENT.test(typed);
      const value = !absent ? readCapacity(typed) : leeching.has(node) ? 'missing, though the user leeches' : Infinity;
      const cause = typeof value === 'string' ? value : capacityProblem(value);
      if (cause) problems.push(`node ${quote(node.id)}: capacity: ${cause}`);
      if (second)
        problems.push(`node ${quote(second.id)}: the user ${quote(id)} already has the ${side} node ${quote(node.id)}`);
      return Number(value);
    };
    return { id, upload: capacity('upload'), download: capacity('download') };
  });
}

function readTorrents(nodes: Node[], listed: string[], problems: string[]): Torrent[] {
  const sessions = groupBy(
    nodes.filter(({ kind }) => kind === 'session'),
    ({ data }) => data.get('torrent') as string,
  );
  const seeding = nodes.flatMap((node) => {
    const torrents = node.kind === 'upload' ? parseIdList(node.data.get('seeds') ?? '[]') : [];
    if (!torrents) problems.push(`node ${quote(node.id)}: seeds: expected a list of torrents, as in ["film","book"]`);
    return (torrents ?? []).map((torrent) => ({ torrent, user: userOf(node) }));
  });
  const declared = groupBy(seeding, ({ torrent }) => torrent);
  return [...new Set([...listed, ...sessions.keys(), ...declared.keys()])].map((id) => {
    const own = sessions.get(id) ?? [];
    const leechers = own.map(({ to }) => userOf(to));
    const links = own.flatMap(({ from, to }) => [...from].map((node): [string, string] => [userOf(node), userOf(to)]));
    const leeching = new Set(leechers);
    const seeders = [
      ...new Set([
        ...(declared.get(id) ?? []).map(({ user }) => user),
        ...links.map(([from]) => from).filter((from) => !leeching.has(from)),
      ]),
    ];
    const complete =
      links.length === leechers.length * (seeders.length + leechers.length - 1) &&
      links.every(([from, to]) => from !== to);
    return complete ? { id, seeders, leechers } : { id, seeders, leechers, links };
  });
}
