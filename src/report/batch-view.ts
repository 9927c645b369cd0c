import type { Clock } from '../analysis/cells.js';
import type { Entry } from '../analysis/entries.js';
import type { Findings } from '../analysis/findings.js';
import { headlineOf } from './headline.js';
import type { Section, View } from './page.js';
import { coverageSection } from './sections/coverage.js';
import { effectsSection, pairsSection, trendsSection } from './sections/effects.js';
import { besidePaperSection, timesSection } from './sections/heat-maps.js';
import { estimatesSection, spreadSection } from './sections/precision.js';
import { rankingSection, stepsSection, summarySection } from './sections/ranking.js';
import { accuracyTable, provenanceTable, troublesTable } from './sections/record.js';
import { sizesSection } from './sections/sizes.js';
import { claimsSection, predictorsSection } from './sections/verdicts.js';

export const CLOCK_LABELS: Record<Clock, string> = {
  process: "the solver's process, with its start and its files",
  solver: "the solver's own clock",
};

const SECTIONS: ((findings: Findings) => Section | Promise<Section>)[] = [
  coverageSection,
  effectsSection,
  pairsSection,
  trendsSection,
  claimsSection,
  predictorsSection,
  besidePaperSection,
  timesSection,
  summarySection,
  estimatesSection,
  spreadSection,
  rankingSection,
  sizesSection,
  stepsSection,
];

/** The whole report on a batch, by one clock. What has nothing to show is left out. */
export async function batchView(findings: Findings, entries: readonly Entry[]): Promise<View> {
  const sections: Section[] = [];
  for (const sectionOf of SECTIONS) sections.push(await sectionOf(findings));
  for (const table of [accuracyTable(findings), troublesTable(findings), provenanceTable(findings, entries)])
    sections.push({ title: table.title, tables: [table] });
  return {
    ...{ id: findings.clock, label: CLOCK_LABELS[findings.clock], points: headlineOf(findings) },
    sections: sections
      .map((section) => ({ ...section, tables: section.tables?.filter(({ rows }) => rows.length > 0) }))
      .filter(({ figures = [], tables = [] }) => figures.length + tables.length > 0),
  };
}
