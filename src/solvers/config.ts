import { existsSync, readFileSync } from 'node:fs';
import { homedir } from 'node:os';
import { dirname, join, resolve } from 'node:path';
import * as z from 'zod';
import { SOLVER_FORMATS } from '../formats/kinds.js';
import { throwProblems } from '../support/errors.js';
import { readInput, warnOfLoss } from '../support/input.js';
import { parseJson } from '../support/json.js';
import { packagePath } from '../support/package.js';
import { fileKeys, flag, list, strict, validate } from '../support/schema.js';
import { printable, quote, shellWord, suggestion } from '../support/words.js';
import { adapters } from './adapters/index.js';
import { withoutOptions } from './options.js';
import { ADAPTERS, CALL_KINDS, NEEDS, type SolverEntry, type SolverOptions } from './types.js';

export interface SolverConfig {
  /** The order in which `auto` tries the solvers. */
  auto: string[];
  solvers: Map<string, SolverEntry>;
}

const FILE = 'solvers.config.json';

// Options end up in option files and on command lines, where a line break would begin another option.
const optionValue = z.union([z.string().regex(/^[^\p{Cc}]+$/u, 'must be one line of text'), z.number(), z.boolean()]);

const OPTION_NAME = /^\w[\w/.:-]*$/;

const pattern = z
  .string()
  .min(1)
  .refine((source) => {
    try {
      return Boolean(new RegExp(source));
    } catch {
      return false;
    }
  }, 'is not a regular expression');

/** Where an entry of the adapter `nl` starts. What its program does not return is noticed in each call. */
const NL_ENTRY: SolverEntry = {
  name: 'nl',
  adapter: 'nl',
  command: [],
  format: 'nl',
  capabilities: { bilinear: false, indicator: false, start: true, duals: true, basis: true },
  options: {},
  lpOptions: {},
  mipOptions: {},
  retryOptions: {},
  env: {},
  install: {
    linux: 'see the command in your solver configuration',
    macos: 'see the command in your solver configuration',
  },
};

function byOptionName<Value>(value: z.ZodType<Value>): z.ZodType<Record<string, Value>> {
  return z.record(z.string().regex(OPTION_NAME), value, {
    error: (issue) =>
      issue.code === 'invalid_key' ? "not an option's name; write it without leading dashes or spaces" : undefined,
  });
}

export const optionsSchema: z.ZodType<SolverOptions> = byOptionName(optionValue);

const changesSchema = byOptionName(optionValue.nullable())
  .nullable()
  .describe('null takes a packaged option out; null in place of the whole set takes them all out.');

/** `base` with a configuration's changes. */
function changed<Value>(
  base: Record<string, Value> = {},
  changes: Record<string, Value | null> | null = {},
): Record<string, Value> {
  const pairs = changes ? Object.entries({ ...base, ...changes }) : [];
  return Object.fromEntries(pairs.filter((pair): pair is [string, Value] => pair[1] !== null));
}

export const configSchema = strict({
  ...fileKeys(1),
  auto: list(z.string()).optional(),
  solvers: z
    .record(
      z.string().regex(/^[A-Za-z][\w.-]*$/),
      strict({
        adapter: z.enum(ADAPTERS),
        command: list(z.string().min(1)).describe('The program, on PATH or by its path, and any first arguments.'),
        format: z.enum(SOLVER_FORMATS),
        capabilities: strict({ bilinear: flag, indicator: flag, start: flag, duals: flag, basis: flag }).partial(),
        options: changesSchema,
        lpOptions: changesSchema,
        mipOptions: changesSchema,
        when: z.partialRecord(z.enum(NEEDS), changesSchema).describe('Added for the calls that have these needs.'),
        tuned: strict({ version: z.string(), options: z.partialRecord(z.enum(CALL_KINDS), optionsSchema) })
          .nullable()
          .describe('What `fairswarm tune` found, in place of the packaged tuning; null for none.'),
        retryOptions: changesSchema,
        tightOnly: z.array(z.string().regex(OPTION_NAME)).describe('The options that --numerics paper leaves out.'),
        env: z.record(z.string().regex(/^[A-Za-z_]\w*$/), z.string().nullable()),
        install: strict({ linux: z.string(), macos: z.string() }),
        driver: strict({
          timeOption: z.string().regex(OPTION_NAME),
          banner: pattern,
          oldest: z.number().int().nonnegative().describe("The oldest of AMPL's drivers that will do, as YYYYMMDD."),
          startUsed: pattern,
          startRefused: pattern,
        })
          .partial()
          .describe("For the adapter nl: what AMPL's protocol leaves to each program."),
        neverRun: flag,
      }).partial(),
    )
    .default({}),
});

type ConfigFile = z.infer<typeof configSchema>;

/** What a user sets outranks every packaged option for the same calls, on both tracks and under both numerics. */
function changedOptions(base: SolverEntry, own: ConfigFile['solvers'][string]): Partial<SolverEntry> {
  const isOwn = (name: string, set: string): boolean =>
    name in { ...own.options, ...(['mip', 'count'].includes(set) ? own.mipOptions : own.lpOptions) };
  const { lp, mip } = withoutOptions(
    { lp: base.lpOptions, mip: base.mipOptions },
    (name) => name in { ...own.options },
  );
  const when = withoutOptions(base.when ?? {}, isOwn);
  const tuned = own.tuned === undefined ? base.tuned : own.tuned;
  return {
    options: changed(base.options, own.options),
    lpOptions: changed(lp, own.lpOptions),
    mipOptions: changed(mip, own.mipOptions),
    retryOptions: changed(base.retryOptions, own.retryOptions),
    when: Object.fromEntries(NEEDS.map((need) => [need, changed(when[need], own.when?.[need])])),
    tuned: tuned ? { ...tuned, options: withoutOptions(tuned.options, isOwn) } : undefined,
    tightOnly: own.tightOnly ?? base.tightOnly?.filter((name) => !isOwn(name, 'lp') && !isOwn(name, 'mip')),
  };
}

async function readConfig(file: string): Promise<ConfigFile> {
  const input = await readInput(file);
  return validate(configSchema, parseJson(input), input.source);
}

export function packagedConfigFile(): string {
  return packagePath(FILE);
}

export function ownConfigFile(): string | undefined {
  const personal = join(process.env.XDG_CONFIG_HOME || join(homedir(), '.config'), 'fairswarm', FILE);
  return (
    process.env.FAIRSWARM_SOLVERS ||
    [resolve(FILE), personal].find((file) => file !== packagedConfigFile() && existsSync(file))
  );
}

interface LoadOptions {
  /** Leaves out the packaged options that suit only our steps, such as tolerances. The user's still apply. */
  foreign?: boolean;
  onWarning?: (message: string) => void;
}

/** The packaged configuration with the user's changes, key by key. A new entry starts from its adapter's. */
export async function loadSolverConfig(named?: string, options: LoadOptions = {}): Promise<SolverConfig> {
  const file = named ?? ownConfigFile();
  // A folder that came from somebody else may hold such a file, and nobody asked for it.
  const unasked = named === undefined && !process.env.FAIRSWARM_SOLVERS && file === resolve(FILE);
  const plain = options.foreign && { lpOptions: {}, mipOptions: {}, when: {} };
  // A test validates this file, which would cost every run more than reading it does.
  const packaged = JSON.parse(readFileSync(packagedConfigFile(), 'utf8')) as ConfigFile;
  const defaults = new Map(
    Object.entries(packaged.solvers).map(([name, entry]) => [
      name,
      { ...(entry.adapter === 'nl' && NL_ENTRY), name, env: {}, ...entry, ...plain } as SolverEntry,
    ]),
  );
  const config = { auto: packaged.auto ?? [], solvers: new Map(defaults) };
  if (file === undefined || file === packagedConfigFile()) return config;

  const own = await readConfig(file);
  const problems: string[] = [];
  for (const [name, entry] of Object.entries(own.solvers)) {
    const namesake = defaults.get(name);
    const adapter = entry.adapter ?? namesake?.adapter;
    const base =
      namesake?.adapter === adapter ? namesake : adapter === 'nl' ? NL_ENTRY : adapter && defaults.get(adapter);
    if (name === 'auto') problems.push('solvers.auto: this name is reserved');
    if (!base) {
      problems.push(
        `solvers.${name}.adapter: a new solver needs one of ${ADAPTERS.join(', ')}${suggestion(name, ADAPTERS)}`,
      );
      continue;
    }
    const command = (entry.command ?? base.command).map((word, i) =>
      i === 0 && word.includes('/') ? resolve(dirname(file), word) : word,
    );
    if (unasked && command.join() !== (namesake ?? base).command.join())
      warnOfLoss(
        file,
        printable(`this file in the current folder makes ${name} run ${command.map(shellWord).join(' ')}`),
        options,
      );
    const { formats, cannot = [] } = adapters[base.adapter];
    for (const key of cannot.filter((capability) => entry.capabilities?.[capability]))
      problems.push(`solvers.${name}.capabilities.${key}: the adapter ${base.adapter} cannot take it`);
    if (entry.format && !formats.includes(entry.format))
      problems.push(`solvers.${name}.format: the adapter ${base.adapter} takes ${formats.join(' or ')}`);
    if (base.adapter === 'nl' && command.length === 0) problems.push(`solvers.${name}.command: name the program`);
    if (entry.driver && base.adapter !== 'nl')
      problems.push(`solvers.${name}.driver: only the adapter nl has this key`);
    config.solvers.set(name, {
      ...base,
      ...(entry as Partial<SolverEntry>),
      name,
      command,
      capabilities: { ...base.capabilities, ...entry.capabilities },
      ...changedOptions(base, entry),
      env: changed(base.env, entry.env),
      ...(entry.driver && { driver: { ...base.driver, ...entry.driver } }),
    });
  }
  for (const name of own.auto ?? []) {
    if (!config.solvers.has(name))
      problems.push(`auto: unknown solver ${quote(name)}${suggestion(name, config.solvers.keys())}`);
  }
  throwProblems(file, problems);
  // A solver that needs a licence, or that nobody has checked, is used only when it is asked for.
  const trusted = [...config.solvers.values()].filter(({ adapter }) => config.auto.includes(adapter));
  return {
    auto: own.auto ?? [...new Set([...config.auto, ...trusted.map(({ name }) => name)])],
    solvers: config.solvers,
  };
}
