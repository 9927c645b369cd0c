// Why two sets of results may differ, as far as the results themselves show it.
import { busyWarning, QUIET } from '../experiment/busy.js';
import type { Result } from '../experiment/types.js';
import { tunedFor } from '../formulation/variants.js';
import { distinct, groupBy } from '../support/arrays.js';
import { counted, grouped } from '../support/words.js';
import { both, type Call, differenceIn, distinctCalls, type Match, type Side } from './match.js';

export interface Work {
  /** The calls whose simplex iterations equal the published ones. A whole run counts as one call. */
  same: number;
  /** The calls that were published with a count of simplex iterations and used no interior-point method. */
  of: number;
  /** The other calls, such as CBC's MIPs. */
  uncounted: number;
}

export function workOf(calls: readonly Call[]): Work {
  const known = calls.filter(({ published }) => published.simplexIterations !== undefined && !published.ipmIterations);
  const same = known.filter(
    ({ published, measured }) => measured.simplexIterations === published.simplexIterations && !measured.ipmIterations,
  );
  return { same: same.length, of: known.length, uncounted: calls.length - known.length };
}

/**
 * The solvers whose processes idle, which CPU time would hide. A busy machine delays all solvers alike, as rivals run
 * back to back; an idler waits far longer in three quarters of its calls than another solver does in three quarters of its.
 */
export function idlersOf(calls: readonly Call[], side: Side): string[] {
  const delays = [...groupBy(calls, ({ solver }) => solver)].map(([solver, own]) => {
    const sorted = Float64Array.from(own, (call) => {
      const { processSeconds = 0, processCpuSeconds = processSeconds } = call[side];
      return processSeconds / (processCpuSeconds + QUIET.startSeconds);
    }).sort();
    const quarter = Math.floor(sorted.length / 4);
    return { solver, low: sorted[quarter], high: sorted[sorted.length - 1 - quarter] };
  });
  const usual = Math.max(1, Math.min(...delays.map(({ high }) => high)));
  return delays.filter(({ low }) => low > QUIET.ratio * usual).map(({ solver }) => solver);
}

/** Each option that the solver was given, with the calls that it is for, as in `lpOptions.solver=ipm`. */
function optionsOf({ variant, measures }: Result): string[] {
  const { options, lpOptions, mipOptions, when, tuned } = measures ?? {};
  const flat = (value: unknown, path: string[]): string[] => {
    if (typeof value !== 'object') return value === undefined ? [] : [`${path.join('.')}=${value as string}`];
    return Object.entries(value ?? {}).flatMap(([name, inner]) => flat(inner, [...path, name]));
  };
  return flat({ options, lpOptions, mipOptions, when, tuned: tunedFor(variant, tuned) }, []);
}

function solverCauses(solver: string, matches: readonly Match[]): (string | false | undefined)[] {
  const build = differenceIn(matches, (run) => `${run.solverVersion} (build ${run.solverBuild ?? 'unknown'})`);
  const options = both((side) => distinct(matches.flatMap((match) => optionsOf(match[side]))));
  const only = (side: Side, other: Side): string =>
    options[side].filter((option) => !options[other].includes(option)).join(', ');
  const [added, dropped] = [only('measured', 'published'), only('published', 'measured')];
  const changes = [added && `with ${added}`, dropped && `without ${dropped}`].filter(Boolean).join(', and ');
  const { same, of } = workOf(distinctCalls(matches));
  return [
    build && `Another version or build: ${solver} is ${build.measured}, and was ${build.published}.`,
    changes && `Other options: ${solver} ran ${changes}.`,
    same < of && `Different work: ${solver} took other iterations in ${grouped(of - same)} of ${counted(of, 'call')}.`,
  ];
}

/** `measurements` are the measured side's stored runs and calls. */
export function causesOf(matches: readonly Match[], measurements: readonly Result[]): string[] {
  const calls = distinctCalls(matches);
  const keys = new Set(calls.map(({ key }) => key));
  const idlers = both((side) => idlersOf(calls, side).join(' and '));
  const change = (label: string, valueOf: (run: Result) => string): string | undefined => {
    const values = differenceIn(matches, valueOf);
    return values && `${label}: ${values.measured}, and was ${values.published}.`;
  };
  const isBusy = !idlers.measured && busyWarning(measurements.filter(({ key }) => keys.has(key))) !== undefined;
  return [
    ...[...groupBy(matches, ({ measured }) => measured.solver)].flatMap(([solver, own]) => solverCauses(solver, own)),
    idlers.measured &&
      `Waiting: ${idlers.measured} idled far more than the other solvers, as behind a wrapper or a slow disk. CPU time would hide that, so wall time is compared.`,
    idlers.published && `Waiting: in the published results, ${idlers.published} idled far more than the other solvers.`,
    isBusy && 'A busy machine: the solvers had to wait.',
    change('Another CPU', ({ host }) => host.cpu),
    change('Another number of jobs', ({ jobs }) => String(jobs)),
    change("Another version of fairswarm's timing method", ({ method }) => String(method)),
  ].filter((cause): cause is string => Boolean(cause));
}
