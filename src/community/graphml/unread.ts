import { ABSENT } from '../../support/numbers.js';
import { parseUnit, unknownUnit } from '../../support/units.js';
import { counted, quote } from '../../support/words.js';
import { edgeName, type Node } from './nodes.js';
import { attributesOf, keysFor, isAbsentOrUnlimited, type Scan } from './scan.js';

/** Attributes for naming and drawing. Anything else might be meant to limit or weigh a rate. */
const LABEL_OR_STYLE =
  /^((edge|node)?[ _]?(label|id)|name|title|description|comment|url|[xyz]|[rgb]|colou?r|size|width|height|shape|style)$/;

const READ = {
  upload: ['kind', 'user', 'unit', 'seeds'],
  download: ['kind', 'user', 'unit'],
  session: ['kind', 'user', 'unit', 'torrent'],
  group: ['kind'],
};

const NO_EFFECT = 'is not read, so the rates take no account of it';

/** Warnings of the parts of a graph that a community cannot represent, and of ids that may be missing values. */
export function unreadParts(scan: Scan, nodes: Node[]): string[] {
  return [
    ...[...scan.skipped].map((tag) => `<${tag}> ${/^(node|edge)$/.test(tag) ? 'outside a <graph> ' : ''}${NO_EFFECT}`),
    ...unreadOnEdges(scan),
    ...unreadOnNodes(scan, nodes),
    ...unreadOnGraph(scan),
    ...placeholderIds(nodes),
  ];
}

function isUnknownUnit(text: string): boolean {
  return !ABSENT.test(text.trim()) && !parseUnit(text);
}

function unreadOnGraph(scan: Scan): string[] {
  const keys = keysFor(scan, 'graph');
  const unit = attributesOf(scan.data, keys).get('unit') ?? '';
  const others = scan.data.flatMap(([id, text]) => {
    const name = keys.get(id)?.name ?? id;
    if (LABEL_OR_STYLE.test(name) || isAbsentOrUnlimited(text) || (keys.has(id) && ['unit', 'torrents'].includes(name)))
      return [];
    return `the attribute ${quote(name)} of the graph ${NO_EFFECT}: it is ${quote(text.trim())}`;
  });
  return isUnknownUnit(unit) ? [`the graph's "unit" is not read: ${unknownUnit(unit)}`, ...others] : others;
}

function unreadOnEdges(scan: Scan): string[] {
  const keys = keysFor(scan, 'edge');
  // Gephi gives every edge the weight 1.
  const matters = (name: string, text: string): boolean =>
    !LABEL_OR_STYLE.test(name) && !(name === 'weight' && Number(text) === 1);
  const given = [...scan.edgeValues].flatMap(([id, { count, text, at }]) => {
    const name = keys.get(id)?.name ?? id;
    const example = `the ${edgeName(scan, at)} has ${quote(text.trim())}`;
    return matters(name, text)
      ? [`the attribute ${quote(name)} of ${counted(count, 'edge')} ${NO_EFFECT}: ${example}`]
      : [];
  });
  // The default of a key for all elements is meant for the nodes, if they have a use for it.
  const ofNodes = ['capacity', ...Object.values(READ).flat()];
  const defaults = [...keys.values()].flatMap(({ name, domain, defaultText = '' }) =>
    (domain === 'edge' || !ofNodes.includes(name)) && !isAbsentOrUnlimited(defaultText) && matters(name, defaultText)
      ? [`the attribute ${quote(name)} of the edges ${NO_EFFECT}: its default is ${quote(defaultText.trim())}`]
      : [],
  );
  return [...given, ...defaults];
}

function unreadOnNodes(scan: Scan, nodes: Node[]): string[] {
  const keys = keysFor(scan, 'node');
  const found = new Map<string, { count: number; say: (count: number) => string }>();
  const note = (topic: string, say: (count: number) => string): void => {
    const known = found.get(topic) ?? { count: 0, say };
    found.set(topic, { ...known, count: known.count + 1 });
  };
  for (const { id, kind, own, data, capacity } of nodes) {
    const hasCapacity = kind === 'upload' || kind === 'download';
    for (const [key, text] of own) {
      const name = keys.get(key)?.name ?? key;
      if (LABEL_OR_STYLE.test(name) || isAbsentOrUnlimited(text)) continue;
      const isOurs = keys.has(key) && (READ[kind].includes(name) || (hasCapacity && name === capacity?.name));
      if (!isOurs || (name === 'unit' && isUnknownUnit(text))) {
        note(
          `${kind} ${name}`,
          (count) =>
            `the attribute ${quote(name)} of ${counted(count, `${kind} node`)} ${NO_EFFECT}: the node ${quote(id)} has ${quote(text.trim())}`,
        );
      } else if (text !== data.get(name)) {
        note(
          `twice ${name}`,
          () =>
            `node ${quote(id)} has the attribute ${quote(name)} twice; ${quote(text)} is not read, and the last value counts`,
        );
      }
    }
  }
  return [...found.values()].map(({ count, say }) => say(count));
}

/** In a file that has `None` or `NA` where a node has no use for a name, a needed name may be missing too. */
function placeholderIds(nodes: Node[]): string[] {
  const fillers = new Set(nodes.flatMap(({ kind, data }) => (kind === 'session' ? [] : (data.get('torrent') ?? []))));
  return (['user', 'torrent'] as const).flatMap((name) => {
    const isFiller = (text = ''): boolean => fillers.has(text) && ABSENT.test(text);
    const needing = nodes.filter(({ kind }) => kind !== 'group' && (kind === 'session') === (name === 'torrent'));
    const node = needing.find(({ data }) => isFiller(data.get(name)));
    if (!node) return [];
    return `node ${quote(node.id)}: the ${name} ${quote(node.data.get(name) ?? '')} is taken for a name, but may stand for a missing value`;
  });
}
