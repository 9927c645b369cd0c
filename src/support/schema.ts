import * as z from 'zod';
import { throwProblems } from './errors.js';
import { DECIMAL } from './numbers.js';
import { quote, suggestion } from './words.js';

/** An object that refuses unknown keys and suggests the one that was meant. */
export function strict<Shape extends z.ZodRawShape>(shape: Shape): z.ZodObject<Shape, z.core.$strict> {
  const known = Object.keys(shape).filter((key) => key !== '$schema');
  const unknown = (key: string): string =>
    `unknown key ${quote(key)}${suggestion(key, known) || ` (the keys are ${known.join(', ')})`}`;
  return z.strictObject(shape, {
    error: (issue) => (issue.code === 'unrecognized_keys' ? issue.keys.map(unknown).join('; ') : undefined),
  });
}

/** A number, which people also write in quotes. */
export function numeric(rule: z.ZodNumber): z.ZodType<number> {
  return z.preprocess(
    (value) => (typeof value === 'string' && DECIMAL.test(value.trim()) ? Number(value) : value),
    rule,
  );
}

/** True or false, which people also write in quotes. */
export const flag: z.ZodType<boolean> = z.preprocess(
  (value) => (typeof value === 'string' && /^(true|false)$/i.test(value) ? /^t/i.test(value) : value),
  z.boolean(),
);

/** Text, which people also write as a bare number. */
export const text: z.ZodType<string> = z.union([z.string().min(1), z.number().transform(String)]);

/** A list, which R writes without brackets when it has one item. */
export function list<Item>(item: z.ZodType<Item>, least = 0): z.ZodType<Item[]> {
  return z.preprocess(
    (value) => (value === undefined || value === null || Array.isArray(value) ? value : [value]),
    z.array(item).min(least).meta({ oneOrMore: true }),
  );
}

/** The keys that any stored JSON file may carry. */
export function fileKeys(version: number): {
  $schema: z.ZodOptional<z.ZodString>;
  version: z.ZodOptional<z.ZodType<number>>;
  description: z.ZodOptional<z.ZodString>;
} {
  const newer = `this release reads format version ${version}; the file needs a newer fairswarm`;
  return {
    $schema: z.string().optional(),
    version: numeric(z.number().int().min(1).max(version, newer)).optional(),
    description: z.string().optional(),
  };
}

/** Checks `data`, and lists every problem with its key. There is a value if there is no problem. */
export function checked<Value>(schema: z.ZodType<Value>, data: unknown): { value?: Value; problems: string[] } {
  const result = schema.safeParse(data, { error: explain });
  return { value: result.data, problems: result.error?.issues.flatMap((issue) => problemsOf(issue, [])) ?? [] };
}

/** Checks `data`, and throws an InputError that lists every problem with its key. */
export function validate<Value>(schema: z.ZodType<Value>, data: unknown, source: string): Value {
  const { value, problems } = checked(schema, data);
  throwProblems(source, problems);
  return value as Value;
}

function problemsOf(issue: z.core.$ZodIssue, parent: PropertyKey[]): string[] {
  const path = [...parent, ...issue.path];
  if (issue.code === 'invalid_union') {
    // Of the alternatives, the closest one of the right type has the most useful message.
    const typed = issue.errors.filter(
      (issues) => !issues.some((i) => i.code === 'invalid_type' && i.path.length === 0),
    );
    const meant = typed.sort((a, b) => countProblems(a) - countProblems(b)).at(0);
    if (meant) return meant.flatMap((inner) => problemsOf(inner, path));
  }
  const place = path.map((key) => (typeof key === 'number' ? `[${key}]` : `.${String(key)}`)).join('');
  return [place ? `${place.replace(/^\./, '')}: ${issue.message}` : issue.message];
}

function countProblems(issues: z.core.$ZodIssue[]): number {
  return issues.reduce((count, issue) => count + (issue.code === 'unrecognized_keys' ? issue.keys.length : 1), 0);
}

export function shown(value: unknown): string {
  if (typeof value === 'string') return quote(value);
  if (Array.isArray(value)) return 'a list';
  return typeof value === 'object' && value !== null ? 'an object' : String(value);
}

const TYPE_NAMES: Partial<Record<string, string>> = {
  number: 'a finite number',
  int: 'a whole number',
  string: 'text',
  boolean: 'true or false',
  array: 'a list',
  tuple: 'a list',
};

function explain(issue: z.core.$ZodRawIssue): string | undefined {
  if (issue.input === undefined) return 'missing';
  const found = shown(issue.input);
  switch (issue.code) {
    case 'invalid_type':
      return `expected ${TYPE_NAMES[issue.expected] ?? 'an object'}, found ${found}`;
    case 'invalid_union':
      return `${found} is not allowed here`;
    case 'invalid_value': {
      const values = issue.values.map(String);
      return `expected one of ${values.join(', ')}, found ${found}${typeof issue.input === 'string' ? suggestion(issue.input, values) : ''}`;
    }
    case 'too_small':
      if (issue.origin !== 'number') return issue.minimum === 1 ? 'must not be empty' : `needs ${issue.minimum} items`;
      if (issue.minimum === 0 && issue.inclusive) return `must not be negative, found ${found}`;
      return `must be ${issue.inclusive ? 'at least' : 'above'} ${issue.minimum}, found ${found}`;
    case 'too_big':
      return issue.origin === 'number'
        ? `must be at most ${issue.maximum}, found ${found}`
        : `takes at most ${issue.maximum} items`;
    default:
      return undefined;
  }
}
