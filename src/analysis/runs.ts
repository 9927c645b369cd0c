import { isFailure } from '../experiment/survey.js';
import type { Entry } from './entries.js';

export function isSampled({ sampleSize }: Entry): boolean {
  return sampleSize !== undefined;
}

/** The guard found the answer in the solver's place, so the time is not the variant's. */
export function hasFailedStep({ result }: Entry): boolean {
  return Boolean(result?.measures?.solverFailures);
}

/** It has a time that may be compared, or a lower bound on one. */
export function isFinished(run: Entry): boolean {
  return (run.status === 'solved' || run.status === 'estimated') && !hasFailedStep(run);
}

/** A call reached its limit, so the time is only a lower bound. */
export function isCutShort({ result }: Entry): boolean {
  return Boolean(result?.sample?.lowerBound) || Boolean(result?.measures?.stepTimeouts);
}

/** Its status, or else why a run that came to an end has no time of its own. */
export function outcomeOf(run: Entry): string {
  if (run.status !== 'solved' && run.status !== 'estimated') return run.status;
  return hasFailedStep(run) ? 'step 6 failed' : isCutShort(run) ? 'lower bound' : run.status;
}

/**
 * Of several results of one run, the one that counts. No rule looks at the time, so running again cannot pick a lucky
 * one. A wrong answer is never hidden, and nor is a limit that only the larger sample met.
 */
export function standing<Run extends Entry>(runs: readonly Run[]): Run {
  const merits = (run: Entry): number[] => [
    Number(run.status === 'wrong'),
    Number(isFinished(run)),
    run.result?.sample?.sampled.length ?? 0,
    Number(!isCutShort(run)),
    Number(isFailure(run.status) || hasFailedStep(run)),
    Date.parse(run.result?.finished ?? '') || 0,
  ];
  return runs.reduce((best, run) => {
    const theirs = merits(best);
    const lead = merits(run).map((merit, i) => merit - theirs[i]);
    return (lead.find(Boolean) ?? 0) > 0 ? run : best;
  });
}
