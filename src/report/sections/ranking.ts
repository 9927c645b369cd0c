import { compare, matchesOf } from '../../analysis/compare.js';
import type { Findings } from '../../analysis/findings.js';
import { byFormulation } from '../../analysis/formulations.js';
import { stepShares } from '../../analysis/ranking.js';
import { labelOf, nameOnTrack } from '../../analysis/series.js';
import type { SolverTable } from '../../analysis/solvers.js';
import { bySeries, type Contender } from '../../analysis/timings.js';
import { STEPS } from '../../formulation/variants.js';
import { distinct } from '../../support/arrays.js';
import { onTrack } from '../answers.js';
import { ratioCell } from '../cells.js';
import { COLOURS } from '../charts/colours.js';
import { shadeOf } from '../charts/shades.js';
import { factor, hadTrouble, marked, present } from '../marks.js';
import { type Figure, figureOf, type Section } from '../page.js';
import { pivot, type Placed, type Table } from '../table.js';

function againstBaseline({ tracks, rankings: all }: Findings): Table {
  const rankings = all.filter(({ baseline }) => tracks.some(({ solvers }) => solvers.includes(baseline.series)));
  const bases = distinct(rankings.map(({ baseline }) => baseline.formulation.name));
  const items = rankings.flatMap(({ baseline, rows }) => {
    const { solver, tags } = baseline.series;
    const heading = present(...tags, bases.length > 1 && `over ${baseline.formulation.name}`).join(', ');
    return rows.filter(({ contender }) => contender !== baseline).map((row) => ({ heading, solver, row }));
  });
  const placed = items
    .toSorted(
      (a, b) =>
        a.heading.localeCompare(b.heading) || byFormulation(a.row.contender.formulation, b.row.contender.formulation),
    )
    .map(({ heading, solver, row }) => ({
      heading,
      row: row.contender.formulation.name,
      column: solver,
      cell: ratioCell(row, row.time ? ` on ${row.time.n}` : ''),
    }));
  return {
    title: `Each variant's time over that of ${bases.join(' or ')}, on the same solver`,
    note: 'After "on" stands the number of communities that the two share.',
    ...pivot('variant', placed, distinct(items.map(({ solver }) => solver))),
  };
}

/** A wider table would not fit the page. */
const MOST_COLUMNS = 12;

/** A column is headed by its variant of the paper, so that a linear form shares that of the bilinear one. */
function eachAgainstEach({ tracks, main }: Findings): Table {
  const shown = bySeries(main).filter(([series]) => tracks.some(({ solvers }) => solvers.includes(series)));
  const isCrowded =
    distinct(shown.flatMap(([, own]) => own.map(({ formulation }) => formulation))).length > MOST_COLUMNS;
  const columnOf = ({ formulation: { name } }: Contender): string => (isCrowded ? name.split('+')[0] : name);
  const items = shown.flatMap(([series, all]) => {
    const papers = all.filter(
      ({ formulation }) => formulation.ofPaper && formulation.flows === all[0].formulation.flows,
    );
    const own = (isCrowded ? papers : all).filter(
      (each, _, some) => some.find((other) => columnOf(other) === columnOf(each)) === each,
    );
    return (own.length > 2 ? own : []).flatMap((a) =>
      own.map((b): Placed & { b: Contender } => {
        const place = { b, heading: labelOf(series), row: a.formulation.name, column: columnOf(b) };
        if (a === b || matchesOf([a, b]).length === 0) return { ...place, cell: '' };
        const result = compare([[a, b]]);
        const { time } = result;
        const text = (time ? marked(factor(time.value), time) : 'no time') + (hadTrouble(result) ? '†' : '');
        return {
          ...place,
          cell: { ...ratioCell(result), text, brief: text, fill: time && shadeOf(0.5 + Math.log10(time.value) / 2) },
        };
      }),
    );
  });
  const columns = items.toSorted((x, y) => byFormulation(x.b.formulation, y.b.formulation)).map(({ column }) => column);
  return {
    title: "The row's time over the column's",
    note: `${isCrowded ? 'A column stands for the form that its row names. ' : ''}variants.csv has every two variants on each solver, with intervals.`,
    ...pivot('variant', items, distinct(columns)),
    heatMap: true,
  };
}

const STEP_NAMES: Partial<Record<string, string>> = {
  'min-rate': 'step 1',
  throughput: 'step 2',
  level: 'step 4 (LP)',
  select: 'step 6 (MIP)',
  confirm: 'confirming LP',
  probe: "the method's own",
};
const STEP_COLOURS = [5, 2, 0, 1, 3, 4].map((i) => COLOURS[i]);
const MOST_BARS = 18;

/** For one variant of each row of the solver table, or else for the first ones. */
function stepsFigure({ main }: Findings, track: SolverTable): Promise<Figure> | [] {
  const typical = track.rows.map(({ formulations }) => formulations[0]);
  const bars = main
    .filter(
      ({ series, formulation }) =>
        track.solvers.includes(series) && (typical.length === 0 || typical.includes(formulation)),
    )
    .sort((a, b) => byFormulation(a.formulation, b.formulation))
    .map((own) => ({ name: `${own.formulation.name} on ${nameOnTrack(own.series)}`, ...stepShares(own) }))
    .filter(({ networks }) => networks > 0)
    .slice(0, MOST_BARS);
  if (bars.length === 0) return [];
  const used = [...STEPS.keys()].filter((i) => bars.some(({ shares }) => shares[i] > 0));
  const domain = used.map((i) => STEP_NAMES[STEPS[i]]);
  const values = bars.flatMap(({ name, shares }) =>
    used.map((i, order) => ({ name, step: domain[order], order, share: shares[i] })),
  );
  const text = onTrack('Where the time goes', track);
  return figureOf(text, {
    title: { text, subtitle: present(bars.some(({ estimated }) => estimated) && '≈ Some times are estimated.') },
    data: { values },
    width: 240,
    height: { step: 16 },
    mark: 'bar',
    encoding: {
      y: { field: 'name', type: 'nominal', title: null, sort: null },
      x: {
        field: 'share',
        type: 'quantitative',
        title: 'mean share of a finished run',
        stack: 'normalize',
        axis: { tickCount: 4 },
      },
      color: {
        field: 'step',
        type: 'nominal',
        scale: { domain, range: used.map((i) => STEP_COLOURS[i]) },
        legend: { orient: 'bottom', title: null, columns: 3 },
      },
      order: { field: 'order' },
    },
  });
}

export async function rankingSection(findings: Findings): Promise<Section> {
  return {
    title: 'Variants head to head',
    figures: await Promise.all(findings.tracks.flatMap((track) => stepsFigure(findings, track))),
    tables: [againstBaseline(findings), eachAgainstEach(findings)],
  };
}
