import { existsSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { RECORD_FILE } from '../run/record.js';
import { unlessDamaged } from './call.js';
import { type Header, unscaledOptimum } from './header.js';
import { openRun } from './open.js';
import type { Comparison } from './types.js';

/** Relative. Solvers' optima of one model differ by less. */
const SAME = 1e-7;

/** The optimum that the file had before any edit, in the community's unit, and how `objective` differs from it. */
export function compareOptimum(file: string, header: Header, objective?: number): Comparison | undefined {
  const { optimum } = header;
  const value = optimum ? unscaledOptimum(header, optimum.value) : recordedOptimum(file, header);
  if (value === undefined) return undefined;
  const before = {
    source: optimum ? 'header' : 'run',
    optimum: value,
    relation: optimum?.relation ?? 'exactly',
  } as const;
  if (objective === undefined) return before;
  const same = Math.abs(objective - value) <= SAME * Math.max(unscaledOptimum(header, 1), Math.abs(value));
  return { ...before, difference: same ? 0 : objective - value };
}

/** A run writes its models before it knows their optima, but its record has them. */
function recordedOptimum(file: string, { step, iteration = 0 }: Header): number | undefined {
  const folder = join(dirname(resolve(file)), '../..');
  if (basename(dirname(resolve(file))).replace(/-\d+$/, '') !== step || !existsSync(join(folder, RECORD_FILE)))
    return undefined;
  const record = unlessDamaged(() => openRun(folder).record);
  if (!record) return undefined;
  if (step === 'min-rate') return record.minRate;
  if (step === 'throughput') return record.throughput;
  const ended = record.iterations.find((each) => each.iteration === iteration);
  if (step === 'level') return ended?.level;
  // The sessions that rose are those left free, unless the guard corrected step 6 or x is fractional.
  if (step !== 'select' || ended?.by !== 'select' || ended.repair || /\brelaxed\b/.test(record.variant))
    return undefined;
  const fixed = record.iterations.reduce((total, each) => total + (each.iteration <= iteration ? each.fixed : 0), 0);
  return record.community.sessions - fixed;
}
