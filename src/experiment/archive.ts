// An archive is a folder with a results.jsonl: a line for each measurement and each sampled run, small enough to
// commit. `report` reads it, and batches on any machine resume from it. Batches only ever append to it.
import { readFileSync, statSync, truncateSync } from 'node:fs';
import { basename, join, resolve } from 'node:path';
import * as z from 'zod';
import { InputError } from '../support/errors.js';
import { appendDurably, unlessMissing, writeAtomically } from '../support/files.js';
import type { ReadOptions } from '../support/input.js';
import { validate } from '../support/schema.js';
import { anonymousValue } from './anonymous.js';
import { refreshNfsCache, withLock } from './locks.js';
import { conditionsOf, hardwareOf } from './host.js';
import { infoOf, runsOf } from './order.js';
import { FAILURES, isDue } from './outcome.js';
import { parseStored, type Store, storeSwitches } from './store.js';
import {
  type ListedRun,
  listedRunSchema,
  type Measurement,
  measurementSchema,
  type Plan,
  type Result,
  type RunInfo,
  STORE_VERSION,
  type WorkItem,
} from './types.js';
import { OLD_ARCHIVE_FILES, upgradeListedRun, upgradeResult } from './upgrade.js';
import { byKey, keysOf } from './work.js';

export const ARCHIVE_FILE = 'results.jsonl';
const ARCHIVE_FILES = [ARCHIVE_FILE, ...OLD_ARCHIVE_FILES];

const headSchema = z.object({ version: z.int().min(1), name: z.string() });
const CONFLICT_MARKER = /^([<=>|])\1{6}( |$)/;
/** Where `cat` has put a file's first line behind another's last, which had no line end. */
const JOINT = /\uFEFF|(?=\{"version":\d+,"name":)/;

/** A batch's folder or an archive, as it was read. */
export interface Source {
  name?: string;
  runs: (ListedRun | Measurement)[];
  measurements: Measurement[];
}

/** Reads what is there: an archive that is yet to be written is empty. */
export function readArchive(folder: string, onWarning?: ReadOptions['onWarning'], files = ARCHIVE_FILES): Source {
  const source: Source = { runs: [], measurements: [] };
  const share = sharing();
  for (const file of files.map((name) => join(folder, name))) {
    let hasConflict = false;
    for (const [number, line] of linesOf(file)) {
      const place = `${file}: line ${number}`;
      if (CONFLICT_MARKER.test(line)) {
        if (!hasConflict)
          onWarning?.(`${place}: a merge left conflict markers. Both sides were read; delete the marker lines only.`);
        hasConflict = true;
        continue;
      }
      const whole = parseStored(line, file);
      for (const text of whole ? [line] : line.split(JOINT).filter(Boolean)) {
        const data = whole ?? parseStored(text, file);
        if (typeof data !== 'object' || data === null) {
          if (!text.startsWith('{')) throw new InputError(`${place}: not JSON, so no result; delete this line`);
          onWarning?.(
            `${place} is cut off, as by a full disk or a stopped copy, and was left out. Delete it, or restore the file; the next batch makes that run again.`,
          );
        } else if (!('key' in data)) {
          const { name } = validate(headSchema, data, place);
          source.name ??= name;
        } else if (!('finished' in data))
          source.runs.push(share(validate(listedRunSchema, upgradeListedRun(data), place)));
        else {
          const measurement = share(validate(measurementSchema, upgradeResult(data), place));
          source.measurements.push(measurement);
          if (measurement.kind !== 'call') source.runs.push(measurement);
        }
      }
    }
  }
  return source;
}

/** The lines that are not blank, with their numbers. The whole file may be too long for one string. */
function* linesOf(file: string): Generator<[number, string]> {
  const bytes = unlessMissing(() => readFileSync(file)) ?? Buffer.alloc(0);
  for (let from = 0, number = 1; from < bytes.length; number++) {
    const found = bytes.indexOf(10, from);
    const to = found < 0 ? bytes.length : found;
    // This also drops a byte order mark and a carriage return.
    const line = bytes.toString('utf8', from, to).trim();
    if (line) yield [number, line];
    from = to + 1;
  }
}

/** Makes lines share the parts that thousands of them repeat, to save memory. */
function sharing(): <Line extends RunInfo & Partial<Pick<Result, 'host' | 'measures'>>>(line: Line) => Line {
  const known = new Map<string, unknown>();
  const one = <Part>(part: Part): Part => {
    const text = JSON.stringify(part);
    if (!known.has(text)) known.set(text, part);
    return known.get(text) as Part;
  };
  return (line) => {
    line.community = one(line.community);
    if (line.host) line.host = one(line.host);
    if (line.measures) {
      const { usageMethod, options, lpOptions, mipOptions } = line.measures;
      Object.assign(line.measures, one({ usageMethod, options, lpOptions, mipOptions }));
    }
    return line;
  };
}

/** Tells a measurement from every other one of the same run or call. An upgraded one has no lasting host id. */
export function identityOf(result: Result): string {
  return `${result.key} ${result.finished} ${hardwareOf(result.host)}`;
}

export function lockArchive<Value>(
  folder: string,
  onWarning: ReadOptions['onWarning'],
  action: () => Value,
): Promise<Value> {
  return withLock(folder, 'archive', 'writing to this archive', onWarning, () => {
    // Another host may have made the file since this one found it missing.
    refreshNfsCache(folder);
    return action();
  });
}

/**
 * Appends a plan's measurements that the archive lacks, and the designs of the sampled runs that they belong to. It lists
 * the other runs, so that a report knows what is missing.
 */
export async function addToArchive(
  folder: string,
  plan: Plan,
  store: Store,
  onWarning?: ReadOptions['onWarning'],
): Promise<void> {
  const isBegun = (run: WorkItem): boolean => keysOf(run).some((key) => store.measurements.has(key));
  const planned = runsOf(plan);
  const begun = planned.filter(isBegun);
  if (begun.length === 0) return;
  storeSwitches(folder, plan);
  await lockArchive(folder, onWarning, () => {
    const { name, runs, measurements } = readArchive(folder);
    const listed = new Set(runs.flatMap((run) => ('design' in run ? run.key : [])));
    const held = byKey(measurements);
    const known = new Set(runs.map(({ key }) => key));
    const lines = [
      ...planned
        .filter((run) => run.setup && !known.has(run.key) && !isBegun(run))
        .map((run): ListedRun => ({ ...infoOf(run), status: 'missing' })),
      ...begun
        .filter(({ key, design }) => design && !listed.has(key))
        .map((run) => ({ ...infoOf(run), design: run.design })),
      ...[...new Set(begun.flatMap(keysOf))]
        .flatMap((key) => store.measurements.get(key) ?? [])
        .filter((measurement) => !held.get(measurement.key)?.some((old) => makesRedundant(old, measurement))),
    ];
    if (lines.length === 0) return;
    append(join(folder, ARCHIVE_FILE), name ?? basename(resolve(folder)), lines);
  });
}

/** A good time is never replaced by a later one from the same machine, as it may have been published. */
function makesRedundant(old: Measurement, other: Measurement): boolean {
  if (identityOf(old) === identityOf(other) || old.replaces?.includes(other.finished)) return true;
  return !isDue(old, FAILURES) && other.status !== 'wrong' && conditionsOf(old) === conditionsOf(other);
}

function append(file: string, name: string, lines: readonly (ListedRun | Result)[]): void {
  if (!statSync(file, { throwIfNoEntry: false })?.size) return writeAtomically(file, archiveText(name, lines));
  const bytes = readFileSync(file);
  const end = bytes.lastIndexOf(10) + 1;
  const last = bytes.toString('utf8', end).trim();
  // A writer that was killed may have left a part of a line. A whole line only lacks its line end.
  const isCutOff = last !== '' && !last.split(JOINT).some((text) => parseStored(text, file));
  if (isCutOff) truncateSync(file, end);
  appendDurably(file, (last && !isCutOff ? '\n' : '') + lines.map(lineOf).join(''));
}

export function archiveText(name: string, lines: readonly (ListedRun | Result)[]): string {
  return `${JSON.stringify({ version: STORE_VERSION, name })}\n${lines.map(lineOf).join('')}`;
}

/** Without the folders and logs of the machine that made it, and with measurements to seven digits. */
function lineOf(line: ListedRun | Result): string {
  const compact = 'finished' in line ? { ...line, message: line.message?.split('\n', 1)[0], folder: undefined } : line;
  const shown = (_: string, value: unknown): unknown =>
    typeof value === 'number' && !Number.isInteger(value) ? Number(value.toPrecision(7)) : anonymousValue(value);
  return `${JSON.stringify(compact, shown)}\n`;
}
