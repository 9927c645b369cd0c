import type { Settings } from '../run/settings.js';
import { sum } from '../support/arrays.js';
import type { Matrix } from './file.js';
import type { SampleSize } from './types.js';

/** One combination of a matrix's lists. */
export interface Combination extends Settings {
  shuffle?: boolean;
  group?: string;
  sample?: SampleSize;
}

/** A parameter's values, as in `k=1,2,4`. A plus sign starts the next switch, except in a number such as `1e+3`. */
const SWEEP = /(?<==)(?:(?<=[\d.]e)\+(?=\d)|[^:+=])*,(?:(?<=[\d.]e)\+(?=\d)|[^:+=])*/gi;

/** The variants that `3+name:k=1,2:m=5,6` stands for: every combination of the listed values. */
export function expandSweep(variant: string): string[] {
  const [sweep] = variant.matchAll(SWEEP);
  if (!sweep) return [variant];
  const [before, after] = [variant.slice(0, sweep.index), variant.slice(sweep.index + sweep[0].length)];
  return sweep[0].split(',').flatMap((value) => expandSweep(before + value + after));
}

/** A matrix's lists of plain values, by the setting that each varies. */
function listsOf(matrix: Matrix): [string, unknown[]][] {
  const settings = [
    'format',
    'objective',
    'flows',
    'guard',
    'tau',
    'epsilon',
    'numerics',
    'tuning',
    'shuffle',
  ] as const;
  return settings.flatMap((setting) => (matrix[setting] ? [[setting, matrix[setting]]] : []));
}

/** Each variant with each of its solvers, and that once for each of the solver's sets of options. */
function pairingsOf(matrix: Matrix): (Settings & { variant: string })[] {
  const { variants = ['ref'], solvers = ['auto'], solverOptions = {} } = matrix;
  const optionSets = new Map(Object.entries(solverOptions));
  const pairs = Array.isArray(variants)
    ? variants.flatMap((variant) => solvers.map((solver) => ({ variant, solver })))
    : Object.entries(variants).flatMap(([solver, own]) =>
        solvers.includes(solver) ? own.map((variant) => ({ variant, solver })) : [],
      );
  return pairs.flatMap((pair) => optionSets.get(pair.solver)?.map((own) => ({ ...pair, solverOptions: own })) ?? pair);
}

/** From the lengths of the lists alone, since loading the communities or expanding the lists may take gigabytes. */
export function countRuns(matrix: Matrix): number {
  const communities = (matrix.communities ?? []).map((entry) =>
    typeof entry === 'object' && 'kind' in entry ? product(Object.values(entry).map(({ length }) => length)) : 1,
  );
  const variants = pairingsOf(matrix).map(({ variant }) =>
    product((variant.match(SWEEP) ?? []).map((values) => values.split(',').length)),
  );
  const lengths = listsOf(matrix).map(([, values]) => values.length);
  return product([sum(communities), sum(variants), matrix.repeats ?? 1, ...lengths]);
}

const product = (factors: number[]): number => factors.reduce((a, b) => a * b, 1);

/** Every combination of a matrix's lists. */
export function combinationsOf(matrix: Matrix): Combination[] {
  const { timeLimit, stepTimeLimit, memoryLimit, sample, group } = matrix;
  const common = { timeLimit, stepTimeLimit, memoryLimit, sample: sample || undefined, group };
  let all: Combination[] = pairingsOf(matrix).flatMap((pair) =>
    expandSweep(pair.variant).map((variant) => ({ ...common, ...pair, variant })),
  );
  for (const [setting, values] of listsOf(matrix))
    all = all.flatMap((settings) => values.map((value) => ({ ...settings, [setting]: value })));
  return all;
}
