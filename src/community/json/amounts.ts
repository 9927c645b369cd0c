import * as z from 'zod';
import { ABSENT } from '../../support/numbers.js';
import { shown } from '../../support/schema.js';
import { parseUnit, unknownUnit } from '../../support/units.js';
import { type Amount, parseAmount, plainCapacity } from '../amounts.js';

export const unitSchema: z.ZodType<string> = z
  .string()
  .refine((typed) => parseUnit(typed), { error: ({ input }) => unknownUnit(String(input)) });

function isAbsent(given: unknown): boolean {
  return given === null || Number.isNaN(given) || (typeof given === 'string' && ABSENT.test(given.trim()));
}

function readAmount(given: unknown, context: z.RefinementCtx): Amount {
  if (typeof given === 'number' && given > -Infinity) return { value: given };
  const amount = typeof given === 'string' && parseAmount(given, plainCapacity);
  if (typeof amount === 'object') return amount;
  context.addIssue(given === undefined ? 'missing' : `expected a finite number or "unlimited", found ${shown(given)}`);
  return z.NEVER;
}

// Signs are left to communityProblems, which reports them together with the faults of the ids.
const JSON_SCHEMA_FORMS = [
  { type: 'number', minimum: 0 },
  { type: 'string', const: 'unlimited' },
  { type: 'string', pattern: '^[0-9.]+ ?[A-Za-z]', description: 'A number with its unit, as in "750 kbit/s".' },
];

export const uploadSchema: z.ZodType<Amount> = z.unknown().meta({ anyOf: JSON_SCHEMA_FORMS }).transform(readAmount);

export const downloadSchema: z.ZodType<Amount | undefined> = z
  .unknown()
  .meta({ anyOf: [...JSON_SCHEMA_FORMS, { type: 'null' }], description: 'A user who leeches nothing needs none.' })
  .transform((given, context) => (isAbsent(given) ? undefined : readAmount(given, context)));
