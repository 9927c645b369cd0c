// Jobs share the machine's memory. A run that the kernel kills, or that swaps, would be held against its solver.
import pLimit from 'p-limit';
import { largest, sum } from '../support/arrays.js';
import { byteSize, counted } from '../support/words.js';
import { type Forecast, forecaster } from './forecast.js';
import { availableBytes } from './host.js';
import type { Schedule } from './schedule.js';
import type { WorkItem } from './types.js';

type Chain = readonly WorkItem[];

/** What jobs may fill by their forecasts. The rest is for the system, and for the forecasts' error. */
export const usableBytes = (): number => 0.8 * availableBytes();

export const bytesOf = (chain: Chain, forecast: (work: WorkItem) => Forecast): number =>
  largest(chain.map((item) => forecast(item).bytes));

/**
 * Starts chains in their order, each when a job is free and its memory fits beside the others. One that fits nowhere
 * runs alone. None overtakes another, so that what is compared still lies close together.
 */
export function jobQueue(
  { store, jobs }: Pick<Schedule, 'store' | 'jobs'>,
  onWait: () => void,
): <Value>(make: (chain: Chain) => Promise<Value>, chain: Chain) => Promise<Value> {
  const [inJob, inTurn, room] = [pLimit(jobs), pLimit(1), usableBytes()];
  const running = new Map<Promise<unknown>, number>();
  let [forecast, seen] = [forecaster([]), 0];
  return (make, chain) =>
    inJob(async () => {
      const { done } = await inTurn(async () => {
        // A forecast reads every measurement, so it is not renewed for each.
        if (store.measurements.size > 1.1 * seen)
          [forecast, seen] = [forecaster([...store.measurements.values()]), store.measurements.size];
        const bytes = bytesOf(chain, forecast);
        while (running.size > 0 && sum([...running.values()]) + bytes > room) {
          onWait();
          await Promise.race(running.keys());
        }
        const started: ReturnType<typeof make> = make(chain).finally(() => running.delete(started));
        running.set(started, bytes);
        return { done: started };
      });
      return done;
    });
}

/** Says beforehand that `jobQueue` may hold some of these chains back. */
export function memoryWarning({ store, jobs }: Schedule, chains: readonly Chain[]): string | undefined {
  const [forecast, room] = [forecaster([...store.measurements.values()]), usableBytes()];
  const needs = chains.map((chain) => bytesOf(chain, forecast)).sort((a, b) => b - a);
  const atOnce = needs.slice(0, jobs);
  if (sum(atOnce) <= room) return undefined;
  const here = `${byteSize(room)} can be used here`;
  const fitting = atOnce.findIndex((_, i) => sum(atOnce.slice(0, i + 1)) > room);
  if (fitting === 0)
    return `By the forecast, the largest run needs ${byteSize(needs[0])}, and ${here}. Such runs are made alone, and may run out of memory.`;
  return (
    `By the forecast, ${counted(atOnce.length, 'job')} need up to ${byteSize(sum(atOnce))} at once, and ${here}. ` +
    `A run will wait until its memory fits; with --jobs ${fitting}, all are timed under the same load.`
  );
}
