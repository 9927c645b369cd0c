import { hasHook, openingSteps } from '../formulation/variants.js';
import { variantOf } from '../run/settings.js';
import { groupBy, largest, sum } from '../support/arrays.js';
import { type Curve, curveOf, figuresOf, memoryKind, type Sized, sizeOf, trackOf, valueAt } from './curves.js';
import type { Result, WorkItem } from './types.js';

/** A central guess, with no margin. */
export interface Forecast {
  /** Wall time, within the time limits. */
  seconds: number;
  /** It is expected to reach a time limit, and without any would take `neededSeconds`. */
  timesOut: boolean;
  neededSeconds: number;
  bytes: number;
  /** `results` if the same solver and track have been measured on a community of a similar size. */
  basis: 'sizes' | 'results';
  /** By sizes: the model is far larger than any that the curves were fitted to. */
  extrapolated?: boolean;
  /** By sizes: whose curves stand in for a solver or track that has none, as in `stock highs`. */
  standIn?: string;
}

const WORKER_SECONDS = 0.3;
/** What the embedded solver adds to each call, to compile itself. */
const WASM_SECONDS = 0.25;
/** The curves begin at about 4,000 edges. Below that, memory falls towards that of a bare worker. */
const TINY = { bytes: 9e7, bytesPerEdge: 5e4 };
/** The paper's networks have about this many levels for each user. */
const LEVELS_PER_USER = 0.2;
const BOTTLENECKS = 3;
/** Communities whose columns differ by more than this factor spend their time on different things. */
const MAX_SIZE_RATIO = 20;
/** A curve is taken to hold up to this multiple of the largest model behind it. */
const REACH = 2;

const isStep = (what: string): boolean => !what.endsWith('-bytes');
const mean = (values: readonly number[]): number => sum(values) / values.length;

function bySize(run: Sized, what: string): { value: number; curve: Curve } {
  const size = sizeOf(run);
  const curve = curveOf(run, size, what);
  const value = valueAt(curve, size);
  if (isStep(what)) return { value: value + (run.solver === 'highs-wasm' ? WASM_SECONDS : 0), curve };
  return { value: Math.min(value, TINY.bytes + TINY.bytesPerEdge * run.community.edges), curve };
}

/** Gives the results that are most like some work, as a multiple of their forecast from sizes. */
function corrector(results: readonly Result[]): (info: WorkItem['info'], what: string) => number | undefined {
  const kindOf = (run: Sized, what: string): string => `${run.solver} ${trackOf(run).tuning} ${run.flows} ${what}`;
  const figures = results.flatMap((run) => figuresOf(run).map(([what, value]) => ({ run, what, value })));
  const kinds = groupBy(figures, ({ run, what }) => kindOf(run, what));
  const byCommunity = new Map(
    [...kinds].map(([kind, own]) => [kind, [...groupBy(own, ({ run }) => run.community.hash).values()]]),
  );
  return (info, what) => {
    const { columns } = sizeOf(info);
    const distance = ([{ run }]: typeof figures): number =>
      Math.abs(Math.log((1 + sizeOf(run).columns) / (1 + columns)));
    const nearest = byCommunity.get(kindOf(info, what))?.reduce((a, b) => (distance(b) < distance(a) ? b : a));
    if (!nearest || distance(nearest) > Math.log(MAX_SIZE_RATIO)) return undefined;
    // A call is stored under any one of the variants that share it.
    const alike = nearest.filter(({ run }) => !run.call && run.variant === info.variant);
    const values = (alike.length > 0 ? alike : nearest).map(({ value }) => value);
    return (isStep(what) ? mean(values) : largest(values)) / bySize(nearest[0].run, what).value;
  };
}

/** How often a whole run calls the solver in each step. The LPs of the guard and of other methods count as step 4's. */
function callsOf({ info, setup }: Required<Pick<WorkItem, 'info' | 'setup'>>, levels?: number): [string, number][] {
  const variant = variantOf(setup);
  if (variant.method.calls === 'bottlenecks') return [['level', BOTTLENECKS]];
  const { users, sessions } = info.community;
  const iterations = levels ?? Math.min(sessions, Math.max(3, LEVELS_PER_USER * users));
  const opening = openingSteps(variant, setup.objective).map((step): [string, number] => [step, 1]);
  if (variant.method.calls === 'sessions') return [...opening, ['level', iterations + sessions]];
  const mips = hasHook(variant, 'stuck') ? 1 : iterations;
  return [...opening, ['level', iterations + (setup.guard ? mips : 0)], ['select', mips]];
}

/** Forecasts any work from its size, corrected by the results that are most like it. */
export function forecaster(results: readonly Result[]): (work: WorkItem) => Forecast {
  const withoutRepeat = (key: string): string => key.replace(/-\d+$/, '');
  const correction = corrector(results);
  const timed = results.filter(({ wallSeconds }) => wallSeconds);
  const repeats = groupBy(timed, ({ key }) => withoutRepeat(key));
  const whole = results.filter(({ status, call }) => !call && status === 'solved');
  const levels = new Map(whole.map(({ community, measures }) => [community.hash, measures?.levels]));
  const known = new Map<string, Forecast>();

  function forecast({ info, setup, call, key }: WorkItem): Forecast {
    if (!setup) return { seconds: 0, timesOut: false, neededSeconds: 0, bytes: 0, basis: 'sizes' };
    const { timeLimit = Infinity, stepTimeLimit = Infinity, memoryLimit = Infinity } = setup;
    const calls = call ? [[call.step, 1] as const] : callsOf({ info, setup }, levels.get(info.community.hash));
    const steps = calls.map(([step, count]) => {
      const [{ value, curve }, factor] = [bySize(info, step), correction(info, step) ?? correction(info, 'level')];
      return { count, seconds: value * (factor ?? 1), guessedBy: factor === undefined ? [curve] : [] };
    });
    const total = (limit: number): number =>
      (call ? 0 : WORKER_SECONDS) + sum(steps.map(({ count, seconds }) => count * Math.min(seconds, limit)));
    const memory = memoryKind(calls.some(([step]) => step === 'select'));
    const bytes = Math.min(bySize(info, memory).value * (correction(info, memory) ?? 1), memoryLimit * 2 ** 20);

    const earlier = repeats.get(withoutRepeat(key));
    if (earlier) {
      const measured = mean(earlier.map(({ wallSeconds = 0 }) => wallSeconds));
      const timesOut = earlier.some(({ status }) => status === 'timeout');
      const seconds = Math.min(measured, timeLimit);
      const neededSeconds = timesOut ? Math.max(measured, total(Infinity)) : seconds;
      return { seconds, timesOut, neededSeconds, bytes, basis: 'results' };
    }
    const [seconds, neededSeconds] = [Math.min(total(stepTimeLimit), timeLimit), total(Infinity)];
    const [curves, own] = [steps.flatMap(({ guessedBy }) => guessedBy), trackOf(info)];
    const other = curves.find(({ solver, tuning }) => solver !== own.solver || tuning !== own.tuning);
    return {
      seconds,
      timesOut: neededSeconds > seconds,
      neededSeconds,
      bytes,
      basis: curves.length > 0 ? 'sizes' : 'results',
      extrapolated: curves.some(({ mostColumns }) => sizeOf(info).columns > REACH * mostColumns),
      standIn: other && `${other.tuning} ${other.solver}`,
    };
  }

  return (work) => {
    const found = known.get(work.hash) ?? forecast(work);
    known.set(work.hash, found);
    return found;
  };
}
