import type { JudgedClaim, Judgement } from '../../analysis/claims/judgement.js';
import type { Findings } from '../../analysis/findings.js';
import { flowsName, PAPER } from '../../analysis/formulations.js';
import { groupBy } from '../../support/arrays.js';
import { interval, labelled, present, verdictWords } from '../marks.js';
import type { Section } from '../page.js';
import type { TableCell } from '../table.js';

/** The claims are about switches, so an experiment that varies none of the paper's does not test them. */
export function testsClaims({ comparisons }: Findings): boolean {
  return comparisons.some(
    ({ factor, pairs }) => factor === 'switch' && pairs.some(([{ formulation }]) => formulation.ofPaper),
  );
}

const wording = ({ verdict, on = [] }: Pick<Judgement, 'verdict' | 'on'>): string =>
  verdict === 'depends' ? `depends on ${on.join(', ')}` : verdictWords({ verdict });

/** The verdict over its main estimates. The tooltip has all of them, and each solver's own verdict. */
function claimCell(claim: JudgedClaim): TableCell {
  if (claim.solvers.length === 0) return { text: 'no data' };
  const evidence = claim.solvers.flatMap(({ series, evidence: own, aside }) =>
    own
      .slice(0, aside ? 0 : (claim.shown ?? 1))
      .flatMap(({ label, estimate }) => (estimate ? { label, text: `${series} ${interval(estimate)}` } : [])),
  );
  const lines = [...groupBy(evidence, ({ label }) => label)].map(
    ([label, own]) => `${label}: ${own.map(({ text }) => text).join('; ')}`,
  );
  const tips = claim.solvers.map((own) =>
    present(
      `${own.series}${own.aside ? ' (no vote)' : ''}, on ${own.networks.length}: ${wording(own)}`,
      ...labelled(own.evidence),
      own.note,
    ).join('; '),
  );
  return { text: [wording(claim), ...lines].join('\n'), tip: tips.join('\n') };
}

export function claimsSection(findings: Findings): Section {
  const { claims, otherClaims, paper, ranking } = findings;
  const columns = [[PAPER.flows, claims] as const, ...otherClaims].filter(([, own]) =>
    own.some(({ solvers }) => solvers.length > 0),
  );
  const tuning = ranking?.baseline.series.factors.tuning;
  const table = {
    title: `Verdicts${tuning ? `, on the ${tuning} track` : ''}`,
    head: ['claim', ...columns.map(([flows]) => `on ${flowsName(flows)}`), "in the paper's own times"],
    rows: claims.map(({ claim, rule }, i) => [
      { text: claim, tip: rule },
      ...columns.map(([, own]) => claimCell(own[i])),
      claimCell(paper.claims[i]),
    ]),
  };
  return {
    title: "The paper's claims",
    text: 'Each claim has one fixed rule, in its tooltip, which is applied to the times here and to those that the paper published. A tie is a difference that is shown to be small. A verdict needs most solvers to reach it and none to contradict it; undecided shows nothing either way.',
    tables: testsClaims(findings) ? [table] : [],
  };
}
