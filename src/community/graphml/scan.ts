import { InputError } from '../../support/errors.js';
import type { Input } from '../../support/input.js';
import { type Attributes, walkXml } from '../../support/xml.js';

/** An element's data as pairs of a key's id and a text. */
export type Data = [key: string, text: string][];

export interface Key {
  id: string;
  /** The attribute's name in lower case; `typed` keeps the file's spelling. */
  name: string;
  typed: string;
  domain: string;
  defaultText?: string;
}

export interface ScannedNode {
  /** Its index in `ids`. */
  number: number;
  data: Data;
  /** It holds a graph, as a group of yEd does. */
  holdsGraph: boolean;
}

/** A GraphML file with its nested graphs made flat. Edges may be millions, so they are kept as numbers. */
export interface Scan {
  keys: Key[];
  /** The outermost graph's data. */
  data: Data;
  /** Every node id that is declared, or that an edge refers to. */
  ids: string[];
  nodes: ScannedNode[];
  /** Each edge's source and target, as indices in `ids`. */
  ends: Int32Array;
  /** By an attribute's name: why it is refused on an edge, and the first such edge's index in `ends`. */
  edgeFaults: Map<string, { cause: string; at: number }>;
  /** The tags of parts of the graph that a community cannot represent. */
  skipped: Set<string>;
}

/** `edgeFault` says why an edge's attribute is refused, if it is. */
export function scanGraphml(input: Input, edgeFault: (name: string, text: string) => string | undefined): Scan {
  const scan: Omit<Scan, 'ids' | 'ends'> = { keys: [], data: [], nodes: [], edgeFaults: new Map(), skipped: new Set() };
  const numbers = new Map<string, number>();
  const numberOf = (id = ''): number => numbers.get(id) ?? numbers.set(id, numbers.size).size - 1;
  let [ends, used, graphs] = [new Int32Array(1024), 0, 0];
  // For each open element, where its children's data go: to an object, to the edge at an index, or nowhere.
  const owners: (ScannedNode | Pick<Scan, 'data'> | Key | number | 'root' | undefined)[] = [];
  const dataKeys: string[] = [];

  const ownerOf = (tag: string, attributes: Attributes, parent: string): (typeof owners)[number] => {
    if (parent === '') return tag === 'graphml' ? 'root' : undefined;
    const above = owners[owners.length - 1];
    if (above === undefined) return undefined;
    if (tag === 'edge' && parent === 'graph') {
      if (used === ends.length) ends = doubled(ends);
      ends[used++] = numberOf(attributes.source);
      ends[used++] = numberOf(attributes.target);
      return used - 2;
    }
    if (tag === 'node' && parent === 'graph') {
      const node = { number: numberOf(attributes.id), data: [], holdsGraph: 'yfiles.foldertype' in attributes };
      scan.nodes.push(node);
      return node;
    }
    if (tag === 'graph') {
      if (typeof above === 'object' && 'holdsGraph' in above) above.holdsGraph = true;
      graphs += Number(above === 'root');
      return above === 'root' ? scan : { data: [] };
    }
    if (tag === 'key' && above === 'root') {
      const { id = '', 'attr.name': typed = id, for: domain = 'all' } = attributes;
      scan.keys.push({ id, name: typed.trim().toLowerCase(), typed: typed.trim(), domain });
      return scan.keys.at(-1);
    }
    if (['hyperedge', 'locator', 'node', 'edge'].includes(tag)) scan.skipped.add(tag);
    return undefined;
  };

  walkXml(input, {
    textOf: ['data', 'default'],
    open(tag, attributes, parent) {
      if (tag === 'data') dataKeys.push(attributes.key ?? '');
      owners.push(ownerOf(tag, attributes, parent));
    },
    close(tag, text) {
      owners.pop();
      const key = tag === 'data' ? dataKeys.pop() : undefined;
      const owner = owners[owners.length - 1];
      // igraph writes every attribute on every node, empty where it has none.
      if (text === '' || owner === undefined || owner === 'root') return;
      if (typeof owner === 'number') {
        const name = scan.keys.find(({ id }) => id === key)?.typed ?? key;
        const cause = name === undefined || scan.edgeFaults.has(name) ? undefined : edgeFault(name, text);
        if (name !== undefined && cause) scan.edgeFaults.set(name, { cause, at: owner });
      } else if ('data' in owner) {
        if (key !== undefined) owner.data.push([key, text]);
      } else if (tag === 'default') owner.defaultText ??= text;
    },
  });
  if (graphs !== 1)
    throw new InputError(`${input.source}: expected a <graphml> element with one <graph>, found ${graphs}`);
  return { ...scan, ids: [...numbers.keys()], ends: ends.subarray(0, used) };
}

function doubled(values: Int32Array): Int32Array<ArrayBuffer> {
  const larger = new Int32Array(2 * values.length);
  larger.set(values);
  return larger;
}

/** The keys that an element of a domain may use, by their ids. */
export function keysFor({ keys }: Scan, domain: 'graph' | 'node' | 'edge'): Map<string, Key> {
  return new Map(keys.filter((key) => key.domain === domain || key.domain === 'all').map((key) => [key.id, key]));
}

/** An element's attributes by their declared names, with the declared defaults. */
export function attributesOf(data: Data, keys: Map<string, Key>): Map<string, string> {
  const attributes = new Map<string, string>();
  for (const { name, defaultText } of keys.values()) if (defaultText !== undefined) attributes.set(name, defaultText);
  for (const [id, text] of data) {
    const key = keys.get(id);
    if (key) attributes.set(key.name, text);
  }
  return attributes;
}
