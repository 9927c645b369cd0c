import { defaultSelectLimit } from '../run/settings.js';
import { rounded } from '../support/words.js';
import type { Measures } from './measures.js';
import { PENDING_STATES, type Result, RESULT_STATUSES } from './types.js';

const RUN_STATES = [...RESULT_STATUSES, ...PENDING_STATES] as const;
export type RunState = (typeof RUN_STATES)[number];
export type PendingState = (typeof PENDING_STATES)[number];

/** What came of a run or call. Retrying, `status` and the report all go by this. A `cause` is one line. */
export type Outcome =
  | { kind: 'measured' }
  | { kind: 'estimated' }
  /** The whole run or one of its calls reached a time limit. A run that had to be killed left no times. */
  | { kind: 'censored'; limit: 'run' | 'call'; atLeast?: Measures; cause: string }
  /** Also a run in which the guard stood in for a failed step 6: its answer is right, but its time is not the variant's. */
  | { kind: 'failed'; cause: string; failure?: Result['failure'] }
  | { kind: 'out-of-memory' | 'wrong' | 'unsupported'; cause: string }
  | { kind: 'pending'; state: PendingState };

export function outcomeOf(result: Result | PendingState): Outcome {
  if (typeof result === 'string') return { kind: 'pending', state: result };
  const { status, measures, sample, failure } = result;
  const cause = result.message?.split('\n', 1)[0];
  if (status === 'wrong' || status === 'out-of-memory' || status === 'unsupported')
    return { kind: status, cause: cause ?? status };
  if (status === 'failed') {
    const stored = failure && `step ${failure.step} of iteration ${failure.iteration} failed: ${failure.said}`;
    const what = cause ?? stored ?? status;
    const line = failure?.errorLine;
    return { kind: 'failed', cause: line && !what.includes(line) ? `${what}; its log says: ${line}` : what, failure };
  }
  if (status === 'timeout')
    return { kind: 'censored', limit: 'run', atLeast: measures, cause: limitCause(result, cause) };
  if (sample?.lowerBound || measures?.stepTimeouts)
    return { kind: 'censored', limit: 'call', atLeast: measures, cause: limitCause(result, cause) };
  return { kind: status === 'estimated' ? 'estimated' : 'measured' };
}

/** The limit, where it was reached, and how far the solver had come. Earlier results stored less of that. */
function limitCause({ status, measures, flows, community, timeLimit, stepTimeLimit }: Result, said?: string): string {
  const { firstLimit, stepTimeouts = 0 } = measures ?? {};
  const calls = stepTimeouts > 1 ? `; ${stepTimeouts} calls reached a limit` : '';
  if (firstLimit) {
    const { step, iteration, seconds = 0, bound, best } = firstLimit;
    const place = `step ${step} of iteration ${iteration}`;
    const stop = said ? `${said}; ${place} was stopped after` : `${place} reached its time limit of`;
    const what = said?.includes(place) ? said : `${stop} ${rounded(seconds)} s`;
    const point = best === undefined ? 'no point' : `a best point of ${rounded(best)}`;
    return `${what}, with ${bound === undefined ? 'no bound' : `a bound of ${rounded(bound)}`} and ${point}${calls}`;
  }
  if (said) return said;
  if (status === 'timeout') return `the time limit${timeLimit ? ` of ${timeLimit} s` : ''} was reached`;
  const limit = stepTimeLimit ?? (flows === 'edges' ? defaultSelectLimit(community.edges) : undefined);
  return `step 6 reached its ${limit ? `time limit of ${limit} s` : 'default time limit'}${calls}; the iteration, the bound and the best point were not stored`;
}

/** The states that count as gone wrong, and that can be retried. */
export const FAILURES = ['wrong', 'timeout', 'out-of-memory', 'failed'] as const;

export function isFailure(state: RunState): boolean {
  return (FAILURES as readonly string[]).includes(state);
}

/** Whether a run or call has yet to be made, or made again. A time limit of any kind counts as `timeout`. */
export function isDue(result: Result | undefined, retry: readonly string[] = []): boolean {
  const kind = result && outcomeOf(result).kind;
  return !kind || retry.includes(kind === 'censored' ? 'timeout' : kind === 'measured' ? 'solved' : kind);
}

export type Counts = Record<RunState | 'total', number>;

export function countStates(states: readonly RunState[]): Counts {
  const counts = { total: states.length, ...Object.fromEntries(RUN_STATES.map((state) => [state, 0])) } as Counts;
  for (const state of states) counts[state]++;
  return counts;
}

/**
 * Of several results of one run, the one that counts. No rule looks at the time, so running again cannot pick a lucky
 * one. A wrong answer is never hidden, and nor is a limit that only the larger sample met.
 */
export function preferred<Run extends { result?: Result }>(runs: readonly Run[]): Run {
  const ranks = ({ result }: Run): number[] => {
    const outcome = outcomeOf(result ?? 'missing');
    const isBound = outcome.kind === 'censored' && outcome.limit === 'call';
    return [
      Number(outcome.kind === 'wrong'),
      Number(outcome.kind === 'measured' || outcome.kind === 'estimated' || isBound),
      result?.sample?.sampled.length ?? 0,
      Number(!isBound),
      Number(outcome.kind !== 'pending' && outcome.kind !== 'unsupported'),
      Date.parse(result?.finished ?? '') || 0,
    ];
  };
  return runs.reduce((best, run) => {
    const theirs = ranks(best);
    const lead = ranks(run).map((rank, i) => rank - theirs[i]);
    return (lead.find(Boolean) ?? 0) > 0 ? run : best;
  });
}

/** The measurements of one run or call, without those that a retry has replaced. */
export function withoutReplaced<Stored extends Result>(results: readonly Stored[]): Stored[] {
  return results.filter((old) => !results.some((other) => other !== old && other.replaces?.includes(old.finished)));
}

/** Of some measurements of one run or call, the one that counts. */
export function preferredResult<Stored extends Result>(results: readonly Stored[]): Stored {
  const current = withoutReplaced(results);
  return preferred((current.length > 0 ? current : results).map((result) => ({ result }))).result;
}
