// From stored measurements to runs with an outcome, over batch folders and archives alike.
import { existsSync, realpathSync } from 'node:fs';
import { basename, join, resolve } from 'node:path';
import { distinct, groupBy } from '../support/arrays.js';
import { writeAtomically } from '../support/files.js';
import type { ReadOptions } from '../support/input.js';
import { counted } from '../support/words.js';
import { ARCHIVE_FILE, archiveText, identityOf, lockArchive, readArchive, type Source } from './archive.js';
import { lockedKeys } from './locks.js';
import { conditionsOf } from './host.js';
import { infoOf, runsOf } from './order.js';
import {
  type Outcome,
  outcomeOf,
  type PendingState,
  preferredResult,
  type RunState,
  withoutReplaced,
} from './outcome.js';
import { aggregate } from './sampling/aggregate.js';
import { PLAN_FILE, readPlan, readStore, type Store } from './store.js';
import { type ListedRun, type Result, type RunInfo, runSchema, type WorkItem } from './types.js';
import { byKey, keysOf } from './work.js';

/** A run of an experiment, finished or not. */
export interface Entry extends RunInfo {
  status: RunState;
  outcome: Outcome;
  result?: Result;
}

export interface Results {
  name: string;
  entries: Entry[];
  /** The number of stored runs and calls that a batch's present experiment does not ask for. */
  others: number;
  /** The number of results that were left out, since the same run was found again on the same machine. */
  duplicates: number;
  /** What `saveResults` needs: the archives that were read, and all that they and the batches held. */
  read: Omit<Source, 'name'> & { archives: string[] };
}

function toEntry(info: RunInfo, result: Result | PendingState): Entry {
  const outcome = outcomeOf(result);
  return typeof result === 'string'
    ? { ...info, status: result, outcome }
    : { ...info, status: result.status, outcome, result };
}

function pendingState(run: WorkItem, { damaged }: Store, locked?: ReadonlySet<string>): PendingState {
  const keys = keysOf(run);
  if (keys.some((key) => locked?.has(key))) return 'running';
  return keys.some((key) => damaged.has(key)) ? 'damaged' : 'missing';
}

/** Where a run of one batch stands. `locked` holds the keys of the runs and calls that are under way. */
export function entryIn(store: Store, run: WorkItem, locked?: ReadonlySet<string>): Entry {
  const [info, state] = [infoOf(run), pendingState(run, store, locked)];
  if (state === 'running') return toEntry(info, state);
  const calls = keysOf(run).flatMap((key) => store.measurements.get(key) ?? []);
  const design = calls.length === run.design?.calls.length ? run.design : undefined;
  return toEntry(info, store.measurements.get(run.key) ?? (design ? aggregate(info, design, calls) : state));
}

function readBatch(folder: string): Source {
  const plan = readPlan(folder);
  const [store, locked] = [readStore(folder), lockedKeys(folder)];
  const byCase = groupBy(runsOf(plan), ({ hash }) => hash);
  const runs = plan.cases
    .flatMap(({ hash }) => byCase.get(hash) ?? [])
    .map((run) => ({ ...infoOf(run), status: pendingState(run, store, locked), design: run.design }));
  return { name: plan.name, runs, measurements: [...store.measurements.values()] };
}

const isArchive = (folder: string): boolean =>
  existsSync(join(folder, ARCHIVE_FILE)) && !existsSync(join(folder, PLAN_FILE));

/** One result for each machine and job count: on another, the same run is another measurement. */
function byConditions(results: readonly Result[]): Result[] {
  const timed = withoutReplaced(results).filter(({ status }) => status !== 'unsupported');
  if (timed.length === 0) return results.length > 0 ? [preferredResult(results)] : [];
  return [...groupBy(timed, conditionsOf).values()].map(preferredResult);
}

/** An estimate for each machine that made all of a run's calls. If none did, one from the calls of several. */
function estimatesOf(info: RunInfo, { design }: ListedRun, stored: Map<string, Result[]>): Result[] {
  const candidates = keysOf({ ...info, design }).map((key) => byConditions(stored.get(key) ?? []));
  if (!design || candidates.some((own) => own.length === 0)) return [];
  const complete = candidates[0]
    .map((first) => candidates.flatMap((own) => own.filter((call) => conditionsOf(call) === conditionsOf(first))))
    .filter((calls) => calls.length === candidates.length);
  return (complete.length > 0 ? complete : [candidates.map(preferredResult)]).map((calls) =>
    aggregate(info, design, calls),
  );
}

/** Reads batch folders and archives as one. A run counts once, and a sampled one may have its calls in several. */
export function readResults(given: string | readonly string[], onWarning?: ReadOptions['onWarning']): Results {
  const folders = [given].flat();
  const sources = folders.map((folder) => (isArchive(folder) ? readArchive(folder, onWarning) : readBatch(folder)));
  const measurements = sources.flatMap((source) => source.measurements);
  const stored = byKey(measurements);
  const listed = byKey(sources.flatMap((source) => source.runs));
  const runs = [...listed.values()].map((own) => own.find((run) => 'design' in run) ?? own[0]);
  let duplicates = 0;
  const entries = runs.flatMap((run) => {
    const info = runSchema.parse(run);
    const own = stored.get(run.key) ?? [];
    const isMeasured = own.length > 0 || 'finished' in run;
    const results = isMeasured ? byConditions(own) : estimatesOf(info, run, stored);
    duplicates += Math.max(0, withoutReplaced(own).length - results.length);
    if (!isMeasured && results.length === 0) return toEntry(info, run.status ?? 'missing');
    return results.map((result) => toEntry(info, result));
  });

  const wanted = new Set(runs.flatMap((run) => [run.key, ...keysOf(run)]));
  const inBatches = sources.filter((_, i) => !isArchive(folders[i])).flatMap((source) => source.measurements);
  return {
    name: distinct(sources.flatMap(({ name }, i) => (name ?? basename(resolve(folders[i]))).split(' + '))).join(' + '),
    entries,
    others: inBatches.filter(({ key }) => !wanted.has(key)).length,
    duplicates,
    read: { runs, measurements, archives: folders.filter(isArchive).map((folder) => realpathSync(folder)) },
  };
}

/**
 * Writes results as an archive in `out`, and returns the file. An archive that is there already is replaced only if it
 * was no source, and all its measurements were read from the sources.
 */
export async function saveResults(
  { name, read }: Results,
  out: string,
  onWarning?: ReadOptions['onWarning'],
): Promise<string | undefined> {
  if (existsSync(out) && read.archives.includes(realpathSync(out))) return undefined;
  const file = join(out, ARCHIVE_FILE);
  const unique = new Map(read.measurements.map((measurement) => [identityOf(measurement), measurement]));
  const stored = byKey(unique.values());
  const replaced = (old: Result): boolean =>
    stored.get(old.key)?.some(({ replaces }) => replaces?.includes(old.finished)) ?? false;
  const lines = read.runs.flatMap((run): Source['runs'] => {
    const calls = keysOf(run).filter((key) => key !== run.key);
    const own = stored.get(run.key) ?? ['design' in run && run.design ? { ...run, status: undefined } : run];
    return [...own, ...calls.flatMap((key) => stored.get(key) ?? [])];
  });
  return lockArchive(out, onWarning, () => {
    const { measurements } = readArchive(out, onWarning, [ARCHIVE_FILE]);
    const unread = measurements.filter((old) => !unique.has(identityOf(old)) && !replaced(old));
    if (unread.length > 0) {
      onWarning?.(
        `${file} holds ${counted(unread.length, 'result')} that this report did not read, so it was left as it is. To report on those too, name ${out} among the folders.`,
      );
      return undefined;
    }
    writeAtomically(file, archiveText(name, distinct(lines)));
    return file;
  });
}
