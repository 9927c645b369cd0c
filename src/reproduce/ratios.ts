// Which ratios two sets of results share, and how far apart noise alone may put them: see docs/reproducing.md.
import { MARGIN } from '../analysis/rules.js';
import { halfWidth, mean } from '../analysis/statistics.js';
import { conditionsOf } from '../experiment/host.js';
import type { RaceClock } from '../race/ratio.js';
import { CLOCK_MEASURES } from '../run/totals.js';
import { distinct, groupBy, pick, sum } from '../support/arrays.js';
import { BASELINES, both, type Call, type Match, occasionOf, settingsOf, type Side, SIDES } from './match.js';

/** The standard deviation of the log time of identical calls, as measured on a loaded machine. */
const NOISE: Record<RaceClock, number> = { cpu: 0.1, process: 0.18 };

/** The chance that noise makes any ratio of a table differ. */
const FALSE_ALARM = 0.01;
/** Times have heavier tails than the normal distribution, so Student's with these degrees of freedom stands in. */
const DEGREES = 30;
/** A tie's margin, and about what the same calls' ratios moved between an AMD EPYC and an Intel Xeon. */
const ALLOWANCE = { sameHost: MARGIN, otherHost: 1.25 };

/** A ratio's name leaves out the other settings where they have their usual value. */
const ALWAYS_NAMED = ['solver', 'tuning', 'variant'];

export interface Ratio {
  /** As in `cbc over highs (tuned, ref)`. */
  name: string;
  /** Geometric means over the same runs and calls. */
  published: number;
  measured: number;
  /** The measured ratio agrees if it lies between these. */
  low: number;
  high: number;
  agrees: boolean;
  communities: number;
}

/** Two runs on one community that differ in one setting. */
interface Pair {
  name: string;
  above: Match;
  below: Match;
}

export function secondsOf(call: Call, side: Side, clock: RaceClock): number {
  const { name, tick } = CLOCK_MEASURES[clock];
  return Math.max(tick, call[side][name] ?? 0);
}

const timeOf = ({ calls }: Match, side: Side, clock: RaceClock): number =>
  sum(calls.map((call) => call.weight * secondsOf(call, side, clock)));

/** A setting that only follows the solver or the variant, such as SCIP's format, is no factor of its own. */
function factorsOf(settings: readonly Record<string, string>[]): string[] {
  const groups = [...groupBy(settings, ({ solver, variant }) => `${solver} ${variant}`).values()];
  const varies = (name: string): boolean => groups.some((own) => own.some((each) => each[name] !== own[0][name]));
  return Object.keys(settings.at(0) ?? {}).filter((name) => name === 'solver' || name === 'variant' || varies(name));
}

function pairsOf(matches: readonly Match[]): Pair[] {
  const runs = matches.map((match) => ({ match, settings: settingsOf(match.published) }));
  const factors = factorsOf(runs.map(({ settings }) => settings));
  // A solver without tuned options meets the tuned ones as it is.
  const standIns = runs
    .filter(({ match }) => match.published.onlyStock)
    .map(({ match, settings }): (typeof runs)[number] => ({ match, settings: { ...settings, tuning: 'tuned' } }));
  const order = distinct([...BASELINES, ...runs.flatMap(({ settings }) => Object.values(settings)).sort()]);
  const sorted = [...runs, ...(factors.includes('tuning') ? standIns : [])]
    .map((run) => ({ run, ranks: factors.map((name) => order.indexOf(run.settings[name])) }))
    .sort((a, b) => a.ranks.map((rank, i) => rank - b.ranks[i]).find(Boolean) ?? 0)
    .map(({ run }) => run);
  const isStandIn = new Set(standIns);
  return factors.flatMap((factor) => {
    const others = factors.filter((name) => name !== factor);
    // Solvers are compared under each setting. The other ratios pool the tracks or the variants.
    const pooled = factor === 'solver' ? undefined : factor === 'variant' ? 'tuning' : 'variant';
    const whereOf = (settings: Record<string, string>): string[] =>
      others
        .filter((name) => name !== pooled && (ALWAYS_NAMED.includes(name) || !BASELINES.includes(settings[name])))
        .map((name) => settings[name]);
    const rivals = groupBy(
      sorted.filter((run) => factor === 'solver' || !isStandIn.has(run)),
      ({ match, settings }) =>
        JSON.stringify([
          occasionOf(match.published),
          pick(settings, others),
          SIDES.map((side) => [conditionsOf(match[side]), match[side].method]),
        ]),
    );
    return [...rivals.values()].flatMap(([base, ...rest]) =>
      rest.map(({ match, settings }) => ({
        name: `${settings[factor]} over ${base.settings[factor]} (${whereOf(settings).join(', ')})`,
        above: match,
        below: base.match,
      })),
    );
  });
}

/** The variance of one side's mean log ratio. Each call errs on its own, and moves it by its share of its runs' times. */
function varianceOf(pairs: readonly Pair[], side: Side, clock: RaceClock): number {
  const shares = (match: Match, sign: number): { call: Call; share: number }[] => {
    const total = pairs.length * timeOf(match, side, clock);
    return match.calls.map((call) => ({ call, share: (sign * call.weight * secondsOf(call, side, clock)) / total }));
  };
  const all = pairs.flatMap(({ above, below }) => [...shares(above, 1), ...shares(below, -1)]);
  return sum(
    [...groupBy(all, ({ call }) => call.key).values()].map((own) => {
      // User and system time are each the difference of two counts of whole ticks.
      const rounding = (CLOCK_MEASURES[clock].tick / secondsOf(own[0].call, side, clock)) ** 2 / 3;
      return sum(own.map(({ share }) => share)) ** 2 * (NOISE[clock] ** 2 + rounding);
    }),
  );
}

export function ratiosOf(matches: readonly Match[], clock: RaceClock): Ratio[] {
  const rows = [...groupBy(pairsOf(matches), ({ name }) => name)];
  return rows.map(([name, pairs]) => {
    const { published, measured } = both((side) =>
      Math.exp(
        mean(pairs.map(({ above, below }) => Math.log(timeOf(above, side, clock) / timeOf(below, side, clock)))),
      ),
    );
    const error = Math.sqrt(sum(SIDES.map((side) => varianceOf(pairs, side, clock))));
    // Not by the CPU's name, as virtual machines give one name to several models.
    const isSameHost = pairs.every(({ above }) => above.published.host.id === above.measured.host.id);
    const room =
      ALLOWANCE[isSameHost ? 'sameHost' : 'otherHost'] * Math.exp(halfWidth(error, DEGREES, FALSE_ALARM / rows.length));
    const [low, high] = [published / room, published * room];
    const communities = distinct(pairs.map(({ above }) => above.published.community.hash)).length;
    return { name, published, measured, agrees: measured >= low && measured <= high, low, high, communities };
  });
}
