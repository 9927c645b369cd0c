// The parts of findings.json that list the timings and count the runs.
import { byText, type Network, networksOf } from '../../analysis/networks.js';
import { differences, optionLabels } from '../../analysis/series.js';
import { tallyOf } from '../../analysis/tally.js';
import { bySeries, isTimed, type Contender, type Timing } from '../../analysis/timings.js';
import { isFailure } from '../../experiment/outcome.js';
import type { Entry } from '../../experiment/results.js';
import { distinct, groupBy } from '../../support/arrays.js';

/** A timing, with the names that the file has for its fields. */
export interface Cell extends Omit<Timing, 'outcome' | 'failed' | 'seconds' | 'alternative' | 'runs'> {
  series: string;
  variant: string;
  network: Network;
  /** `timed`, `bound`, or why there is no time. */
  status: string;
  /** Some repeats are not finished. */
  partial: boolean;
  /** Only where no repeat went wrong or reached a limit. */
  mean?: number;
  atLeast?: number;
  twin?: Cell;
}

/** Its status, or else why a run that came to an end has no time of its own. */
function outcomeName({ status, outcome }: Entry): string {
  if (isFailure(status)) return status;
  return outcome.kind === 'failed' ? 'step 6 failed' : outcome.kind === 'censored' ? 'lower bound' : status;
}

function statusOf({ runs, outcome }: Timing): string {
  const failures = runs.map(({ status }) => status).filter(isFailure);
  const failure = failures.includes('wrong') ? 'wrong' : failures.at(0);
  if (failure) return failures.length < runs.length ? `${failure} ${failures.length}/${runs.length}` : failure;
  if (isTimed({ outcome })) return 'timed';
  if (outcome.kind === 'failed') return runs.length > 0 ? 'step 6 failed' : 'failed';
  return outcome.kind === 'censored' ? 'bound' : outcome.kind === 'pending' ? 'missing' : outcome.kind;
}

function cellOf(contender: Contender, network: Network, timing: Timing): Cell {
  const { conditions, estimated, outcome, seconds, alternative, runs } = timing;
  const status = statusOf(timing);
  const timed = status === 'timed' ? timing : undefined;
  return {
    series: contender.series.name,
    variant: contender.formulation.name,
    network,
    conditions,
    status,
    estimated,
    partial: runs.some((run) => !isTimed(run) && outcomeName(run) !== 'lower bound'),
    mean: timed?.seconds,
    atLeast: outcome.kind === 'censored' ? seconds : undefined,
    range: timed?.range,
    variation: timed?.variation,
    workVariation: timed?.workVariation,
    steps: timed?.steps ?? {},
    simplexIterations: timed?.simplexIterations,
    nodes: timed?.nodes,
    twin: alternative && cellOf(contender, network, alternative),
  };
}

export function cellsOf(contenders: readonly Contender[]): Cell[] {
  return contenders.flatMap((own) => [...own.timings].map(([network, timing]) => cellOf(own, network, timing)));
}

/** What each series ran on each network. A variant that was both measured and estimated counts as both. */
export function coverageOf(cells: readonly Cell[]): object[] {
  const isSupported = ({ status }: Cell): boolean => status !== 'unsupported';
  return [...groupBy(cells.filter(isSupported), ({ series }) => series)].map(([series, own]) => {
    const byNetwork = groupBy(own, ({ network }) => network);
    const patches = networksOf(own).map((network) => {
      const all = (byNetwork.get(network) ?? [])
        .flatMap((cell) => (cell.twin ? [cell, cell.twin] : cell))
        .filter(isSupported);
      const [timed, bounds, missing] = ['timed', 'bound', 'missing'].map(
        (name) => all.filter(({ status }) => status === name).length,
      );
      const estimated = all.filter((cell) => cell.mean && cell.estimated).length;
      const failed = all.length - timed - bounds - missing;
      return { network, measured: timed - estimated, estimated, bounds, failed, missing };
    });
    const withTimes = (least: number): number =>
      [...byNetwork.values()].filter((here) => here.filter(({ mean }) => mean).length >= least).length;
    return {
      series,
      patches,
      variants: distinct(own.filter(({ mean }) => mean).map(({ variant }) => variant)).length,
      networks: withTimes(1),
      compared: withTimes(2),
      estimated: patches.filter(({ estimated }) => estimated).length,
    };
  });
}

/** One of the paper's variants, on the paper's flows. */
export function isPaperContender({ formulation }: Contender): boolean {
  return formulation.ofPaper && formulation.flows === 'edges';
}

export function namesOf({ series, formulation }: Contender): { series: string; variant: string } {
  return { series: series.name, variant: formulation.name };
}

export function accuracyOf(contender: Contender): object {
  return { ...namesOf(contender), ...tallyOf(contender.runs) };
}

/** A setting's runs without a full time, by cause. */
export function troublesOf(contender: Contender): object[] {
  const troubles = contender.runs.flatMap((run) => {
    if (!('cause' in run.outcome)) return [];
    const cause = { outcome: outcomeName(run), sampled: run.sampleSize !== undefined, reason: run.outcome.cause };
    return [{ cause, community: run.community.name }];
  });
  return [...groupBy(troubles, ({ cause }) => JSON.stringify(cause)).values()].map((own) => ({
    ...namesOf(contender),
    ...own[0].cause,
    runs: own.length,
    communities: distinct(own.map(({ community }) => community)).sort(byText),
  }));
}

/** What keeps some runs from being pooled. Options count only where the experiment did not ask for the difference. */
export function differencesAmong(contenders: readonly Contender[]): string[] {
  const all = bySeries(contenders).map(([series, own]) => ({
    series,
    asked: optionLabels(own[0].runs[0].solverOptions).join(),
  }));
  const couples = all.flatMap((a) =>
    all.map((b) => ({ factors: differences(a.series, b.series), askedAlike: a.asked === b.asked })),
  );
  const found = {
    'solver versions': couples.some(({ factors }) => factors.includes('version') && !factors.includes('solver')),
    methods: couples.some(({ factors }) => factors.includes('method')),
    tolerances: couples.some(({ factors }) => factors.includes('tau') || factors.includes('epsilon')),
    'solver options': couples.some(({ factors, askedAlike }) => askedAlike && factors.join() === 'options'),
    'machines or job counts': contenders.some(({ timings }) =>
      [...timings.values()].some(({ conditions }) => conditions),
    ),
  };
  return Object.entries(found).flatMap(([name, differs]) => (differs ? [name] : []));
}
