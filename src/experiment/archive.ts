// An archive is a folder with results alone, a line for each, small enough to commit. `report` reads it, and batches
// on any machine resume from it.
import { existsSync, readFileSync } from 'node:fs';
import { basename, join, resolve } from 'node:path';
import * as z from 'zod';
import { InputError } from '../support/errors.js';
import { unlessMissing, writeAtomically } from '../support/files.js';
import { validate } from '../support/schema.js';
import { runsOf } from './order.js';
import { parseStored, PLAN_FILE, readResult, storeSwitches, writeResult } from './store.js';
import { FAILURES, isDue } from './survey.js';
import { type Plan, type Result, resultSchema, STORE_VERSION, storedVersion } from './types.js';
import { keysOf } from './work.js';

export const COMPACT_FILE = 'results.jsonl';
const CALLS_FILE = 'calls.jsonl';

const headSchema = z.object({ version: storedVersion, name: z.string() });
/** A report also lists the runs that have no result yet. */
const unfinishedSchema = z.object({ key: z.string(), status: z.enum(['running', 'damaged', 'missing']) });
/** Keys become the names of files. */
const archivedSchema = resultSchema.extend({ key: z.string().regex(/^[\w-]+$/, 'not the key of a run or call') });

interface Line {
  key: string;
  text: string;
  result?: Result;
}

function readLines(file: string): { name?: string; lines: Line[] } {
  const texts = unlessMissing(() => readFileSync(file, 'utf8'))
    ?.trimEnd()
    .split(/\r?\n/);
  if (!texts) return { lines: [] };
  const { name } = validate(headSchema, parseStored(texts[0], file) ?? 'no JSON', `${file}: line 1`);
  const lines = texts.slice(1).map((text, i): Line => {
    const data = parseStored(text, file) ?? 'no JSON';
    const unfinished = unfinishedSchema.safeParse(data).data;
    if (unfinished) return { key: unfinished.key, text };
    const result = validate(archivedSchema, data, `${file}: line ${i + 2}`);
    return { key: result.key, text, result };
  });
  return { name, lines };
}

/** Its runs and calls. An archive that is yet to be written has none. */
export function readArchive(archive: string | undefined, out?: string): Result[] {
  if (archive === undefined) return [];
  if (existsSync(join(archive, PLAN_FILE)) || (out !== undefined && resolve(out) === resolve(archive)))
    throw new InputError(`${archive}: a batch's folder cannot be an archive; name another with --archive`);
  return [COMPACT_FILE, CALLS_FILE].flatMap((file) =>
    readLines(join(archive, file)).lines.flatMap(({ result }) => result ?? []),
  );
}

/** Gives a batch's folder the archived results that it lacks. */
export function restoreResults(folder: string, results: readonly Result[]): void {
  for (const result of results) if (typeof readResult(folder, result.key) !== 'object') writeResult(folder, result);
}

/** Adds a plan's finished runs and calls to what the archive holds. */
export function saveArchive(archive: string, folder: string, plan: Plan): void {
  const runs = runsOf(plan);
  const files = {
    // Calls first: a run that is archived without them could not have its sample raised.
    [CALLS_FILE]: new Set(runs.filter(({ design }) => design).flatMap(keysOf)),
    [COMPACT_FILE]: runs.map(({ key }) => key),
  };
  storeSwitches(archive, plan);
  for (const [file, keys] of Object.entries(files)) {
    const { name = basename(resolve(archive)), lines } = readLines(join(archive, file));
    const added = addResults(
      lines,
      [...keys].map((key) => readResult(folder, key)).filter((result) => typeof result === 'object'),
    );
    const texts = [JSON.stringify({ version: STORE_VERSION, name }), ...lines.map(({ text }) => text)];
    if (added) writeAtomically(join(archive, file), `${texts.join('\n')}\n`);
  }
}

/** A line gives way only to the retry of what went wrong, so no later run can replace a published time. */
function addResults(lines: Line[], results: readonly Result[]): boolean {
  const places = new Map(lines.map(({ key }, i) => [key, i]));
  const news = results.filter(({ key, finished }) => {
    const old = lines[places.get(key) ?? -1]?.result;
    return !old || (isDue({ result: old }, FAILURES) && finished > old.finished);
  });
  for (const result of news)
    lines[places.get(result.key) ?? lines.length] = { key: result.key, text: compactLine(compactResult(result)) };
  return news.length > 0;
}

/** Without the paths and logs of the machine that made it. */
export function compactResult(result: Result): Result {
  return { ...result, message: result.message?.split('\n', 1)[0], folder: undefined };
}

export function compactLine(data: object): string {
  return JSON.stringify(data, (_, value: unknown) =>
    typeof value === 'number' && !Number.isInteger(value) ? Number(value.toPrecision(7)) : value,
  );
}
