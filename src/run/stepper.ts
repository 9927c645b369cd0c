import { rmSync, statfsSync } from 'node:fs';
import { join } from 'node:path';
import type { Graph } from '../community/graph.js';
import type { Format } from '../formats/kinds.js';
import { writeModel } from '../formats/write.js';
import { algebraOf } from '../formulation/algebra.js';
import { buildProblem, initialState, type Problem } from '../formulation/problem.js';
import { countOf } from '../model/blocks.js';
import { callSolver } from '../solvers/call.js';
import { relaxationBy } from '../solvers/conformance/integrality.js';
import { versionNote } from '../solvers/versions.js';
import { describeError } from '../support/errors.js';
import { temporaryFolder } from '../support/files.js';
import { loadTemplates } from '../support/templates.js';
import { lastLines } from '../support/words.js';
import { type StepFolders, stepFolders } from './folder.js';
import type { Progress } from './progress.js';
import { isSolverFailure, type StepRecord } from './record.js';
import {
  type IterationRecord,
  type Optimum,
  type Run,
  RunStop,
  type Solved,
  type StepRequest,
} from '../algorithm/run.js';
import { type Keep, loadVariant, type Setup } from './settings.js';

export interface Place {
  name: string;
  folder: string;
  keep: Keep;
  /** Further formats in which each model is kept. */
  also?: Format[];
  /** Built already, so that many runs share its rows and their text. */
  problem?: Problem;
  /** Stands in for `callSolver`, as when rows and columns are shuffled. */
  callSolver?: typeof callSolver;
  signal?: AbortSignal;
  onProgress?: (progress: Progress) => void;
}

/** A run that calls a real solver, within limits, and records every call. */
export interface RecordedRun extends Run {
  steps: StepRecord[];
  iterations: IterationRecord[];
  folders: StepFolders;
  selectLimit: number;
  peakBytes: number;
}

export async function startRun(graph: Graph, setup: Setup, place: Place): Promise<RecordedRun> {
  const { solver, format, timeLimit = Infinity, stepTimeLimit, memoryLimit } = setup;
  const render = loadTemplates(setup.templates);
  const variant = place.problem?.variant ?? (await loadVariant(setup));
  const began = performance.now();
  const problem = place.problem ?? buildProblem(graph, { ...setup, name: place.name, variant });
  // The rows that all models share are charged to the first.
  let unchargedSeconds = (performance.now() - began) / 1000;

  async function requireBinaries(): Promise<void> {
    const proof = await relaxationBy({ solver, format, render, options: setup.solverOptions, signal: place.signal });
    if (!proof) return;
    throw new RunStop(
      'failed',
      `${solver.name} relaxes binaries, so it cannot solve step 6: on a small test model ${proof}. Variant dual needs no MIP.`,
    );
  }

  async function call(request: StepRequest, retry: boolean): Promise<Solved> {
    const { step, state, guard = false, wants } = request;
    const { iteration, rates } = state;
    if (step === 'select') await requireBinaries();
    const building = performance.now();
    const left = timeLimit - (building - began) / 1000;
    if (left <= 0) throw new RunStop('timeout', `the time limit of ${timeLimit} s was reached`);
    const model = request.build();
    const basis = retry ? undefined : request.basisFor?.(model);
    const build = (performance.now() - building) / 1000 + unchargedSeconds;
    unchargedSeconds = 0;

    const fixed = rates.reduce((count, rate) => count + Number(!Number.isNaN(rate)), 0);
    place.onProgress?.({ iteration, step, fixed, sessions: rates.length, level: run.iterations.at(-1)?.level });
    const name = run.folders.next(iteration, step);
    const folder = join(place.folder, name);
    for (const extra of place.also ?? []) {
      if (extra !== format)
        writeModel(
          { model, algebra: () => algebraOf(problem, state, model) },
          extra,
          join(folder, `model.${extra}`),
          render,
        );
    }
    const stepLimit = (step === 'select' ? run.selectLimit : stepTimeLimit) ?? Infinity;
    const limit = Math.min(left, stepLimit);
    const solution = await (place.callSolver ?? callSolver)({
      ...{ solver, model, format, folder, render, basis, wants, signal: place.signal },
      options: { ...setup.solverOptions, ...(retry ? solver.retryOptions : {}) },
      seconds: limit < Infinity ? Math.ceil(1000 * limit) / 1000 : undefined,
      memoryBytes: memoryLimit && memoryLimit * 2 ** 20 - process.memoryUsage.rss(),
    });
    const { status, said, start, startReason, simplexIterations, nodes, unclocked, lacking, exitCode } = solution;
    const sizes = { rows: countOf(model.rows), columns: countOf(model.columns) };
    const marks = { start, startReason, basis: basis && true, retry: retry || undefined };
    const failed = status !== 'optimal' && status !== 'time-limit';
    run.steps.push({
      iteration,
      step,
      guard,
      status,
      said,
      ...sizes,
      ...marks,
      ...{ simplexIterations, nodes, unclocked, lacking },
      ...(failed && { exitCode, logEnd: lastLines(solution.log) }),
      seconds: { build, ...solution.seconds },
      folder: name,
    });
    run.peakBytes = Math.max(run.peakBytes, solution.peakBytes);

    if (status === 'error') throwIfDiskFull(folder);
    if (status === 'time-limit' && left <= stepLimit)
      throw new RunStop('timeout', `the time limit of ${timeLimit} s was reached`);
    if (isSolverFailure({ step, guard, status })) run.folders.hold();
    const cause =
      status === 'time-limit'
        ? `reached the step time limit of ${stepLimit} s`
        : `${solution.refusedOption ? 'refused an option' : 'gave no optimum'}: ${said}`;
    const report = (): string =>
      [
        `${solver.name} ${solver.version} ${cause}, in step ${step} of iteration ${iteration}`,
        status === 'error' && (temporaryFault() ?? versionNote(solver)),
        `Command: ${solution.command}\nEnd of its log:\n${lastLines(solution.log)}\nFiles: ${folder}`,
      ]
        .filter(Boolean)
        .join('\n');
    if (status === 'out-of-memory') throw new RunStop('out-of-memory', report());
    if (solution.refusedOption) throw new RunStop('failed', report());
    return { ...solution, model, report };
  }

  async function optimise(request: StepRequest): Promise<Optimum> {
    let solved = await call(request, false);
    // Every LP here has an optimum, but it lies on the edge of feasibility, where presolve or a tolerance can lose it.
    if (solved.status !== 'optimal' && solved.status !== 'time-limit') solved = await call(request, true);
    const { point } = solved;
    if (solved.status !== 'optimal' || !point)
      throw new RunStop(solved.status === 'time-limit' ? 'timeout' : 'failed', solved.report());
    return { ...solved, point };
  }

  const run: RecordedRun = {
    problem,
    state: initialState(problem),
    guard: setup.guard,
    capabilities: solver.capabilities,
    optimise,
    solve: (request) => call(request, false),
    onIteration: (iteration) => run.iterations.push(iteration),
    steps: [],
    iterations: [],
    folders: stepFolders(place.folder, place.keep),
    selectLimit: stepTimeLimit ?? 20 + Math.floor(countOf(problem.network.columns) / 500),
    peakBytes: 0,
  };
  return run;
}

/** Solvers say nothing when they cannot write, and their cut-off files would pass for their own fault. */
function throwIfDiskFull(folder: string): void {
  const { bavail, blocks } = statfsSync(folder);
  if (blocks > 0 && bavail === 0) throw Object.assign(new Error('the disk is full'), { code: 'ENOSPC', path: folder });
}

/** Some solvers die when they cannot make temporary files, and do not say so. */
function temporaryFault(): string | undefined {
  try {
    return void rmSync(temporaryFolder(), { recursive: true });
  } catch (error) {
    return `Perhaps because it ${describeError(error)}`;
  }
}
