import { ignoreAdvice, isIgnored, type ReadOptions } from '../../support/input.js';
import { memoizeText } from '../../support/memo.js';
import { ABSENT } from '../../support/numbers.js';
import { parseUnit, unknownUnit } from '../../support/units.js';
import { quote } from '../../support/words.js';
import { judgeOf, limitJudge, screenOf } from '../extras.js';
import { edgeName, type Node } from './nodes.js';
import { attributesOf, type Data, type Key, keysFor, type Scan } from './scan.js';

/** Attributes for naming and drawing. Anything else on an edge might be meant to limit or weigh its flow. */
const LABEL_OR_STYLE =
  /^((edge|node)?[ _]?(label|id)|name|title|description|comment|url|[xyz]|[rgb]|colou?r|size|width|height|shape|style)$/i;

/** The attributes that are read, apart from capacities. */
const OURS = ['kind', 'user', 'unit', 'seeds', 'torrent', 'torrents'];

type EdgeFault = (name: string, text: string) => string | undefined;

/** Why an attribute of an edge is refused, if it is. */
export function edgeFaults(options: ReadOptions): EdgeFault {
  const judgeFor = memoizeText((name) =>
    LABEL_OR_STYLE.test(name) || isIgnored(name, options) ? () => true : (judgeOf(name, options) ?? limitJudge(name)),
  );
  return (name, text) => {
    const verdict = judgeFor(name)(text.trim());
    if (verdict === false) return `${quote(name)} is ${quote(text)}; delete the edge or, ${ignoreAdvice(name)}`;
    return verdict === true ? undefined : verdict;
  };
}

/** The nodes that an attribute such as `active` takes out. Adds what a community cannot represent to `problems`. */
export function screenGraph(scan: Scan, nodes: Node[], options: ReadOptions, problems: string[]): Set<Node> {
  for (const tag of scan.skipped) {
    const where = /^(node|edge)$/.test(tag) ? ' outside a <graph>' : '';
    if (!isIgnored(tag, options)) problems.push(`<${tag}>${where} has no place in a community; ${ignoreAdvice(tag)}`);
  }
  for (const { cause, at } of scan.edgeFaults.values()) problems.push(`${edgeName(scan, at)}: ${cause}`);
  const edgeFault = edgeFaults(options);
  for (const key of keysFor(scan, 'edge').values()) {
    // The default of a key for all elements is meant for the nodes, if they have a use for it.
    if (key.defaultText === undefined || (key.domain === 'all' && isOurs(key))) continue;
    const cause = edgeFault(key.typed, key.defaultText);
    if (cause) problems.push(`the edges' default: ${cause}`);
  }

  const counts = screenOf(options, problems);
  const screen = (data: Data, keys: Map<string, Key>, place: string, capacity?: string): boolean => {
    const read = attributesOf(data, keys);
    const unit = read.get('unit') ?? '';
    if (!ABSENT.test(unit.trim()) && !parseUnit(unit) && !isIgnored('unit', options))
      problems.push(`${place}: ${unknownUnit(unit)}; ${ignoreAdvice('unit')}`);
    const extras = new Map<string, string>();
    for (const key of keys.values()) if (key.defaultText && !isOurs(key)) extras.set(key.typed, key.defaultText);
    for (const [id, text] of data) {
      const key = keys.get(id);
      if (!key || !(OURS.includes(key.name) || key.name === capacity)) extras.set(key?.typed ?? id, text);
      else if (text !== read.get(key.name) && !ABSENT.test(text.trim()))
        problems.push(`${place}: the attribute ${quote(key.typed)} has two values`);
    }
    return counts(extras, place);
  };
  screen(scan.data, keysFor(scan, 'graph'), 'the graph');
  const keys = keysFor(scan, 'node');
  return new Set(
    nodes.filter(({ id, kind, own, capacity }) => {
      const hasCapacity = kind === 'upload' || kind === 'download';
      const isIn = screen(own, keys, `node ${quote(id)}`, hasCapacity ? capacity?.name : undefined);
      if (!isIn && kind === 'group') problems.push(`node ${quote(id)}: a group cannot be inactive; mark its nodes`);
      return !isIn;
    }),
  );
}

function isOurs({ name }: Key): boolean {
  return OURS.includes(name) || name.startsWith('capacity');
}
