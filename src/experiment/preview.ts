import { distinct, groupBy, largest, pick, sum } from '../support/arrays.js';
import { type BatchOptions, openBatch } from './batch.js';
import { elapsedForecaster, fittingChains } from './budget.js';
import { type Forecast, forecaster } from './forecast.js';
import { memoryWarning } from './memory.js';
import { infoOf, settingsNamer } from './order.js';
import { scheduleOf } from './schedule.js';
import type { RunInfo, WorkItem } from './types.js';
import { keysOf } from './work.js';

/** The forecast of some work, with the memory of its largest piece. */
export interface Cost extends Pick<Forecast, 'seconds' | 'bytes' | 'basis'> {
  runs: number;
  calls: number;
  /** What is expected to reach a time limit: its time within the limits, and what it would need without them. */
  timeouts: { runs: number; calls: number; seconds: number; neededSeconds: number };
  /** The parts of `seconds` that come from sizes alone, and from sizes far beyond those that were ever measured. */
  guessedSeconds: number;
  extrapolatedSeconds: number;
  /** Whose curves stand in where the solver or track has none, as in `stock highs`. */
  standIns: string[];
}

type Part = Cost & Pick<RunInfo, 'solver' | 'tuning'>;

export interface Preview {
  /** `later` is for what the budget leaves out. `settings` are those that tell the run from others of its name. */
  runs: (RunInfo & { action: 'run' | 'later' | 'done' | 'unsupported'; reason?: string; settings: string })[];
  /** `seconds` is the time of all the work, one piece after another. */
  forecast: Cost & {
    /** With `jobs` side by side, as far as this machine's memory allows. */
    elapsedSeconds: number;
    jobs: number;
    /** The work that is left for each solver and track, and the same on each community. */
    solvers: Part[];
    parts: (Part & { community: string })[];
  };
}

function costOf(work: readonly WorkItem[], forecast: (work: WorkItem) => Forecast): Cost {
  const all = work.map((item) => ({ ...forecast(item), call: item.call }));
  const totals = (some: typeof all): Pick<Cost, 'runs' | 'calls' | 'seconds'> => ({
    runs: some.filter(({ call }) => !call).length,
    calls: some.filter(({ call }) => call).length,
    seconds: sum(some.map(({ seconds }) => seconds)),
  });
  const [late, guessed] = [all.filter(({ timesOut }) => timesOut), all.filter(({ basis }) => basis === 'sizes')];
  return {
    ...totals(all),
    bytes: largest(all.map(({ bytes }) => bytes)),
    basis: guessed.length > 0 ? 'sizes' : 'results',
    timeouts: { ...totals(late), neededSeconds: sum(late.map(({ neededSeconds }) => neededSeconds)) },
    guessedSeconds: totals(guessed).seconds,
    extrapolatedSeconds: totals(all.filter(({ extrapolated }) => extrapolated)).seconds,
    standIns: distinct(all.flatMap(({ standIn }) => standIn ?? [])),
  };
}

/** What `runBatch` would do with each run, in its order, and how long that would take. Nothing is written. */
export async function previewBatch(experiment: string, options: Partial<BatchOptions> = {}): Promise<Preview> {
  const { plan, work, store } = await openBatch(experiment, options);
  const schedule = scheduleOf(plan, work, store, options);
  const { runs, jobs } = schedule;
  const chains = options.budget === undefined ? schedule.chains : fittingChains(options.budget, schedule);
  const crowded = memoryWarning(schedule, chains);
  if (crowded) options.onWarning?.(crowded);
  const due = chains.flat().filter(({ setup }) => setup);
  const forecast = forecaster([...store.measurements.values()]);
  const bySolver = (some: WorkItem[]): Part[] =>
    [...groupBy(some, ({ info }) => `${info.solver} ${info.tuning}`)]
      .sort(([a], [b]) => (a < b ? -1 : 1))
      .map(([, own]) => ({ ...pick(own[0].info, ['solver', 'tuning']), ...costOf(own, forecast) }));
  const parts = [...groupBy(due, ({ info }) => info.community.hash).values()].flatMap((own) =>
    bySolver(own).map((part) => ({ community: own[0].info.community.name, ...part })),
  );
  const [now, all] = [due, schedule.due].map((items) => new Set(items.map(({ key }) => key)));
  const actionOf = (keys: string[]): Preview['runs'][number]['action'] =>
    keys.some((key) => now.has(key)) ? 'run' : keys.some((key) => all.has(key)) ? 'later' : 'done';
  const settingsOf = settingsNamer(plan);
  return {
    runs: runs.map((run) => ({
      ...infoOf(run),
      action: run.setup ? actionOf(keysOf(run)) : 'unsupported',
      reason: run.unsupported,
      settings: settingsOf(run.info),
    })),
    forecast: {
      ...costOf(due, forecast),
      elapsedSeconds: elapsedForecaster(schedule)(chains),
      jobs,
      solvers: bySolver(due),
      parts,
    },
  };
}
