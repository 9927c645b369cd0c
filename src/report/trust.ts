// How far a report can be trusted: what went wrong, what is missing, and what is only estimated.
import type { Findings } from '../analysis/findings.js';
import { machinesOf } from '../analysis/machines.js';
import { agreementsOf } from '../analysis/precision.js';
import { differences, type Factor, labelOf } from '../analysis/series.js';
import { bySeries, type Contender, runsOf, wasRun, withAlternative } from '../analysis/timings.js';
import { busyWarning } from '../experiment/busy.js';
import { FAILURES } from '../experiment/outcome.js';
import type { Entry } from '../experiment/results.js';
import { distinct, groupBy } from '../support/arrays.js';
import { counted, grouped } from '../support/words.js';
import { and, few, percent, present, span } from './marks.js';

export function whatWentWrong({ results: { others }, tally, contenders }: Findings): string[] {
  const { states, bounds, mipCalls, repairs, retries, retriedCalls } = tally;
  const rescued = runsOf(contenders).filter(
    ({ status, result }) => status === 'failed' && result?.measures?.error !== undefined,
  ).length;
  const failures = FAILURES.flatMap((status) => (states[status] > 0 ? [`${grouped(states[status])} ${status}`] : []));
  const estimated = states.estimated > 0 ? ` and ${grouped(states.estimated)} estimated from checked calls` : '';
  const rest = failures.length > 0 ? `; ${failures.join(', ')}` : ', and none went wrong';
  return present(
    `Of ${counted(states.total, 'run')}, ${grouped(states.solved)} were solved and checked${estimated}${rest}.`,
    states.unsupported > 0 && `${grouped(states.unsupported)} cannot run as asked.`,
    rescued > 0 &&
      `In ${counted(rescued, 'failed run')} the solver failed in step 6 and the guard supplied the answer.`,
    bounds > 0 && `In ${counted(bounds, 'run')} a call reached its limit.`,
    mipCalls > 0 && `The guard repaired ${grouped(repairs)} of ${counted(mipCalls, 'MIP answer')}.`,
    retries + retriedCalls > 0 && `${counted(retries + retriedCalls, 'call')} needed a second try.`,
    others > 0 &&
      `The folder also holds ${counted(others, 'result')} of an earlier experiment, which this report leaves out.`,
  );
}

/** The planned runs that leave a gap: no run of their variant on their solver and community has a result. */
export function gapsOf(contenders: readonly Contender[]): Entry[] {
  return contenders
    .flatMap(({ timings }) => [...timings.values()].filter((timing) => !wasRun(timing)))
    .flatMap(withAlternative)
    .flatMap(({ runs }) => runs.filter(({ outcome }) => outcome.kind === 'pending'));
}

export function whatIsMissing({ contenders, tally: { states } }: Findings): string[] {
  const gaps = gapsOf(contenders);
  const spare = states.missing + states.running + states.damaged - gaps.length;
  const begun = contenders.flatMap((own) =>
    runsOf([own])
      .filter(({ status }) => status === 'running')
      .map(({ community }) => `${own.formulation.name} on ${labelOf(own.series)}, ${community.name}`),
  );
  const edges = span(gaps.map(({ community }) => community.edges));
  return present(
    gaps.length > 0 && `${counted(gaps.length, 'planned run has', 'planned runs have')} no result, at ${edges} edges.`,
    spare > 0 &&
      `${gaps.length > 0 ? `${grouped(spare)} more` : `${counted(spare, 'run')} without a result`} would only add to times that are known.`,
    begun.length > 0 && `Begun but not finished: ${few(begun, '; ', 2)}.`,
  );
}

/** By size, since samples err more on large communities. */
export function estimates({ contenders, tally: { states } }: Findings): string[] {
  if (states.estimated === 0) return [];
  const all = agreementsOf(contenders);
  const shown = all.filter(({ series, users }) => users ?? !all.some((own) => own.series === series && own.users));
  const errors = [...groupBy(shown, ({ users }) => users)].map(([users, own]) => {
    const where = users ? `with ${grouped(users)} users` : `on ${and(own.map(({ series }) => series))}`;
    return `${span(
      own.map(({ medianError }) => medianError),
      percent,
    )} ${where}`;
  });
  return [
    errors.length > 0
      ? `Against whole runs, the estimates' median error is ${and(errors)}.`
      : 'No whole run here checks the estimates.',
  ];
}

const UNASKED: [Factor, string][] = [
  ['version', 'solver versions or builds'],
  ['method', 'methods'],
  ['tau', 'tolerances'],
  ['epsilon', 'tolerances'],
  ['options', 'solver options'],
];

/** The first method with today's numerics. */
const SOUND_METHOD = 3;

export function cautions({ contenders, results: { entries, duplicates }, tally: { mixed } }: Findings): string[] {
  const all = bySeries(contenders).map(([series]) => series);
  const differing = all.flatMap((a) =>
    all.flatMap((b) =>
      differences(a, b).filter(
        (factor) => a.factors.solver === b.factors.solver || !['version', 'options'].includes(factor),
      ),
    ),
  );
  const machines = machinesOf(entries);
  const apart = distinct([
    ...UNASKED.flatMap(([factor, words]) => (differing.includes(factor) ? [words] : [])),
    ...present((machines.length > 1 || machines.some(({ jobs }) => jobs.length > 1)) && 'machines or job counts'),
  ]);
  const old = distinct(entries.map(({ method = 1 }) => method)).filter((method) => method < SOUND_METHOD);
  return present(
    busyWarning(entries.map(({ result }) => result)),
    apart.length > 0 && `These results have different ${apart.join(', and different ')}. No ratio or mean mixes them.`,
    old.length > 0 &&
      `Runs of the earlier method ${and(old.sort().map(String))} lack today's numerics: step 6 fails more often, and samples are biased against starts.`,
    mixed > 0 &&
      `${counted(mixed, 'estimate was', 'estimates were')} partly timed on another machine or with another job count.`,
    duplicates > 0 &&
      `${counted(duplicates, 'result')} of runs that occur more than once ${duplicates > 1 ? 'are' : 'is'} not counted again.`,
  );
}
