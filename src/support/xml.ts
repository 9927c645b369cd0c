import { XMLParser, XMLValidator } from 'fast-xml-parser';
import { InputError } from './errors.js';
import { type Input, lineAt } from './input.js';
import { MAX_NESTING } from './json.js';

/** Attributes are under `@name`, text under `#text`, and children in lists under their tag. */
export type XmlElement = Partial<Record<string, unknown>>;

const ENTITIES: Partial<Record<string, string>> = { amp: '&', lt: '<', gt: '>', quot: '"', apos: "'" };

function decode(_: string, text: string): string {
  return text.replace(
    /&(?:#x([\da-f]{1,6})|#(\d{1,7})|(\w+));/gi,
    (whole, hex?: string, decimal?: string, name?: string) => {
      const code = hex ? parseInt(hex, 16) : Number(decimal);
      return name ? (ENTITIES[name] ?? whole) : code <= 0x10ffff ? String.fromCodePoint(code) : whole;
    },
  );
}

/** Parses a user's XML with all values as typed. A file that defines entities is refused: they can expand without end. */
export function parseXml({ source, text }: Input): XmlElement {
  const entity = text.indexOf('<!ENTITY');
  if (entity >= 0) throw new InputError(`${source}: line ${lineAt(text, entity)}: XML entities are not allowed`);
  const valid = XMLValidator.validate(text);
  if (valid !== true)
    throw new InputError(
      `${source}: line ${valid.err.line}: not valid XML: ${valid.err.msg.replace(/\s+/g, ' ').slice(0, 200)}`,
    );
  const parser = new XMLParser({
    ignoreAttributes: false,
    attributeNamePrefix: '@',
    removeNSPrefix: true,
    parseTagValue: false,
    trimValues: false,
    processEntities: false,
    alwaysCreateTextNode: true,
    maxNestedTags: MAX_NESTING,
    isArray: (_name, _path, _leaf, isAttribute) => !isAttribute,
    tagValueProcessor: decode,
    attributeValueProcessor: decode,
  });
  try {
    // The processors cannot tell CDATA from text, so its ampersands are escaped first.
    return parser.parse(
      text.replace(/<!\[CDATA\[[^]*?(\]\]>|$)/g, (section) => section.replaceAll('&', '&amp;')),
    ) as XmlElement;
  } catch (error) {
    const { message } = error as Error;
    throw new InputError(
      `${source}: ${/nested/i.test(message) ? `nested deeper than the limit of ${MAX_NESTING}` : `not valid XML: ${message.slice(0, 200)}`}`,
    );
  }
}

export function childrenOf(element: XmlElement | undefined, tag: string): XmlElement[] {
  const children = element?.[tag];
  return Array.isArray(children) ? (children as XmlElement[]) : [];
}

export function textOf(element: XmlElement | undefined, key = '#text'): string | undefined {
  const value = element?.[key];
  return typeof value === 'string' ? value : undefined;
}
