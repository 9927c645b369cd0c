import { basename, dirname } from 'node:path';
import { inputsOf } from '../run/inputs.js';
import { absenceOf, chooseSolver, formatRefusalFor, oversizeOf, refusalOf } from '../run/pairing.js';
import { type OwnSwitch, readSwitches, storedSwitch } from '../run/own-switches.js';
import { completeChoices, completeSettings, partsOf, type Settings, type Setup, variantOf } from '../run/settings.js';
import { requireAmpl } from '../formulation/algebra.js';
import { withOwn } from '../formulation/catalogue.js';
import { flowModelOf, parseVariant, STEPS, tunedFor, type Variant } from '../formulation/variants.js';
import { checkTemplates } from '../formats/own-templates.js';
import { loadSolverConfig, type SolverConfig } from '../solvers/config.js';
import { entryOf, findSolver, isFound } from '../solvers/find.js';
import type { Solver, SolverEntry } from '../solvers/types.js';
import { sum } from '../support/arrays.js';
import { InputError, throwProblems, WorkError } from '../support/errors.js';
import { hashOf } from '../support/hash.js';
import type { ReadOptions } from '../support/input.js';
import { memoize } from '../support/memo.js';
import type { Paths } from '../support/outputs.js';
import { templatesIn } from '../support/templates.js';
import { grouped } from '../support/words.js';
import { type LoadedCommunity, loadCommunities } from './communities.js';
import { type Matrix, pathIn, readExperiment, type SlurmSettings } from './file.js';
import { type Combination, combinationsOf, countRuns, expandSweep } from './matrix.js';
import { type Trace, traceFinder, type TraceFinder } from './sampling/trace.js';
import { designOf, samplingRefusal } from './sampling/design.js';
import { type Case, METHOD, type Plan, STORE_VERSION } from './types.js';

const MAX_RUNS = 1_000_000;

export interface Planned {
  plan: Plan;
  /** The communities as JSON, by hash. */
  communities: Map<string, string>;
  slurm: SlurmSettings;
  /** The files that were read. */
  inputs: Paths;
}

interface Context {
  config: SolverConfig;
  find: typeof findSolver;
  files: Pick<Settings, 'solverConfig' | 'templates'>;
  /** The user's templates, by name. */
  templates: Map<string, { text: string }>;
  switches: OwnSwitch[];
  also: NonNullable<Plan['also']>;
  traceOf: TraceFinder;
  warnings: Set<string>;
}

/** Reads and checks an experiment, and works out its runs. Nothing is written. */
export async function planExperiment(
  file: string,
  options: ReadOptions & { signal?: AbortSignal } = {},
): Promise<Planned> {
  const experiment = await readExperiment(file, options);
  const folder = dirname(file);
  const beside = (path?: string): string | undefined => path && pathIn(folder, path);
  const files = { solverConfig: beside(experiment.solverConfig), templates: beside(experiment.templates) };
  const switchFiles = experiment.switches?.map((path) => pathIn(folder, path));
  const context: Context = {
    config: await loadSolverConfig(files.solverConfig, { onWarning: options.onWarning }),
    find: memoize(findSolver),
    files,
    also: experiment.also ?? [],
    switches: await readSwitches(switchFiles, { signal: options.signal }),
    templates: files.templates ? templatesIn(files.templates) : new Map<string, never>(),
    traceOf: traceFinder(options.signal),
    warnings: new Set(),
  };
  const matrices = (experiment.parts ?? [{}]).map((part): Matrix => ({ ...experiment, ...part }));
  const runs = sum(matrices.map(countRuns));
  if (runs > MAX_RUNS)
    throw new InputError(`${file}: ${grouped(runs)} runs, more than the limit of ${grouped(MAX_RUNS)}`);
  const problems = matrices.flatMap((matrix, i) =>
    problemsOf(matrix, context).map((problem) => (experiment.parts ? `parts[${i}]: ${problem}` : problem)),
  );
  const lists = matrices.map(({ communities = [] }) => communities);
  const loaded = await loadCommunities(lists, folder, options, problems);
  throwProblems(file, problems);

  const cases = new Map<string, Case>();
  for (const [i, matrix] of matrices.entries()) {
    const settings = combinationsOf(matrix);
    for (const community of loaded[i]) {
      for (const each of settings) {
        const planned = await caseOf(community, each, matrix.repeats ?? 1, context);
        if (planned.repeats > (cases.get(planned.hash)?.repeats ?? 0)) cases.set(planned.hash, planned);
      }
    }
  }
  const formats = [...cases.values()].flatMap(({ setup }) => setup?.format ?? []);
  await checkTemplates(files.templates, [...formats, ...context.also], options.onWarning);
  for (const warning of context.warnings) options.onWarning?.(warning);
  const { name = basename(file, '.json'), keep, also, slurm } = experiment;
  const plan: Plan = { version: STORE_VERSION, name, keep, also, cases: [...cases.values()] };
  const tables = lists
    .flat()
    .flatMap((entry) => (typeof entry === 'string' ? entry : 'file' in entry ? [entry.file, entry.users] : []));
  const inputs = [file, ...tables.map(beside), ...inputsOf({ ...files, switches: switchFiles })];
  return { plan, inputs, communities: new Map(loaded.flat().map(({ info, text }) => [info.hash, text])), slurm };
}

function problemsOf(matrix: Matrix, { config, switches, also }: Context): string[] {
  const problems = matrix.communities ? [] : ['communities: missing'];
  const attempt = (place: string, check: () => unknown): void => {
    try {
      check();
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      problems.push(`${place}: ${error.message}`);
    }
  };
  const { variants = [], solvers = ['auto'] } = matrix;
  const known = withOwn(switches);
  matrix.flows?.forEach((flows, i) => attempt(`flows[${i}]`, () => flowModelOf(flows, known)));
  const flowModels = matrix.flows && known.flowModels.filter(({ name }) => matrix.flows?.includes(name));
  const lists = Array.isArray(variants)
    ? { variants }
    : Object.fromEntries(
        solvers.map((solver) => [`variants.${solver}`, Object.hasOwn(variants, solver) ? variants[solver] : undefined]),
      );
  for (const [place, list] of Object.entries(lists)) {
    if (!list) problems.push(`${place}: missing`);
    list?.forEach((variant, i) =>
      attempt(`${place}[${i}]`, () => {
        for (const one of expandSweep(variant)) {
          const parsed = parseVariant(one, known);
          for (const flowModel of flowModels ?? [flowModelOf(parsed.method.flows, known)])
            if (also.includes('ampl')) requireAmpl({ variant: parsed, flowModel }, STEPS);
        }
      }),
    );
  }
  matrix.solvers?.forEach((solver, i) => solver === 'auto' || attempt(`solvers[${i}]`, () => entryOf(config, solver)));
  for (const solver of Object.keys(matrix.solverOptions ?? {}))
    if (solver !== 'auto') attempt('solverOptions', () => entryOf(config, solver));
  return problems;
}

/** The user's templates that go into a solver's model file: the one for its format, and any that this includes. */
function modelTemplates(format: string, { templates }: Context): string[] {
  const own = templates.get(`model.${format}`)?.text;
  const isOtherOutput = (name: string): boolean => /^(model\.|ampl\/)|^slurm\.sh$|\.html$/.test(name);
  const partials = /\{\{~?#?>/.test(own ?? '') ? [...templates].filter(([name]) => !isOtherOutput(name)) : [];
  return own === undefined ? [] : [own, ...partials.flatMap(([name, { text }]) => [name, text])];
}

async function caseOf(
  community: LoadedCommunity,
  combination: Combination,
  repeats: number,
  context: Context,
): Promise<Case> {
  const { sample, shuffle, group, ...settings } = combination;
  const choices = completeChoices(settings, context.switches);
  const { solver: name = 'auto', timeLimit, stepTimeLimit, memoryLimit, solverOptions } = settings;
  const entry = name === 'auto' ? undefined : entryOf(context.config, name);
  const { variant, objective, flows, tau, epsilon, numerics, ownSwitches } = choices;
  const found = await solverFor(entry, variantOf(choices), context);
  const solver = typeof found === 'string' ? undefined : found;
  const setup = solver && completeSettings({ ...settings, ...context.files }, solver, context.switches);
  if (setup?.solver.untuned) context.warnings.add(setup.solver.untuned);
  const format = settings.format ?? (solver ?? entry)?.format ?? 'lp';
  const unwritable = [format, ...context.also].map((each) => formatRefusalFor(variantOf(choices), each)).find(Boolean);
  const refusal =
    typeof found === 'string' ? found : (unwritable ?? oversizeOf(community.graph, partsOf(choices), found));
  const trace = setup && sample && !refusal ? await traceFor(community, setup, context) : undefined;
  const unsupported = typeof trace === 'string' ? trace : refusal;
  const info = {
    variant,
    solver: solver?.name ?? name,
    objective,
    flows,
    guard: settings.guard ?? true,
    tau,
    epsilon,
    numerics,
    tuning: setup?.tuning ?? (entry?.tuned ? (settings.tuning ?? 'tuned') : 'stock'),
    solverBuild: solver?.build,
    ownSwitches: ownSwitches?.map(storedSwitch),
    format,
    timeLimit,
    stepTimeLimit,
    memoryLimit,
    solverVersion: solver?.version,
    solverOptions,
    method: METHOD,
    shuffle: shuffle || undefined,
    sampleSize: sample,
  };
  // The solver's adapter, arguments and options are part of the key, but its path is not.
  const { adapter, command, capabilities, options, lpOptions, mipOptions, when, tuned, retryOptions, env, driver } =
    setup?.solver ?? {};
  const words = command?.slice(adapter === 'highs-wasm' ? 2 : 1);
  const given = [options, lpOptions, mipOptions, when, tunedFor(variant, tuned?.options), retryOptions];
  const behaviour = [adapter, words, capabilities, given, env, driver];
  const templates = modelTemplates(format, context);
  const identity = (facts: object): unknown[] => [community.info.hash, facts, behaviour, templates];
  const ownFlows = info.ownSwitches?.find(({ kind }) => kind === 'flows');
  const conditions = identity({ ...info, variant: undefined, ownSwitches: ownFlows, sampleSize: undefined });
  // A community without sessions has no call to sample, and is simply run.
  const isReplayed = setup && sample && typeof trace === 'object' && trace.levels > 0;
  return {
    // Tuning a solver leaves its stock runs their keys.
    info: { community: community.info, ...info, onlyStock: solver && !solver.tuned },
    hash: hashOf([...identity(info), unsupported !== undefined]),
    repeats,
    group,
    unsupported,
    setup: unsupported ? undefined : setup,
    design: isReplayed ? designOf(setup, trace, sample, hashOf(conditions)) : undefined,
  };
}

/** The iterations of a sampled run, or why they cannot be known. */
async function traceFor(
  community: LoadedCommunity,
  setup: Setup,
  { traceOf, warnings }: Context,
): Promise<Trace | string> {
  try {
    return samplingRefusal(setup) ?? (await traceOf(community, setup));
  } catch (error) {
    if (!(error instanceof WorkError || error instanceof InputError)) throw error;
    const reason = `variant ${setup.variant} cannot be replayed on ${community.info.name}: ${error.message}`;
    warnings.add(reason);
    return reason;
  }
}

/** The solver, or why there is none. */
async function solverFor(
  entry: SolverEntry | undefined,
  variant: Variant,
  { config, find, warnings }: Context,
): Promise<Solver | string> {
  const refusal = entry && refusalOf(entry, variant);
  if (refusal) return refusal;
  const found = entry
    ? await find(entry)
    : await chooseSolver(config, 'auto', variant, find).catch((error: Error) => error.message);
  if (typeof found !== 'string' && isFound(found)) return found;
  const absence = typeof found === 'string' ? found : absenceOf(found);
  warnings.add(`${absence}\nUntil then, its runs are recorded as unsupported.`);
  return absence;
}
