import { groupBy, largest, sum } from '../support/arrays.js';
import type { BatchOptions } from './batch.js';
import { type Forecast, forecaster } from './forecast.js';
import { infoOf } from './order.js';
import { isDue } from './outcome.js';
import { planExperiment } from './plan.js';
import { openStore, scheduleOf, shardOf } from './schedule.js';
import type { RunInfo, WorkItem } from './types.js';
import { keysOf } from './work.js';

export interface Preview {
  runs: (RunInfo & { action: 'run' | 'done' | 'unsupported'; reason?: string })[];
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
  const { plan } = await planExperiment(experiment, options);
  const { store, runs, due, chains, jobs } = scheduleOf(
    plan,
    shardOf(plan, options.shard),
    openStore(options),
    options,
  );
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
  const seconds = secondsOf(due);
  const isLeft = (run: WorkItem): boolean =>
    keysOf(run).some((key) => isDue(store.measurements.get(key), options.retry));
  return {
    runs: runs.map((run) => ({
      ...infoOf(run),
      action: !run.setup ? 'unsupported' : isLeft(run) ? 'run' : 'done',
      reason: run.unsupported,
    })),
    forecast: { seconds, elapsedSeconds: Math.max(seconds / jobs, largest(chains.map(secondsOf))), jobs, parts },
  };
}
