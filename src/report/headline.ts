// A report's summary: its answers, and the same in sentences.
import type { Findings } from '../analysis/findings.js';
import { bySeries, networksRun } from '../analysis/timings.js';
import { groupBy } from '../support/arrays.js';
import { counted } from '../support/words.js';
import { ROWS_BY_SIZE, solverTracks, onTrack, whichFormulation, whichSetting, whichSolver } from './answers.js';
import { sizesOf } from './cells.js';
import { sizeChart } from './charts/by-size.js';
import { interval, present, verdictWords } from './marks.js';
import { figureOf, type Section, type View } from './page.js';
import { testsClaims } from './sections/claims.js';
import { effectName, effectsAmong, placeOf } from './sections/effects.js';
import { cautions, estimates, whatIsMissing, whatWentWrong } from './trust.js';

function whatMattered({ comparisons }: Findings): string[] {
  const clear = effectsAmong(comparisons).filter(({ verdict }) => verdict === 'faster' || verdict === 'slower');
  const changes = [...groupBy(clear, effectName)].map(
    ([name, own]) =>
      `${name} multiplies the time by ${own.map((each) => `${interval(each.time)} on ${placeOf(each)}${each.qualified ? ' where both finish' : ''}`).join(', ')}.`,
  );
  return changes.length > 0 ? changes : ['No switch is shown to matter.'];
}

/** Programs read these by their label or their place. */
export function pointsOf(findings: Findings): View['points'] {
  const fastest = present(...[whichSolver, whichSetting, whichFormulation].map((answer) => answer(findings).text));
  const verdicts = [...groupBy(findings.claims, ({ verdict }) => verdict)];
  return [
    {
      label: 'Fastest',
      sentences: fastest.length > 0 ? fastest : ['No two settings ran on the same community and machine.'],
    },
    { label: 'What mattered', sentences: whatMattered(findings) },
    { label: 'What went wrong', sentences: [...whatWentWrong(findings), ...whatIsMissing(findings)] },
    {
      label: "The paper's claims",
      sentences: testsClaims(findings)
        ? verdicts.map(([verdict, own]) => `${verdictWords({ verdict })}: ${own.length}.`)
        : [],
    },
    {
      label: 'Coverage',
      sentences: bySeries(findings.main).map(
        ([{ name }, own]) => `${name}: ${counted(own.length, 'variant')} on ${sizesOf(networksRun(own))}.`,
      ),
    },
    { label: 'Estimates', sentences: estimates(findings) },
    { label: 'Take care', sentences: cautions(findings) },
  ].filter(({ sentences }) => sentences.length > 0);
}

export async function headlineOf(findings: Findings): Promise<Pick<View, 'points' | 'answers'>> {
  const figures = solverTracks(findings).flatMap((track) => {
    const [title, rows] = [onTrack('Solvers by size', track), track.rows.slice(0, ROWS_BY_SIZE)];
    return rows.some(({ sizes }) => sizes.length > 0)
      ? figureOf(title, sizeChart(findings, title, track.solvers, rows))
      : [];
  });
  const points = pointsOf(findings);
  const answers: Section[] = [
    { ...whichSolver(findings), figures: await Promise.all(figures) },
    ...(solverTracks(findings).length > 0 ? [whichFormulation, whichSetting] : [whichSetting, whichFormulation]).map(
      (answer) => answer(findings),
    ),
  ].filter(({ tables }) => tables?.length);
  const doubts = [whatWentWrong, whatIsMissing, estimates, cautions].map((say) => say(findings).join(' '));
  const text = present(answers.length === 0 && points[0].sentences[0], ...doubts).join('\n');
  return { points, answers: [...answers, { title: 'How sure is that?', text }] };
}
