import { createHash } from 'node:crypto';
import { execaSync } from 'execa';
import { BUILT_IN, type LoadedCatalogue, type LoadedPart, withOwn } from '../formulation/catalogue.js';
import type { FlowModel } from '../formulation/flow-model.js';
import type { Method } from '../formulation/method.js';
import { describeThrown, switchError, titleOf } from '../formulation/hooks.js';
import {
  describeSwitch,
  HOOKS,
  moduleSchema,
  type PartInfo,
  type StoredSwitch,
  storedSwitchSchema,
} from '../formulation/parts.js';
import type { Switch } from '../formulation/switch.js';
import { errorCode, InputError } from '../support/errors.js';
import { readInput } from '../support/input.js';
import { validate } from '../support/schema.js';
import { quote, suggestion } from '../support/words.js';
import { importQuietly, runContained } from './contain.js';
import type { SwitchLimits } from './switch-limits.js';
import { trialLoad } from './trial-load.js';

/** A user's part as plain data. Its text goes wherever its runs go, so a later edit of the file reaches none of them. */
export type OwnSwitch = StoredSwitch & { file: string; text: string };

type Code = (Switch & { kind?: undefined }) | Method | FlowModel;

/** Reads and checks users' switches, methods and flow models. This runs their modules. */
export async function readSwitches(files: readonly string[] = [], limits: SwitchLimits = {}): Promise<OwnSwitch[]> {
  const own: OwnSwitch[] = [];
  for (const file of new Set(files)) {
    const { text } = await readInput(file);
    const unsafe = await trialLoad(addressOf(text), limits);
    if (unsafe) throw new InputError(`${file}: this switch cannot be loaded: ${unsafe}`);
    const code = await importSwitch({ file, text });
    const hash = createHash('sha256').update(text).digest('hex').slice(0, 20);
    const info = storedSwitchSchema.parse({ ...(code.kind ? code : describeSwitch(code)), hash });
    const earlier = own.find(({ name }) => name === info.name)?.file;
    if (earlier || RESERVED[info.kind ?? 'switch'].includes(info.name))
      throw switchError({ ...info, file }, `this name is taken by ${earlier ?? 'fairswarm'}`);
    if (!info.kind && info.steps.length === 0)
      throw switchError({ ...info, file }, `it does nothing: give it one of ${HOOKS.join(', ')}`);
    own.push({ ...info, file, text });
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
  validate(moduleSchema(code.kind), code, typeof code.name === 'string' ? `${file}: ${titleOf(code)}` : file);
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
