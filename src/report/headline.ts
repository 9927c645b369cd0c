// A report's summary: its answers, and the points that the terminal shows.
import type { HeadToHead } from '../analysis/compare.js';
import type { Findings } from '../analysis/findings.js';
import { bySeries } from '../analysis/timings.js';
import { groupBy } from '../support/arrays.js';
import { counted } from '../support/words.js';
import { and, cautions, estimates, howSure, networksOf, whichFormulation, whichSolver } from './answers.js';
import { interval, labelled, present, sizesOf } from './marks.js';
import type { View } from './page.js';
import { effectName, effectsAmong, placeOf } from './sections/effects.js';
import { RANKING_TITLE } from './sections/ranking.js';
import { FAILURES_TITLE, whatWentWrong } from './sections/record.js';
import { SOLVERS_TITLE } from './sections/solvers.js';

function whatMattered({ comparisons }: Findings): string[] {
  const effects = effectsAmong(comparisons).filter(({ this: name }) => !name.endsWith(' start'));
  if (effects.length === 0) return ['Too little data: the effect of a switch needs variants with and without it.'];
  const strength = ({ time }: HeadToHead): number => Math.abs(Math.log(time?.value ?? 1));
  const clear = effects
    .filter(({ verdict }) => verdict === 'faster' || verdict === 'slower')
    .sort((a, b) => strength(b) - strength(a));
  const changes = [...groupBy(clear, effectName)].map(
    ([name, own]) =>
      `${name} multiplies the time by ${own.map((each) => `${interval(each.time)} on ${placeOf(each)}${each.qualified ? ' where both finish' : ''}`).join(', ')}.`,
  );
  const mixed = effects
    .filter(({ verdict }) => verdict === 'depends')
    .map((own) => `${effectName(own)} on ${placeOf(own)} depends (${labelled(own.dependences[0].cases).join('; ')}).`);
  const listed = (lead: string, wanted: HeadToHead['verdict']): string | false => {
    const names = [
      ...groupBy(
        effects.filter(({ verdict }) => verdict === wanted),
        effectName,
      ),
    ];
    return (
      names.length > 0 && `${lead}: ${names.map(([name, own]) => `${name} on ${and(own.map(placeOf))}`).join('; ')}.`
    );
  };
  return present(...changes, ...mixed, listed('A tie', 'tie'), listed('Too little data', 'too little data'));
}

function verdicts({ claims }: Findings): string[] {
  const words = {
    holds: 'Hold',
    'does not hold': 'Do not hold',
    tie: 'Tie',
    depends: 'Depend',
    'too little data': 'Too little data',
  };
  return Object.entries(words).map(
    ([verdict, word]) => `${word}: ${claims.filter((own) => own.verdict === verdict).length}.`,
  );
}

export function headlineOf(findings: Findings): Pick<View, 'points' | 'answers'> {
  const [solver, formulation] = [whichSolver(findings), whichFormulation(findings)];
  const coverage = bySeries(findings.main).map(
    ([{ name }, own]) => `${name}: ${counted(own.length, 'variant')} on ${sizesOf(networksOf(own))}.`,
  );
  return {
    answers: [
      { ...solver, evidence: SOLVERS_TITLE },
      { ...formulation, evidence: RANKING_TITLE },
      { ...howSure(findings), evidence: FAILURES_TITLE },
    ],
    // Programs read these by their label or their place.
    points: [
      { label: 'Fastest', sentences: present(solver.text, formulation.text) },
      { label: 'What mattered', sentences: whatMattered(findings) },
      { label: 'What went wrong', sentences: whatWentWrong(findings) },
      { label: "The paper's claims", sentences: verdicts(findings) },
      { label: 'Coverage', sentences: coverage },
      { label: 'Estimates', sentences: estimates(findings) },
      { label: 'Take care', sentences: cautions(findings) },
    ].filter(({ sentences }) => sentences.length > 0),
  };
}
