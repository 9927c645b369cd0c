import { isPaperVariant } from '../analysis/cells.js';
import type { Effect } from '../analysis/effects.js';
import type { Findings } from '../analysis/findings.js';
import type { Contender, Ranking } from '../analysis/ranking.js';
import { MARGIN } from '../analysis/rules.js';
import { FAILURES } from '../experiment/survey.js';
import { METHOD } from '../experiment/types.js';
import { groupBy } from '../support/arrays.js';
import { counted, grouped } from '../support/words.js';
import { figure, interval, marked, MARKS, percent, present } from './marks.js';
import type { View } from './page.js';
import { coverageLine } from './sections/coverage.js';
import { perSwitch } from './sections/effects.js';

function leaders({ networks, contenders }: Ranking): string | undefined {
  const [first, next] = contenders.filter(({ score, bound }) => score !== undefined && !bound);
  const named = (own: Contender): string =>
    `${own.variant} on ${own.series} (${marked(figure(own.score ?? 0), own)} s)`;
  if (!first) return undefined;
  const gap = next?.behind ? `, which takes ${interval(next.behind)} times as long` : '';
  const mean = `by shifted geometric mean over ${counted(networks.length, 'network')}`;
  return `${named(first)}, ${mean}.${next ? ` Next is ${named(next)}${gap}.` : ''}`;
}

function fastest({ ranking, paperRanking }: Findings): string[] {
  const [ofAll, ofPaper] = [ranking, paperRanking].map(leaders);
  if (!ofAll) return ['None yet: no variant has a time on all the networks on which it was compared.'];
  return present(
    `Variant ${ofAll}`,
    !isPaperVariant(ranking.contenders[0]) && ofPaper && `Of the paper's variants, ${ofPaper}`,
  );
}

function whatMattered({ effects }: Findings): string[] {
  const having = (some: readonly Effect[], ...findings: Effect['finding'][]): Effect[] =>
    some.filter(({ finding }) => findings.includes(finding));
  const strength = ({ time }: Effect): number => Math.abs(Math.log(time?.value ?? 1));
  const clear = having(effects, 'faster', 'slower').sort((a, b) => strength(b) - strength(a));
  const changes = [...groupBy(clear, (effect) => effect.switch.name)].map(
    ([name, own]) =>
      `${name} multiplies the time by ${own.map(({ time, series }) => `${interval(time)} on ${series}`).join(', ')}.`,
  );
  const mixed = having(effects, 'depends').map(({ switch: { name }, series, dependences }) => {
    const cases = dependences.flatMap((own) =>
      own.cases.map(({ label, estimate }) => `${interval(estimate)} ${own.on.includes('kind') ? 'on ' : ''}${label}`),
    );
    return `${name} on ${series} depends: ${cases.join('; ')}.`;
  });
  const listed = (lead: string, finding: Effect['finding']): string | false => {
    const names = perSwitch(having(effects, finding)).map(
      ([name, own]) =>
        `${name} on ${own.map(({ series, time }) => (time?.estimated ? `${series} (≈)` : series)).join(', ')}`,
    );
    return names.length > 0 && `${lead}: ${names.join('; ')}.`;
  };
  const rest = present(
    listed(`A tie, within a factor of ${MARGIN}`, 'tie'),
    listed('Too little data', 'too little data'),
  );
  return effects.length > 0
    ? [...changes, ...mixed, ...rest]
    : ['Too little data: the effect of a switch needs variants with and without it.'];
}

function whatWentWrong({ tally, leftOut: { others } }: Findings): string[] {
  const { states, bounds, failedSteps, mipCalls, repairs, retriedCalls } = tally;
  const failures = FAILURES.flatMap((status) => (states[status] > 0 ? [`${grouped(states[status])} ${status}`] : []));
  const unfinished = states.running + states.missing + states.damaged;
  const estimated = states.estimated > 0 ? ` and ${grouped(states.estimated)} estimated from checked calls` : '';
  const rest = failures.length > 0 ? `; ${failures.join(', ')}` : failedSteps > 0 ? '' : ', and none went wrong';
  const sentences = present(
    `Of ${counted(states.total, 'run')}, ${grouped(states.solved)} were solved and checked${estimated}${rest}.`,
    states.unsupported > 0 && `${grouped(states.unsupported)} cannot run as asked.`,
    unfinished > 0 && `The batch is unfinished: ${counted(unfinished, 'run has', 'runs have')} no result.`,
    failedSteps > 0 &&
      `In ${counted(failedSteps, 'run')} the solver failed in step 6, so their times are in no comparison.`,
    bounds > 0 && `In ${counted(bounds, 'run')} a call reached its limit, so the time is a lower bound (≥).`,
    mipCalls > 0 && `The guard repaired ${grouped(repairs)} of ${counted(mipCalls, 'MIP answer')}.`,
    retriedCalls > 0 &&
      `${counted(retriedCalls, 'sampled call')} had to be tried again, after the solver failed or missed the optimum.`,
    others > 0 &&
      `The folder also holds ${counted(others, 'result')} of an earlier experiment, which this report leaves out.`,
  );
  return [sentences.join(' ')];
}

function verdicts({ claims }: Findings): string[] {
  const words = {
    holds: 'Hold',
    'does not hold': 'Do not hold',
    tie: 'Tie',
    depends: 'Depend',
    'too little data': 'Too little data',
  };
  const counts = Object.entries(words).map(
    ([verdict, word]) => `${word}: ${claims.filter((own) => own.verdict === verdict).length}.`,
  );
  return [
    present(...counts, claims.some(({ estimated }) => estimated) && 'Those marked ≈ below rest on estimates.').join(
      ' ',
    ),
  ];
}

function estimates({ tally, agreements }: Findings): string[] {
  const errors = agreements
    .filter(({ users }) => users === undefined)
    .map(
      ({ series, medianError, networks }) => `${percent(medianError)} on ${series} (${counted(networks, 'network')})`,
    );
  if (tally.states.estimated === 0) return [];
  return [
    `${MARKS} The estimates come from ${counted(tally.sampledCalls, 'distinct call')}.`,
    errors.length > 0
      ? `Against whole runs, their median error is ${errors.join(', ')}.`
      : 'No run was both measured and estimated, so these results do not check them.',
  ];
}

function cautions({ differences, methods, tally: { mixed }, leftOut: { duplicates } }: Findings): string[] {
  const old = methods.filter((method) => method < METHOD);
  return present(
    differences.length > 0 &&
      `These results have different ${differences.join(', and different ')}. Variants are paired only where all of that is the same, and a solver's name says which it is.`,
    old.length > 0 &&
      `Runs of method ${old.join(' and ')} were measured with other solver clocks or tolerances than today's method ${METHOD} has.`,
    mixed > 0 &&
      `${counted(mixed, 'estimate was', 'estimates were')} partly timed on another machine or with another job count.`,
    duplicates > 0 &&
      `${counted(duplicates, 'result')} of runs that occur more than once ${duplicates > 1 ? 'are' : 'is'} not counted again.`,
  );
}

/** The answer, with which the report opens. */
export function headlineOf(findings: Findings): View['points'] {
  return [
    { label: 'Fastest', sentences: fastest(findings) },
    { label: 'What mattered', sentences: whatMattered(findings) },
    { label: 'What went wrong', sentences: whatWentWrong(findings) },
    { label: "The paper's claims", sentences: verdicts(findings) },
    { label: 'Coverage', sentences: [coverageLine(findings.coverage)] },
    { label: 'Estimates', sentences: estimates(findings) },
    { label: 'Take care', sentences: cautions(findings) },
  ].filter(({ sentences }) => sentences.length > 0);
}
