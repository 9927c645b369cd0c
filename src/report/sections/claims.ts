import type { JudgedClaim, Judgement } from '../../analysis/claims/judgement.js';
import type { Findings } from '../../analysis/findings.js';
import { flowsName } from '../../analysis/formulations.js';
import { labelled, present } from '../marks.js';
import type { Section } from '../page.js';
import type { Table } from '../table.js';

function wording({ verdict, on = [] }: Pick<Judgement, 'verdict' | 'on'>): string {
  return verdict === 'depends' ? `depends on ${on.join(', ')}` : verdict;
}

/** The verdict, and under it those of single solvers that differ from it. */
function claimText(claim: JudgedClaim): string {
  const isEstimated = claim.solvers.some(({ evidence }) => evidence.some(({ estimate }) => estimate?.estimated));
  const dissent = claim.solvers.filter(({ verdict }) => verdict !== 'too little data' && verdict !== claim.verdict);
  return [(isEstimated ? '≈ ' : '') + wording(claim), ...dissent.map((own) => `${own.series}: ${wording(own)}`)].join(
    '\n',
  );
}

function evidenceTable(title: string, claims: readonly JudgedClaim[]): Table {
  return {
    title,
    head: ['claim', 'solver', 'verdict', 'evidence', 'communities'],
    rows: claims.flatMap(({ claim, solvers }) =>
      solvers.map((own, i) => [
        { text: i > 0 ? '' : claim, strong: true },
        ...[
          own.series,
          wording(own),
          present(...labelled(own.evidence), own.note).join('\n'),
          String(own.networks.length),
        ],
      ]),
    ),
    numbersFrom: 4,
    keys: 2,
    folded: true,
  };
}

export function claimsSection({ claims, otherClaims, paper }: Findings): Section {
  const others = [...otherClaims].map(([flows, own]) => ({ place: `on ${flowsName(flows)}`, own }));
  const verdicts = {
    title: 'Verdicts',
    head: ['claim', "on the paper's flows", ...others.map(({ place }) => place), "in the paper's own times"],
    rows: claims.map((claim, i) => [
      claim.claim,
      claimText(claim),
      ...others.map(({ own }) => claimText(own[i])),
      paper.claims[i].solvers.length > 0 ? claimText(paper.claims[i]) : 'not in its tables',
    ]),
  };
  return {
    title: "The paper's claims",
    text: "Each claim has one fixed rule, which is applied to the paper's variants here and to the times that the paper published. A tie is a difference that is shown to be small; too little data shows nothing either way. A verdict needs most solvers to reach it and none to contradict it.",
    tables: [
      verdicts,
      evidenceTable('The evidence on each claim', claims),
      ...others.map(({ place, own }) => evidenceTable(`The evidence ${place}`, own)),
      evidenceTable("The evidence in the paper's own times", paper.claims),
      {
        title: 'The rule for each claim',
        head: ['claim', 'rule'],
        rows: claims.map(({ claim, rule }) => [claim, rule]),
        folded: true,
      },
    ],
  };
}
