import * as z from 'zod';
import { SOLVER_FORMATS } from '../formats/kinds.js';
import { hasIndicators, hasIntegers, isBilinear } from '../model/blocks.js';
import { objectiveAt } from '../model/point.js';
import type { Model } from '../model/types.js';
import { loadSolverConfig } from '../solvers/config.js';
import { entryOf } from '../solvers/find.js';
import { withDefaultTolerances } from '../solvers/options.js';
import { solveAnyModel } from '../solvers/any-model.js';
import type { Solver } from '../solvers/types.js';
import { nameWithVersion } from '../solvers/versions.js';
import { InputError } from '../support/errors.js';
import { strict, validate } from '../support/schema.js';
import { inScratchFolder } from '../run/folder.js';
import { chooseSolver } from '../run/pairing.js';
import { settingKeys } from '../run/settings.js';
import { compareOptimum } from './comparison.js';
import { headerOf, noteIn, unscaledOptimum } from './header.js';
import { legendFor, looseColumnsWarning, openModelFile } from './model-file.js';
import { modelView } from './step.js';
import { checkUser, userFilter } from './subjects.js';
import type { ModelSolution, SolveModelOptions } from './types.js';

const { solver, solverOptions, solverConfig, timeLimit } = settingKeys;
const optionsSchema = strict({
  solver,
  solverOptions,
  solverConfig,
  timeLimit,
  format: z.enum(SOLVER_FORMATS),
  encoding: z.string(),
  user: z.string(),
  all: z.boolean(),
}).partial();

/**
 * Solves an LP, MPS or NL file. The solver is given the model as it was read, in the solver's own format, so every
 * solver takes every format and all of them solve the same model.
 */
export async function solveModelFile(file: string, options: SolveModelOptions = {}): Promise<ModelSolution> {
  const { signal, onWarning, ...given } = options;
  const { format, encoding, user, all } = validate(optionsSchema, given, 'options');
  const { model, maximises, constant, warnings } = await openModelFile(file, format, { encoding, onWarning });
  for (const warning of [...warnings, looseColumnsWarning(model) ?? []].flat()) onWarning?.(`${file}: ${warning}`);
  const legend = user === undefined ? undefined : legendFor(file);
  if (legend && user !== undefined) checkUser({ folder: file, legend }, user);

  const chosen = await solverFor(model, file, options);
  const solution = await inScratchFolder((folder) => solveAnyModel(folder, model, chosen, options), signal);
  const { status, said, point } = solution;
  const header = headerOf(model);
  // A step's file minimises only because readers disagree on how to ask for a maximum.
  const minimises = !maximises && model.notes.length === 0;
  const offset = maximises ? constant : -constant;
  const view = modelView(
    {
      status: status === 'infeasible-or-unbounded' ? undefined : status,
      said,
      point,
      model,
      duals: hasIntegers(model) ? undefined : solution.duals,
    },
    {
      exponent: header.exponent,
      wanted: legend && userFilter(legend, user),
      all,
      minimises,
      constant: offset,
    },
  );
  const { maximises: terms, objectiveValue: objective, ...values } = view;
  const bound =
    solution.bound === undefined
      ? undefined
      : unscaledOptimum(header, (solution.bound + offset) * (minimises ? -1 : 1));
  return {
    status,
    said,
    file,
    solver: nameWithVersion(chosen),
    seconds: solution.seconds,
    step: header.step,
    iteration: header.iteration,
    unit: header.unit,
    ...(minimises ? { minimises: terms } : { maximises: terms }),
    objective,
    bound,
    gap: objective && bound !== undefined ? Math.abs((bound - objective) / objective) : undefined,
    fileObjective: point && objectiveAt(model, point) * (maximises ? 1 : -1) + constant,
    before: compareOptimum(file, header, status === 'optimal' ? objective : undefined),
    ...values,
  };
}

async function solverFor(model: Model, file: string, options: SolveModelOptions): Promise<Solver> {
  const { solver: name = 'auto' } = options;
  // Our tolerances suit the steps' scaling, and make other feasible models infeasible.
  const foreign = model.notes.length === 0;
  const config = await loadSolverConfig(options.solverConfig, { foreign, onWarning: options.onWarning });
  const lackOf = ({ capabilities }: Pick<Solver, 'capabilities'>): string | undefined => {
    if (isBilinear(model) && !capabilities.bilinear) return 'products of variables';
    return hasIndicators(model) && !capabilities.indicator ? 'indicator rows' : undefined;
  };
  const able = config.auto.filter((each) => !lackOf(entryOf(config, each)));
  const found = await chooseSolver({ ...config, auto: able.length > 0 ? able : config.auto }, name);
  const lack = lackOf(found);
  if (lack)
    throw new InputError(`${file}: the model has ${lack}, which ${found.name} cannot take; use the solver scip`);
  return noteIn(model, 'numerics')?.startsWith('paper') ? withDefaultTolerances(found) : found;
}
