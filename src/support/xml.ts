import { SaxesParser } from 'saxes';
import { InputError } from './errors.js';
import { type Input, lineAt } from './input.js';
import { MAX_NESTING } from './json.js';
import { printable } from './words.js';

export type Attributes = Partial<Record<string, string>>;

export interface XmlVisitor {
  /** Tags lose their namespace's prefix. `parent` is empty for the root. */
  open: (tag: string, attributes: Attributes, parent: string) => void;
  /** With the element's own text, as typed, if its tag is one of `textOf`. */
  close: (tag: string, attributes: Attributes, text: string) => void;
  textOf: readonly string[];
}

/** Slips of files put together by scripts, which leave no doubt about the content. */
const HARMLESS =
  /^(undefined entity|malformed comment|disallowed character\.|the string "]]>"|(an|the) XML declaration must)/;

/** Walks a user's XML without building its tree. A file that defines entities is refused: they can expand without end. */
export function walkXml({ source, text }: Input, visitor: XmlVisitor): void {
  const entity = text.indexOf('<!ENTITY');
  if (entity >= 0) throw new InputError(`${source}: line ${lineAt(text, entity)}: XML entities are not allowed`);
  const parser = new SaxesParser({ xmlns: false, position: false } as const);
  const fail = (cause: string): never => {
    throw new InputError(`${source}: line ${parser.line}: ${cause}`);
  };
  const tags = [''];
  const texts: (string | undefined)[] = [undefined];
  const addText = (part: string): void => {
    const own = texts[texts.length - 1];
    if (own !== undefined) texts[texts.length - 1] = own + part;
  };
  parser.on('error', ({ message }) => {
    if (!HARMLESS.test(message)) fail(`not valid XML: ${printable(message.slice(0, 200))}`);
  });
  parser.on('opentag', ({ name, attributes }) => {
    if (tags.length > MAX_NESTING + 1) fail(`nested deeper than the limit of ${MAX_NESTING}`);
    const tag = name.slice(name.indexOf(':') + 1);
    visitor.open(tag, attributes, tags[tags.length - 1]);
    tags.push(tag);
    texts.push(visitor.textOf.includes(tag) ? '' : undefined);
  });
  parser.on('closetag', ({ attributes }) => visitor.close(tags.pop() ?? '', attributes, texts.pop() ?? ''));
  parser.on('text', addText);
  parser.on('cdata', addText);
  parser.write(escapeLoneAmpersands(text)).close();
}

/** The parser would take all up to the next semicolon for an entity's name. */
function escapeLoneAmpersands(text: string): string {
  if (!/&(?!#?\w+;)/.test(text)) return text;
  return text.replace(/<!\[CDATA\[[^]*?(\]\]>|$)|&(?!#?\w+;)/g, (found) => (found === '&' ? '&amp;' : found));
}
