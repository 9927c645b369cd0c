import * as z from 'zod';
import { FORMATS, SOLVER_FORMATS, type SolverFormat } from '../formats/kinds.js';
import { defaultFlows, FLOWS, type Flows, type Objective, OBJECTIVES, parseVariant } from '../formulation/variants.js';
import { optionsSchema } from '../solvers/config.js';
import type { Solver, SolverOptions } from '../solvers/types.js';
import { flag, list, numeric, text } from '../support/schema.js';

/** How to solve. Every key has a flag of the same name on the command line. */
export interface Settings {
  /** `ref`, `1` to `11` or `dual`, with any switches, as in `8+mccormick`. Default `ref`. */
  variant?: string;
  /** An entry of the solver configuration. Default `auto`: the first one found that can take the variant. */
  solver?: string;
  /** Default: the solver's entry says. */
  format?: SolverFormat;
  /** Default `paper`, which keeps the throughput floor. */
  objective?: Objective;
  /** Default `edges`, the paper's model; `swarms` for variant `dual`. */
  flows?: Flows;
  /** Default true: an LP confirms what step 6 proposes. */
  guard?: boolean;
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
  solver: z.string(),
  format: z.enum(SOLVER_FORMATS),
  objective: z.enum(OBJECTIVES),
  flows: z.enum(FLOWS),
  guard: flag,
  timeLimit: positive,
  stepTimeLimit: positive,
  memoryLimit: positive,
  solverOptions: optionsSchema,
  solverConfig: z.string(),
  templates: z.string(),
};

export const KEEP = ['all', 'last', 'none'] as const;
export type Keep = (typeof KEEP)[number];

export const alsoSchema = list(z.enum(FORMATS));

/** Settings with every default filled in and the solver found. Plain data, so that it can go to another process. */
export interface Setup extends Omit<Settings, 'solver'> {
  variant: string;
  solver: Solver;
  format: SolverFormat;
  objective: Objective;
  flows: Flows;
  guard: boolean;
}

export function completeSettings(settings: Settings, solver: Solver): Setup {
  const variant = parseVariant(settings.variant ?? 'ref');
  return {
    ...settings,
    variant: variant.name,
    solver,
    format: settings.format ?? solver.format,
    objective: settings.objective ?? 'paper',
    flows: settings.flows ?? defaultFlows(variant),
    guard: settings.guard ?? true,
  };
}
