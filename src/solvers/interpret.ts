// What a solver's process, log and solution file say together.
import { nameOf } from '../formats/names.js';
import { isInteger } from '../model/blocks.js';
import { findViolation, roundIntegers } from '../model/point.js';
import type { Model } from '../model/types.js';
import { WorkError } from '../support/errors.js';
import { rounded } from '../support/words.js';
import type { ProcessResult } from './process.js';
import type { Adapter, Answer, Job, StartReason } from './types.js';
import { addressSpaceNote } from './usage.js';

export interface Reading extends Answer {
  /** The error is an option that the solver refused, so a second try is of no use. */
  refusedOption?: true;
  /** The error is a point with a fraction in an integer column. */
  fractional?: true;
  /** It was killed at the time limit, instead of stopping by itself. */
  killed?: true;
}

const OUT_OF_MEMORY =
  /bad_alloc|out of memory|no memory available|Cannot enlarge memory|Aborted\(OOM\)|Fatal process OOM/i;
const ERROR_LINE = /^.*(\bERROR\b|\bError:? +\d|\b[Ee]rror:|Assertion|what\(\):|Segmentation fault).*/m;

/** A limit outranks what the solver says; then come its log, its status and last its values. */
export function interpret(adapter: Adapter, job: Job, ran: ProcessResult, log: string): Reading {
  if (ran.killedFor === 'time') return { status: 'time-limit', said: 'it was killed at the time limit', killed: true };
  if (ran.killedFor === 'memory') return { status: 'out-of-memory', said: 'it was killed at the memory limit' };
  if (ran.failure && OUT_OF_MEMORY.test(log))
    return { status: 'out-of-memory', said: `it ran out of memory${addressSpaceNote()}` };
  const refusal = adapter.refusal.exec(log)?.[0];
  if (refusal) return { status: 'error', said: refusal.trim(), refusedOption: true };
  const fatal = adapter.fatal?.exec(log)?.[0];
  if (fatal) return { status: 'error', said: fatal.trim() };
  try {
    const answer = adapter.read(job, log);
    // Some solvers give the reason for a failure only in their solution file.
    if (answer.status === 'error' && adapter.refusal.test(answer.said)) return { ...answer, refusedOption: true };
    // HiGHS exits with 1 after any warning, but nothing that crashed is believed.
    if (ran.failure && ran.exitCode !== 1) return { status: 'error', said: `it ${ran.failure} (${answer.said})` };
    return answer.point ? checked(answer, answer.point, job.model, ran.seconds >= (job.seconds ?? Infinity)) : answer;
  } catch (error) {
    if (!(error instanceof WorkError)) throw error;
    return { status: 'error', said: ran.failure ? `it ${ran.failure}` : error.message };
  }
}

/** CBC says "Optimal" of a broken point when its time runs out in the clean-up after the search. */
function checked(answer: Answer, point: Float64Array, model: Model, outOfTime: boolean): Reading {
  const violation = findViolation(model, point);
  if (!violation) {
    roundIntegers(model, point);
    return answer;
  }
  const { block, index, amount } = violation;
  const integers = model.columns.find((columns) => columns === block && isInteger(columns, index));
  const value = integers ? point[integers.first + index] : NaN;
  // An integer column may also be outside its bounds.
  const fractional = Math.abs(value - Math.round(value)) === amount || undefined;
  const fault = fractional
    ? `the ${integers?.binary ? 'binary' : 'integer'} ${nameOf(block, index)} is ${rounded(value)}`
    : `its point breaks ${nameOf(block, index)} by ${rounded(amount, 3)}`;
  const status = answer.status === 'optimal' && !outOfTime ? 'error' : 'time-limit';
  return { status, said: `it said "${answer.said}", but ${fault}`, fractional, effort: answer.effort };
}

export function errorLineOf(log: string): string | undefined {
  return ERROR_LINE.exec(log)?.[0].trim().slice(0, 300);
}

export function startUse(
  { start }: Adapter,
  job: Job,
  log: string,
  { status, killed }: Reading,
): { start: 'used' | 'unused' | 'unsupported'; startReason?: StartReason } {
  if (!job.start) return { start: 'unsupported', startReason: 'ignored' };
  const { startUsed, startRefused } = job.driver ?? {};
  const shows = (own?: string, known?: RegExp): boolean => Boolean((own ? new RegExp(own, 'm') : known)?.test(log));
  if (shows(startUsed, start?.used)) return { start: 'used' };
  if (shows(startRefused, start?.refused)) return { start: 'unused', startReason: 'refused' };
  // A log that broke off may have lost the line.
  if (killed || status === 'error' || status === 'out-of-memory') return { start: 'unused', startReason: 'unknown' };
  return { start: 'unused', startReason: startUsed && startRefused ? 'ignored' : (start?.otherwise ?? 'unknown') };
}
