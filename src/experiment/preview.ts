import { groupBy, largest, sum } from '../support/arrays.js';
import { readArchive } from './archive.js';
import { type BatchOptions, shardOf } from './batch.js';
import { type Forecast, forecaster, resultsAtHand } from './forecast.js';
import { availableCores } from './host.js';
import { infoOf } from './order.js';
import { planExperiment } from './plan.js';
import { isDue } from './survey.js';
import type { RunInfo, Work } from './types.js';
import { chainsOf, keysOf, runsBehind } from './work.js';

export interface PreviewedRun extends RunInfo {
  action: 'run' | 'done' | 'unsupported';
  reason?: string;
}

/** The work that is left for one solver on one community. */
export interface PreviewedPart extends Forecast {
  community: string;
  solver: string;
  runs: number;
  calls: number;
}

export interface Preview {
  runs: PreviewedRun[];
  forecast: {
    /** Of all the work, one piece after another; and with `jobs` side by side. */
    seconds: number;
    elapsedSeconds: number;
    jobs: number;
    parts: PreviewedPart[];
  };
}

/** What `runBatch` would do with each run, in its order, and how long that would take. Nothing is written. */
export async function previewBatch(experiment: string, options: Partial<BatchOptions> = {}): Promise<Preview> {
  const { plan } = await planExperiment(experiment, options);
  const work = shardOf(plan, options.shard);
  const { archive, out } = options;
  const found = [...readArchive(archive, out), ...(out === undefined ? [] : resultsAtHand(out))];
  const stored = new Map(found.map((result) => [result.key, result]));
  const isLeft = ({ key }: Work): boolean => isDue({ result: stored.get(key) }, options.retry);
  const runs = runsBehind(plan, work);
  const needed = new Set(runs.filter(isLeft).flatMap(keysOf));
  const left = work.filter((unit) => unit.setup && needed.has(unit.key) && isLeft(unit));

  const forecast = forecaster([...stored.values()]);
  const secondsOf = (some: readonly Work[]): number => sum(some.map((unit) => forecast(unit).seconds));
  const groups = groupBy(left, ({ info }) => `${info.community.hash} ${info.solver}`);
  const parts = [...groups.values()].map((own): PreviewedPart => {
    const calls = own.filter(({ call }) => call).length;
    return {
      ...{ community: own[0].info.community.name, solver: own[0].info.solver, runs: own.length - calls, calls },
      ...{ seconds: secondsOf(own), bytes: largest(own.map((unit) => forecast(unit).bytes)) },
      basis: own.every((unit) => forecast(unit).basis === 'results') ? 'results' : 'sizes',
    };
  });
  const jobs = Math.max(1, Math.min(options.jobs ?? availableCores(), left.length));
  const longest = largest(chainsOf(left).map((chain) => secondsOf(chain.slice(0, 2))));
  const seconds = secondsOf(left);
  return {
    runs: runs.map((run) => ({
      ...infoOf(run),
      action: !run.setup ? 'unsupported' : isLeft(run) ? 'run' : 'done',
      reason: run.unsupported,
    })),
    forecast: { seconds, elapsedSeconds: Math.max(seconds / jobs, longest), jobs, parts },
  };
}
