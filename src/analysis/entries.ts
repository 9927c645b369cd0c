import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import * as z from 'zod';
import { COMPACT_FILE, compactLine, compactResult } from '../experiment/archive.js';
import { infoOf } from '../experiment/order.js';
import { parseStored, PLAN_FILE, readPlan, storedKeys } from '../experiment/store.js';
import { type RunState, surveyPlan } from '../experiment/survey.js';
import {
  type Result,
  resultSchema,
  type RunInfo,
  runSchema,
  STORE_VERSION,
  storedVersion,
} from '../experiment/types.js';
import { validate } from '../support/schema.js';

/** A run of the experiment, finished or not. */
export interface Entry extends RunInfo {
  status: RunState;
  result?: Result;
}

export interface Results {
  name: string;
  entries: Entry[];
  /** Stored results that a batch's present experiment does not ask for. */
  others: number;
  /** Results that were left out, since another folder has the same run. */
  duplicates: number;
}

const headSchema = z.object({ version: storedVersion, name: z.string() });
const unfinishedSchema = runSchema.extend({ status: z.enum(['running', 'damaged', 'missing']) });

function readCompact(file: string): Results {
  const [head, ...lines] = readFileSync(file, 'utf8')
    .trimEnd()
    .split('\n')
    .map((line) => parseStored(line, file));
  const { name } = validate(headSchema, head ?? 'no JSON', `${file}: line 1`);
  const entries = lines.map((data, i): Entry => {
    const unfinished = unfinishedSchema.safeParse(data).data;
    if (unfinished) return unfinished;
    const result = validate(resultSchema, data ?? 'no JSON', `${file}: line ${i + 2}`);
    return { ...result, result };
  });
  return { name, entries, others: 0, duplicates: 0 };
}

function readBatch(folder: string): Results {
  const plan = readPlan(folder);
  const places = new Map(plan.cases.map(({ hash }, i) => [hash, i]));
  const place = (hash: string): number => places.get(hash) ?? 0;
  const surveyed = surveyPlan(folder, plan).sort(
    ({ run: a }, { run: b }) => place(a.hash) - place(b.hash) || a.repeat - b.repeat,
  );
  const others = storedKeys(folder);
  for (const { run } of surveyed) others.delete(run.key);
  const entries = surveyed.map(({ run, state, result }) => ({
    ...infoOf(run),
    status: result?.status ?? state,
    result,
  }));
  return { name: plan.name, entries, others: others.size, duplicates: 0 };
}

/** Reads a batch's folder, or one that holds only the compact results. */
export function readResults(folder: string): Results {
  const compact = join(folder, COMPACT_FILE);
  return existsSync(compact) && !existsSync(join(folder, PLAN_FILE)) ? readCompact(compact) : readBatch(folder);
}

/** Everything that the report needs, a run to a line, without the paths and logs of the machine that ran them. */
export function compactText({ name, entries }: Results): string {
  const lines = entries.map(({ result, ...run }) => (result ? compactResult(result) : run));
  return [{ version: STORE_VERSION, name }, ...lines].map((line) => `${compactLine(line)}\n`).join('');
}

/** Without the log that follows it. */
export function reasonOf(result?: Result): string | undefined {
  return result?.message?.split('\n', 1)[0];
}
