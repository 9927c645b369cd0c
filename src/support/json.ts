import { createScanner, printParseErrorCode, visit } from 'jsonc-parser';
import { InputError } from './errors.js';
import type { Input } from './input.js';
import { UNLIMITED } from './numbers.js';
import { quote } from './words.js';

export const MAX_NESTING = 64;

type Container = unknown[] | Record<string, unknown>;

/**
 * Parses a user's JSON, with comments and trailing commas. Unlike JSON.parse it names the line of a fault, refuses
 * a repeated key, and hands over a number such as 1.10 or 12345678901234567890 as text, since it may be an id.
 * A bare Infinity or NaN, which Python writes, is handed over as text too.
 */
export function parseJson({ source, text }: Input): unknown {
  const root: unknown[] = [];
  const open: Container[] = [root];
  let key = '';
  const fail = (line: number, column: number, cause: string): never => {
    throw new InputError(`${source}: line ${line + 1}, column ${column + 1}: ${cause}`);
  };
  const add = (value: unknown): void => {
    const parent = open[open.length - 1];
    if (Array.isArray(parent)) parent.push(value);
    else if (key !== '__proto__') parent[key] = value;
    else Object.defineProperty(parent, key, { value, enumerable: true });
  };
  const begin = (container: Container, line: number, column: number): void => {
    if (open.length > MAX_NESTING) fail(line, column, `nested deeper than the limit of ${MAX_NESTING}`);
    add(container);
    open.push(container);
  };
  visit(
    maskBareWords(text),
    {
      onObjectBegin: (_offset, _length, line, column) => begin({}, line, column),
      onArrayBegin: (_offset, _length, line, column) => begin([], line, column),
      onObjectEnd: () => void open.pop(),
      onArrayEnd: () => void open.pop(),
      onObjectProperty: (name, _offset, _length, line, column) => {
        if (Object.hasOwn(open[open.length - 1], name)) fail(line, column, `the key ${quote(name)} is repeated`);
        key = name;
      },
      onLiteralValue: (value: unknown, offset, length) => {
        const typed = typeof value === 'number' ? text.slice(offset, offset + length) : undefined;
        add(typed === undefined || typed === String(value) ? value : typed);
      },
      onError: (code, offset, length, line, column) => {
        const cause = printParseErrorCode(code)
          .replace(/\B[A-Z]/g, ' $&')
          .toLowerCase();
        const where = length > 0 ? `at ${quote(text.slice(offset, offset + length))}` : 'at the end of the file';
        fail(line, column, `not valid JSON: ${cause} ${where}`);
      },
    },
    { allowTrailingComma: true },
  );
  return root[0];
}

/** Replaces a bare Infinity or NaN by as many digits, so that the parser accepts it and all positions stay the same. */
function maskBareWords(text: string): string {
  if (!/:\s*\+?(inf|unlimited|∞|nan)/i.test(text)) return text;
  const scanner = createScanner(text, true);
  let [masked, done, previous] = ['', 0, ''];
  while (scanner.getPosition() < text.length) {
    scanner.scan();
    const [start, end] = [scanner.getTokenOffset(), scanner.getPosition()];
    const token = text.slice(start, end);
    if (previous === ':' && (UNLIMITED.test(token) || token === 'NaN')) {
      masked += text.slice(done, start) + '1'.repeat(token.length);
      done = end;
    }
    previous = token;
  }
  return masked + text.slice(done);
}

export function jsonText(value: unknown): string {
  return `${JSON.stringify(value, null, 2)}\n`;
}
