// Seconds in the layout of the paper's Figures 2 to 14.
import type { Findings } from '../../analysis/findings.js';
import { flowsName, PAPER } from '../../analysis/formulations.js';
import { byKind, byNetwork, type Network, spansSizes } from '../../analysis/networks.js';
import { meanTimes } from '../../analysis/ranking.js';
import { labelOf } from '../../analysis/series.js';
import type { SolverTable } from '../../analysis/solvers.js';
import { median } from '../../analysis/statistics.js';
import {
  bySeries,
  type Contender,
  countRun,
  hasFailure,
  hasLimit,
  isFailed,
  isTimed,
  narrowed,
  networksRun,
  observed,
  type Timing,
  withAlternative,
} from '../../analysis/timings.js';
import type { Outcome } from '../../experiment/outcome.js';
import { distinct, groupBy, largest, smallest } from '../../support/arrays.js';
import { counted } from '../../support/words.js';
import { onTrack } from '../answers.js';
import { numberCell } from '../cells.js';
import { growthChart } from '../charts/by-size.js';
import { ALARM, shadeOf } from '../charts/shades.js';
import { figure, marked, present } from '../marks.js';
import { figureOf, type Section } from '../page.js';
import { pivot, type Row, type Table, type TableCell } from '../table.js';

export const OUTCOME_WORDS: Record<Outcome['kind'], string> = {
  measured: 'measured',
  estimated: 'estimated',
  censored: 'limit',
  failed: 'failed',
  wrong: 'wrong',
  'out-of-memory': 'out of memory',
  unsupported: 'unsupported',
  pending: 'no result',
};

/** As many as the paper has. */
const COLUMNS = 9;

function timeText(timing: Timing): string | undefined {
  const observation = observed(timing);
  return observation && marked(figure(timing.seconds ?? 0), observation);
}

function tipOf(timing: Timing): string {
  const { outcome, range, runs, estimated } = timing;
  const pending = runs.filter((run) => run.outcome.kind === 'pending').length;
  const causes = [outcome, ...runs.map((run) => run.outcome)].flatMap((own) => ('cause' in own ? own.cause : []));
  return present(
    `${estimated ? 'Sampled run' : 'Whole run'}: ${timing.seconds === undefined ? OUTCOME_WORDS[outcome.kind] : `${timeText(timing)} s`}`,
    range && `95% interval ${range.map(figure).join(' to ')} s`,
    runs.length > 1 && `${counted(runs.length, 'repeat')}${pending > 0 ? `, ${pending} without a result` : ''}`,
    ...distinct(causes),
  ).join('; ');
}

/** A cell, and its value if that may count as a column's lowest. */
type Measure = (timing: Timing) => TableCell & { rank?: number };

/** All times share one logarithmic colour scale. */
function secondsIn(contenders: readonly Contender[]): { shade: (seconds: number) => string; measure: Measure } {
  const times = contenders.flatMap(({ timings }) => [...timings.values()].flatMap(({ seconds }) => seconds ?? []));
  const [low, high] = [smallest(times, 1), largest(times, 1)];
  const shade = (seconds: number): string => shadeOf(Math.log(seconds / low) / Math.log(Math.max(2, high / low)));
  const measure: Measure = (timing) => {
    const { seconds, outcome } = timing;
    const tip = withAlternative(timing).map(tipOf).join('\n');
    if (seconds === undefined)
      return {
        text: OUTCOME_WORDS[outcome.kind],
        ...(outcome.kind !== 'pending' && { tip }),
        fill: isFailed(timing) || hasLimit(timing) ? ALARM : undefined,
      };
    const text = `${timeText(timing)}${hasFailure(timing) || (isTimed(timing) && hasLimit(timing)) ? '†' : ''}`;
    return { text, tip, figure: { value: seconds }, fill: shade(seconds), rank: isTimed(timing) ? seconds : undefined };
  };
  return { shade, measure };
}

const variationOf: Measure = (timing) => {
  const { variation } = timing;
  if (variation === undefined) return { text: '' };
  return {
    text: marked(figure(variation), timing),
    figure: { value: variation },
    fill: shadeOf(variation / 50),
    rank: variation,
  };
};

interface Column {
  network: Network;
  name: string;
}

/** Of a kind that has several sizes, the first seed of each. */
function columnsOf(networks: readonly Network[]): Column[] {
  return [...groupBy(networks.toSorted(byNetwork), ({ kind }) => kind)]
    .sort(([a], [b]) => byKind(a, b))
    .flatMap(([, own]) => {
      const sizes = [...groupBy(own, ({ recipe, name }) => recipe ?? name)];
      return sizes.length > 1
        ? sizes.map(([name, [network]]) => ({ network, name }))
        : own.map((network) => ({ network, name: network.size }));
    });
}

/** The paper's variants on its flows come first, and need no heading. */
function groupOf({ formulation: { flows, ofPaper } }: Contender): string {
  return flows === PAPER.flows ? (ofPaper ? '' : 'Our variants') : `On ${flowsName(flows)}`;
}

/** Variants down and communities across, with each column's lowest value in each group marked. */
function rowsOf(contenders: Contender[], columns: Column[], measure: Measure, headingOf = groupOf): Row[] {
  const cellFor = (timing?: Timing): ReturnType<Measure> => (timing ? measure(timing) : { text: '' });
  return [...groupBy(contenders, headingOf)].flatMap(([heading, all]): Row[] => {
    const rows = all
      .map((own) => ({
        name: own.formulation.variant,
        cells: columns.map(({ network }) => cellFor(own.timings.get(network))),
      }))
      .filter(({ cells }) => cells.some(({ text }) => text));
    const lowest = columns
      .map((_, j) => rows.flatMap(({ cells }) => cells[j].rank ?? []))
      .map((own) => (own.length > 1 ? smallest(own) : NaN));
    const body = rows.map(({ name, cells }) => [
      name,
      ...cells.map(({ rank, ...cell }, j) => ({ ...cell, lowest: rank === lowest[j] })),
    ]);
    return heading && body.length > 0 ? [[heading], ...body] : body;
  });
}

/** A table for each solver and kind. Side studies share theirs, and so do all if each kind has one community. */
function heatMaps({ contenders, networks, tracks }: Findings, what: string, measure: Measure): Table[] {
  const tablesOf = (title: string, own: Contender[], columns: Column[], headingOf?: typeof groupOf): Table[] =>
    [...groupBy(columns, (column) => Math.floor(columns.indexOf(column) / COLUMNS)).values()].map(
      (shown, part, all) => {
        const rows = rowsOf(own, shown, measure, headingOf);
        const names = shown.map(({ network, name }) =>
          headingOf && network.recipe ? `${network.kind}\n${name}` : name,
        );
        const edges = [['Size'], ['edges', ...shown.map(({ network }) => numberCell(network.edges))]];
        return {
          title: `${what}${title}${all.length > 1 ? `, part ${part + 1}` : ''}`,
          note: 'The lowest of each column and group is underlined.',
          head: ['variant', ...names],
          rows: rows.length > 0 ? [...rows, ...edges] : [],
          numbersFrom: 1,
          heatMap: true,
        };
      },
    );
  const plannedFor = (own: Contender[]): Network[] => distinct(own.flatMap(({ timings }) => [...timings.keys()]));
  const isWide = networks.length > distinct(networks.map(({ kind }) => kind)).length;
  const apart = isWide ? distinct(tracks.flatMap(({ solvers }) => solvers)) : [];
  const own = apart.flatMap((series) => {
    const some = contenders.filter((each) => each.series === series);
    const kinds = groupBy(columnsOf(plannedFor(some)), ({ network }) => network.kind);
    return [...kinds].flatMap(([kind, columns]) => tablesOf(` on ${labelOf(series)}, ${kind}`, some, columns));
  });
  const rest = contenders.filter(({ series }) => !apart.includes(series));
  const columns = columnsOf(apart.length > 0 ? networksRun(rest) : networks);
  const headingOf = (each: Contender): string => present(labelOf(each.series), groupOf(each).toLowerCase()).join(', ');
  return [...own, ...tablesOf(apart.length > 0 ? ' of the other settings' : '', rest, columns, headingOf)];
}

/** A variant that ran on few communities would take the others' sizes away, so it is left out. */
function meansTable({ main, networks }: Findings, track: SolverTable, shade: (seconds: number) => string): Table {
  const shown = columnsOf(networks).map(({ network }) => network);
  const papers = main
    .filter((own) => track.solvers.includes(own.series) && !groupOf(own))
    .map((own) => narrowed(own, shown));
  const usual = bySeries(papers).flatMap(([, own]) =>
    own.filter((each) => 2 * countRun([each]) >= median(own.map((other) => countRun([other])))),
  );
  const columns = meanTimes(usual).filter(({ sizes }) => sizes.length > 1);
  const items = columns.flatMap(({ series, kind, means }) =>
    means.map(({ variant, value, best, estimated }) => ({
      row: variant,
      column: `${series}\n${kind}`,
      cell: { text: marked(figure(value), { estimated }), figure: { value }, lowest: best, fill: shade(value) },
    })),
  );
  const sizes = [...groupBy(columns, (own) => own.sizes.join(', '))].map(([names, own], _, { length }) =>
    length > 1 ? `${names} for ${own.map(({ series, kind }) => `${series} ${kind}`).join(', ')}` : names,
  );
  const order = papers.map(({ formulation }) => formulation.name);
  const place = (name: string): number => Number.parseInt(name) || order.indexOf(name) - order.length;
  return {
    title: onTrack('Mean seconds by kind', track),
    note: `Over the sizes that all of a solver's variants finished: ${sizes.join('; ')}.`,
    ...pivot(
      'variant',
      items.toSorted((a, b) => place(a.row) - place(b.row)),
      distinct(items.map(({ column }) => column)),
    ),
    heatMap: true,
  };
}

export async function timesSection(findings: Findings): Promise<Section> {
  const { main, contenders, tracks, paper } = findings;
  const figures = tracks.flatMap((track) => {
    const { formulation } = track.baseline;
    const ours = track.solvers.flatMap((series) =>
      main.filter((own) => own.series === series && own.formulation === formulation),
    );
    const ran = networksRun(ours);
    const sizes = new Set(ran.map(({ kind, recipe }) => `${kind}-${recipe}`));
    const theirs = paper.contenders.filter(
      (own) => own.formulation.name === formulation.name && [...own.timings.keys()].some(({ name }) => sizes.has(name)),
    );
    const title = onTrack(`Seconds of ${formulation.name} by size`, track);
    return spansSizes(ran) ? figureOf(title, growthChart(findings, title, [...ours, ...theirs])) : [];
  });
  const { shade, measure } = secondsIn(contenders);
  return {
    title: "Seconds, in the paper's layout",
    text: "As in its Figures 2 to 14: variants down, and sizes across as users-torrents. A cell is the mean of the repeats, on the first seed; results.csv has every run. An empty cell was not planned. The paper's own seconds come from other machines and communities, so compare their growth and not their level.",
    figures: await Promise.all(figures),
    tables: [
      ...heatMaps(findings, 'Seconds', measure),
      ...heatMaps(findings, 'Coefficient of variation in percent', variationOf),
      ...tracks.map((track) => meansTable(findings, track, shade)),
    ],
  };
}
