import { tolerancesOf } from '../analysis/series.js';
import type { Entry } from '../experiment/results.js';
import { STEPS } from '../formulation/variants.js';
import { type CsvCell, csvText } from '../support/csv-write.js';

type Row = Record<string, CsvCell>;

function causeOf({ outcome }: Entry): string | undefined {
  return 'cause' in outcome ? outcome.cause : undefined;
}

/** Programs may count on their order, so new columns go after these. */
function firstColumns(run: Entry): Row {
  const { community, result } = run;
  const m = result?.measures;
  // Replay runs no guard, so a zero would claim more than is known.
  const whole = run.sampleSize === undefined ? m : undefined;
  return {
    community: community.name,
    variant: run.variant,
    solver: run.solver,
    repeat: run.repeat,
    status: run.status,
    seconds: m?.seconds,
    process_seconds: m?.processSeconds,
    solver_seconds: m?.solverSeconds,
    guard_seconds: whole?.guardSeconds,
    wall_seconds: result?.wallSeconds,
    cpu_seconds: m?.cpuSeconds,
    peak_bytes: m?.peakBytes,
    iterations: m?.iterations,
    levels: m?.levels,
    solver_calls: m?.solverCalls,
    mip_calls: m?.mipCalls,
    repairs: whole?.repairs,
    retries: m?.retries,
    step_timeouts: m?.stepTimeouts,
    starts_given: m?.startsGiven,
    starts_used: m?.startsUsed,
    error: m?.error,
    tolerance: m?.tolerance,
    checked_by: m?.checkedBy,
    kind: community.kind,
    users: community.users,
    torrents: community.torrents,
    sessions: community.sessions,
    edges: community.edges,
    objective: run.objective,
    flows: run.flows,
    format: run.format,
    guard: run.guard,
    time_limit: run.timeLimit,
    step_time_limit: run.stepTimeLimit,
    memory_limit: run.memoryLimit,
    solver_version: run.solverVersion,
    solver_options: m && JSON.stringify(m.options),
    host: result?.host.name,
    jobs: result?.jobs,
    finished: result?.finished,
    key: run.key,
    message: result?.message?.split('\n', 1)[0] ?? (result?.failure && causeOf(run)),
  };
}

function laterColumns(entry: Entry): [string, CsvCell][] {
  const { measures: m, sample } = entry.result ?? {};
  const pair = (names: string[], values?: [number, number]): [string, CsvCell][] =>
    names.map((name, i) => [name, values?.[i]]);
  const ends = (name: string, values?: [number, number]): [string, CsvCell][] =>
    pair([`${name}_low`, `${name}_high`], values);
  return [
    ['method', entry.method ?? 1],
    ...Object.entries(tolerancesOf(entry)),
    ['shuffle', entry.shuffle ?? false],
    ['own_switches', entry.ownSwitches?.map(({ name, hash }) => `${name}@${hash}`).join(' ')],
    ['solver_failures', m?.solverFailures],
    ['lower_bound', m && Boolean(sample?.lowerBound || m.stepTimeouts)],
    ['sample', entry.sampleSize],
    ['sampled_iterations', sample?.sampled.length],
    ...ends('seconds', sample?.intervals?.seconds),
    ...ends('process_seconds', sample?.intervals?.process),
    ...ends('solver_seconds', sample?.intervals?.solver),
    ['simplex_iterations', m?.simplexIterations],
    ['nodes', m?.nodes],
    ...STEPS.flatMap((step) => {
      const name = step.replace('-', '_');
      return pair([`${name}_simplex_iterations`, `${name}_nodes`], m?.stepWork?.[step]);
    }),
    ['numerics', entry.numerics],
    ['solver_build', entry.solverBuild],
    ['outcome', entry.outcome.kind],
    ['cause', causeOf(entry)],
  ];
}

export function resultsCsv(entries: readonly Entry[]): string {
  const columnsOf = (entry: Entry): [string, CsvCell][] => [
    ...Object.entries(firstColumns(entry)),
    ...laterColumns(entry),
  ];
  const head = entries.slice(0, 1).flatMap(columnsOf);
  return csvText([head.map(([name]) => name), ...entries.map((entry) => columnsOf(entry).map(([, value]) => value))]);
}
