// Which of an entry's options a call gets. All of them stand in solvers.config.json.
import { countOf, hasIntegers, isInteger } from '../model/blocks.js';
import type { Model } from '../model/types.js';
import { mapValues } from '../support/arrays.js';
import { type CallKind, type Job, type Need, NEEDS, type Solver, type SolverOptions } from './types.js';

type Asked = Pick<Job, 'model' | 'basis' | 'wants'>;

const HAS_NEED: Record<Need, (job: Asked) => unknown> = {
  duals: ({ wants }) => wants.duals,
  basis: ({ basis }) => basis,
  count: ({ model }) => hasIntegers(model) && isCount(model),
  rises: ({ model }) => !hasIntegers(model) && ['select', 'confirm'].includes(model.name),
};

function isCount({ objective, columns }: Model): boolean {
  const isWhole = (column: number): boolean =>
    columns.some(
      (block) => column >= block.first && column < block.first + block.count && isInteger(block, column - block.first),
    );
  return !columns.some(({ cost }) => cost) && objective.every(isWhole);
}

/** The options of the track `stock`. */
export function stockOptions(solver: Solver, job: Asked): SolverOptions {
  const needed = NEEDS.filter((need) => HAS_NEED[need](job)).map((need) => solver.when?.[need]);
  return Object.assign(
    { ...solver.options },
    hasIntegers(job.model) ? solver.mipOptions : solver.lpOptions,
    ...needed,
  ) as SolverOptions;
}

/**
 * An LP is wide if it has this many more columns than rows, as on the paper's edges from about as many edges, and never
 * on its swarm flows. A method that halves the time of such an LP can double that of the others.
 */
export const WIDE = 50_000;

/** Which of the tuned options a call gets. The duals that go with a basis do not make an LP one of `dual`'s. */
export function kindOf({ model, basis, wants }: Asked): CallKind {
  if (hasIntegers(model)) return 'mip';
  if (basis) return 'basis';
  if (wants.duals && !wants.basis) return 'dual';
  return countOf(model.columns) - countOf(model.rows) >= WIDE ? 'wide' : 'lp';
}

/** Each of some sets of options, without those that `isLeftOut`. */
export function withoutOptions<Sets extends Partial<Record<string, SolverOptions>>>(
  sets: Sets,
  isLeftOut: (name: string, set: string) => unknown,
): Sets {
  const kept = (options: SolverOptions = {}, set: string): SolverOptions =>
    Object.fromEntries(Object.entries(options).filter(([name]) => !isLeftOut(name, set)));
  return mapValues(sets, kept) as Sets;
}

/**
 * The solver as the paper ran its own: with its default tolerances and gaps, and its own handling of products. Of the
 * tuned options, those for MIPs stay. CBC's primal simplex overshoots a level by about 1e-11, and the paper's step 6,
 * which has no room for rounding, is then infeasible.
 */
export function withDefaultTolerances(solver: Solver): Solver {
  const { options, lpOptions, mipOptions, when = {}, tuned, tightOnly = [] } = solver;
  const isTight = (name: string): boolean => tightOnly.includes(name);
  return {
    ...solver,
    ...withoutOptions({ options, lpOptions, mipOptions }, isTight),
    when: withoutOptions(when, isTight),
    tuned: tuned && { ...tuned, options: withoutOptions(tuned.options, (_, kind) => kind !== 'mip') },
  };
}
