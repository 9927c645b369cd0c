import type { Findings } from '../../analysis/findings.js';
import type { Prediction, Predictor } from '../../analysis/predictors.js';
import type { JudgedClaim } from '../../analysis/verdicts.js';
import { counted } from '../../support/words.js';
import { labelled, marked, percent, sizesOf, span } from '../marks.js';
import type { Section } from '../page.js';
import type { Table } from '../table.js';

export function verdictText({ verdict, on = [] }: { verdict: string; on?: string[] }): string {
  return verdict === 'depends' ? `depends on ${on.join(', ')}` : verdict;
}

export function markedVerdict(claim: JudgedClaim): string {
  return (claim.estimated ? '≈ ' : '') + verdictText(claim);
}

/** The verdicts of single solvers that the claim's own leaves unsaid. */
function dissentOf(claim: JudgedClaim): string {
  return claim.solvers
    .filter((own) => own.verdict !== 'too little data' && verdictText(own) !== verdictText(claim))
    .map((own) => `${own.series}: ${claim.estimated ? '≈ ' : ''}${verdictText(own)}`)
    .join('\n');
}

/** A row for each solver, or for each two. */
function evidenceRows({ solvers, duels }: JudgedClaim): string[][] {
  return [
    ...solvers.map((own) => [
      ...[own.series, verdictText(own), labelled(own.evidence).join('\n'), sizesOf(own.networks).replace(', ', '\n')],
      [own.bySize.change, ...labelled(own.bySize.evidence)].join('\n'),
    ]),
    ...duels.map(({ series, outcome, worse, troubled, networks, halves }) => [
      series.join(' and '),
      outcome === 'open' ? 'too little data' : outcome,
      [
        ...labelled([{ label: 'networks with a wrong or repaired MIP', estimate: troubled }], percent),
        series.map((name, i) => `${name} worse on ${worse[i]}`).join(', '),
      ].join('\n'),
      sizesOf(networks).replace(', ', '\n'),
      labelled(halves, percent).join('\n'),
    ]),
  ];
}

function evidenceTable(title: string, claims: readonly JudgedClaim[]): Table {
  return {
    title,
    head: ['claim', 'solver', 'verdict', 'evidence, with 95% intervals', 'rests on', 'change with size'],
    rows: claims.flatMap((claim) =>
      evidenceRows(claim).map((row, i) => [{ text: i > 0 ? '' : claim.claim, strong: true }, ...row]),
    ),
  };
}

export function claimsSection({ claims, paper }: Findings): Section {
  const verdicts: Table = {
    title: "The paper's claims",
    head: ['claim', 'here', 'single solvers', "on the paper's times", 'its single solvers'],
    rows: claims.map((claim, i) => [
      claim.claim,
      { text: markedVerdict(claim), strong: true },
      dissentOf(claim),
      evidenceRows(paper.claims[i]).length > 0 ? verdictText(paper.claims[i]) : 'not in its tables',
      dissentOf(paper.claims[i]),
    ]),
  };
  return {
    title: verdicts.title,
    text: "One fixed rule is applied to the paper's variants here, and to the paper's published times. A tie is a difference that is shown to be small; too little data shows nothing either way. A verdict needs most of the solvers to reach it, and none to contradict it; a solver that reaches another is named beside it.",
    tables: [
      verdicts,
      { title: 'The rules', head: ['claim', 'rule'], rows: claims.map(({ claim, rule }) => [claim, rule]) },
      evidenceTable('The evidence on each claim', claims),
      { ...evidenceTable("The evidence in the paper's times", paper.claims), folded: true },
    ],
  };
}

function picksText({ feature, picks }: Predictor): string {
  const where = (values: (string | number)[]): string =>
    feature === 'kind' ? values.join(', ') : `${span(values.map(Number))} ${feature}`;
  return picks.map(({ variant, values }) => `${variant} for ${where(values)}`).join('\n');
}

export function predictorsSection({ predictions, paper }: Findings): Section {
  const rowsOf = ({ series, networks, variants, always, predictors, estimated }: Prediction): Table['rows'] => {
    const lost = (loss: number): string => marked(percent(loss - 1), { estimated });
    const field = `${counted(variants, 'variant')} on ${counted(networks, 'network')}`;
    return [
      [{ text: series, strong: true }, 'nothing', '', `always ${always.variant}, of ${field}`, lost(always.loss), ''],
      ...predictors.map((own) => [
        ...['', own.feature, { text: own.predicts ? 'yes' : 'not shown', strong: own.predicts }],
        ...[own.predicts ? picksText(own) : '', lost(own.loss), own.p.toFixed(3)],
      ]),
    ];
  };
  const theirs = paper.predictions.map((own) => ({ ...own, series: `${own.series} (the paper)` }));
  return {
    title: 'Which structure predicts the winner',
    text: "The paper's open question, on its variants. A variant is picked for each network from the other networks alone, by one feature; the time lost is against that network's fastest. A feature predicts when it loses less than picking by nothing, and less than chance allows. Edges, sessions and levels grow together, so one may stand in for another.",
    tables: [
      {
        title: 'Which structure predicts the winner',
        head: ['solver', 'picked by', 'predicts', 'picks', 'time lost', 'p'],
        rows: predictions.length > 0 ? [...predictions, ...theirs].flatMap(rowsOf) : [],
        numbersFrom: 4,
      },
    ],
  };
}
