import type { ArgumentsCamelCase, Argv, InferredOptionTypes, Options } from 'yargs';
import type { Settings } from '../run/settings.js';
import type { Community } from '../community/types.js';
import { BUILT_IN } from '../formulation/catalogue.js';
import type { PartInfo } from '../formulation/parts.js';
import { NUMERICS, OBJECTIVES } from '../formulation/variants.js';
import { TUNINGS } from '../solvers/types.js';
import { pick } from '../support/arrays.js';
import { InputError } from '../support/errors.js';
import { ID_MODES, type ReadOptions } from '../support/input.js';
import { DECIMAL } from '../support/numbers.js';
import { aligned, quote } from '../support/words.js';
import { warn } from './terminal.js';

type Values<Flags extends Record<string, Options>> = ArgumentsCamelCase<InferredOptionTypes<Flags>>;

/** Of a flag that is given twice, the last counts. */
function last(value: string | string[]): string {
  return Array.isArray(value) ? value[value.length - 1] : value;
}

export function textFlag(describe: string): {
  type: 'string';
  requiresArg: true;
  describe: string;
  coerce: typeof last;
} {
  return { type: 'string', requiresArg: true, describe, coerce: last };
}

export function choiceFlag<const Choice extends string>(
  choices: readonly Choice[],
  describe: string,
): { choices: readonly Choice[]; requiresArg: true; describe: string; coerce: (value: string | string[]) => Choice } {
  return { choices, requiresArg: true, describe, coerce: (value) => last(value) as Choice };
}

const NUMBERS = {
  'a number above 0': (value: number): boolean => value > 0 && value < Infinity,
  'a number from 0 to below 1': (value: number): boolean => value >= 0 && value < 1,
  'a whole number above 0': (value: number): boolean => Number.isInteger(value) && value > 0,
  'a whole number': (value: number): boolean => Number.isInteger(value) && value >= 0,
};

export function numberFlag(
  name: string,
  kind: keyof typeof NUMBERS,
  describe: string,
): { requiresArg: true; describe: string; coerce: (value: string | string[]) => number } {
  const coerce = (value: string | string[]): number => {
    const typed = String(last(value));
    if (DECIMAL.test(typed) && NUMBERS[kind](Number(typed))) return Number(typed);
    throw new InputError(`--${name}: expected ${kind}, found ${quote(typed)}`);
  };
  return { requiresArg: true, describe, coerce };
}

export const jsonFlag = { json: { type: 'boolean', describe: 'Print one JSON object' } } as const;
export const solverConfigFlag = { 'solver-config': textFlag('Your own solvers.config.json') };
export const objectiveFlag = {
  objective: choiceFlag(OBJECTIVES, 'With the throughput floor (paper, the default) or without'),
};

export const epsilonFlag = {
  epsilon: numberFlag(
    'epsilon',
    'a number from 0 to below 1',
    'The floor is 1 - epsilon times the largest throughput (default 0)',
  ),
};

export const fairByDefaultFlags = {
  objective: choiceFlag(OBJECTIVES, 'Without the throughput floor (fair, the default) or with it'),
  ...epsilonFlag,
};

function reading<Flag extends Options>(flag: Flag): Flag {
  return { ...flag, group: 'Reading files:' };
}

export const readFlags = {
  encoding: reading(textFlag('Of the files, as in windows-1250 (default: detected)')),
  decimal: reading(choiceFlag(['point', 'comma'], 'The decimal mark of a table that leaves it in doubt')),
  ids: reading(choiceFlag(ID_MODES, 'Keep ids such as 7 and 7.0 apart, or join them (default: refuse them)')),
  ignore: reading({
    ...textFlag('A column, key or attribute to leave unread, such as weight; may be repeated'),
    coerce: (names: string | string[]): string[] => [names].flat().flatMap((name) => name.split(',')),
  }),
};

/** For the end of a command's help. */
export function switchesHelp(): string {
  const rows = BUILT_IN.switches.map(({ name, description, paper, needs, excludes, implies }) => [
    `  ${name}`,
    [
      description + (paper ? ` (${paper} in the paper)` : ''),
      needs.length > 0 && `needs ${needs.join(' and ')}`,
      implies && `brings ${implies.join(' and ')}`,
      excludes.length > 0 && `excludes ${excludes.join(' and ')}`,
    ]
      .filter(Boolean)
      .join('; '),
  ]);
  const described = (parts: readonly PartInfo[]): string =>
    aligned(parts.map(({ name, description }) => [`  ${name}`, description]));
  return `Switches:\n${aligned(rows)}\n\nMethods (ref and 1 to 11 are the paper's):\n${described(BUILT_IN.methods)}\n\nFlow models:\n${described(BUILT_IN.flowModels)}`;
}

export const settingFlags = {
  variant: textFlag(
    'ref (default), 1 to 11 or another method, with any switches and their parameters, as in 8+mccormick+mine:k=4',
  ),
  switches: {
    type: 'string',
    array: true,
    requiresArg: true,
    describe: 'A JavaScript file with a switch, method or flow model of your own, which is run; may be repeated',
  },
  solver: textFlag('auto (default), highs, highs-wasm, cbc, scip, glpk, or your own entry'),
  ...objectiveFlag,
  flows: textFlag("The flow model (default: the method's; edges for the paper's variants)"),
  guard: { type: 'boolean', describe: 'Confirm step 6 by an LP (default); --no-guard runs the literal algorithm' },
  tau: numberFlag('tau', 'a number above 0', "The least rise that step 6 counts, in the models' unit (default 0.001)"),
  ...epsilonFlag,
  numerics: choiceFlag(
    NUMERICS,
    'Step 6 scaled, eased and with tight tolerances (tight, the default), or as the paper ran it',
  ),
  tuning: choiceFlag(TUNINGS, "The solver's tuned options, where it has any (the default), or the solver as it comes"),
  'time-limit': numberFlag('time-limit', 'a number above 0', 'Seconds for the whole loop'),
  'step-time-limit': numberFlag(
    'step-time-limit',
    'a number above 0',
    'Seconds for each solver call (default: for step 6 only, 20 plus 1 per 500 columns)',
  ),
  'memory-limit': numberFlag('memory-limit', 'a number above 0', 'MiB for the run and its solver'),
  'solver-option': {
    type: 'string',
    array: true,
    requiresArg: true,
    describe: "NAME=VALUE, under the solver's own name; may be repeated",
  },
  ...solverConfigFlag,
  templates: textFlag('A folder of templates that override the packaged ones'),
} as const;

/** Declares a file as an argument. Without `nargs`, yargs would lose a lone `-`. */
export function withFile<Known, Name extends string>(
  parser: Argv<Known>,
  name: Name,
  describe: string,
): Argv<Known & Record<Name, string>> {
  return parser.positional(name, { type: 'string', demandOption: true, describe }).nargs(name, 1);
}

const communityFlags = {
  users: reading(textFlag('A table of users and their capacities; the community then is the table of memberships')),
  unit: reading(
    textFlag('Of the rates, as in Mbit/s. Capacities in another are converted; those without one are in this'),
  ),
  ...readFlags,
};

export function withCommunity(parser: Argv): Argv<{ community: string } & InferredOptionTypes<typeof communityFlags>> {
  return withFile(parser, 'community', 'A JSON, CSV or GraphML file, or - for standard input').options(communityFlags);
}

export function readOptionsOf({ encoding, decimal, ids, ignore }: Values<typeof readFlags>): ReadOptions {
  return { encoding, decimal, ids, ignore, onWarning: warn };
}

export async function communityOf(
  args: Values<typeof communityFlags> & { community: string },
): Promise<{ name: string; community: Community }> {
  const { communityName, readCommunity } = await import('../community/files.js');
  const options = { ...readOptionsOf(args), users: args.users, unit: args.unit };
  return { name: communityName(args.community), community: await readCommunity(args.community, options) };
}

export function settingsOf(args: Values<typeof settingFlags>): Omit<Settings, 'format'> {
  const pairs = args.solverOption?.map((option): [string, string | boolean] => {
    const [, name, value] = /^([^=]+)=(.+)$/s.exec(option) ?? [];
    if (!name) throw new InputError(`--solver-option: expected NAME=VALUE, found ${quote(option)}`);
    return [name, /^(true|false)$/i.test(value) ? /^t/i.test(value) : value];
  });
  return {
    ...pick(args, ['variant', 'switches', 'objective', 'flows', 'guard', 'tau', 'epsilon', 'numerics', 'templates']),
    ...pick(args, ['solver', 'tuning', 'solverConfig', 'timeLimit', 'stepTimeLimit', 'memoryLimit']),
    solverOptions: pairs && Object.fromEntries(pairs),
  };
}
