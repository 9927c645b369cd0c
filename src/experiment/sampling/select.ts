import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { atLevel, type Replayed } from '../../algorithm/replay.js';
import { optimumOf, type Solved } from '../../algorithm/run.js';
import type { AtLevel, Problem } from '../../formulation/problem.js';
import { selectModel } from '../../formulation/select.js';
import type { RecordedRun } from '../../run/stepper.js';
import { counted } from '../../support/words.js';
import type { CallOrder, CallReport, Measures } from '../types.js';

/**
 * Step 6 lies on the edge of feasibility, where the last digits decide whether a solver finds its optimum. A whole run's
 * digits differ from replay's, so a miss says little of that run's time. Each further try lowers all rates by one of
 * these shares, which keeps the model feasible and is far too little to let a stuck session rise.
 */
const EASINGS = [1e-13, 1e-12, 1e-11];

/** A call's report, and how many tries before its last one missed: all of them, and those with a wrong optimum. */
export interface Tried extends CallReport {
  misses?: Pick<Measures, 'retries' | 'repairs'>;
}

interface SelectCall {
  order: CallOrder;
  problem: Problem;
  replayed: Replayed;
  /** Step 4's solution, for a start. */
  point?: Float64Array;
  /** Starts the clock anew. */
  start: () => Promise<RecordedRun>;
}

/** Only the last try is timed, as a quick false answer must not stand for a whole stratum. */
export async function callSelect(call: SelectCall): Promise<Tried> {
  const missed: CallReport[] = [];
  let { report, folder } = await tryOnce(call, 0);
  for (const easing of EASINGS) {
    if (report.status !== 'wrong' && report.status !== 'failed') break;
    missed.push(report);
    rmSync(folder, { recursive: true, force: true });
    ({ report, folder } = await tryOnce(call, easing));
  }
  if (missed.length === 0) return report;
  const wrong = missed.filter(({ status }) => status === 'wrong');
  const [cause] = (wrong.at(0) ?? missed[0]).message?.split('\n') ?? [];
  return {
    ...report,
    message: report.message ?? `timed at try ${missed.length + 1}, after a miss: ${cause}`,
    misses: { retries: missed.length, repairs: wrong.length },
  };
}

async function tryOnce(call: SelectCall, easing: number): Promise<{ report: CallReport; folder: string }> {
  const ease = (rate: number): number => rate * (1 - easing);
  const replayed = atLevel(call.replayed);
  const state: AtLevel = {
    ...replayed,
    rates: replayed.rates.map(ease),
    level: ease(replayed.level),
    throughput: replayed.throughput && ease(replayed.throughput),
  };
  const point = call.point?.map(ease);
  const run = await call.start();
  const solved = await run.solve({ step: 'select', state, build: () => selectModel(call.problem, state, point) });
  return { report: judged(call, solved), folder: join(call.order.folder, run.steps[0].folder) };
}

function judged({ order: { call, setup }, replayed }: SelectCall, solved: Solved): CallReport {
  if (solved.status !== 'optimal' || !solved.point)
    return { status: solved.status === 'time-limit' ? 'timeout' : 'failed', message: solved.report() };
  const found = optimumOf({ ...solved, point: solved.point });
  const { least, most } = replayed.rising;
  if (found >= least && found <= most) return { status: 'solved' };
  const right = least === most ? most : `${least} to ${most}`;
  const message = `${setup.solver.name} lets ${counted(found, 'session')} rise in step select of iteration ${call.iteration}, but the optimum is ${right}`;
  return { status: 'wrong', message };
}
