import type { Findings } from '../analysis/findings.js';
import { CLOCK_MEASURES } from '../run/totals.js';
import { headlineOf } from './headline.js';
import type { Section, View } from './page.js';
import { claimsSection } from './sections/claims.js';
import { effectsSection } from './sections/effects.js';
import { keySection } from './sections/key.js';
import { rankingSection } from './sections/ranking.js';
import { failuresSection, methodSection } from './sections/record.js';
import { solversSection } from './sections/solvers.js';
import { timesSection } from './sections/times.js';

const SECTIONS: ((findings: Findings) => Section | Promise<Section>)[] = [
  keySection,
  solversSection,
  rankingSection,
  effectsSection,
  timesSection,
  claimsSection,
  failuresSection,
  methodSection,
];

/** The whole report on a batch, by one clock. What has nothing to show is left out. */
export async function batchView(findings: Findings): Promise<View> {
  const sections: Section[] = [];
  for (const sectionOf of SECTIONS) {
    const { figures = [], tables = [], ...section } = await sectionOf(findings);
    const filled = tables.filter(({ rows }) => rows.length > 0);
    if (figures.length + filled.length > 0) sections.push({ ...section, figures, tables: filled });
  }
  return { id: findings.clock, label: CLOCK_MEASURES[findings.clock].label, ...(await headlineOf(findings)), sections };
}
