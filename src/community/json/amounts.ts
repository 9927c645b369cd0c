import * as z from 'zod';
import { ABSENT, DECIMAL, UNLIMITED } from '../../support/numbers.js';
import { shown } from '../../support/schema.js';
import { parseUnit, splitUnit, unknownUnit } from '../../support/units.js';
import type { Amount } from '../amounts.js';

export const unitSchema: z.ZodType<string> = z
  .string()
  .refine((typed) => parseUnit(typed), { error: ({ input }) => unknownUnit(String(input)) });

function amountOf(given: unknown): Amount | undefined {
  if (typeof given === 'number') return given > -Infinity ? { value: given } : undefined;
  if (typeof given !== 'string') return undefined;
  const { number, unit } = splitUnit(given.trim());
  if (UNLIMITED.test(number)) return { value: Infinity, unit };
  return DECIMAL.test(number) && Number.isFinite(Number(number)) ? { value: Number(number), unit } : undefined;
}

function isAbsent(given: unknown): boolean {
  return given === null || Number.isNaN(given) || (typeof given === 'string' && ABSENT.test(given.trim()));
}

function readAmount(given: unknown, context: z.RefinementCtx): Amount {
  const amount = amountOf(given);
  if (amount) return amount;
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
