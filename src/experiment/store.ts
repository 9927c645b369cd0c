import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { SparsePoint } from '../model/sparse-point.js';
import { InputError } from '../support/errors.js';
import { listFolder, readIfPresent, writeAtomically } from '../support/files.js';
import { jsonText } from '../support/json.js';
import { checked } from '../support/schema.js';
import { type Measurement, measurementSchema, type Plan, planSchema, pointSchema, STORE_VERSION } from './types.js';
import { upgradePlan, upgradeResult } from './upgrade.js';
import { CALL_PREFIX } from './work.js';

export const PLAN_FILE = 'batch.json';

/** The places inside a batch's folder. Every file is written whole under another name first, so writers need no lock. */
export const places = {
  community: (folder: string, hash: string): string => join(folder, 'communities', `${hash}.json`),
  result: (folder: string, key: string): string =>
    join(folder, key.startsWith(CALL_PREFIX) ? 'calls' : 'results', `${key}.json`),
  point: (folder: string, key: string): string => join(folder, 'points', `${key}.json`),
  allocation: (folder: string, key: string): string => join(folder, 'allocations', `${key}.csv`),
  checkpoint: (folder: string, key: string): string => join(folder, 'checkpoints', key),
  work: (folder: string, key: string): string => join(folder, 'runs', key),
};

export function storePlan(folder: string, plan: Plan, communities: Map<string, string>): void {
  const files = listFolder(folder);
  const isBatch = files.includes(PLAN_FILE) || files.includes('communities');
  if (!isBatch && files.some((file) => /^(record\.json|results\.(csv|jsonl))$/.test(file)))
    throw new InputError(`${folder}: this folder holds other results than a batch's; name another with --out`);
  for (const [hash, text] of communities) keepCopy(places.community(folder, hash), text);
  storeSwitches(folder, plan);
  writePlan(join(folder, PLAN_FILE), plan);
}

/** Keeps the text of each user's switch under the hash that its results name, since batch.json gets replaced. */
export function storeSwitches(folder: string, { cases }: Plan): void {
  const own = cases.flatMap(({ setup }) => setup?.ownSwitches ?? []);
  for (const [file, text] of new Map(own.map(({ name, hash, text }) => [`${name}-${hash}.js`, text])))
    keepCopy(join(folder, 'switches', file), text);
}

function keepCopy(file: string, text: string): void {
  if (readIfPresent(file) !== text) writeAtomically(file, text);
}

export function writePlan(file: string, plan: Plan): void {
  writeAtomically(file, `${JSON.stringify(plan)}\n`);
}

export function readPlan(folder: string): Plan {
  const file = join(folder, PLAN_FILE);
  if (!existsSync(file))
    throw new InputError(`${folder}: ${existsSync(folder) ? `not a batch: it has no ${PLAN_FILE}` : 'no such folder'}`);
  const data = upgradePlan(parseStored(readFileSync(file, 'utf8'), file));
  const { value: plan, problems } = checked(planSchema, data ?? 'no JSON');
  if (!plan)
    throw new InputError(
      `${file}: damaged (${problems[0]}); running the batch again rewrites it and keeps the results`,
    );
  return plan;
}

/** Undefined if it is no JSON. A newer release's file is refused, so that it is never taken for a damaged one. */
export function parseStored(text: string, file: string): unknown {
  let data: unknown;
  try {
    data = JSON.parse(text);
  } catch {
    return undefined;
  }
  const version = (data as { version?: unknown } | null)?.version;
  if (typeof version === 'number' && version > STORE_VERSION)
    throw new InputError(`${file}: format version ${version} needs a newer fairswarm`);
  return data;
}

export function readResult(folder: string, key: string): Measurement | 'damaged' | undefined {
  const file = places.result(folder, key);
  const text = readIfPresent(file);
  if (text === undefined) return undefined;
  const { data } = measurementSchema.safeParse(upgradeResult(parseStored(text, file)));
  return data?.key === key ? data : 'damaged';
}

export function writeResult(folder: string, result: Measurement): void {
  writeAtomically(places.result(folder, result.key), jsonText(result));
}

/** The runs and calls that have been measured, by key, and the keys of those whose files are damaged. */
export interface Store {
  measurements: Map<string, Measurement>;
  damaged: Set<string>;
}

/** By default all that a batch's folder holds, whichever experiment it was made for. */
export function readStore(folder?: string, keys?: Iterable<string>): Store {
  const store: Store = { measurements: new Map(), damaged: new Set() };
  if (folder === undefined) return store;
  const files = (): string[] => ['results', 'calls'].flatMap((kind) => listFolder(join(folder, kind)));
  for (const key of keys ?? files().flatMap((file) => /^([\w-]+)\.json$/.exec(file)?.[1] ?? [])) {
    const found = readResult(folder, key);
    if (found === 'damaged') store.damaged.add(key);
    else if (found) store.measurements.set(key, found);
  }
  return store;
}

/** Undefined if it is missing or damaged. Its LP can be solved again. */
export function readPoint(folder: string, key: string): SparsePoint | undefined {
  const file = places.point(folder, key);
  return pointSchema.safeParse(parseStored(readIfPresent(file) ?? '', file)).data;
}

export function writePoint(folder: string, key: string, point: SparsePoint): void {
  writeAtomically(places.point(folder, key), JSON.stringify({ version: STORE_VERSION, ...point }));
}
