import { rmSync } from 'node:fs';
import { join } from 'node:path';
import type { Graph } from '../community/graph.js';
import { writeAmpl } from '../formats/ampl.js';
import { writeChecksum } from '../formats/checksum.js';
import type { Format } from '../formats/kinds.js';
import { writeMatrix } from '../formats/write.js';
import { algebraOf } from '../formulation/algebra.js';
import { initialState, type Problem, type State } from '../formulation/problem.js';
import { modelSize } from '../formulation/size.js';
import { hasIntegers } from '../model/blocks.js';
import type { Basis, Model } from '../model/types.js';
import { type Call, callSolver, type Solution } from '../solvers/call.js';
import { relaxationBy } from '../solvers/conformance/integrality.js';
import { nameWithVersion, versionNote } from '../solvers/versions.js';
import { startStopwatch } from '../support/clock.js';
import { describeError } from '../support/errors.js';
import { unlessMissing } from '../support/files.js';
import { requireFreeBytes, temporaryFolder } from '../support/space.js';
import { loadTemplates } from '../support/templates.js';
import { lastLines } from '../support/words.js';
import type { Answer, Checkpoint } from './checkpoint.js';
import { type StepFolders, stepFolders } from './folder.js';
import { type Progress, standingOf } from './progress.js';
import { callRecordOf, isSolverFailure, type StepRecord } from './record.js';
import {
  type IterationRecord,
  type Optimum,
  type Run,
  RunStop,
  type Solved,
  type StepRequest,
} from '../algorithm/run.js';
import { defaultSelectLimit, type Keep, problemOf, type Setup } from './settings.js';
import { superviseSwitches, SWITCH_GRACE_SECONDS } from './switch-limits.js';

export interface Place {
  name: string;
  folder: string;
  keep: Keep;
  /** Further formats in which each model is kept. */
  also?: Format[];
  /** Built already, so that many runs share its rows and their text. */
  problem?: Problem;
  /** Replaces `callSolver`, as when rows and columns are shuffled. */
  callSolver?: typeof callSolver;
  checkpoint?: Checkpoint;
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
  const problem = place.problem ?? (await problemOf(graph, setup, place.name));
  const stopwatch = await startStopwatch();
  const { checkpoint } = place;
  // Neither the checkpoint nor solver calls that were paused and made again use up any limit.
  let uncounted = 0;
  const elapsed = async (): Promise<number> => (await stopwatch()).seconds - uncounted;
  const setClock = async (seconds: number): Promise<void> => void (uncounted = (await stopwatch()).seconds - seconds);

  const outOfTime = (): RunStop => new RunStop('timeout', `the time limit of ${timeLimit} s was reached`);

  async function secondsLeft(): Promise<number> {
    const left = timeLimit - (await elapsed());
    if (left <= 0) throw outOfTime();
    return left;
  }

  async function supervise<Result>(work: () => Result): Promise<Result> {
    const seconds = Math.min(await secondsLeft(), (stepTimeLimit ?? Infinity) + SWITCH_GRACE_SECONDS);
    return superviseSwitches(problem, { timeLimit: seconds, memoryLimit, signal: place.signal }, work);
  }

  /** The inner clock leaves out the supervision of users' switches, and the outer one leaves out pauses. */
  async function build(
    request: StepRequest,
    retry: boolean,
  ): Promise<{ model: Model; basis?: Basis; seconds: number }> {
    const outer = await startStopwatch();
    const built = await supervise(() => {
      const began = performance.now();
      const model = request.build();
      const basis = retry ? undefined : request.basisFor?.(model);
      return { model, basis, seconds: (performance.now() - began) / 1000 };
    });
    return { ...built, seconds: Math.min(built.seconds, (await outer()).seconds) };
  }

  async function requireBinaries(): Promise<void> {
    const proof = await relaxationBy({ solver, format, render, options: setup.solverOptions, signal: place.signal });
    if (!proof) return;
    throw new RunStop(
      'failed',
      `${solver.name} relaxes binaries, so it cannot solve step 6: on a small test model ${proof}. Variant dual needs no MIP.`,
    );
  }

  async function measure(
    request: StepRequest,
    { model, basis }: Pick<Call, 'model' | 'basis'>,
    { folder, limit, retry }: { folder: string; limit: number; retry: boolean },
  ): Promise<Solution> {
    const { step, state, wants } = request;
    const { iteration, rates } = state;
    const fixed = rates.reduce((count, rate) => count + Number(!Number.isNaN(rate)), 0);
    place.onProgress?.({ iteration, step, fixed, sessions: rates.length, level: run.iterations.at(-1)?.level });
    for (const extra of place.also?.filter((other) => other !== format) ?? []) {
      if (extra !== 'ampl') writeMatrix[extra](model, join(folder, `model.${extra}`), render);
      else writeAmpl(await supervise(() => algebraOf(problem, state, model)), join(folder, 'model'), render);
    }
    const solution = await (place.callSolver ?? callSolver)({
      solver,
      model,
      format,
      folder,
      render,
      basis,
      wants,
      signal: place.signal,
      // The second try is the cautious one.
      tuned: !retry,
      options: { ...setup.solverOptions, ...(retry && solver.retryOptions) },
      seconds: limit < Infinity ? Math.ceil(1000 * limit) / 1000 : undefined,
      memoryBytes: memoryLimit && memoryLimit * 2 ** 20 - process.memoryUsage.rss(),
    });
    if (place.keep !== 'none') unlessMissing(() => writeChecksum(join(folder, `model.${format}`)));
    uncounted += solution.discarded?.seconds ?? 0;
    return solution;
  }

  /** The checkpoint's answer, if it has one. The run's clock then stands where it stood after that call. */
  async function recall(model: Model): Promise<Answer | undefined> {
    if (checkpoint?.recalled !== run.steps.length) return undefined;
    const answer = checkpoint.recall(model);
    if (answer) await setClock(checkpoint.history.earlierSeconds);
    else run.folders.sweep();
    return answer;
  }

  async function store(model: Model, answer: Answer, state: State): Promise<void> {
    if (!checkpoint) return;
    const seconds = await elapsed();
    checkpoint.store(model, answer, standingOf(problem, state, seconds, timeLimit));
    await setClock(seconds);
  }

  async function call(request: StepRequest, retry: boolean): Promise<Solved> {
    const { step, state, guard = false } = request;
    const { iteration } = state;
    const built = await build(request, retry);
    const { model, basis } = built;
    if (hasIntegers(model)) await requireBinaries();
    const left = await secondsLeft();

    const recalled = await recall(model);
    const name = run.folders.next(iteration, step);
    const folder = join(place.folder, name);
    const stepLimit = (step === 'select' ? run.selectLimit : stepTimeLimit) ?? Infinity;
    const answer = recalled ?? {
      solution: await measure(request, built, { folder, limit: Math.min(left, stepLimit), retry }),
      buildSeconds: built.seconds,
      resumed: (run.steps.length > 0 && run.steps.length === checkpoint?.recalled) || undefined,
    };
    if (!recalled) await store(model, answer, state);
    const { solution, buildSeconds, resumed } = answer;
    const { status, said } = solution;
    run.steps.push({
      iteration,
      step,
      guard,
      ...callRecordOf(model, solution, buildSeconds),
      basis: basis && true,
      retry: retry || solution.retry,
      resumed,
      folder: name,
    });
    run.peakBytes = Math.max(run.peakBytes, solution.peakBytes);

    // Solvers say nothing when they cannot write, and their cut-off files would pass for their own fault.
    if (status === 'error') requireFreeBytes(folder, 1);
    if (status === 'time-limit' && !recalled && left <= stepLimit) throw outOfTime();
    if (isSolverFailure({ step, guard, status })) run.folders.hold();
    const cause =
      status === 'time-limit'
        ? `reached the step time limit of ${stepLimit} s`
        : `${solution.refusedOption ? 'refused an option' : 'gave no optimum'}: ${said}`;
    const report = (): string =>
      [
        `${nameWithVersion(solver)} ${cause}, in step ${step} of iteration ${iteration}`,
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
    optimise,
    solve: (request) => call(request, false),
    supervise,
    onIteration: (iteration) => run.iterations.push(iteration),
    steps: [],
    iterations: [],
    folders: stepFolders(place.folder, place.keep),
    selectLimit: stepTimeLimit ?? defaultSelectLimit(modelSize(graph, problem.flowModel).columns - 1),
    peakBytes: 0,
  };
  return run;
}

/** Some solvers die when they cannot make temporary files, and do not say so. */
function temporaryFault(): string | undefined {
  try {
    return void rmSync(temporaryFolder(), { recursive: true });
  } catch (error) {
    return `Perhaps because it ${describeError(error)}`;
  }
}
