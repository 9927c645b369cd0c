import { countStates, FAILURES } from '../experiment/survey.js';
import { distinct, groupBy } from '../support/arrays.js';
import { counted, grouped } from '../support/words.js';
import { isPaperVariant } from '../analysis/cells.js';
import type { JudgedClaim } from '../analysis/verdicts.js';
import { type Effect, findingOf } from '../analysis/effects.js';
import { type Results, totalOf } from '../analysis/entries.js';
import type { Contender, Ranking } from '../analysis/ranking.js';
import { figure } from './table.js';

export interface Point {
  label: string;
  text: string;
}

function winners({ communities, contenders }: Ranking): string {
  const scored = contenders.filter(({ score }) => score !== undefined);
  if (scored.length === 0) return 'None yet: no variant has solved all the communities on which it was compared.';
  const named = ({ variant, series, score }: Contender): string =>
    `${variant} on ${series} (${figure(score as number)} s)`;
  const papers = scored.filter(isPaperVariant);
  const next = papers.at(0) === scored[0] ? scored.at(1) : undefined;
  return [
    `Variant ${named(scored[0])}, by shifted geometric mean over ${counted(communities.length, 'community', 'communities')}.`,
    next && `Next is ${named(next)}.`,
    papers.length > 0 && papers[0] !== scored[0] && `Of the paper's variants, ${named(papers[0])}.`,
  ]
    .filter(Boolean)
    .join(' ');
}

function whatMattered(effects: readonly Effect[]): string {
  const isClear = (effect: Effect): boolean => ['faster', 'slower'].includes(findingOf(effect));
  const strength = ({ estimate }: Effect): number => Math.abs(Math.log(estimate?.value ?? 1));
  const clear = [
    ...groupBy(
      effects.filter(isClear).sort((a, b) => strength(b) - strength(a)),
      (effect) => effect.switch,
    ),
  ];
  const sentences = clear.map(
    ([name, own]) =>
      `${name} multiplies the time by ${own.map(({ estimate, series }) => `${figure(estimate?.value ?? 1)} on ${series}`).join(', ')}.`,
  );
  const idle = distinct(
    effects.filter((effect) => findingOf(effect) === 'no measurable effect').map((effect) => effect.switch),
  ).filter((name) => !clear.some(([other]) => other === name));
  if (idle.length > 0) sentences.push(`No measurable effect: ${idle.join(', ')}.`);
  return sentences.join(' ') || 'Too little data: the effect of a switch needs variants with and without it.';
}

function whatWentWrong({ entries, others }: Results): string {
  const counts = countStates(entries.map(({ status }) => status));
  const guarded = entries.filter(({ guard }) => guard);
  const mipCalls = totalOf(guarded, 'mipCalls');
  const stepTimeouts = totalOf(entries, 'stepTimeouts');
  const failures = FAILURES.flatMap((status) => (counts[status] > 0 ? [`${grouped(counts[status])} ${status}`] : []));
  const unfinished = counts.running + counts.missing + counts.damaged;
  return [
    `Of ${counted(counts.total, 'run')}, ${grouped(counts.solved)} were solved and checked${failures.length > 0 ? `; ${failures.join(', ')}` : ', and none went wrong'}.`,
    counts.unsupported > 0 && `${grouped(counts.unsupported)} cannot run on their solver.`,
    unfinished > 0 && `The batch is unfinished: ${counted(unfinished, 'run has', 'runs have')} no result.`,
    mipCalls > 0 && `The guard repaired ${grouped(totalOf(guarded, 'repairs'))} of ${counted(mipCalls, 'MIP answer')}.`,
    stepTimeouts > 0 && `${counted(stepTimeouts, 'step')} reached a time limit.`,
    others > 0 &&
      `The folder also holds ${counted(others, 'result')} of an earlier experiment, which this report leaves out.`,
  ]
    .filter(Boolean)
    .join(' ');
}

/** The answer, with which the report opens. */
export function headlineOf(
  results: Results,
  ranking: Ranking,
  effects: readonly Effect[],
  claims: readonly JudgedClaim[],
): Point[] {
  const count = (verdict: string): number => claims.filter((claim) => claim.verdict === verdict).length;
  return [
    { label: 'Fastest', text: winners(ranking) },
    { label: 'What mattered', text: whatMattered(effects) },
    { label: 'What went wrong', text: whatWentWrong(results) },
    {
      label: "The paper's claims",
      text: `Hold: ${count('holds')}. Do not hold: ${count('does not hold')}. Too little data: ${count('too little data')}.`,
    },
  ];
}
