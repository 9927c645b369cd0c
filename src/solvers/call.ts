import { readdirSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import type { SolverFormat } from '../formats/kinds.js';
import { writeMatrix } from '../formats/write.js';
import { hasIntegers } from '../model/blocks.js';
import { objectiveAt } from '../model/point.js';
import type { Basis, Model } from '../model/types.js';
import { sum } from '../support/arrays.js';
import { startStopwatch, watchCalendar } from '../support/clock.js';
import { InputError } from '../support/errors.js';
import { unlessMissing, writeText } from '../support/files.js';
import type { Render } from '../support/templates.js';
import { shellWord } from '../support/words.js';
import { adapters } from './adapters/index.js';
import { lastOf } from './adapters/log.js';
import { errorLineOf, interpret, type Reading, startUse } from './interpret.js';
import { kindOf, stockOptions } from './options.js';
import { type ProcessResult, runProcess } from './process.js';
import type { Adapter, Job, Solver, SolverEntry, SolverOptions, StartReason } from './types.js';
import { cpuSeconds, discardCpuSince } from './usage.js';

export interface Call {
  solver: Solver;
  model: Model;
  format: SolverFormat;
  /** A folder that holds no earlier call's files. */
  folder: string;
  render: Render;
  /** It gets the entry's tuned options too. */
  tuned?: boolean;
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

export interface Solution extends Omit<Reading, 'effort'> {
  /** Present when the model has a start. It counts as used only on the log's proof. */
  start?: 'used' | 'unused' | 'unsupported';
  startReason?: StartReason;
  simplexIterations?: number;
  ipmIterations?: number;
  /** Of a MIP. */
  nodes?: number;
  /** The solver printed no clock, or the calendar that it follows was set meanwhile, so `seconds.solver` is the time of its process. */
  unclocked?: true;
  /** Absent when a signal ended it. */
  exitCode?: number;
  /** The signal that ended it, such as `SIGABRT`. */
  signal?: string;
  /** Of a call that failed: the line of its log that gives the cause, if there is one. */
  errorLine?: string;
  /** Of a call that reached its time limit: that limit, and for a MIP its bound and the objective of its best point. */
  atLimit?: { seconds?: number; bound?: number; best?: number };
  /** The tuned options reached their node limit, so it was made again stock. Its costs are those of both tries. */
  retry?: true;
  /** The tries that were thrown away because a pause fell into them, and their time, which no limit should count. */
  discarded?: { tries: number; seconds: number };
  seconds: { write: number; process: number; solver: number; parse: number };
  /** Of the solver's process, where the system tells. */
  cpuSeconds?: number;
  peakBytes: number;
  /** Repeats the call when pasted into a shell. */
  command: string;
  log: string;
}

/** A scheduler that shares a node by turns may pause every try of a long call. */
const MOST_TRIES = 10;

/** Writes a model, runs a solver on it, and returns its answer, with any point checked against the model. */
export async function callSolver(call: Call): Promise<Solution> {
  const { solver, model, format, folder, seconds } = call;
  const refusal = formatRefusalOf(solver, format) ?? rowRefusalOf(solver, model);
  if (refusal) throw new InputError(refusal);
  const callersFiles = unlessMissing(() => readdirSync(folder)) ?? [];
  const clear = (): void => {
    for (const file of readdirSync(folder))
      if (!callersFiles.includes(file)) rmSync(join(folder, file), { recursive: true, force: true });
  };
  const first = await callUnpaused(call, clear);
  if (!reachedTunedNodeLimit(call, first)) return first;
  // Tuned options bet that a MIP ends at its root. Where the floor binds it does not, and without its preprocessing or
  // heuristics a solver can search for minutes. So they set a node limit, at which stock takes over, on the same clock.
  clear();
  const left = seconds && Math.max(0.001, seconds - first.seconds.process);
  const both = bothTries(first, await callUnpaused({ ...call, tuned: false, seconds: left }, clear));
  return { ...both, atLimit: both.atLimit && { ...both.atLimit, seconds } };
}

/** A user's own node limit is no such bet: it stands. */
function reachedTunedNodeLimit({ solver, tuned, options = {} }: Call, { log }: Solution): boolean {
  const { nodeLimit } = adapters[solver.adapter];
  if (!tuned || !nodeLimit || nodeLimit.option in options) return false;
  return nodeLimit.option in (solver.tuned?.options.mip ?? {}) && nodeLimit.reached.test(log);
}

function bothTries(first: Solution, second: Solution): Solution {
  const plus = (a?: number, b?: number): number | undefined => (a === undefined || b === undefined ? undefined : a + b);
  const both = (phase: keyof Solution['seconds']): number => first.seconds[phase] + second.seconds[phase];
  const lost = [first, second].flatMap(({ discarded }) => discarded ?? []);
  return {
    ...second,
    retry: true,
    seconds: { write: both('write'), process: both('process'), solver: both('solver'), parse: both('parse') },
    cpuSeconds: plus(first.cpuSeconds, second.cpuSeconds),
    simplexIterations: plus(first.simplexIterations, second.simplexIterations),
    nodes: plus(first.nodes, second.nodes),
    peakBytes: Math.max(first.peakBytes, second.peakBytes),
    discarded: lost[0] && {
      tries: sum(lost.map(({ tries }) => tries)),
      seconds: sum(lost.map(({ seconds }) => seconds)),
    },
  };
}

/** A call that was paused is made again, because the solver's own clock and time limit count the pause. */
async function callUnpaused(call: Call, clear: () => void): Promise<Solution> {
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
    clear();
  }
}

async function callOnce(call: Call): Promise<Solution & Pick<ProcessResult, 'paused'>> {
  const { solver, model, format, folder, seconds, wants = {} } = call;
  const { capabilities } = solver;
  const adapter = adapters[solver.adapter];
  const began = performance.now();
  const asked = {
    model,
    basis: capabilities.basis ? call.basis : undefined,
    wants: { duals: wants.duals && capabilities.duals, basis: wants.basis && capabilities.basis },
  };
  const kind = kindOf({ ...asked, wants: { ...asked.wants, basis: wants.basis } });
  const tuned = call.tuned ? solver.tuned?.options[kind] : undefined;
  const job: Job = {
    ...asked,
    folder,
    file: `model.${format}`,
    format,
    options: { ...stockOptions(solver, asked), ...tuned, ...call.options },
    version: solver.version,
    driver: solver.driver,
    seconds,
    start: capabilities.start ? model.start : undefined,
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
  const calendarWasSet = watchCalendar();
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
  const clock = calendarWasSet() ? undefined : effort.seconds;
  return {
    ...answer,
    ...(model.start && startUse(adapter, job, log, answer)),
    simplexIterations: effort.simplexIterations,
    ipmIterations: effort.ipmIterations,
    nodes: hasIntegers(model) ? effort.nodes : undefined,
    unclocked: clock === undefined || undefined,
    exitCode: ran.exitCode,
    signal: ran.signal,
    errorLine: answer.status === 'error' || answer.status === 'out-of-memory' ? errorLineOf(log) : undefined,
    atLimit: answer.status === 'time-limit' ? { seconds, ...gapOf(adapter, model, log, answer.point) } : undefined,
    paused: ran.paused,
    seconds: { write, process: ran.seconds, solver: clock ?? ran.seconds, parse: (performance.now() - ended) / 1000 },
    cpuSeconds: ran.cpuSeconds,
    peakBytes: ran.peakBytes,
    command: `cd ${shellWord(folder)} && ${line}`,
    log,
  };
}

/** Solvers print 1e20 or more for a bound that they do not have. */
const NO_BOUND = 1e20;

/** In the sense of the model, which is maximised. */
function gapOf({ bound }: Adapter, model: Model, log: string, point?: Float64Array): Solution['atLimit'] {
  const least = (bound && hasIntegers(model) ? lastOf(log, bound) : undefined) ?? NO_BOUND;
  return { bound: Math.abs(least) < NO_BOUND ? 0 - least : undefined, best: point && objectiveAt(model, point) };
}

/** Why a solver cannot be given a format. */
export function formatRefusalOf({ name, adapter }: SolverEntry, format: SolverFormat): string | undefined {
  const { formats } = adapters[adapter];
  return formats.includes(format) ? undefined : `${name} cannot read the format ${format}; use ${formats.join(' or ')}`;
}

/** Why a solver cannot be given a model's rows. They are never rewritten, since the formulation is what is measured. */
function rowRefusalOf({ name, capabilities }: Solver, model: Model): string | undefined {
  const bilinear = capabilities.bilinear ? undefined : model.rows.find(({ products }) => products);
  if (bilinear) return `${name} cannot take a bilinear row, such as ${bilinear.name}; use the solver scip`;
  const indicators = capabilities.indicator ? undefined : model.rows.find(({ indicator }) => indicator);
  return indicators && `${name} cannot take the indicator rows ${indicators.name}; use the solver scip`;
}
