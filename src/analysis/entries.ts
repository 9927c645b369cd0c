import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import * as z from 'zod';
import type { Totals } from '../run/record.js';
import { infoOf } from '../experiment/order.js';
import { parseStored, PLAN_FILE, readPlan, storedKeys } from '../experiment/store.js';
import { type RunState, surveyPlan } from '../experiment/survey.js';
import { type Result, resultSchema, type RunInfo, runSchema, STORE_VERSION, storedVersion } from '../experiment/types.js';
import { sum } from '../support/arrays.js';
import { type Cell, csvText } from '../support/csv-write.js';
import { validate } from '../support/schema.js';

/** A run of the experiment, finished or not. */
export interface Entry extends RunInfo {
  status: RunState;
  result?: Result;
}

export interface Results {
  name: string;
  entries: Entry[];
  /** Stored results that the batch's present experiment does not ask for. */
  others: number;
}

/** Over the runs that have measures. */
export function totalOf(entries: readonly Entry[], key: keyof Totals): number {
  return sum(entries.map(({ result }) => result?.measures?.[key] ?? 0));
}

export const COMPACT_FILE = 'results.jsonl';

const headSchema = z.object({ version: storedVersion, name: z.string() });
const unfinishedSchema = runSchema.extend({ status: z.enum(['running', 'damaged', 'missing']) });

/** Reads a batch's folder, or one that holds only the compact results. */
export function readResults(folder: string): Results {
  const compact = join(folder, COMPACT_FILE);
  if (existsSync(compact) && !existsSync(join(folder, PLAN_FILE))) {
    const [head, ...lines] = readFileSync(compact, 'utf8')
      .trimEnd()
      .split('\n')
      .map((line) => parseStored(line, compact));
    const entries = lines.map((data, i): Entry => {
      const unfinished = unfinishedSchema.safeParse(data).data;
      const result = unfinished ? undefined : validate(resultSchema, data ?? 'no JSON', `${compact}: line ${i + 2}`);
      return unfinished ?? { ...(result as Result), result };
    });
    return { name: validate(headSchema, head ?? 'no JSON', `${compact}: line 1`).name, entries, others: 0 };
  }
  const plan = readPlan(folder);
  const places = new Map(plan.cases.map(({ hash }, i) => [hash, i]));
  const place = (hash: string): number => places.get(hash) as number;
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
  return { name: plan.name, entries, others: others.size };
}

/** Everything that the report needs, a run to a line, without the paths and logs of the machine that ran them. */
export function compactText({ name, entries }: Results): string {
  const lines = entries.map(({ result, ...run }) =>
    result ? { ...result, message: result.message?.split('\n', 1)[0], folder: undefined } : run,
  );
  const short = (_: string, value: unknown): unknown =>
    typeof value === 'number' && !Number.isInteger(value) ? Number(value.toPrecision(7)) : value;
  return [{ version: STORE_VERSION, name }, ...lines].map((line) => `${JSON.stringify(line, short)}\n`).join('');
}

function csvRow({ community, result, ...run }: Entry): Record<string, Cell> {
  const m = result?.measures;
  return {
    ...{ community: community.name, variant: run.variant, solver: run.solver, repeat: run.repeat, status: run.status },
    ...{
      seconds: m?.seconds,
      process_seconds: m?.processSeconds,
      solver_seconds: m?.solverSeconds,
      guard_seconds: m?.guardSeconds,
    },
    ...{ wall_seconds: result?.wallSeconds, cpu_seconds: m?.cpuSeconds, peak_bytes: m?.peakBytes },
    ...{
      iterations: m?.iterations,
      levels: m?.levels,
      solver_calls: m?.solverCalls,
      mip_calls: m?.mipCalls,
      repairs: m?.repairs,
    },
    ...{
      retries: m?.retries,
      step_timeouts: m?.stepTimeouts,
      starts_given: m?.startsGiven,
      starts_used: m?.startsUsed,
    },
    ...{ error: m?.error, tolerance: m?.tolerance, checked_by: m?.checkedBy },
    ...{
      kind: community.kind,
      users: community.users,
      torrents: community.torrents,
      sessions: community.sessions,
      edges: community.edges,
    },
    ...{ objective: run.objective, flows: run.flows, format: run.format, guard: run.guard },
    ...{ time_limit: run.timeLimit, step_time_limit: run.stepTimeLimit, memory_limit: run.memoryLimit },
    ...{ solver_version: run.solverVersion, solver_options: m && JSON.stringify(m.options) },
    ...{
      host: result?.host.name,
      jobs: result?.jobs,
      finished: result?.finished,
      key: run.key,
      message: result?.message?.split('\n', 1)[0],
    },
  };
}

export function resultsCsv(entries: readonly Entry[]): string {
  const rows = entries.map(csvRow);
  return csvText([Object.keys(rows[0] ?? {}), ...rows.map((row) => Object.values(row))]);
}
