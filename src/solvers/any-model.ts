// Solves a model that somebody else wrote. Unlike a step, it may have any names, and no optimum.
import { join } from 'node:path';
import { anonymous, withOriginalNames } from '../formats/names.js';
import { block, hasIntegers, isBilinear, rowsOf } from '../model/blocks.js';
import type { Model } from '../model/types.js';
import { WorkError } from '../support/errors.js';
import { loadTemplates } from '../support/templates.js';
import { lastLines } from '../support/words.js';
import { callSolver, type Solution } from './call.js';
import type { Answer, Solver, SolverOptions, SolveStatus } from './types.js';
import { nameWithVersion } from './versions.js';

export interface Verdict extends Pick<Answer, 'said' | 'point' | 'duals'> {
  status: SolveStatus | 'infeasible-or-unbounded';
  /** By the solver's own clock, over all its calls. */
  seconds: number;
  /** At a time limit: the solver has proved that the maximum is no higher. */
  bound?: number;
}

interface Options {
  solverOptions?: SolverOptions;
  /** For all calls together. */
  timeLimit?: number;
  signal?: AbortSignal;
}

/** Throws if the solver fails, which leaves its files in `root`. */
export async function solveAnyModel(root: string, given: Model, solver: Solver, options: Options): Promise<Verdict> {
  const { solverOptions, timeLimit, signal } = options;
  // GLPK refuses a model without a row.
  const rows = given.rows.length > 0 ? given.rows : [rowsOf(block('none', [], ''), () => undefined, '<=', 0)];
  const whole = anonymous({ ...given, rows });
  const isLp = !hasIntegers(whole) && !isBilinear(whole);
  let seconds = 0;
  async function attempt(name: string, model: Model, more = {}): Promise<Solution & { folder: string }> {
    const folder = join(root, name);
    const solution = await callSolver({
      solver,
      model,
      format: solver.format,
      folder,
      render: loadTemplates(),
      options: { ...solverOptions, ...more },
      seconds: timeLimit && Math.max(timeLimit - seconds, Math.min(timeLimit, 1)),
      wants: { duals: isLp },
      signal,
    });
    seconds += solution.seconds.solver;
    return { ...solution, said: withOriginalNames(solution.said, whole), folder };
  }

  let solution = await attempt('first', whole);
  // As in a run: an optimum may lie on the edge of feasibility, where presolve or a tolerance can lose it.
  if (isLp && (solution.status === 'infeasible' || solution.status === 'error') && !solution.refusedOption) {
    const second = await attempt('second', whole, solver.retryOptions);
    if (second.status === 'optimal' || mayBeUnbounded(second) || solution.status === 'error') solution = second;
  }
  const { status, said, point, duals, refusedOption, command, log, folder } = solution;
  if (mayBeUnbounded(solution)) {
    // Solvers say "unbounded" of the relaxation, before they know of any point. Without an objective, they must find one.
    const columns = whole.columns.map((each) => ({ ...each, cost: 0 }));
    const search = await attempt('any-point', { ...whole, columns, objective: new Int32Array() });
    if (search.status === 'infeasible') return { status: 'infeasible', said: search.said, seconds };
    return { status: search.point ? 'unbounded' : 'infeasible-or-unbounded', said, seconds };
  }
  if (status === 'error' || status === 'out-of-memory')
    throw new WorkError(
      `${nameWithVersion(solver)} ${refusedOption ? 'refused an option' : 'gave no answer'}: ${said}\n` +
        `Command: ${command}\nEnd of its log:\n${lastLines(log)}\nFiles: ${folder}`,
    );
  return { status, said, point, duals, seconds, bound: solution.atLimit?.bound };
}

/** The adapters give "infeasible or unbounded" as an error, since no step of a run can be either. */
function mayBeUnbounded({ status, said, refusedOption }: Solution): boolean {
  return status === 'unbounded' || (status === 'error' && !refusedOption && /\bunbounded\b/i.test(said));
}
