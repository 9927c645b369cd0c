import { withOwn } from '../formulation/catalogue.js';
import { flowModelOf, hasHook, openingSteps } from '../formulation/variants.js';
import { variantOf } from '../run/settings.js';
import { groupBy, sum } from '../support/arrays.js';
import type { Result, RunInfo, WorkItem } from './types.js';

/** A central guess, with no margin. */
export interface Forecast {
  /** Wall time, at most the time limit. */
  seconds: number;
  bytes: number;
  /** `results` if the same solver has been measured on a community of a similar size. */
  basis: 'sizes' | 'results';
}

type Sized = Pick<RunInfo, 'community' | 'flows' | 'ownSwitches' | 'solver'>;

interface CostModel {
  /** Seconds to start the solver. */
  start: number;
  /** Step 4's seconds for a million columns times a thousand sessions. */
  level: number;
  /** Step 6's time as a multiple of step 4's. */
  select: number;
  bytesPerColumn: number;
}

// Fitted to runs on the paper's networks of up to 218,000 edges.
const DEFAULT_COSTS: CostModel = { start: 0.05, level: 27, select: 2, bytesPerColumn: 2100 };
const COST_MODELS: Partial<Record<string, CostModel>> = {
  'highs-wasm': { ...DEFAULT_COSTS, start: 0.3, level: 40 },
  cbc: { start: 0.05, level: 18, select: 6, bytesPerColumn: 4000 },
  scip: { start: 0.25, level: 65, select: 2.5, bytesPerColumn: 8000 },
};
const WORKER = { seconds: 0.3, bytes: 9e7 };
/** The paper's networks have about this many levels for each user. */
const LEVELS_PER_USER = 0.2;
const BOTTLENECKS = 3;
/** Communities whose columns differ by more than this factor spend their time on different things. */
const MAX_SIZE_RATIO = 20;

/** All versions of a solver, as in `highs@1.12.0`, are taken to cost the same. */
const costsOf = ({ solver }: Sized): CostModel => COST_MODELS[solver.split('@')[0]] ?? DEFAULT_COSTS;

function columnsOf({ community: { edges, sessions, torrents }, flows, ownSwitches }: Sized): number {
  // Edges over sessions are the members of a swarm.
  const members = sessions + (torrents * edges) / Math.max(1, sessions);
  return { edges, members }[flowModelOf(flows, withOwn(ownSwitches)).size];
}

function secondsBySize(run: Sized, step: string): number {
  const cost = costsOf(run);
  const level = (cost.level * columnsOf(run) * run.community.sessions) / 1e9;
  const factors: Partial<Record<string, number>> = { 'min-rate': 0.4, throughput: 1.5, select: cost.select };
  return cost.start + level * (factors[step] ?? 1);
}

function bytesBySize(run: Sized): number {
  return WORKER.bytes + columnsOf(run) * costsOf(run).bytesPerColumn;
}

/** A measurement, as a multiple of the forecast from sizes. */
interface Observation {
  run: Result;
  /** A step, whose seconds are those of one call; or `bytes`. */
  what: string;
  ratio: number;
}

function observationsOf(result: Result): Observation[] {
  const { measures, call, wallSeconds } = result;
  if (!measures || !wallSeconds) return [];
  const step = (what: string, seconds: number): Observation => ({
    run: result,
    what,
    ratio: seconds / secondsBySize(result, what),
  });
  const memory = { run: result, what: 'bytes', ratio: measures.peakBytes / bytesBySize(result) };
  if (call) return [memory, ...(['solved', 'timeout'].includes(result.status) ? [step(call.step, wallSeconds)] : [])];
  const calls: Partial<Record<string, number>> = { level: measures.iterations, select: measures.mipCalls };
  const outside = measures.seconds / (measures.processSeconds || Infinity);
  const steps = Object.entries(measures.steps).filter(([what]) => what !== 'guard' && calls[what] !== 0);
  return [
    memory,
    ...steps.map(([what, { processSeconds = 0 }]) => step(what, (outside * processSeconds) / (calls[what] ?? 1))),
  ];
}

/** Forecasts any work from its size, corrected by the results that are most like it. */
export function forecaster(results: readonly Result[]): (work: WorkItem) => Forecast {
  const kindOf = ({ solver, flows }: Sized, what: string): string => `${solver} ${flows} ${what}`;
  const withoutRepeat = (key: string): string => key.replace(/-\d+$/, '');
  const seen = [...groupBy(results.flatMap(observationsOf), ({ run, what }) => kindOf(run, what))];
  const byCommunity = new Map(
    seen.map(([kind, own]) => [kind, [...groupBy(own, ({ run }) => run.community.hash).values()]]),
  );
  const timed = results.filter(({ wallSeconds }) => wallSeconds);
  const repeats = groupBy(timed, ({ key }) => withoutRepeat(key));
  const whole = results.filter(({ status, call }) => !call && status === 'solved');
  const levels = new Map(whole.map(({ community, measures }) => [community.hash, measures?.levels]));
  const known = new Map<string, Forecast>();

  /** From the community nearest in size, and there from the same variant if it was seen. */
  function correction(info: WorkItem['info'], what: string): number | undefined {
    const distance = ([{ run }]: Observation[]): number =>
      Math.abs(Math.log((1 + columnsOf(run)) / (1 + columnsOf(info))));
    const nearest = byCommunity.get(kindOf(info, what))?.reduce((a, b) => (distance(b) < distance(a) ? b : a));
    if (!nearest || distance(nearest) > Math.log(MAX_SIZE_RATIO)) return undefined;
    // A call is stored under any one of the variants that share it.
    const alike = nearest.filter(({ run }) => !run.call && run.variant === info.variant);
    const ratios = (alike.length > 0 ? alike : nearest).map(({ ratio }) => ratio);
    return sum(ratios) / ratios.length;
  }

  function forecast({ info, setup, call, key }: WorkItem): Forecast {
    if (!setup) return { seconds: 0, bytes: 0, basis: 'sizes' };
    const memory = correction(info, 'bytes');
    const bytes = Math.min(bytesBySize(info) * (memory ?? 1), (setup.memoryLimit ?? Infinity) * 2 ** 20);
    const one = (step: string): number =>
      Math.min(
        secondsBySize(info, step) * (correction(info, step) ?? correction(info, 'level') ?? 1),
        setup.stepTimeLimit ?? Infinity,
      );
    const wholeRun = (): number => {
      const variant = variantOf(setup);
      if (variant.method.calls === 'bottlenecks') return WORKER.seconds + BOTTLENECKS * one('level');
      const { hash, users, sessions } = info.community;
      const iterations = levels.get(hash) ?? Math.min(sessions, Math.max(3, LEVELS_PER_USER * users));
      const mips = hasHook(variant, 'stuck') ? 1 : iterations;
      const opening = sum(openingSteps(variant, setup.objective).map(one));
      if (variant.method.calls === 'sessions') return WORKER.seconds + opening + (iterations + sessions) * one('level');
      return WORKER.seconds + opening + (iterations + (setup.guard ? mips : 0)) * one('level') + mips * one('select');
    };
    const earlier = repeats.get(withoutRepeat(key))?.map(({ wallSeconds = 0 }) => wallSeconds);
    const seconds = earlier ? sum(earlier) / earlier.length : call ? one(call.step) : wholeRun();
    return { seconds: Math.min(seconds, setup.timeLimit ?? Infinity), bytes, basis: memory ? 'results' : 'sizes' };
  }

  return (work) => {
    const found = known.get(work.hash) ?? forecast(work);
    known.set(work.hash, found);
    return found;
  };
}
