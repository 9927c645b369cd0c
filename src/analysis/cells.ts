import { isFailure } from '../experiment/survey.js';
import type { Measures, SampledCall } from '../experiment/types.js';
import { distinct, groupBy } from '../support/arrays.js';
import { byForm, type Form, isPaperForm } from './forms.js';
import { byText, type Network, networkFinder } from './networks.js';
import { hasFailedStep, isCutShort, isFinished, isSampled, standing } from './runs.js';
import type { Placed } from './series.js';
import { mean, type Observation, variation } from './statistics.js';

export const CLOCKS = ['process', 'solver'] as const;
export type Clock = (typeof CLOCKS)[number];

/** The repeats of one variant on one solver and network: all measured, or all estimated. */
export interface Cell {
  series: string;
  variant: string;
  form: Form;
  network: Network;
  /** Its machine and job count, where those differ between runs. */
  conditions: string;
  estimated: boolean;
  /** Present only when no repeat went wrong or was cut short. */
  mean?: number;
  /** Without a mean: the time that is known to have been too short. */
  atLeast?: number;
  /** An estimate's interval. Repeats may share their iterations, so it does not narrow with their number. */
  range?: [low: number, high: number];
  /** Over the repeats, in percent: of the time, and of the simplex iterations. */
  variation?: number;
  workVariation?: number;
  /** Means. The steps' seconds are empty without `mean`. */
  steps: Partial<Record<string, number>>;
  simplexIterations?: number;
  nodes?: number;
  /** `timed`, `bound`, or why there is no time. */
  status: string;
  /** Some repeats are not finished, or are left out. */
  partial?: boolean;
  /** The calls behind an estimate. */
  calls: SampledCall[];
  /** The other of the two, where a run was both measured and estimated. */
  twin?: Cell;
  runs: Placed[];
}

/** Solvers print their clocks to a hundredth of a second, so less than that cannot be told from it. */
export function secondsOf({ processSeconds, solverSeconds }: Measures, clock: Clock): number {
  return clock === 'process' ? Math.max(processSeconds, 1e-3) : Math.max(solverSeconds, 0.01);
}

/** A measurement stands for its cell. An estimate does only where the whole run has no time, and did not go wrong. */
export function cellsOf(runs: readonly Placed[], clock: Clock): Cell[] {
  const networkOf = networkFinder(runs);
  const groups = groupBy(runs, ({ series, form, community }) => JSON.stringify([series, form.name, community.hash]));
  const cells = [...groups.values()].map((own) => {
    const [whole, sampled] = [false, true].map((kind) => {
      // A repeat that was made again, with a longer limit or a larger sample, is still one repeat.
      const repeats = groupBy(
        own.filter((run) => isSampled(run) === kind),
        ({ repeat }) => repeat,
      );
      const counted = [...repeats.values()].map(standing);
      return counted.length > 0 ? cellOf(counted, networkOf(own[0].community), clock) : undefined;
    });
    const isIdle = ['missing', 'unsupported', 'step 6 failed'].includes(whole?.status ?? '');
    const yields =
      (isIdle && sampled?.status !== 'unsupported' && sampled?.status !== 'missing') ||
      (sampled?.mean !== undefined && whole?.atLeast !== undefined);
    const [first, twin] = (yields ? [sampled, whole] : [whole, sampled]).filter((cell) => cell !== undefined);
    return { ...first, twin };
  });
  return cells.sort((a, b) => byForm(a.form, b.form));
}

function statusOf(runs: readonly Placed[], finished: readonly Placed[]): string {
  const failures = runs.filter(({ status }) => isFailure(status));
  const failure = (failures.find(({ status }) => status === 'wrong') ?? failures.at(0))?.status;
  if (failure) return failures.length < runs.length ? `${failure} ${failures.length}/${runs.length}` : failure;
  if (finished.length > 0) return finished.some(isCutShort) ? 'bound' : 'timed';
  return runs.some(hasFailedStep) ? 'step 6 failed' : runs[0].status === 'unsupported' ? 'unsupported' : 'missing';
}

function cellOf(runs: Placed[], network: Network, clock: Clock): Cell {
  const [{ series, form, conditions }] = runs;
  const finished = runs.filter(isFinished);
  const status = statusOf(runs, finished);
  const measuresOf = (some: Placed[]): Measures[] => some.flatMap(({ result }) => result?.measures ?? []);
  const timesOf = (some: Placed[]): number[] => measuresOf(some).map((measures) => secondsOf(measures, clock));
  const cell = {
    ...{ series, variant: form.name, form, network, conditions, status, runs, steps: {} },
    ...{ estimated: isSampled(runs[0]), partial: finished.length < runs.length },
    calls: finished.flatMap(({ result }) => result?.sample?.calls ?? []),
  };
  if (status !== 'timed') {
    const failures = runs.filter((run) => isFailure(run.status));
    const spent = failures.every((run) => run.status === 'timeout') ? timesOf([...finished, ...failures]) : [];
    return { ...cell, atLeast: spent.length > 0 ? mean(spent) : undefined };
  }
  const measures = measuresOf(finished);
  const ofAll = (values: (number | undefined)[]): number[] =>
    values.every((each) => each !== undefined) ? values : [];
  const meanOf = (values: number[]): number | undefined => (values.length > 0 ? mean(values) : undefined);
  const work = ofAll(measures.map(({ simplexIterations }) => simplexIterations));
  const [low, high] = [0, 1].map((end) =>
    meanOf(ofAll(finished.map(({ result }) => result?.sample?.intervals?.[clock][end]))),
  );
  const steps = distinct(measures.flatMap((each) => Object.keys(each.steps))).map((step): [string, number] => [
    step,
    mean(measures.map((each) => each.steps[step]?.[CLOCKS.indexOf(clock)] ?? 0)),
  ]);
  return {
    ...cell,
    ...{ mean: meanOf(timesOf(finished)), variation: variation(timesOf(finished)), steps: Object.fromEntries(steps) },
    ...{ simplexIterations: meanOf(work), workVariation: variation(work) },
    nodes: meanOf(ofAll(measures.map(({ nodes }) => nodes))),
    range: low === undefined || high === undefined ? undefined : [low, high],
  };
}

/** Like is compared with like: where one of some cells is an estimate, the others give theirs if they have one. */
export function alike(cells: readonly Cell[]): Cell[] {
  if (!cells.some(({ estimated }) => estimated)) return [...cells];
  return cells.map((cell) => (!cell.estimated && cell.mean && cell.twin?.mean ? cell.twin : cell));
}

export function withTwins(cells: readonly Cell[]): Cell[] {
  return cells.flatMap((cell) => (cell.twin ? [cell, cell.twin] : [cell]));
}

export function bySeries<Item extends { series: string }>(cells: readonly Item[]): [string, Item[]][] {
  return [...groupBy(cells, ({ series }) => series)].sort(([a], [b]) => byText(a, b));
}

export type Timed = Cell & { mean: number };

export function timed(cells: readonly Cell[]): Timed[] {
  return cells.filter((cell): cell is Timed => cell.mean !== undefined);
}

export function tried(cells: readonly Cell[]): Cell[] {
  return cells.filter(({ status }) => status !== 'unsupported' && status !== 'missing');
}

export function observed({ mean, estimated }: Timed): Observation {
  return { log: Math.log(mean), estimated };
}

export function isPaperVariant({ form }: { form: Form }): boolean {
  return isPaperForm(form);
}

/** Without the shuffled repeats of a solver that has more runs as written: they are no second solver. */
export function withoutSideStudies(cells: readonly Cell[]): Cell[] {
  const families = groupBy(tried(cells), ({ runs }) => runs.at(0)?.family);
  const isShuffled = ({ runs }: Cell): boolean => Boolean(runs.at(0)?.shuffle);
  const outnumbered = [...families].filter(([, own]) => 2 * own.filter(isShuffled).length <= own.length);
  return cells.filter((cell) => !isShuffled(cell) || !outnumbered.some(([family]) => family === cell.runs[0].family));
}
