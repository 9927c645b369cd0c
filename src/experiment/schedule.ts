// What is left to do. A local batch, --dry-run and Slurm all work from this.
import { existsSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { distinct } from '../support/arrays.js';
import { InputError } from '../support/errors.js';
import type { ReadOptions } from '../support/input.js';
import { listed, quote } from '../support/words.js';
import { readArchive } from './archive.js';
import { availableCores } from './host.js';
import { isDue, preferredResult } from './outcome.js';
import { PLAN_FILE, readResult, readStore, type Store, writeResult } from './store.js';
import type { Plan, ResultStatus, WorkItem } from './types.js';
import { byKey, chainsOf, runsBehind, workOf } from './work.js';

export interface Schedule {
  plan: Plan;
  store: Store;
  /** The runs to which the work belongs, finished or not. */
  runs: WorkItem[];
  /** The whole runs and calls that are to be made, and the same in the order and the chains in which they are made. */
  due: WorkItem[];
  chains: WorkItem[][];
  jobs: number;
}

export function scheduleOf(
  plan: Plan,
  work: readonly WorkItem[],
  store: Store,
  { retry, jobs = availableCores() }: { retry?: readonly ResultStatus[]; jobs?: number } = {},
): Schedule {
  const due = work.filter(({ key }) => isDue(store.measurements.get(key), retry));
  const chains = chainsOf(due);
  return { plan, store, runs: runsBehind(plan, work), due, chains, jobs: Math.max(1, Math.min(jobs, chains.length)) };
}

/** Shards go by the experiment alone, not by what is finished, so that they agree whenever they start. */
export function shardOf(
  plan: Plan,
  { shard, group }: { shard?: { index: number; count: number }; group?: string },
): WorkItem[] {
  const { index = 1, count = 1 } = shard ?? {};
  if (!(Number.isInteger(index) && index >= 1 && index <= count))
    throw new InputError(`shard ${index}/${count}: shards are numbered from 1 to ${count}`);
  const cases = plan.cases.filter((each) => group === undefined || each.group === group);
  if (group !== undefined && cases.length === 0) {
    const known = distinct(plan.cases.flatMap((each) => each.group ?? []));
    throw new InputError(
      `the experiment has no group ${quote(group)}; its groups are ${listed(known, 20) || 'unnamed'}`,
    );
  }
  return chainsOf(workOf({ ...plan, cases }))
    .filter((_, i) => i % count === index - 1)
    .flat();
}

/** What a batch's folder holds, with what only its archive has. Nothing is written. */
export function openStore({ out, archive, onWarning }: { out?: string; archive?: string } & ReadOptions): Store {
  const store = readStore(out);
  if (archive === undefined) return store;
  if (existsSync(join(archive, PLAN_FILE)) || (out !== undefined && resolve(out) === resolve(archive)))
    throw new InputError(`${archive}: a batch's folder cannot be an archive; name another with --archive`);
  for (const [key, archived] of byKey(readArchive(archive, onWarning).measurements)) {
    const [own, theirs] = [store.measurements.get(key), preferredResult(archived)];
    if (!own || theirs.replaces?.includes(own.finished)) store.measurements.set(key, theirs);
    store.damaged.delete(key);
  }
  return store;
}

/** Gives a batch's folder those of the plan's measurements that came from the archive, for `status` and the report. */
export function restoreArchived(folder: string, plan: Plan, { measurements }: Store): void {
  for (const { key } of workOf(plan)) {
    const [known, own] = [measurements.get(key), readResult(folder, key)];
    if (known && (typeof own !== 'object' || known.replaces?.includes(own.finished))) writeResult(folder, known);
  }
}
