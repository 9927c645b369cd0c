import { printParseErrorCode, visit } from 'jsonc-parser';
import { InputError } from './errors.js';
import type { Input } from './input.js';
import { quote } from './words.js';

export const MAX_NESTING = 64;

type Container = unknown[] | Record<string, unknown>;

/**
 * Parses a user's JSON, with comments and trailing commas. Unlike JSON.parse it names the line of a fault, refuses
 * a repeated key, and hands over a number such as 1.10 or 12345678901234567890 as text, since it may be an id.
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
    text,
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

export function jsonText(value: unknown): string {
  return `${JSON.stringify(value, null, 2)}\n`;
}
