import * as z from 'zod';
import type { Graph } from '../community/graph.js';
import { EPSILON } from '../community/objective.js';
import { FORMATS, SOLVER_FORMATS, type SolverFormat } from '../formats/kinds.js';
import { type Catalogue, type LoadedCatalogue, withOwn } from '../formulation/catalogue.js';
import type { PartInfo } from '../formulation/parts.js';
import { buildProblem, type Problem, TAU } from '../formulation/problem.js';
import {
  flowModelOf,
  NUMERICS,
  type Numerics,
  type Objective,
  OBJECTIVES,
  parseVariant,
  type Variant,
} from '../formulation/variants.js';
import { optionsSchema } from '../solvers/config.js';
import { withDefaultTolerances } from '../solvers/options.js';
import { type Solver, type SolverOptions, type Tuning, TUNINGS } from '../solvers/types.js';
import { flag, list, numeric, text } from '../support/schema.js';
import { loadSwitches, type OwnSwitch } from './own-switches.js';

/** How to solve. Every key has a flag of the same name on the command line. */
export interface Settings {
  /** `ref`, `1` to `11` or a method such as `dual`, with any switches, as in `8+mccormick`. Default `ref`. */
  variant?: string;
  /** Files of your own switches, methods and flow models, which `variant` and `flows` may then name. They are code, and are run. */
  switches?: string[];
  /** An entry of the solver configuration. Default `auto`: the first one found that can take the variant. */
  solver?: string;
  /** Default: the solver's entry says. */
  format?: SolverFormat;
  /** Default `paper`, which keeps the throughput floor. */
  objective?: Objective;
  /** `edges`, `swarms` or your own flow model. Default: the method's, which for the paper's variants is `edges`. */
  flows?: string;
  /** Default true: an LP confirms what step 6 proposes. */
  guard?: boolean;
  /** The least rise that step 6 counts, in the models' unit. Default 1e-3. */
  tau?: number;
  /** The floor is (1 − ε)σ. Default 0. */
  epsilon?: number;
  /** Default `tight`: step 6 is scaled and eased, and solvers get tight tolerances. `paper` has none of these. */
  numerics?: Numerics;
  /** Default `tuned`, for a solver that has such options. `stock` is the solver as it comes. */
  tuning?: Tuning;
  /** Seconds for the whole loop. */
  timeLimit?: number;
  /** Seconds for each solver call. By default only step 6 has a limit. */
  stepTimeLimit?: number;
  /** MiB for the run and its solver together. */
  memoryLimit?: number;
  /** Passed to the solver under its own names. */
  solverOptions?: SolverOptions;
  /** A file that overrides the packaged solvers.config.json. */
  solverConfig?: string;
  /** A folder of templates that override the packaged ones. */
  templates?: string;
}

const positive = numeric(z.number().positive());

export const settingKeys = {
  variant: text,
  switches: list(z.string().min(1)),
  solver: z.string(),
  format: z.enum(SOLVER_FORMATS),
  objective: z.enum(OBJECTIVES),
  flows: text,
  guard: flag,
  tau: positive,
  epsilon: numeric(z.number().min(0).lt(1, 'must be below 1')),
  numerics: z.enum(NUMERICS),
  tuning: z.enum(TUNINGS),
  timeLimit: positive,
  stepTimeLimit: positive,
  memoryLimit: positive,
  solverOptions: optionsSchema,
  solverConfig: z.string(),
  templates: z.string(),
};

/** Step 6's time limit in seconds, where no step time limit is given. */
export function defaultSelectLimit(flowColumns: number): number {
  return 20 + Math.floor(flowColumns / 500);
}

export const KEEP = ['all', 'last', 'none'] as const;
export type Keep = (typeof KEEP)[number];

export const alsoSchema = list(z.enum(FORMATS));

/** The settings that decide a run's models. */
export interface ModelChoices extends Required<Pick<Settings, 'tau' | 'epsilon' | 'numerics'>> {
  variant: string;
  objective: Objective;
  flows: string;
  /** Those of the user's parts that the run has. */
  ownSwitches?: OwnSwitch[];
}

/** Settings with every default filled in and the solver found. Plain data, so that it can go to another process. */
export interface Setup extends Omit<Settings, 'solver' | 'switches' | keyof ModelChoices>, ModelChoices {
  solver: Solver;
  format: SolverFormat;
  guard: boolean;
}

/** `own` is what `readSwitches` made of the files in the settings. */
export function completeChoices(settings: Settings, own: readonly OwnSwitch[] = []): ModelChoices {
  const variant = parseVariant(settings.variant ?? 'ref', withOwn(own));
  const { objective = 'paper', tau = TAU, epsilon = EPSILON, numerics = 'tight' } = settings;
  const flows = settings.flows ?? variant.method.flows;
  const parts = [...variant.parts, variant.method, flowModelOf(flows, withOwn(own))];
  const used = parts.flatMap(({ name, kind }) => own.find((one) => one.name === name && one.kind === kind) ?? []);
  const ownSwitches = used.length > 0 ? used : undefined;
  return { variant: variant.name, objective, flows, tau, epsilon, numerics, ownSwitches };
}

export function completeSettings(settings: Settings, solver: Solver, own?: readonly OwnSwitch[]): Setup {
  const { format = solver.format, guard = true } = settings;
  const onTrack = settings.tuning === 'stock' ? { ...solver, tuned: undefined, untuned: undefined } : solver;
  return {
    ...settings,
    ...completeChoices(settings, own),
    solver: settings.numerics === 'paper' ? withDefaultTolerances(onTrack) : onTrack,
    format,
    guard,
    tuning: onTrack.tuned ? 'tuned' : 'stock',
  };
}

/** A run's variant and flow model. */
export interface Parts<Known extends Catalogue = Catalogue> {
  variant: Variant<Known>;
  flowModel: Known['flowModels'][number];
}

type Named = Pick<ModelChoices, 'variant' | 'flows'>;

function partsIn<Known extends Catalogue>(known: Known, { variant, flows }: Named): Parts<Known> {
  return { variant: parseVariant(variant, known), flowModel: flowModelOf(flows, known) };
}

/** What is known of them without running a user's code. */
export function partsOf(choices: Named & { ownSwitches?: readonly PartInfo[] }): Parts {
  return partsIn(withOwn(choices.ownSwitches), choices);
}

export async function loadParts(choices: ModelChoices): Promise<Parts<LoadedCatalogue>> {
  return partsIn(await loadSwitches(choices.ownSwitches), choices);
}

export function variantOf(choices: ModelChoices): Variant {
  return partsOf(choices).variant;
}

export async function problemOf(graph: Graph, choices: ModelChoices, name: string): Promise<Problem> {
  const { objective, tau, epsilon, numerics } = choices;
  return buildProblem(graph, { name, objective, tau, epsilon, numerics, ...(await loadParts(choices)) });
}
