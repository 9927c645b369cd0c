import { MARGIN } from '../analysis/rules.js';
import { mean } from '../analysis/statistics.js';
import { STEPS } from '../formulation/variants.js';
import { chooseSolver, oversizeOf } from '../run/pairing.js';
import {
  completeChoices,
  completeSettings,
  partsOf,
  settingKeys,
  type Settings,
  type Setup,
  variantOf,
} from '../run/settings.js';
import { optionsSchema } from '../solvers/config.js';
import { findSolver } from '../solvers/find.js';
import { distinct, sum } from '../support/arrays.js';
import { InputError } from '../support/errors.js';
import { memoize } from '../support/memo.js';
import { packagePath } from '../support/package.js';
import { validate } from '../support/schema.js';
import { counted, quote } from '../support/words.js';
import {
  clockOf,
  describeRatio,
  type RaceClock,
  type Ratio,
  ratioOf,
  secondsOf,
  type Verdict,
  verdictOf,
} from './ratio.js';
import { type Lap, now, round } from './round.js';
import { passes, type RaceOptions, type Venue, venueOf } from './venue.js';

export interface CompareOptions extends RaceOptions, Pick<Settings, 'variant' | 'flows'> {
  /** The race goes on until it is also clear on which side of this the ratio lies. */
  maxRatio?: number;
  /** Default: `cpu`, where the system tells it. */
  clock?: RaceClock;
}

const SIDES = ['base', 'candidate'] as const;
const COUNTS = ['simplexIterations', 'ipmIterations', 'nodes'] as const;

/** Means for one run. A count is absent if the solver gave it for no call. */
type Work = { seconds: number } & Partial<Record<(typeof COUNTS)[number], number>>;

export interface Comparison extends Ratio {
  verdict: Verdict;
  /** False if the candidate has a fault, or `low` is above `maxRatio`. */
  passed: boolean;
  /** A wrong answer or a failure, which decides the verdict whatever the times. */
  faults: { side: (typeof SIDES)[number]; message: string }[];
  /** Times within this factor are a tie. */
  margin: number;
  clock: RaceClock;
  /** With more rounds than communities, the interval holds for these communities only. */
  rounds: number;
  communities: number;
  /** Rounds in which a call was stopped at its limit. */
  capped: number;
  steps: (Ratio & { step: string } & Record<(typeof SIDES)[number], Work>)[];
}

/** Races two solvers, each named as in `highs@1.12.0:solver=ipm:tuning=stock`, until it is clear which is faster. */
export async function compare(base: string, candidate: string, options: CompareOptions = {}): Promise<Comparison> {
  const { on = packagePath('data', 'tuning', 'compare.json'), budget = 300, maxRatio, onProgress } = options;
  // A verdict takes more than twenty calls, so there is no use in a longer one.
  const rules = { deadline: now() + budget, factor: 10, limit: Math.max(5, budget / 20) };
  const sides = [base, candidate].map(parseSide);
  const venue = await venueOf(on, options);
  const setupsOf = await setupsFor(venue, sides, options);
  const [rounds, seen] = [[] as Lap[][], new Set<string>()];
  let faults: Comparison['faults'] = [];
  const clock = (): RaceClock => (options.clock === 'process' ? 'process' : clockOf(rounds.flat()));

  for (const [community, settings] of passes([...venue.communities], venue.random)) {
    const setups = setupsOf.get(venue.random.shuffled(settings)[0]) as Setup[];
    const oversize = setups.map((setup) => oversizeOf(community.graph, partsOf(setup), setup.solver)).find(Boolean);
    if (oversize) throw new InputError(`${community.info.name}: ${oversize}`);
    const laps = await round(venue, community, setups, rules);
    if (!laps) break;
    const refusal = laps.find(({ fault }) => fault?.kind === 'refused')?.fault;
    if (refusal) throw new InputError(refusal.message);
    faults = laps.flatMap(({ fault }, i) => (fault ? { side: SIDES[i], message: fault.message } : []));
    if (faults.length > 0) break;
    rounds.push(laps);
    seen.add(community.info.hash);
    const ratio = ratioOf(rounds, clock());
    onProgress?.(`${counted(rounds.length, 'round')}: ${describeRatio(ratio)}`);
    if (isSettled(ratio, maxRatio)) break;
  }

  const ratio = ratioOf(rounds, clock());
  const [baseLost, candidateLost] = SIDES.map((name) => faults.some(({ side }) => side === name));
  const byFault = baseLost ? (candidateLost ? 'undecided' : 'faster') : 'slower';
  return {
    ...ratio,
    verdict: faults.length > 0 ? byFault : verdictOf(ratio),
    passed: !candidateLost && ratio.low <= (maxRatio ?? Infinity),
    faults,
    margin: MARGIN,
    clock: clock(),
    rounds: rounds.length,
    communities: seen.size,
    capped: rounds.filter((laps) => laps.some(({ capped }) => capped)).length,
    steps: stepsOf(rounds, clock()),
  };
}

export function isSettled(ratio: Ratio, maxRatio?: number): boolean {
  return verdictOf(ratio) !== 'undecided' && (!maxRatio || ratio.low > maxRatio || ratio.high < maxRatio);
}

type Side = Pick<Settings, 'solverOptions' | 'tuning'> & { solver: string };

/** An option's name may itself have a colon, as those of AMPL's drivers do. */
export function parseSide(text: string): Side {
  const [, solver, rest] = /^([^:=]+)((?::[^=]+=[^:]+)*)$/.exec(text) ?? [];
  if (!solver) throw new InputError(`${quote(text)}: expected a solver with any options, as in highs:solver=ipm`);
  const pairs = Array.from(rest.matchAll(/:([^=]+)=([^:]+)/g), ([, name, value]) => [
    name,
    /^(true|false)$/i.test(value) ? /^t/i.test(value) : value,
  ]);
  const { tuning, ...solverOptions } = validate(optionsSchema, Object.fromEntries(pairs), quote(text));
  return { solver, solverOptions, tuning: validate(settingKeys.tuning.optional(), tuning, `${quote(text)}: tuning`) };
}

/** The two sides under each of the experiment's settings, so that what cannot run is refused before the race. */
async function setupsFor(venue: Venue, sides: Side[], options: CompareOptions): Promise<Map<Settings, Setup[]>> {
  const [setups, find] = [new Map<Settings, Setup[]>(), memoize(findSolver)];
  for (const listed of distinct([...venue.communities.values()].flat())) {
    const { variant = listed.variant, flows = listed.flows } = options;
    const settings = { ...listed, variant, flows, timeLimit: undefined };
    const parsed = variantOf(completeChoices(settings, venue.switches));
    const pair: Setup[] = [];
    for (const side of sides) {
      const solver = await chooseSolver(venue.config, side.solver, parsed, find);
      const tuning = side.tuning ?? settings.tuning;
      pair.push(completeSettings({ ...settings, ...side, tuning }, solver, venue.switches));
    }
    setups.set(listed, pair);
  }
  const untuned = [...setups.values()].flat().flatMap(({ solver }) => solver.untuned ?? []);
  for (const warning of distinct(untuned)) options.onWarning?.(warning);
  return setups;
}

function stepsOf(rounds: readonly Lap[][], clock: RaceClock): Comparison['steps'] {
  return STEPS.flatMap((step) => {
    const only = (lap: Lap): Lap => {
      const calls = lap.calls.filter((call) => call.step === step);
      return { calls, capped: calls.some(({ status }) => status === 'time-limit') };
    };
    const own = rounds.map((laps) => laps.map(only));
    const [base, candidate] = SIDES.map((_, side) =>
      workOf(
        own.map((laps) => laps[side]),
        clock,
      ),
    );
    return base.seconds + candidate.seconds > 0 ? { step, ...ratioOf(own, clock), base, candidate } : [];
  });
}

function workOf(laps: readonly Lap[], clock: RaceClock): Work {
  const work: Work = { seconds: mean(laps.map((lap) => secondsOf(lap, clock))) };
  for (const count of COUNTS) {
    const told = laps.flatMap(({ calls }) => calls).filter((call) => call[count] !== undefined);
    if (told.length > 0) work[count] = sum(told.map((call) => call.weight * (call[count] ?? 0))) / laps.length;
  }
  return work;
}
