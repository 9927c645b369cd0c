import { createHash } from 'node:crypto';
import { execaSync } from 'execa';
import * as z from 'zod';
import {
  ASKS,
  BUILT_IN,
  describeFlowModel,
  describeMethod,
  describeSwitch,
  HOOKS,
  type LoadedCatalogue,
  type LoadedPart,
  type PartInfo,
  TAKES,
  withOwn,
} from '../formulation/catalogue.js';
import type { FlowModel } from '../formulation/flow-model.js';
import type { Method } from '../formulation/method.js';
import { describeThrown, switchError, titleOf } from '../formulation/hooks.js';
import { PARAMETER_NAME, PARAMETER_TEXT } from '../formulation/parameters.js';
import { type StoredSwitch, storedSwitchSchema } from '../formulation/stored-switch.js';
import type { Switch } from '../formulation/switch.js';
import { errorCode, InputError } from '../support/errors.js';
import { readInput } from '../support/input.js';
import { strict, validate } from '../support/schema.js';
import { quote, suggestion } from '../support/words.js';
import { importQuietly, runContained } from './contain.js';
import type { SwitchLimits } from './switch-limits.js';
import { trialLoad } from './trial-load.js';

/** A user's switch, method or flow model as plain data. Its text goes wherever its runs go, so a later edit of the file reaches none of them. */
export type OwnSwitch = StoredSwitch & { file: string; text: string };

type Code = (Switch & { kind?: undefined }) | Method | FlowModel;

const isGeneratorFunction = (value: unknown): boolean =>
  Object.prototype.toString.call(value) === '[object GeneratorFunction]';
const callable = z.custom((value) => typeof value === 'function', 'expected a function');
const hook = callable.optional();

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

const naming = {
  name: z.string().regex(/^[a-z][a-z\d-]{0,39}$/, 'expected up to 40 lower-case letters, digits and hyphens'),
  description: z.string().min(1),
};

const methodSchema = strict({
  ...naming,
  kind: z.literal('method'),
  takes: z.array(z.enum(TAKES)).optional(),
  flows: z.string().optional(),
  replayable: z.boolean().optional(),
  calls: z.enum(['bottlenecks', 'levels', 'sessions']).optional(),
  run: z.custom(isGeneratorFunction, 'expected a generator, as in *run(loop) { … }, that is not async'),
});

const flowModelSchema = strict({
  ...naming,
  kind: z.literal('flows'),
  size: z.enum(['edges', 'members']).optional(),
  build: callable,
});

const switchSchema = strict({
  ...naming,
  kind: z.undefined('expected "method" or "flows"; a switch has no kind').optional(),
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

/** Reads and checks users' switches, methods and flow models. This runs their modules. */
export async function readSwitches(files: readonly string[] = [], limits: SwitchLimits = {}): Promise<OwnSwitch[]> {
  const own: OwnSwitch[] = [];
  for (const file of new Set(files)) {
    const { text } = await readInput(file);
    const unsafe = await trialLoad(addressOf(text), limits);
    if (unsafe) throw new InputError(`${file}: this switch cannot be loaded: ${unsafe}`);
    const info = describe(await importSwitch({ file, text }));
    const earlier = own.find(({ name }) => name === info.name)?.file;
    if (earlier || RESERVED[info.kind ?? 'switch'].includes(info.name))
      throw switchError({ ...info, file }, `this name is taken by ${earlier ?? 'fairswarm'}`);
    if (!info.kind && info.steps.length === 0)
      throw switchError({ ...info, file }, `it does nothing: give it one of ${HOOKS.join(', ')}`);
    own.push({ ...info, hash: createHash('sha256').update(text).digest('hex').slice(0, 20), file, text });
  }
  const names = namesOf(withOwn(own).switches);
  for (const one of own) {
    const unknown = one.kind ? undefined : one.needs.find((name) => !names.includes(name));
    if (unknown) throw switchError(one, `it needs the unknown switch ${quote(unknown)}${suggestion(unknown, names)}`);
  }
  return own;
}

/** Without its file and text. */
export function storedSwitch(one: OwnSwitch): StoredSwitch {
  return storedSwitchSchema.parse(one);
}

function describe(code: Code): PartInfo {
  if (code.kind === 'method') return describeMethod(code);
  return code.kind === 'flows' ? describeFlowModel(code) : describeSwitch(code);
}

const namesOf = (parts: readonly PartInfo[]): string[] => parts.map(({ name }) => name);

/** `flows` is a partial of the AMPL template, as each switch's name is. */
const RESERVED = {
  switch: ['ref', 'dual', 'flows', ...namesOf(BUILT_IN.switches)],
  method: ['ref', ...namesOf(BUILT_IN.methods)],
  flows: namesOf(BUILT_IN.flowModels),
};

export async function loadSwitches(own: readonly OwnSwitch[] = []): Promise<LoadedCatalogue> {
  const loaded: LoadedPart[] = [];
  for (const one of own) {
    const contain = <Result>(work: () => Result): Result => runContained(one, work);
    loaded.push({ ...one, code: await importSwitch(one), contain } as LoadedPart);
  }
  return withOwn(loaded);
}

/** The module is made from the text, not from the file. So it can import no other file, and its text is all of it. */
function addressOf(text: string): string {
  return `data:text/javascript;base64,${Buffer.from(text).toString('base64')}`;
}

async function importSwitch({ file, text }: Pick<OwnSwitch, 'file' | 'text'>): Promise<Code> {
  let module: { default?: Code | null };
  try {
    module = (await importQuietly(addressOf(text))) as typeof module;
  } catch (error) {
    throw new InputError(`${file}: this switch cannot be loaded: ${loadFailure(error, file, text)}`);
  }
  const { default: code } = module;
  if (typeof code !== 'object' || code === null)
    throw new InputError(`${file}: expected a switch as the default export`);
  const schema = code.kind === 'method' ? methodSchema : code.kind === 'flows' ? flowModelSchema : switchSchema;
  validate<unknown>(schema, code, typeof code.name === 'string' ? `${file}: ${titleOf(code)}` : file);
  return code;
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
