// What is known of a switch, method or flow model without its code. Results store that, so a report never runs the code.
import * as z from 'zod';
import { strict } from '../support/schema.js';
import { PARAMETER_NAME, PARAMETER_TEXT } from './parameters.js';
import type { ParameterValue, Switch } from './switch.js';

export const HOOKS = ['level', 'stuck', 'select', 'start'] as const;
/** A solver that cannot read a hint still solves the model. One that cannot read a kind of row must be refused. */
export const HINTS = ['start', 'basis'] as const;
export const ROW_KINDS = ['bilinear', 'indicator'] as const;

const EDITED = ['level', 'select'] as const;
const named = z.object({
  name: z.string().regex(/^[a-z][a-z\d-]{0,39}$/, 'expected up to 40 lower-case letters, digits and hyphens'),
  description: z.string().min(1),
});

const parameterValue = z.custom<ParameterValue>(
  (value) =>
    typeof value === 'string' ? PARAMETER_TEXT.test(value) : typeof value === 'boolean' || Number.isFinite(value),
  'expected a default: a finite number, true or false, or up to 40 letters, digits, dots, hyphens and _',
);
const badName = 'a name is up to 32 letters, digits and _, a letter first';

const declaredSwitch = named.extend({
  kind: z.undefined('expected "method" or "flows"; a switch has no kind').optional(),
  paper: z.string().optional(),
  needs: z.array(z.string()).default([]),
  excludes: z.array(z.string()).default([]),
  /** The defaults; in a variant's `parts`, that variant's values. */
  parameters: z
    .record(z.string().regex(PARAMETER_NAME), parameterValue, {
      error: ({ code }) => (code === 'invalid_key' ? badName : undefined),
    })
    .optional(),
  asks: z.array(z.enum([...HINTS, ...ROW_KINDS])).default([]),
  linear: z.boolean().default(false),
  usesMinRate: z.boolean().default(false),
});

const switchInfo = declaredSwitch.extend({
  hooks: z.array(z.enum(HOOKS)),
  /** The steps whose time it affects, and those that it edits but cannot write in AMPL. */
  steps: z.array(z.enum(EDITED)),
  lacksAmpl: z.array(z.enum(EDITED)),
});

export const methodInfo = named.extend({
  kind: z.literal('method'),
  takes: z.array(z.enum([...HOOKS, 'usesMinRate'])).default(['level']),
  flows: z.string().default('edges'),
  replayable: z.boolean().default(false),
  calls: z.enum(['bottlenecks', 'levels', 'sessions']).default('levels'),
});

export const flowModelInfo = named.extend({
  kind: z.literal('flows'),
  size: z.enum(['edges', 'members']).default('edges'),
});

/** A built-in switch may bring others along. */
export type SwitchInfo = z.infer<typeof switchInfo> & { implies?: string[] };
export type MethodInfo = z.infer<typeof methodInfo>;
export type FlowModelInfo = z.infer<typeof flowModelInfo>;
export type PartInfo = SwitchInfo | MethodInfo | FlowModelInfo;

/** Of the part's text. */
const hash = z.string();
export const storedSwitchSchema = z.union([
  switchInfo.extend({ hash }),
  methodInfo.extend({ hash }),
  flowModelInfo.extend({ hash }),
]);
export type StoredSwitch = z.infer<typeof storedSwitchSchema>;

const callable = z.custom((value) => typeof value === 'function', 'expected a function');
const hooks = (names: readonly string[]): z.ZodRawShape =>
  Object.fromEntries(names.map((name) => [name, callable.optional()]));
const generator = z.custom(
  (value) => Object.prototype.toString.call(value) === '[object GeneratorFunction]',
  'expected a generator, as in *run(loop) { … }, that is not async',
);

/** What a user's module exports, by its kind. */
export function moduleSchema(kind: unknown): z.ZodType {
  if (kind === 'method') return strict({ ...methodInfo.shape, run: generator });
  if (kind === 'flows') return strict({ ...flowModelInfo.shape, build: callable });
  return strict({ ...declaredSwitch.shape, ...hooks(HOOKS), ampl: strict(hooks(EDITED)).optional() });
}

export function describeSwitch(code: Switch): SwitchInfo {
  const edits = { level: code.level, select: code.select ?? code.start };
  const touches = { level: edits.level ?? code.asks?.includes('basis'), select: edits.select ?? code.stuck };
  const steps = EDITED.filter((step) => touches[step]);
  const lacksAmpl = steps.filter((step) => edits[step] && !code.ampl?.[step]);
  return { ...declaredSwitch.parse(code), hooks: HOOKS.filter((hook) => code[hook]), steps, lacksAmpl };
}
