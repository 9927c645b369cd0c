import { objectiveAt } from '../../model/point.js';
import type { Model } from '../../model/types.js';
import { WorkError } from '../../support/errors.js';
import { counted, duration, rounded } from '../../support/words.js';
import type { Call, Solution } from '../call.js';
import type { Capabilities, Solver } from '../types.js';
import * as models from './models.js';

/** What a case works with. */
export interface Bench {
  solver: Solver;
  call: (model: Model, more?: Partial<Call>) => Promise<Solution>;
  /** A call that runs into a limit of `SECOND`. Cases share it. */
  long: () => Promise<Solution>;
}

/** `absent` is no fault: the solver does not have the thing, and runs will say so. A fault is thrown. */
export interface CaseOutcome {
  outcome: 'works' | 'absent';
  detail: string;
}

export interface Case {
  name: string;
  needs?: keyof Capabilities;
  /** It depends on timing, so it gets a second try. */
  timed?: boolean;
  run: (bench: Bench) => Promise<CaseOutcome>;
}

export const SECOND = 1;

const works = (detail: string): CaseOutcome => ({ outcome: 'works', detail });
const absent = (detail: string): CaseOutcome => ({ outcome: 'absent', detail });

function demand(condition: unknown, fault: string): asserts condition {
  if (!condition) throw new WorkError(fault);
}

function isNear(found: ArrayLike<number>, expected: number[], tolerance: number): boolean {
  return expected.every((value, i) => Math.abs(found[i] - value) <= tolerance * Math.max(1, Math.abs(value)));
}

async function optimum(
  { call }: Bench,
  model: Model,
  expected?: number,
  more?: Partial<Call>,
): Promise<Solution & { point: Float64Array }> {
  const solution = await call(model, more);
  const { status, point, said } = solution;
  demand(status === 'optimal' && point, solution.fractional ? `it relaxes binaries: ${said}` : `no optimum: ${said}`);
  const value = objectiveAt(model, point);
  demand(expected === undefined || isNear([value], [expected], 1e-6), `its optimum is ${value}, not ${expected}`);
  return { ...solution, point };
}

/** Some solvers cannot tell infeasible from unbounded, which does no harm: every step of a run has an optimum. */
async function noOptimum({ call }: Bench, model: Model, expected: 'infeasible' | 'unbounded'): Promise<string> {
  const { status, said } = await call(model);
  demand(status === expected || status === 'error', `an ${expected} model came back as ${status}: ${said}`);
  return status === expected ? `tells ${expected}` : `gives an error for ${expected}`;
}

async function lp(bench: Bench): Promise<CaseOutcome> {
  const { point } = await optimum(bench, models.distinct(), 11);
  demand(isNear(point, [5, 7, 11], 1e-9), `its point is (${point.join(', ')}), not (5, 7, 11)`);
  // Each level is carried into the next model.
  const third = (await optimum(bench, models.thirds())).point[2];
  demand(isNear([third], [2000 / 3], 1e-12), `2000/3 came back as ${third}, and a run needs 12 digits`);
  const first = await noOptimum(bench, models.infeasible(), 'infeasible');
  return works(`right to 12 digits; ${first}; ${await noOptimum(bench, models.unbounded(), 'unbounded')}`);
}

async function mip(bench: Bench): Promise<CaseOutcome> {
  await optimum(bench, models.knapsack(), 49);
  return works(`keeps binaries whole; ${await noOptimum(bench, models.halves(), 'infeasible')}`);
}

async function bounds(bench: Bench): Promise<CaseOutcome> {
  await optimum(bench, models.bounded(), 20);
  return works('takes free, bounded and general integer columns, with costs');
}

async function indicator(bench: Bench): Promise<CaseOutcome> {
  await optimum(bench, models.indicators(), 7);
  return works('solves indicator rows');
}

async function product(bench: Bench): Promise<CaseOutcome> {
  await optimum(bench, models.product(), 7);
  return works('solves a bilinear row');
}

/** A log can claim anything, so the start must also show in what the solver achieves. */
async function start(bench: Bench): Promise<CaseOutcome> {
  let proven = true;
  for (const kind of ['whole', 'incomplete'] as const) {
    const { status, said, start, startReason } = await bench.call(models.planted(kind), { seconds: 2 * SECOND });
    const does = startReason === 'refused' ? 'refuses' : 'ignores';
    demand(
      status !== 'time-limit',
      `it ${does} ${kind} starts: given the optimum as one, it was still searching at the limit`,
    );
    demand(status === 'optimal', `no optimum with a start: ${said}`);
    demand(start === 'used' || startReason === 'unknown', `it used a start, but its log reads as ${startReason}`);
    proven &&= start === 'used';
  }
  const overfull = await optimum(bench, models.knapsack([94, 1, 1, 1, 1, 1, 1]), 49);
  demand(overfull.start !== 'used', 'an infeasible start reads as used');
  if (!proven) return works('uses whole and incomplete starts, but runs cannot see that in its log');
  return works(
    `uses whole and incomplete starts${overfull.startReason === 'refused' ? ', and refuses a bad one' : ''}`,
  );
}

async function duals(bench: Bench): Promise<CaseOutcome> {
  const { duals, lacking } = await optimum(bench, models.thirds(), undefined, { wants: { duals: true } });
  if (!duals) return absent(`${lacking}; variant dual will use further LPs instead`);
  const shown = Array.from(duals, (dual) => rounded(dual)).join(', ');
  demand(isNear(duals, [-1 / 3, 1 / 3, 1 / 3, 0], 1e-9), `its duals are (${shown}), not (-1/3, 1/3, 1/3, 0)`);
  return works('right in size and sign');
}

async function basis(bench: Bench): Promise<CaseOutcome> {
  const model = models.dense();
  const cold = await optimum(bench, model, undefined, { wants: { basis: true } });
  if (!cold.basis) return absent(`${cold.lacking}`);
  const warm = await optimum(bench, model, objectiveAt(model, cold.point), { basis: cold.basis });
  const [before, after] = [cold.simplexIterations, warm.simplexIterations];
  if (before === undefined) return works('gives and takes one, but reports no iterations that would show its use');
  if (before === 0) return absent('it solves LPs without the simplex method, so a basis can save nothing');
  const change = `${counted(before, 'simplex iteration')} without, and ${after ?? 0} with`;
  demand((after ?? 0) <= before / 4, `it ignores a basis: ${change} the optimal one`);
  return works(`${change} the optimal basis`);
}

async function timeLimit({ solver, call, long }: Bench): Promise<CaseOutcome> {
  const { status, said, point, killed } = await long();
  demand(status === 'time-limit', `a limit of ${SECOND} s ended in: ${said}`);
  if (!isToldLimit(solver)) return absent('it is killed at a limit, and its best point is lost; set driver.timeOption');
  demand(!killed, `it ran past a limit of ${SECOND} s, and was killed`);
  demand(point, `it stopped without its best point: ${said}`);
  const none = await call(models.planted('none'), { seconds: SECOND / 4 });
  demand(none.status === 'time-limit' && !none.point, `a search that found no point in time ended in: ${none.said}`);
  return works('stops by itself, keeps its best point, and invents none');
}

export function isToldLimit({ adapter, driver }: Solver): boolean {
  return adapter !== 'nl' || driver?.timeOption !== undefined;
}

async function clock({ solver, call, long }: Bench): Promise<CaseOutcome> {
  const [brief, { status, seconds, unclocked, killed }] = [await call(models.dense()), await long()];
  if (brief.unclocked && solver.adapter === 'nl') return absent("it reports none, so its process's time stands in");
  demand(!brief.unclocked, 'its log of an LP has no clock');
  const figures = ({ solver, process }: Solution['seconds']): string =>
    `${duration(solver)} by its clock, and ${duration(process)} in its process`;
  const isTooFast = ({ solver, process }: Solution['seconds']): boolean => solver > 1.1 * process + 0.1;
  demand(!isTooFast(brief.seconds), `an LP took ${figures(brief.seconds)}`);
  if (killed || status !== 'time-limit')
    return absent('it reports one, but no long call ended well enough to compare it');
  demand(!unclocked, 'its log of a MIP has no clock');
  // The LP shows what starting the process costs.
  const least = Math.max(0.7 * Math.min(SECOND, seconds.process), (seconds.process - 2 * brief.seconds.process) / 2);
  demand(seconds.solver >= least && !isTooFast(seconds), `a MIP took ${figures(seconds)}`);
  return works(figures(seconds));
}

async function work({ call, long }: Bench): Promise<CaseOutcome> {
  const [{ simplexIterations }, search] = [await call(models.dense()), await long()];
  if (simplexIterations === undefined) return absent('it reports no simplex iterations');
  const ofLp = `${counted(simplexIterations, 'simplex iteration')} for an LP`;
  if (search.nodes === undefined) return absent(`${ofLp}, but no nodes for a MIP`);
  const but = search.simplexIterations === undefined ? ', but not all of its iterations' : '';
  return works(`${ofLp}, and ${counted(search.nodes, 'node')} for a MIP${but}`);
}

async function options({ call }: Bench): Promise<CaseOutcome> {
  const { status, refusedOption } = await call(models.thirds(), { options: { nosuchoption: 1 } });
  if (status === 'optimal')
    return absent(
      'an unknown option passes in silence, so it may ignore the tolerances and limits that it is given too',
    );
  return works(refusedOption ? 'an unknown option is refused by name' : 'an unknown option gives an error');
}

export const CASES: readonly Case[] = [
  { name: 'LP', run: lp },
  { name: 'MIP', run: mip },
  { name: 'bounds', run: bounds },
  { name: 'product', needs: 'bilinear', run: product },
  { name: 'indicator', needs: 'indicator', run: indicator },
  { name: 'start', needs: 'start', timed: true, run: start },
  { name: 'duals', needs: 'duals', run: duals },
  { name: 'basis', needs: 'basis', run: basis },
  { name: 'time limit', timed: true, run: timeLimit },
  { name: 'clock', timed: true, run: clock },
  { name: 'work', run: work },
  { name: 'options', run: options },
];
