import { NumberList } from '../../support/arrays.js';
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
  const ends = new NumberList(Int32Array);
  let graphs = 0;
  // For each open element, where its children's data go: to an object, to the edge at an index, or nowhere.
  const owners: (ScannedNode | Pick<Scan, 'data'> | Key | number | 'root' | undefined)[] = [];

  const ownerOf = (tag: string, attributes: Attributes, parent: string): (typeof owners)[number] => {
    if (parent === '') return tag === 'graphml' ? 'root' : undefined;
    const above = owners[owners.length - 1];
    if (above === undefined) return undefined;
    if (tag === 'edge' && parent === 'graph') {
      ends.push(numberOf(attributes.source));
      ends.push(numberOf(attributes.target));
      return ends.length - 2;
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
    open: (tag, attributes, parent) => owners.push(ownerOf(tag, attributes, parent)),
    close(tag, { key = '' }, text) {
      owners.pop();
      const owner = owners[owners.length - 1];
      // igraph writes every attribute on every node, empty where it has none.
      if (text === '' || owner === undefined || owner === 'root') return;
      if (tag === 'default') {
        if (typeof owner === 'object' && 'domain' in owner) owner.defaultText ??= text;
      } else if (typeof owner === 'number') {
        const name = scan.keys.find(({ id }) => id === key)?.typed ?? key;
        const cause = scan.edgeFaults.has(name) ? undefined : edgeFault(name, text);
        if (cause) scan.edgeFaults.set(name, { cause, at: owner });
      } else if ('data' in owner) owner.data.push([key, text]);
    },
  });
  if (graphs !== 1)
    throw new InputError(`${input.source}: expected a <graphml> element with one <graph>, found ${graphs}`);
  return { ...scan, ids: [...numbers.keys()], ends: ends.items() };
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
