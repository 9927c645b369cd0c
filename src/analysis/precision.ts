// How far the times can be trusted: estimates against whole runs, and the spread of repeats.
import { groupBy, largest } from '../support/arrays.js';
import { isSameFormulation } from './factors.js';
import { type Network, perNetwork } from './networks.js';
import { differences, labelOf } from './series.js';
import { anyEstimated, type Estimate, mean, meanRatio, median } from './statistics.js';
import { bySeries, isTimed, type Contender, type Timing, withAlternative } from './timings.js';

export interface Agreement {
  series: string;
  /** Present where it covers only the generated networks with this many users. */
  users?: number;
  networks: number;
  runs: number;
  /** Shares of the measured time. The median is over the networks, of each network's own. */
  medianError: number;
  largestError: number;
  /** Estimate over measurement. */
  bias?: Estimate;
  /** The estimates that have an interval, and those whose interval holds the measurement. */
  intervals: number;
  covered: number;
}

/** For each solver: over all the runs that were both made whole and sampled, and then by users if those differ. */
export function agreementsOf(contenders: readonly Contender[]): Agreement[] {
  return bySeries(contenders).flatMap(([series, own]) => {
    const all = own
      .flatMap(({ timings }) => [...timings])
      .flatMap(([network, whole]) => {
        const { seconds, alternative: estimate } = whole;
        if (!seconds || !estimate?.seconds || !isTimed(whole) || !isTimed(estimate)) return [];
        const { range } = estimate;
        const covered = range && range[0] <= seconds && seconds <= range[1];
        return [{ network, log: Math.log(estimate.seconds / seconds), estimated: true, covered }];
      });
    const agreementOf = (some: typeof all, users?: number): Agreement => {
      const errorOf = ({ log }: { log: number }): number => Math.abs(Math.expm1(log));
      const networks = [...groupBy(some, ({ network }) => network).values()];
      return {
        series: labelOf(series),
        users,
        networks: networks.length,
        runs: some.length,
        medianError: median(networks.map((here) => median(here.map(errorOf)))),
        largestError: largest(some.map(errorOf)),
        bias: meanRatio(perNetwork([some])),
        intervals: some.filter(({ covered }) => covered !== undefined).length,
        covered: some.filter(({ covered }) => covered).length,
      };
    };
    const generated = all.filter(({ network }) => network.recipe);
    const sizes = [...groupBy(generated, ({ network }) => network.users)].sort(([a], [b]) => a - b);
    const bySize = sizes.length > 1 ? sizes.map(([users, some]) => agreementOf(some, users)) : [];
    return all.length > 0 ? [agreementOf(all), ...bySize] : [];
  });
}

/** How far repeats lie apart, as coefficients of variation in percent. */
export interface Spread {
  series: string;
  shuffled: boolean;
  estimated: boolean;
  networks: number;
  time?: number;
  simplexIterations?: number;
  /** For shuffled repeats whose runs were also repeated unshuffled: the spread of those, and what shuffling adds. */
  noise?: number;
  luck?: number;
}

/** The root mean square, in which a network counts once however many variants share its calls. */
function pooled(
  timings: readonly (readonly [Network, Timing])[],
  of: 'variation' | 'workVariation',
): number | undefined {
  const squares = [...groupBy(timings, ([network]) => network).values()]
    .map((own) => own.flatMap(([, timing]) => timing[of] ?? []).map((value) => value ** 2))
    .filter((own) => own.length > 0);
  return squares.length > 0 ? Math.sqrt(mean(squares.map(mean))) : undefined;
}

/** Repeats of the same file show the machine's noise. Shuffled ones add the solver's performance variability. */
export function spreadsOf(contenders: readonly Contender[]): Spread[] {
  const repeated = (timing?: Timing): Timing[] =>
    (timing ? withAlternative(timing) : []).filter(({ variation }) => variation !== undefined);
  return bySeries(contenders).flatMap(([series, own]) => {
    const shuffled = series.factors.shuffle === 'true';
    const unshuffled = shuffled
      ? contenders.filter((other) => differences(series, other.series).join() === 'shuffle')
      : [];
    const all = own.flatMap(({ formulation, timings }) => {
      const plain = unshuffled.find((other) => isSameFormulation(formulation, other.formulation));
      return [...timings].flatMap(([network, shown]) =>
        repeated(shown).map((timing) => {
          const isLike = (other: Timing): boolean =>
            other.estimated === timing.estimated && other.conditions === timing.conditions;
          return { network, timing, control: repeated(plain?.timings.get(network)).find(isLike) };
        }),
      );
    });
    if (all.length === 0) return [];
    const timings = all.map(({ network, timing }) => [network, timing] as const);
    const both = pooled(
      timings.filter((_, i) => all[i].control),
      'variation',
    );
    const noise = pooled(
      all.flatMap(({ network, control }) => (control ? [[network, control] as const] : [])),
      'variation',
    );
    return {
      series: labelOf(series),
      shuffled,
      estimated: anyEstimated(all.map(({ timing }) => timing)),
      networks: groupBy(all, ({ network }) => network).size,
      time: pooled(timings, 'variation'),
      simplexIterations: pooled(timings, 'workVariation'),
      noise,
      luck: both === undefined || noise === undefined ? undefined : Math.sqrt(Math.max(0, both ** 2 - noise ** 2)),
    };
  });
}
