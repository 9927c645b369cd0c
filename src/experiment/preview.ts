import { groupBy, largest, sum } from '../support/arrays.js';
import { type BatchOptions, openBatch } from './batch.js';
import { elapsedForecaster, fittingChains } from './budget.js';
import { type Forecast, forecaster } from './forecast.js';
import { infoOf, settingsNamer } from './order.js';
import { scheduleOf } from './schedule.js';
import type { RunInfo, WorkItem } from './types.js';
import { keysOf } from './work.js';

export interface Preview {
  /** `later` is for what the budget leaves out. `settings` are those that tell the run from others of its name. */
  runs: (RunInfo & { action: 'run' | 'later' | 'done' | 'unsupported'; reason?: string; settings: string })[];
  forecast: {
    /** The time of all the work, one piece after another; and with `jobs` side by side. */
    seconds: number;
    elapsedSeconds: number;
    jobs: number;
    /** The work that is left for each solver on each community. */
    parts: (Forecast & { community: string; solver: string; runs: number; calls: number })[];
  };
}

/** What `runBatch` would do with each run, in its order, and how long that would take. Nothing is written. */
export async function previewBatch(experiment: string, options: Partial<BatchOptions> = {}): Promise<Preview> {
  const { plan, work, store } = await openBatch(experiment, options);
  const schedule = scheduleOf(plan, work, store, options);
  const { runs, jobs } = schedule;
  const chains = options.budget === undefined ? schedule.chains : fittingChains(options.budget, schedule);
  const due = chains.flat();
  const forecast = forecaster([...store.measurements.values()]);
  const secondsOf = (some: readonly WorkItem[]): number => sum(some.map((item) => forecast(item).seconds));
  const groups = groupBy(
    due.filter(({ setup }) => setup),
    ({ info }) => `${info.community.hash} ${info.solver}`,
  );
  const parts = [...groups.values()].map((own) => ({
    community: own[0].info.community.name,
    solver: own[0].info.solver,
    runs: own.filter(({ call }) => !call).length,
    calls: own.filter(({ call }) => call).length,
    seconds: secondsOf(own),
    bytes: largest(own.map((item) => forecast(item).bytes)),
    basis: own.every((item) => forecast(item).basis === 'results') ? ('results' as const) : ('sizes' as const),
  }));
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
    forecast: { seconds: secondsOf(due), elapsedSeconds: elapsedForecaster(schedule)(chains), jobs, parts },
  };
}
