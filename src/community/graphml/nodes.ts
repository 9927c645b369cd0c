import { distinct, group, groupPositions } from '../../support/arrays.js';
import { ABSENT } from '../../support/numbers.js';
import { type Unit, unitInHeading } from '../../support/units.js';
import { quote, suggestion } from '../../support/words.js';
import { attributesOf, type Data, type Key, keysFor, type Scan } from './scan.js';

const KINDS = ['upload', 'session', 'download'] as const;

export interface Node {
  id: string;
  number: number;
  /** A group only holds other nodes. */
  kind: (typeof KINDS)[number] | 'group';
  /** The node's data as the file has them. */
  own: Data;
  /** Its attributes by name, with the defaults. */
  data: Map<string, string>;
  /** The attribute that has its capacity, and the unit in that attribute's name. */
  capacity?: { name: string; unit?: Unit };
  /** For a session: its download node. */
  to?: Node;
}

export interface Tripartite {
  nodes: Node[];
  /** The users who upload to a session. */
  uploaders: (session: Node) => string[];
}

export function userOf(node: Node | undefined): string {
  return node?.data.get('user') ?? '';
}

export function readNodes(scan: Scan, problems: string[]): Node[] {
  const keys = keysFor(scan, 'node');
  const capacities = capacityAttributes([...keys.values()]);
  const seen = new Set<number>();
  return scan.nodes.flatMap(({ number, data: own, holdsGraph }): Node[] => {
    const id = scan.ids[number];
    const data = attributesOf(own, keys);
    const typed = data.get('kind')?.trim().toLowerCase() ?? '';
    // A default `kind` does not apply to groups.
    const isGroup =
      holdsGraph &&
      (typed === 'group' || !own.some(([key, text]) => keys.get(key)?.name === 'kind' && !ABSENT.test(text.trim())));
    const kind = isGroup ? 'group' : KINDS.find((known) => known === typed);
    const capacity = capacities.find(({ name }) => data.has(name));
    const needed = kind === 'group' ? [] : [kind === 'session' ? 'torrent' : 'user'];
    if (kind === 'upload' && !capacity) needed.push('capacity');
    const causes = kind
      ? needed.filter((name) => !data.has(name)).map((name) => `the attribute ${quote(name)} is missing`)
      : [`the attribute "kind" must be upload, session or download, found ${quote(typed)}${suggestion(typed, KINDS)}`];
    if (seen.has(number)) causes.push('its id is repeated');
    seen.add(number);
    problems.push(...causes.map((cause) => `node ${quote(id)}: ${cause}`));
    return kind ? [{ id, number, kind, own, data, capacity }] : [];
  });
}

/** The attributes that may hold a capacity: `capacity`, then those with a unit, such as `capacity (kbit/s)`. */
function capacityAttributes(keys: Key[]): { name: string; unit?: Unit }[] {
  const withUnits = keys.flatMap(({ name, typed }) => {
    const unit = name.startsWith('capacity') ? unitInHeading(typed.slice('capacity'.length)) : undefined;
    return unit ? [{ name, unit }] : [];
  });
  return [{ name: 'capacity' }, ...withUnits];
}

/**
 * The kinds of the ends tell the direction, so an undirected graph is read too. Nodes that are `gone` are left out,
 * with their edges and the sessions that lead to them.
 */
export function joinNodes({ ids, ends }: Scan, nodes: Node[], gone: Set<Node>, problems: string[]): Tripartite {
  const byNumber = new Array<Node | undefined>(ids.length).fill(undefined);
  for (const node of nodes) byNumber[node.number] = node;
  const [sessions, uploaders] = [new Int32Array(ends.length / 2), new Int32Array(ends.length / 2)];
  let count = 0;
  const join = (source: number, target: number): string | undefined => {
    const [first, second] = [byNumber[source], byNumber[target]];
    if (!first || !second) return `there is no node ${quote(ids[first ? target : source])}`;
    const session = first.kind === 'session' ? first : second;
    const other = session === first ? second : first;
    if (session.kind !== 'session' || other.kind === 'session' || other.kind === 'group')
      return `an edge must join a session with an upload node or a download node, not ${first.kind} with ${second.kind}`;
    if (other.kind === 'download')
      return (session.to ??= other) === other ? undefined : 'the session already has a download node';
    if (gone.has(other)) return undefined;
    sessions[count] = session.number;
    uploaders[count++] = other.number;
    return undefined;
  };
  for (let at = 0; at < ends.length; at += 2) {
    const cause = join(ends[at], ends[at + 1]);
    // Only the first problems are shown, so the others need no text.
    if (cause) problems.push(problems.length < 100 ? `${edgeName({ ids, ends }, at)}: ${cause}` : '');
  }
  for (const { id, kind, data, to } of nodes) {
    if (kind !== 'session') continue;
    const [own = '', reached] = [data.get('user'), to?.data.get('user')];
    if (!to) problems.push(`node ${quote(id)}: the session has no edge to a download node`);
    else if (own !== reached && !ABSENT.test(own.trim()))
      problems.push(`node ${quote(id)}: its user is ${quote(own)}, but its edge leads to ${quote(reached ?? '')}`);
  }
  const edgesTo = groupPositions(sessions.subarray(0, count), ids.length);
  const users = byNumber.map(userOf);
  return {
    nodes: nodes.filter((node) => !gone.has(node) && !(node.to && gone.has(node.to))),
    uploaders: ({ number }) => distinct(Array.from(group(edgesTo, number), (edge) => users[uploaders[edge]])),
  };
}

export function edgeName({ ids, ends }: Pick<Scan, 'ids' | 'ends'>, at: number): string {
  return `edge from ${quote(ids[ends[at]])} to ${quote(ids[ends[at + 1]])}`;
}
