import { join } from 'node:path';
import * as z from 'zod';
import { SOLVER_FORMATS } from '../formats/kinds.js';
import { block, hasIndicators, hasIntegers, isBilinear, rowsOf } from '../model/blocks.js';
import { objectiveAt } from '../model/point.js';
import type { Model } from '../model/types.js';
import { callSolver, type Solution } from '../solvers/call.js';
import { loadSolverConfig } from '../solvers/config.js';
import { entryOf } from '../solvers/find.js';
import { withDefaultMipOptions } from '../solvers/numerics.js';
import type { Solver } from '../solvers/types.js';
import { nameWithVersion } from '../solvers/versions.js';
import { InputError, WorkError } from '../support/errors.js';
import { strict, validate } from '../support/schema.js';
import { loadTemplates } from '../support/templates.js';
import { lastLines } from '../support/words.js';
import { inScratchFolder } from '../run/folder.js';
import { chooseSolver } from '../run/pairing.js';
import { settingKeys } from '../run/settings.js';
import { compareOptimum } from './comparison.js';
import { headerOf, noteIn } from './header.js';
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
  user: z.string(),
  all: z.boolean(),
}).partial();

/**
 * Solves an LP, MPS or NL file. The solver is given the model as it was read, in the solver's own format, so every
 * solver takes every format and all of them solve the same model.
 */
export async function solveModelFile(file: string, options: SolveModelOptions = {}): Promise<ModelSolution> {
  const { signal, onWarning, ...given } = options;
  const { format, user, all } = validate(optionsSchema, given, 'options');
  const { model, maximises, constant, warnings } = await openModelFile(file, format);
  for (const warning of [...warnings, looseColumnsWarning(model) ?? []].flat()) onWarning?.(`${file}: ${warning}`);
  const legend = user === undefined ? undefined : legendFor(file);
  if (legend && user !== undefined) checkUser({ folder: file, legend }, user);

  const chosen = await solverFor(model, file, options);
  const solution = await inScratchFolder((folder) => solveIn(folder, model, chosen, options), signal);
  const { status, said, point } = solution;
  const header = headerOf(model);
  // A step's file minimises only because readers disagree on how to ask for a maximum.
  const minimises = !maximises && header.step === undefined && noteIn(model, 'sign') === undefined;
  const view = modelView(
    { ...solution, model, duals: hasIntegers(model) ? undefined : solution.duals },
    {
      exponent: header.exponent,
      wanted: legend && userFilter(legend, user),
      all,
      minimises,
      constant: maximises ? constant : -constant,
    },
  );
  const { maximises: terms, objectiveValue: objective, ...values } = view;
  return {
    status,
    said,
    file,
    solver: nameWithVersion(chosen),
    seconds: solution.seconds.solver,
    step: header.step,
    iteration: header.iteration,
    unit: header.unit,
    ...(minimises ? { minimises: terms } : { maximises: terms }),
    objective,
    fileObjective: point && objectiveAt(model, point) * (maximises ? 1 : -1) + constant,
    before: compareOptimum(file, header, status === 'optimal' ? objective : undefined),
    ...values,
  };
}

async function solverFor(model: Model, file: string, options: SolveModelOptions): Promise<Solver> {
  const { solver: name = 'auto' } = options;
  const config = await loadSolverConfig(options.solverConfig);
  const lackOf = ({ capabilities }: Pick<Solver, 'capabilities'>): string | undefined => {
    if (isBilinear(model) && !capabilities.bilinear) return 'products of variables';
    return hasIndicators(model) && !capabilities.indicator ? 'indicator rows' : undefined;
  };
  const able = config.auto.filter((each) => !lackOf(entryOf(config, each)));
  const found = await chooseSolver({ ...config, auto: able.length > 0 ? able : config.auto }, name);
  const lack = lackOf(found);
  if (lack)
    throw new InputError(`${file}: the model has ${lack}, which ${found.name} cannot take; use the solver scip`);
  return noteIn(model, 'numerics')?.startsWith('paper') ? withDefaultMipOptions(found) : found;
}

/** Throws if the solver fails, which leaves its files in the folder. */
async function solveIn(root: string, read: Model, chosen: Solver, options: SolveModelOptions): Promise<Solution> {
  const model = forSolver(read);
  const isLp = !hasIntegers(model) && !isBilinear(model);
  const attempt = async (name: string, more = {}): Promise<Solution & { folder: string }> => {
    const folder = join(root, name);
    const solution = await callSolver({
      solver: chosen,
      model,
      format: chosen.format,
      folder,
      render: loadTemplates(),
      options: { ...options.solverOptions, ...more },
      seconds: options.timeLimit,
      wants: { duals: isLp },
      signal: options.signal,
    });
    return { ...solution, folder };
  };
  let solution = await attempt('first');
  // As in a run: a step's optimum lies on the edge of feasibility, where presolve or a tolerance can lose it.
  if (isLp && (solution.status === 'infeasible' || solution.status === 'error') && !solution.refusedOption) {
    const second = await attempt('second', chosen.retryOptions);
    if (second.status === 'optimal' || solution.status === 'error') solution = second;
  }
  const { status, said, refusedOption, command, log, folder } = solution;
  if (status !== 'error' && status !== 'out-of-memory') return solution;
  throw new WorkError(
    `${nameWithVersion(chosen)} ${refusedOption ? 'refused an option' : 'gave no answer'}: ${said}\n` +
      `Command: ${command}\nEnd of its log:\n${lastLines(log)}\nFiles: ${folder}`,
  );
}

/** Without the user's comments, which may be of any length. GLPK refuses a model without a row. */
function forSolver(model: Model): Model {
  const rows = model.rows.length > 0 ? model.rows : [rowsOf(block('none', [], ''), () => undefined, '<=', 0)];
  return {
    ...model,
    notes: [],
    columns: model.columns.map((columns) => ({ ...columns, comment: columns.name })),
    rows: rows.map((each) => ({ ...each, comment: each.name })),
  };
}
