import type { Entry } from '../experiment/results.js';
import type { Measures } from '../experiment/types.js';
import { mayReadDuals } from '../formulation/variants.js';
import { distinct, groupBy } from '../support/arrays.js';
import { conditionsNamer, machinesOf, wasTimed } from './machines.js';

/** Two series that differ in just one of these are compared. */
export const COMPARED = ['solver', 'version', 'options', 'tuning', 'numerics', 'format', 'tau', 'epsilon'] as const;
/** These keep runs apart as well, but a ratio across them would mean little. A limit is no factor: it only censors. */
const NOT_COMPARED = ['method', 'objective', 'guard', 'shuffle', 'machine'] as const;
const FACTORS = [...COMPARED, ...NOT_COMPARED];
export type Factor = (typeof FACTORS)[number];

/** A solver in one configuration. Only the runs of one series are pooled. */
export interface Series {
  /** The solver, and whatever tells this series from its others, as in `cbc (2.10.8, no guard)`. */
  name: string;
  /** The two parts of that name. Where both tracks ran, the tags also name the tuned one. */
  solver: string;
  tags: string[];
  factors: Partial<Record<Factor, string>>;
  /** Its solver has no tuned options, so it meets the other solvers on either track. */
  onlyStock?: boolean;
}

function tagged(solver: string, tags: readonly string[]): string {
  return tags.length > 0 ? `${solver} (${tags.join(', ')})` : solver;
}

/** Its name for a reader. */
export function labelOf({ solver, tags }: Series): string {
  return tagged(solver, tags);
}

/** Its name under a heading that gives the track. */
export function nameOnTrack({ solver, tags, factors }: Series): string {
  return tagged(
    solver,
    tags.filter((tag) => tag !== factors.tuning),
  );
}

export function differences(a: Series, b: Series): Factor[] {
  return FACTORS.filter((factor) => a.factors[factor] !== b.factors[factor]);
}

export function optionLabels(options: object = {}, prefix = ''): string[] {
  return Object.entries(options)
    .map(([name, value]) => `${prefix}${name}=${String(value)}`)
    .sort();
}

/** The sets of options that a run added for some calls, each under the name of those. */
export function addedOptions({ when = {}, tuned = {} }: Measures): [calls: string, options: object][] {
  return Object.entries({ when, tuned })
    .flatMap(([key, sets]) =>
      Object.entries(sets).map(([name, options]): [string, object] => [`${key}.${name}`, options]),
    )
    .filter(([, options]) => Object.keys(options).length > 0);
}

/** Of equally common ones, the first. */
function commonest<Item>(items: readonly Item[]): Item | undefined {
  return [...groupBy(items, String).values()].sort((a, b) => b.length - a.length).at(0)?.[0];
}

/**
 * Gives each run those of its facts that the runs of its group do not all share. A run that failed early or has not
 * been made has no facts, and is given the commonest.
 */
function distinguish(groups: Iterable<Entry[]>, factsOf: (run: Entry) => string[] | undefined): Map<Entry, string[]> {
  const labels = new Map<Entry, string[]>();
  for (const group of groups) {
    const facts = group.map(factsOf);
    const known = facts.filter((own) => own !== undefined);
    const sets = [...groupBy(known, String).values()].map(([own]) => own);
    const usual = commonest(known) ?? [];
    const isTelling = (fact: string): boolean => !sets.every((own) => own.includes(fact));
    group.forEach((run, i) => labels.set(run, (facts[i] ?? usual).filter(isTelling)));
  }
  return labels;
}

/** All the options that the solver was given, which a change to its configuration can alter. */
function givenOptions({ result }: Entry): string[] | undefined {
  const given = result?.measures;
  return (
    given && [
      ...optionLabels(given.options),
      ...optionLabels(given.lpOptions, 'LP '),
      ...optionLabels(given.mipOptions, 'MIP '),
      ...addedOptions(given).flatMap(([calls, options]) => optionLabels(options, `${calls} `)),
    ]
  );
}

/** The options that tell each run from others of its group. Those for duals part only runs that could get them. */
function tellingOptions(groups: readonly Entry[][]): (run: Entry) => string[] {
  const isForDuals = (label: string): boolean => label.startsWith('tuned.dual ');
  const general = distinguish(groups, (run) => givenOptions(run)?.filter((label) => !isForDuals(label)));
  const readers = groups.map((group) => group.filter(({ variant }) => mayReadDuals(variant)));
  const forDuals = distinguish(readers, (run) => givenOptions(run)?.filter(isForDuals));
  return (run) => [general, forDuals].flatMap((labels) => labels.get(run) ?? []);
}

/** Each run's series, by the settings that were asked for. */
function askedSeries(runs: readonly Entry[]): Map<Entry, Pick<Series, 'factors' | 'onlyStock'> & { labels: string[] }> {
  const bySolver = [...groupBy(runs, ({ solver }) => solver).values()];
  const versions = distinguish(bySolver, ({ solverVersion, solverBuild }) =>
    solverVersion === undefined ? undefined : [solverVersion, ...(solverBuild ? [`build ${solverBuild}`] : [])],
  );
  const formats = distinguish(bySolver, ({ format }) => [format]);
  const shared = distinguish([[...runs]], ({ method, tau, epsilon }) => [
    `method ${method}`,
    ...optionLabels({ tau, epsilon }),
  ]);
  // A run that its solver cannot take was planned without finding that, and knows nothing of its tuning.
  const found = runs.filter(({ solverVersion }) => solverVersion !== undefined);
  const tunable = new Set(found.filter(({ onlyStock }) => !onlyStock).map(({ solver }) => solver));
  const someTuned = found.some(({ tuning }) => tuning === 'tuned');
  return new Map(
    runs.map((run) => {
      const { solver, format, objective, guard, method, tau, epsilon, numerics, shuffle = false } = run;
      const [version, options] = [versions.get(run) ?? [], optionLabels(run.solverOptions)];
      const onlyStock = !tunable.has(solver);
      const tuning = run.tuning && onlyStock ? 'stock' : run.tuning;
      const factors = {
        solver: solver.split('@')[0],
        version: [solver, ...version].join(' '),
        options: options.join(', ') || 'default',
        tuning,
        numerics,
        format,
        tau: String(tau),
        epsilon: String(epsilon),
        method: String(method),
        objective,
        guard: String(guard),
        shuffle: String(shuffle),
      };
      const unusual = [
        tuning === 'stock' && someTuned && !onlyStock && tuning,
        numerics !== undefined && numerics !== 'tight' && `${numerics} numerics`,
        objective !== 'paper' && objective,
      ];
      const flags = [...unusual, !guard && 'no guard', shuffle && 'shuffled'].filter((flag) => flag !== false);
      const labels = [...version, ...(shared.get(run) ?? []), ...options, ...(formats.get(run) ?? []), ...flags];
      return [run, { labels, factors, onlyStock }];
    }),
  );
}

/**
 * Sorts runs into series, and names each run's machine and job count where those differ. Ratios are taken within a
 * network, so a series may have some networks on one machine and some on another. What ran on a network's other
 * machines goes into series of its own.
 */
export function seriesOf(runs: readonly Entry[]): Map<Entry, { series: Series; conditions: string }> {
  const asked = askedSeries(runs);
  const groups = [...groupBy(runs, (run) => JSON.stringify(asked.get(run)?.factors)).values()];
  const configured = tellingOptions(groups);
  const nameOf = conditionsNamer(machinesOf(runs));
  const conditionsOf = ({ result }: Entry): string[] => (wasTimed(result) ? [nameOf(result)] : []);
  const placed = new Map<Entry, { series: Series; conditions: string }>();
  const byName = new Map<string, Series>();
  const hasStock = [...asked.values()].some(({ labels }) => labels.includes('stock'));
  for (const group of groups) {
    const overall = commonest(group.flatMap(conditionsOf)) ?? '';
    for (const own of groupBy(group, ({ community }) => community.hash).values()) {
      const here = own.flatMap(conditionsOf).sort((a, b) => Number(b === overall) - Number(a === overall));
      const main = commonest(here) ?? overall;
      for (const run of own) {
        const [conditions = main] = conditionsOf(run);
        const { labels = [], factors = {}, onlyStock } = asked.get(run) ?? {};
        const [more, machine] = [configured(run), conditions === main ? undefined : conditions];
        const shown = distinct([...labels, ...more, machine ?? '']).filter(Boolean);
        const name = tagged(run.solver, shown);
        const tags = hasStock && factors.tuning === 'tuned' ? ['tuned', ...shown] : shown;
        const options = [factors.options, ...more].join(', ');
        const series = byName.get(name) ?? {
          name,
          solver: run.solver,
          tags,
          factors: { ...factors, options, machine },
          onlyStock,
        };
        byName.set(name, series);
        placed.set(run, { series, conditions });
      }
    }
  }
  return placed;
}
