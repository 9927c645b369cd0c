// The user's choice of what to report, and of what to compare it with.
import type { Entry } from '../experiment/results.js';
import { distinct } from '../support/arrays.js';
import { InputError } from '../support/errors.js';
import { listed, quote, suggestion, unicodeEscape } from '../support/words.js';
import { byText } from './networks.js';
import { bySeries, countRun, type Contender } from './timings.js';

/** Each takes names, in which `*` stands for any text. */
export interface Filters {
  /** `highs` also selects `highs@1.12.0`. */
  solvers?: readonly string[];
  variants?: readonly string[];
  /** A generated community is also selected by its kind. */
  communities?: readonly string[];
}

function unknown(what: string, name: string, known: string[]): InputError {
  const names = distinct(known).sort(byText);
  return new InputError(
    `these results have no ${what} ${quote(name)}${suggestion(name, names) || `; they have ${listed(names, 20)}`}`,
  );
}

export function selectRuns(
  runs: readonly Entry[],
  { solvers = [], variants = [], communities = [] }: Filters,
): Entry[] {
  const filter = (
    what: string,
    wanted: readonly string[],
    namesOf: (run: Entry) => string[],
  ): ((run: Entry) => boolean) => {
    const known = distinct(runs.flatMap(namesOf));
    const chosen = wanted.flatMap((name) => {
      const pattern = new RegExp(`^${name.replace(/[^\w*]/g, unicodeEscape).replace(/\*+/g, '.*')}$`, 'is');
      const found = known.filter((each) => pattern.test(each));
      if (found.length === 0) throw unknown(what, name, known);
      return found;
    });
    return (run) => wanted.length === 0 || namesOf(run).some((name) => chosen.includes(name));
  };
  const tests = [
    filter('solver', solvers, ({ solver }) => [solver, solver.split('@')[0]]),
    filter('variant', variants, ({ variant }) => [variant]),
    filter('community', communities, ({ community: { name, kind } }) => (kind ? [name, kind] : [name])),
  ];
  const selected = runs.filter((run) => tests.every((test) => test(run)));
  if (selected.length === 0 && runs.length > 0)
    throw new InputError('no run has that solver, variant and community together');
  return selected;
}

/**
 * The contender that others are divided by. `names` may give its solver, its variant, or both. By default it is `ref`, or
 * else the first variant, on HiGHS, or else on the solver that ran most.
 */
export function baselineOf(contenders: readonly Contender[], names: readonly string[]): Contender | undefined {
  const namesOf = ({ series, formulation }: Contender): string[] => [series.name, formulation.name];
  let chosen = contenders;
  for (const name of names) {
    const found = chosen.filter((contender) => namesOf(contender).includes(name));
    if (found.length === 0) throw unknown('baseline', name, chosen.flatMap(namesOf));
    chosen = found;
  }
  const isHighs = ([{ series }]: Contender[]): number => Number(series.factors.solver === 'highs');
  const [own = []] = bySeries(chosen)
    .map(([, some]) => some)
    .sort(
      (a, b) =>
        isHighs(b) - isHighs(a) || countRun(b) - countRun(a) || a[0].series.name.length - b[0].series.name.length,
    );
  return own.at(0);
}
