import type { Comparison } from '../../analysis/factors.js';
import type { Findings } from '../../analysis/findings.js';
import { bySwitch, flowsName, PAPER } from '../../analysis/formulations.js';
import { labelOf, type Series } from '../../analysis/series.js';
import { onTrack } from '../answers.js';
import { ratioCell } from '../cells.js';
import { forestFigures } from '../charts/forest.js';
import { present, sentence, verdictWords } from '../marks.js';
import type { Section } from '../page.js';
import { pivot, type Table } from '../table.js';

export function effectName({ factor, this: name, other }: Comparison): string {
  if (factor !== 'flows') return name;
  return other === PAPER.flows ? flowsName(name) : `${name} in place of ${other}`;
}

/** The comparisons of switches, methods and flow models, by name. */
export function effectsAmong(comparisons: readonly Comparison[]): Comparison[] {
  const effects = comparisons.filter(({ factor }) => ['switch', 'method', 'flows'].includes(factor));
  return effects.sort((a, b) => bySwitch(effectName(a), effectName(b)));
}

const seriesOf = ({ pairs }: Comparison): Series => pairs[0][1].series;

/** The flows that both sides have, if they are not the paper's. */
function otherFlows({
  factor,
  pairs: [
    [
      ,
      {
        formulation: { flows },
      },
    ],
  ],
}: Comparison): string | false {
  return factor !== 'flows' && flows !== PAPER.flows && flowsName(flows);
}

export function placeOf(effect: Comparison): string {
  const series = seriesOf(effect);
  return labelOf({ ...series, tags: present(...series.tags, otherFlows(effect)) });
}

/** `start` is left to its two kinds. */
const shownEffects = (comparisons: readonly Comparison[]): Comparison[] =>
  effectsAmong(comparisons).filter((effect) => effectName(effect) !== 'start');

export function effectsTable({ comparisons }: Findings): Table {
  const items = shownEffects(comparisons).map((effect) => {
    const { solver, tags } = seriesOf(effect);
    const cell = ratioCell(effect, `\n${verdictWords(effect)}`);
    return { heading: present(...tags, otherFlows(effect)).join(', '), row: effectName(effect), column: solver, cell };
  });
  items.sort(
    (a, b) =>
      a.heading.split(',').length - b.heading.split(',').length ||
      Number(Boolean(a.heading)) - Number(Boolean(b.heading)),
  );
  return {
    title: 'Time with each switch over time without',
    ...pivot(
      'switch',
      items.map((item) => ({ ...item, heading: item.heading && sentence(item.heading).slice(0, -1) })),
    ),
  };
}

export async function effectsSection(findings: Findings): Promise<Section> {
  const figures = findings.tracks.flatMap((track) => {
    const { flows } = track.baseline.formulation;
    const ours = shownEffects(findings.comparisons).filter(
      (effect) => track.solvers.includes(seriesOf(effect)) && effect.pairs[0][1].formulation.flows === flows,
    );
    const theirs = flows === PAPER.flows ? shownEffects(findings.paper.comparisons) : [];
    const points = [...ours, ...theirs.filter((effect) => ours.some((own) => effectName(own) === effectName(effect)))];
    return forestFigures(
      findings,
      onTrack('The effect of each switch', track),
      'time with it over time without',
      points.map((result) => ({ row: effectName(result), series: seriesOf(result), result })),
    );
  });
  return {
    title: 'What each switch does',
    text: "A switch is measured on the pairs of variants that differ in it alone; effects.csv has each pair. With McCormick's form, a start is partial unless product-start completes it. Another method is compared with ref on the same flows, and two flow models under the same variant.",
    figures: await Promise.all(figures),
    tables: [effectsTable(findings)],
  };
}
