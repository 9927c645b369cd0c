import { readdirSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import type { SolverFormat } from '../formats/kinds.js';
import { nameOf } from '../formats/names.js';
import { writeMatrix } from '../formats/write.js';
import { hasBinaries, isBilinear } from '../model/blocks.js';
import { findViolation } from '../model/point.js';
import type { Basis, Model } from '../model/types.js';
import { startStopwatch } from '../support/clock.js';
import { InputError, WorkError } from '../support/errors.js';
import { unlessMissing, writeText } from '../support/files.js';
import type { Render } from '../support/templates.js';
import { rounded, shellWord } from '../support/words.js';
import { adapters } from './adapters/index.js';
import { type ProcessResult, runProcess } from './process.js';
import type { Adapter, Answer, Job, Solver, SolverEntry, SolverOptions, StartReason } from './types.js';
import { cpuSeconds, discardCpuSince } from './usage.js';

export interface Call {
  solver: Solver;
  model: Model;
  format: SolverFormat;
  /** A folder that holds no earlier call's files. */
  folder: string;
  render: Render;
  /** These outrank the solver's own. */
  options?: SolverOptions;
  seconds?: number;
  /** How long it may overrun `seconds` before it is killed. */
  graceSeconds?: number;
  memoryBytes?: number;
  basis?: Basis;
  wants?: Job['wants'];
  signal?: AbortSignal;
}

export interface Solution extends Omit<Answer, 'effort'> {
  /** Present when the model has a start. It counts as used only on the log's proof. */
  start?: 'used' | 'unused' | 'unsupported';
  startReason?: StartReason;
  simplexIterations?: number;
  /** Of a MIP. */
  nodes?: number;
  /** The solver printed no clock, so `seconds.solver` is the time of its process. */
  unclocked?: true;
  /** The error is an option that the solver refused, so a second try is of no use. */
  refusedOption?: true;
  /** The error is a point whose binaries are fractions. */
  fractional?: true;
  /** It was killed at the time limit, instead of stopping by itself. */
  killed?: true;
  /** Absent when a signal ended it. */
  exitCode?: number;
  /** The signal that ended it, such as `SIGABRT`. */
  signal?: string;
  /** Of a call that failed: the line of its log that gives the cause, if there is one. */
  errorLine?: string;
  /** The tries that were thrown away because a pause fell into them, and their time, which no limit should count. */
  discarded?: { tries: number; seconds: number };
  seconds: { write: number; process: number; solver: number; parse: number };
  peakBytes: number;
  /** Repeats the call when pasted into a shell. */
  command: string;
  log: string;
}

type Reading = Answer & Pick<Solution, 'refusedOption' | 'fractional' | 'killed'>;

const OUT_OF_MEMORY = /bad_alloc|out of memory|no memory available|Cannot enlarge memory|Aborted\(OOM\)/i;

const ERROR_LINE = /^.*(\bERROR\b|\bError:? +\d|\b[Ee]rror:|Assertion|what\(\):|Segmentation fault).*/m;

/** A scheduler that shares a node by turns may pause every try of a long call. */
const MOST_TRIES = 10;

/**
 * Writes a model, runs a solver on it, and returns its answer, with any point checked against the model. A call that
 * was paused is made again, because the solver's own clock and time limit count the pause.
 */
export async function callSolver(call: Call): Promise<Solution> {
  const { solver, model, format, folder } = call;
  if (isBilinear(model) && !solver.capabilities.bilinear)
    throw new InputError(`${solver.name} cannot take a bilinear row`);
  const unreadable = formatRefusalOf(solver, format);
  if (unreadable) throw new InputError(unreadable);
  const callersFiles = unlessMissing(() => readdirSync(folder)) ?? [];
  for (let discarded: Solution['discarded']; ;) {
    const [stopwatch, cpuMark] = [await startStopwatch(), cpuSeconds()];
    const { paused: solverPaused, ...solution } = await callOnce(call);
    const { seconds, paused } = await stopwatch();
    if (!paused && !solverPaused) return { ...solution, discarded };
    discarded = { tries: (discarded?.tries ?? 0) + 1, seconds: (discarded?.seconds ?? 0) + seconds };
    discardCpuSince(cpuMark);
    if (discarded.tries === MOST_TRIES) {
      const { command, log, peakBytes } = solution;
      const said = `it was paused in each of ${MOST_TRIES} tries, so its time cannot be measured`;
      const none = { write: 0, process: 0, solver: 0, parse: 0 };
      return { status: 'error', said, discarded, seconds: none, peakBytes, command, log };
    }
    for (const file of readdirSync(folder))
      if (!callersFiles.includes(file)) rmSync(join(folder, file), { recursive: true, force: true });
  }
}

async function callOnce(call: Call): Promise<Solution & Pick<ProcessResult, 'paused'>> {
  const { solver, model, format, folder, seconds, wants = {} } = call;
  const { capabilities } = solver;
  const adapter = adapters[solver.adapter];
  const began = performance.now();
  const job: Job = {
    folder,
    file: `model.${format}`,
    format,
    model,
    options: { ...solver.options, ...(hasBinaries(model) ? solver.mipOptions : solver.lpOptions), ...call.options },
    version: solver.version,
    driver: solver.driver,
    seconds,
    start: capabilities.start ? model.start : undefined,
    basis: capabilities.basis ? call.basis : undefined,
    wants: { duals: wants.duals && capabilities.duals, basis: wants.basis && capabilities.basis },
  };
  writeMatrix[format](model, join(folder, job.file), call.render, job.basis);
  const words = [...solver.command, ...adapter.prepare(job)];
  const line = [
    ...Object.entries(solver.env).map(([key, value]) => `${key}=${shellWord(value)}`),
    ...words.map(shellWord),
  ].join(' ');
  writeText(join(folder, 'command.sh'), `#!/bin/sh\ncd "$(dirname "$0")" || exit\n${line}\n`);
  const write = (performance.now() - began) / 1000;

  const logFile = join(folder, 'solver.log');
  // The solver gets a moment past its own limit to write what it has.
  const killAfterSeconds = seconds && seconds + (call.graceSeconds ?? Math.min(100, 2 + seconds / 100));
  const ran = await runProcess({
    command: words,
    folder,
    logFile,
    env: solver.env,
    killAfterSeconds,
    killAfterPause: true,
    memoryBytes: call.memoryBytes,
    signal: call.signal,
  });

  const ended = performance.now();
  const log = readFileSync(logFile, 'latin1');
  const { effort: filed, ...answer } = interpret(adapter, job, ran, log);
  // The log of a solver that was killed tells of a part of its work at most.
  const effort = ran.exitCode === undefined ? {} : (filed ?? adapter.effort?.(job, log) ?? {});
  const clock = effort.seconds ?? ran.seconds;
  return {
    ...answer,
    ...(model.start && startUse(adapter, job, log, answer)),
    simplexIterations: effort.simplexIterations,
    nodes: hasBinaries(model) ? effort.nodes : undefined,
    unclocked: effort.seconds === undefined || undefined,
    exitCode: ran.exitCode,
    signal: ran.signal,
    errorLine: answer.status === 'error' || answer.status === 'out-of-memory' ? errorLineOf(log) : undefined,
    paused: ran.paused,
    seconds: { write, process: ran.seconds, solver: clock, parse: (performance.now() - ended) / 1000 },
    peakBytes: ran.peakBytes,
    command: `cd ${shellWord(folder)} && ${line}`,
    log,
  };
}

function errorLineOf(log: string): string | undefined {
  return ERROR_LINE.exec(log)?.[0].trim().slice(0, 300);
}

function startUse(
  { start }: Adapter,
  job: Job,
  log: string,
  { status, killed }: Reading,
): Pick<Solution, 'start' | 'startReason'> {
  if (!job.start) return { start: 'unsupported', startReason: 'ignored' };
  const { startUsed, startRefused } = job.driver ?? {};
  const shows = (own?: string, known?: RegExp): boolean => Boolean((own ? new RegExp(own, 'm') : known)?.test(log));
  if (shows(startUsed, start?.used)) return { start: 'used' };
  if (shows(startRefused, start?.refused)) return { start: 'unused', startReason: 'refused' };
  // A log that broke off may have lost the line.
  if (killed || status === 'error' || status === 'out-of-memory') return { start: 'unused', startReason: 'unknown' };
  return { start: 'unused', startReason: startUsed && startRefused ? 'ignored' : (start?.otherwise ?? 'unknown') };
}

/** Why a solver cannot be given a format. */
export function formatRefusalOf({ name, adapter }: SolverEntry, format: SolverFormat): string | undefined {
  const { formats } = adapters[adapter];
  return formats.includes(format) ? undefined : `${name} cannot read the format ${format}; use ${formats.join(' or ')}`;
}

/** A limit outranks what the solver says; then come its log, its status and last its values. */
function interpret(adapter: Adapter, job: Job, ran: ProcessResult, log: string): Reading {
  if (ran.killedFor === 'time') return { status: 'time-limit', said: 'it was killed at the time limit', killed: true };
  if (ran.killedFor === 'memory') return { status: 'out-of-memory', said: 'it was killed at the memory limit' };
  if (ran.failure && OUT_OF_MEMORY.test(log)) return { status: 'out-of-memory', said: 'it ran out of memory' };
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
    return answer.point ? checked(answer, answer.point, job.model) : answer;
  } catch (error) {
    if (!(error instanceof WorkError)) throw error;
    return { status: 'error', said: ran.failure ? `it ${ran.failure}` : error.message };
  }
}

function checked(answer: Answer, point: Float64Array, model: Model): Reading {
  const violation = findViolation(model, point);
  if (violation) {
    const { block, index, amount } = violation;
    const binaries = model.columns.find((columns) => columns === block && columns.binary);
    const value = binaries ? point[binaries.first + index] : NaN;
    const fractional = (value > 0 && value < 1) || undefined;
    const fault = fractional
      ? `the binary ${nameOf(block, index)} is ${rounded(value)}`
      : `its point breaks ${nameOf(block, index)} by ${rounded(amount, 3)}`;
    const status = answer.status === 'optimal' ? 'error' : answer.status;
    return { status, said: `it said "${answer.said}", but ${fault}`, fractional, effort: answer.effort };
  }
  for (const { binary, first, count } of model.columns) {
    if (binary) for (let i = first; i < first + count; i++) point[i] = Math.abs(Math.round(point[i]));
  }
  return answer;
}
