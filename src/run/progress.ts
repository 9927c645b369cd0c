import { replay } from '../algorithm/replay.js';
import { exactOf } from '../algorithm/ties.js';
import type { Graph } from '../community/graph.js';
import { freeSessions, type Problem, type State } from '../formulation/problem.js';
import type { Step } from '../formulation/variants.js';
import { startStopwatch, type Stopwatch } from '../support/clock.js';
import { InputError, WorkError } from '../support/errors.js';
import type { Reached } from './checkpoint-files.js';
import { countLevels } from './many-levels.js';
import { problemOf, type Setup } from './settings.js';
import { superviseSwitches } from './switch-limits.js';

export interface Progress {
  iteration: number;
  step: Step;
  fixed: number;
  sessions: number;
  /** The last level that was fixed. */
  level?: number;
  /** How many iterations the exact rates predict. Absent for a method that cannot be replayed. */
  iterations?: number;
  /** At the pace of the iterations so far. */
  secondsLeft?: number;
}

type Listener = (progress: Progress) => void;

/** A count that takes longer than this is not worth the wait. */
const PATIENCE_SECONDS = 5;

/**
 * Adds the number of iterations and the time left to what `listener` gets. Call it before the run's clock starts; the
 * run itself learns nothing from it.
 */
export async function withForecast(
  graph: Graph,
  setup: Setup,
  listener: Listener,
  signal?: AbortSignal,
): Promise<Listener> {
  const expected = await countIterations(graph, setup, signal);
  if (expected === undefined) return listener;
  let stopwatch: Promise<Stopwatch> | undefined;
  let pace: number | undefined;
  /** The iterations that were done before the stopwatch started, as in a resumed run. */
  let before: number | undefined;
  const measurePace = async (done: number): Promise<void> => {
    before ??= done;
    const { seconds } = await (await (stopwatch ??= startStopwatch()))();
    if (done > before) pace = seconds / (done - before);
  };
  return (progress) => {
    const done = progress.iteration - 1;
    // The guard can split a level, and then the run has more iterations than expected.
    const iterations = Math.max(expected, progress.iteration);
    if (progress.step === 'level') void measurePace(done);
    listener({ ...progress, iterations, secondsLeft: pace && pace * (iterations - done) });
  };
}

/** For a checkpoint. It counts levels, since a replay in mid-run would call users' code out of turn. */
export function standingOf(problem: Problem, state: State, seconds: number, timeLimit: number): Omit<Reached, 'calls'> {
  const { iteration } = state;
  if (iteration === 0 || problem.variant.method.calls === 'bottlenecks') return { iteration, seconds };
  const { rates } = exactOf(problem);
  const levels = countLevels(Float64Array.from(freeSessions(state), (s) => rates[s]));
  // The iteration under way counts as half done.
  const needed = (seconds * Math.max(0, levels - 0.5)) / (iteration - 0.5);
  const secondsLeft = Math.max(0, Math.min(needed, timeLimit - seconds));
  return { iteration, iterations: iteration - 1 + levels, seconds, secondsLeft, timesOut: needed > secondsLeft };
}

async function countIterations(graph: Graph, setup: Setup, signal?: AbortSignal): Promise<number | undefined> {
  const timeLimit = Math.min(PATIENCE_SECONDS, setup.timeLimit ?? Infinity);
  const deadline = performance.now() + 1000 * timeLimit;
  try {
    const problem = await problemOf(graph, setup, '');
    return await superviseSwitches(problem, { timeLimit, memoryLimit: setup.memoryLimit, signal }, () => {
      let count = 0;
      for (const { state } of replay(problem)) {
        if (performance.now() > deadline) return undefined;
        count = state.iteration;
      }
      return count;
    });
  } catch (error) {
    // The run will meet a switch's fault or the signal too, and record it.
    if (error instanceof InputError || error instanceof WorkError || signal?.aborted) return undefined;
    throw error;
  }
}
