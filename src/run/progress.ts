import { replay } from '../algorithm/replay.js';
import type { Graph } from '../community/graph.js';
import type { Step } from '../formulation/variants.js';
import { InputError, WorkError } from '../support/errors.js';
import { problemOf, type Setup } from './settings.js';

export interface Progress {
  iteration: number;
  step: Step;
  fixed: number;
  sessions: number;
  /** The last level that was fixed. */
  level?: number;
  /** How many iterations the exact rates foretell. Absent for `dual`. */
  iterations?: number;
  /** At the pace of the iterations so far. */
  secondsLeft?: number;
}

type Listener = (progress: Progress) => void;

/** A count that takes longer than this is not worth the wait. */
const PATIENCE_MS = 5000;

/** Adds the end to what `listener` hears. Call it before the run's clock starts; the run itself learns nothing from it. */
export async function withEnd(graph: Graph, setup: Setup, listener: Listener): Promise<Listener> {
  const foretold = await countIterations(graph, setup);
  if (foretold === undefined) return listener;
  let began: number | undefined;
  let pace: number | undefined;
  return (progress) => {
    const done = progress.iteration - 1;
    // The guard can split a level, and then the run takes longer than foretold.
    const iterations = Math.max(foretold, progress.iteration);
    if (progress.step === 'level') {
      began ??= performance.now();
      if (done > 0) pace = (performance.now() - began) / 1000 / done;
    }
    listener({ ...progress, iterations, secondsLeft: pace && pace * (iterations - done) });
  };
}

async function countIterations(graph: Graph, setup: Setup): Promise<number | undefined> {
  const deadline = performance.now() + PATIENCE_MS;
  try {
    let count = 0;
    // The course is the same on the smaller model.
    for (const { state } of replay(await problemOf(graph, { ...setup, flows: 'swarms' }, '')).iterations()) {
      if (performance.now() > deadline) return undefined;
      count = state.iteration;
    }
    return count;
  } catch (error) {
    // The run will meet a switch's fault too, and report it.
    if (error instanceof InputError || error instanceof WorkError) return undefined;
    throw error;
  }
}
