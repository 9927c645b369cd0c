import { createHash } from 'node:crypto';
import { execaSync } from 'execa';
import * as z from 'zod';
import { ASKS, BUILT_IN, describeSwitch, HOOKS, type LoadedSwitch, withOwn } from '../formulation/catalogue.js';
import { describeThrown, switchError } from '../formulation/hooks.js';
import { PARAMETER_NAME, PARAMETER_TEXT } from '../formulation/parameters.js';
import { type StoredSwitch, storedSwitchSchema } from '../formulation/stored-switch.js';
import type { Switch } from '../formulation/switch.js';
import { errorCode, InputError } from '../support/errors.js';
import { readInput } from '../support/input.js';
import { strict, validate } from '../support/schema.js';
import { quote, suggestion } from '../support/words.js';
import { contained, importQuietly } from './contain.js';
import type { SwitchLimits } from './switch-limits.js';
import { trialLoad } from './trial-load.js';

/** A user's switch as plain data. Its text goes wherever its runs go, so a later edit of the file reaches none of them. */
export interface OwnSwitch extends StoredSwitch {
  file: string;
  text: string;
}

const hook = z.custom((value) => typeof value === 'function', 'expected a function').optional();

const parametersSchema = z.record(
  z.string().regex(PARAMETER_NAME),
  z.custom(
    (value) =>
      typeof value === 'string' ? PARAMETER_TEXT.test(value) : typeof value === 'boolean' || Number.isFinite(value),
    'expected a default: a finite number, true or false, or up to 40 letters, digits, dots, hyphens and _',
  ),
  {
    error: ({ code }) =>
      code === 'invalid_key' ? 'a name is up to 32 letters, digits and _, a letter first' : undefined,
  },
);

const switchSchema = strict({
  name: z.string().regex(/^[a-z][a-z\d-]{0,39}$/, 'expected up to 40 lower-case letters, digits and hyphens'),
  description: z.string().min(1),
  paper: z.string().optional(),
  needs: z.array(z.string()).optional(),
  excludes: z.array(z.string()).optional(),
  parameters: parametersSchema.optional(),
  asks: z.array(z.enum(ASKS)).optional(),
  linear: z.boolean().optional(),
  usesMinRate: z.boolean().optional(),
  ...Object.fromEntries(HOOKS.map((name) => [name, hook])),
  ampl: strict({ level: hook, select: hook }).optional(),
});

/** Reads and checks users' switches. This runs their modules. */
export async function readSwitches(files: readonly string[] = [], limits: SwitchLimits = {}): Promise<OwnSwitch[]> {
  const own: OwnSwitch[] = [];
  for (const file of new Set(files)) {
    const { text } = await readInput(file);
    const unsafe = await trialLoad(addressOf(text), limits);
    if (unsafe) throw new InputError(`${file}: this switch cannot be loaded: ${unsafe}`);
    const info = describeSwitch(await importSwitch({ file, text }));
    const earlier = own.find(({ name }) => name === info.name)?.file;
    if (earlier || RESERVED.includes(info.name))
      throw switchError({ ...info, file }, `this name is taken by ${earlier ?? 'fairswarm'}`);
    if (info.steps.length === 0)
      throw switchError({ ...info, file }, `it does nothing: give it one of ${HOOKS.join(', ')}`);
    own.push({ ...info, hash: createHash('sha256').update(text).digest('hex').slice(0, 20), file, text });
  }
  const names = withOwn(own).map(({ name }) => name);
  for (const one of own) {
    const unknown = one.needs.find((name) => !names.includes(name));
    if (unknown) throw switchError(one, `it needs the unknown switch ${quote(unknown)}${suggestion(unknown, names)}`);
  }
  return own;
}

/** Without its file and text. */
export function storedSwitch(one: OwnSwitch): StoredSwitch {
  return storedSwitchSchema.parse(one);
}

/** Users' switches may be older than the built-in ones of these names, and then take their place. */
const REPLACEABLE = ['indicator', 'relaxed'];
/** A variant's base, a partial of the AMPL template, and the other built-in switches. */
const RESERVED = [
  'ref',
  'dual',
  'flows',
  ...BUILT_IN.map(({ name }) => name).filter((name) => !REPLACEABLE.includes(name)),
];

export async function loadSwitches(own: readonly OwnSwitch[] = []): Promise<LoadedSwitch[]> {
  const loaded: LoadedSwitch[] = [];
  for (const one of own) loaded.push({ ...one, code: contained(await importSwitch(one), one.file) });
  return withOwn(loaded);
}

/** The module is made from the text, not from the file. So it can import no other file, and its text is all of it. */
function addressOf(text: string): string {
  return `data:text/javascript;base64,${Buffer.from(text).toString('base64')}`;
}

async function importSwitch({ file, text }: Pick<OwnSwitch, 'file' | 'text'>): Promise<Switch> {
  let module: { default?: { name?: unknown } };
  try {
    module = (await importQuietly(addressOf(text))) as typeof module;
  } catch (error) {
    throw new InputError(`${file}: this switch cannot be loaded: ${loadFailure(error, file, text)}`);
  }
  const { default: code } = module;
  if (typeof code !== 'object' || code === null)
    throw new InputError(`${file}: expected a switch as the default export`);
  validate(switchSchema, code, typeof code.name === 'string' ? `${file}: switch ${quote(code.name)}` : file);
  return code as Switch;
}

function loadFailure(error: unknown, file: string, text: string): string {
  if (/^ERR_(UNSUPPORTED_RESOLVE_REQUEST|INVALID_URL)/.test(errorCode(error) ?? ''))
    return 'it must stand alone, and can import only the node: modules';
  if (!(error instanceof SyntaxError)) return describeThrown(error);
  if (/\.[cm]?ts$/.test(file)) return 'it is TypeScript; compile it to JavaScript first';
  // The error of an import does not tell the line.
  const { stderr } = execaSync(process.execPath, ['--input-type=module', '--check'], { input: text, reject: false });
  const line = /^\[stdin\]:(\d+)/.exec(stderr)?.[1];
  return `${line ? `line ${line}: ` : ''}${describeThrown(error)}`;
}
