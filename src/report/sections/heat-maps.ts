import type { Findings } from '../../analysis/findings.js';
import { PAPER, withFlows } from '../../analysis/formulations.js';
import { byNetwork, type Network } from '../../analysis/networks.js';
import { meanTimes } from '../../analysis/ranking.js';
import {
  bySeries,
  hasFailure,
  hasLimit,
  isFailed,
  isTimed,
  observed,
  type Contender,
  type Timing,
  withAlternative,
} from '../../analysis/timings.js';
import type { Outcome } from '../../experiment/outcome.js';
import { distinct, groupBy, largest, smallest } from '../../support/arrays.js';
import { counted } from '../../support/words.js';
import { logAxis } from '../charts/axes.js';
import { ofPaper, seriesColours } from '../charts/colours.js';
import { ALARM, BLANK, type Shade, shadeOf } from '../charts/shades.js';
import { figure, marked, present } from '../marks.js';
import { figureOf, type Section } from '../page.js';
import type { Table, TableCell } from '../table.js';

export const OUTCOME_WORDS: Record<Outcome['kind'], string> = {
  measured: 'measured',
  estimated: 'estimated',
  censored: 'limit',
  failed: 'failed',
  wrong: 'wrong',
  'out-of-memory': 'out of memory',
  unsupported: 'unsupported',
  pending: 'not run yet',
};

const NOT_PLANNED: TableCell = { text: '–', tip: 'Not planned', ...BLANK };

function timeText(timing: Timing): string | undefined {
  const observation = observed(timing);
  return observation && marked(figure(timing.seconds ?? 0), observation);
}

function tipOf(timing: Timing): string {
  const { outcome, range, variation, runs, estimated } = timing;
  const pending = runs.filter((run) => run.outcome.kind === 'pending').length;
  const causes = [outcome, ...runs.map((run) => run.outcome)].flatMap((own) => ('cause' in own ? own.cause : []));
  return present(
    `${estimated ? 'Sampled run' : 'Whole run'}: ${OUTCOME_WORDS[outcome.kind]}`,
    timing.seconds !== undefined && `${timeText(timing)} s`,
    range && `95% interval ${range.map(figure).join(' to ')} s`,
    runs.length > 1 && `${counted(runs.length, 'repeat')}${pending > 0 ? `, ${pending} not run yet` : ''}`,
    variation !== undefined && `coefficient of variation ${variation.toFixed(1)}%`,
    ...distinct(causes),
  ).join('; ');
}

/** One logarithmic colour scale for the times of some contenders. */
function scaleOf(contenders: readonly Contender[]): (seconds: number) => Shade {
  const times = contenders.flatMap(({ timings }) => [...timings.values()].flatMap(({ seconds }) => seconds ?? []));
  const [low, high] = [smallest(times, 1), largest(times, 1)];
  return (seconds) => shadeOf((0.85 * Math.log(seconds / low)) / Math.log(Math.max(2, high / low)));
}

/** With `best`, the lowest time of each row is bold. */
function heatMap(
  title: string,
  head: string[],
  rows: [string, (Timing | undefined)[]][],
  shade: (seconds: number) => Shade,
  best: boolean,
): Table {
  const cellsOf = (timings: (Timing | undefined)[]): TableCell[] => {
    const times = timings.flatMap((timing) => (timing && isTimed(timing) ? (timing.seconds ?? []) : []));
    return timings.map((timing) => {
      if (!timing) return NOT_PLANNED;
      const { seconds, outcome } = timing;
      const tip = withAlternative(timing).map(tipOf).join('\n');
      if (seconds === undefined)
        return { text: OUTCOME_WORDS[outcome.kind], tip, ...(isFailed(timing) || hasLimit(timing) ? ALARM : BLANK) };
      const isTroubled = hasFailure(timing) || (isTimed(timing) && hasLimit(timing));
      const strong = best && times.length > 1 && isTimed(timing) && seconds === smallest(times);
      return { text: `${timeText(timing)}${isTroubled ? '†' : ''}`, tip, strong, ...shade(seconds) };
    });
  };
  const cells = rows.map(([name, timings]) => [name, ...cellsOf(timings)]);
  const note = present(
    best && "A row's lowest time is bold.",
    cells.flat().includes(NOT_PLANNED) && '– not planned.',
  ).join(' ');
  return { title, note, head: ['community', ...head], rows: cells, numbersFrom: 1, heatMap: true };
}

/** For each solver and flow model: communities by variants. */
function heatMaps(contenders: readonly Contender[]): Table[] {
  const shade = scaleOf(contenders);
  return bySeries(contenders).flatMap(([series, all]) =>
    [...groupBy(all, ({ formulation }) => formulation.flows)].map(([flows, own]) =>
      heatMap(
        withFlows(`Seconds on ${series.name}`, flows),
        own.map(({ formulation }) => formulation.variant.replaceAll('+', '\n+')),
        distinct(own.flatMap(({ timings }) => [...timings.keys()]))
          .sort(byNetwork)
          .map((network) => [network.name, own.map(({ timings }) => timings.get(network))]),
        shade,
        true,
      ),
    ),
  );
}

export function timesSection({ contenders }: Findings): Section {
  return {
    title: 'Seconds on each community',
    text: 'The mean of the repeats, on one logarithmic colour scale. Point at a cell, or tap it, for its interval, its status and the cause of a failure. A generated community is named kind-users-torrents-seed.',
    tables: heatMaps(contenders),
  };
}

const CROSS = 'M-1,-1L1,1M-1,1L1,-1';

function growthChart(findings: Findings, variant: string, columns: [string, Contender][]): object {
  const values = columns.flatMap(([series, { timings }]) =>
    [...timings].flatMap(([{ edges }, timing]) => {
      const { seconds, estimated } = timing;
      const shape = isTimed(timing) ? 'circle' : isFailed(timing) ? CROSS : 'triangle-up';
      return seconds !== undefined || isFailed(timing)
        ? [{ series, edges: Math.max(1, edges), seconds, estimated, shape }]
        : [];
    }),
  );
  const times = values.flatMap(({ seconds }) => seconds ?? []);
  const top = 2 * largest(times, 1);
  const colour = seriesColours(
    findings,
    columns.map(([name]) => name),
  );
  const subtitle = present(
    values.some(({ estimated }) => estimated) && 'Hollow marks are estimated.',
    values.some(({ shape }) => shape === 'triangle-up') && 'A triangle is a lower bound.',
    values.some(({ shape }) => shape === CROSS) && 'A cross at the top is a failure.',
  );
  return {
    title: { text: `Time against size, variant ${variant}`, subtitle },
    data: { values: values.map((value) => ({ ...value, seconds: value.seconds ?? top })) },
    width: 300,
    height: 260,
    mark: { type: 'point', size: 30, strokeWidth: 1.2, opacity: 0.9 },
    encoding: {
      x: {
        ...logAxis('edges', 'edges', []),
        scale: { type: 'log', nice: false, padding: 8 },
        axis: { format: '~s', tickCount: 4, grid: false },
      },
      y: logAxis('seconds', 'seconds', [top, ...times]),
      color: colour,
      fill: colour,
      fillOpacity: { condition: { test: 'datum.estimated', value: 0 }, value: 1 },
      shape: { field: 'shape', type: 'nominal', scale: null },
    },
  };
}

function meansTable({ main }: Findings): Table {
  const columns = meanTimes(main.filter(({ formulation }) => formulation.ofPaper && formulation.flows === PAPER.flows));
  const rows = distinct(columns.flatMap(({ means }) => means.map(({ variant }) => variant))).map((name) => [
    name,
    ...columns.map(({ means }) => {
      const own = means.find(({ variant }) => variant === name);
      return { text: own ? marked(figure(own.value), own) : '–', strong: own?.best };
    }),
  ]);
  return {
    title: "Mean seconds by kind, as in the paper's Figure 14",
    note: "Each column has only the sizes that all of the solver's variants finished, so it leaves out every limit and failure. – not planned or unsupported.",
    head: ['variant', ...columns.map(({ series, kind }) => `${series}\n${kind}`)],
    rows: rows.length > 0 ? [...rows, ['sizes', ...columns.map(({ sizes }) => sizes.join('\n'))]] : [],
    numbersFrom: 1,
    folded: true,
  };
}

export async function paperSection(findings: Findings): Promise<Section> {
  const { main, paper } = findings;
  const sizeOf = ({ kind, recipe }: Network): string => `${kind}-${recipe}`;
  const ourSizes = new Set(findings.networks.map(sizeOf));
  const sizes = [...paper.contenders[0].timings.keys()]
    .sort(byNetwork)
    .map(sizeOf)
    .filter((size) => ourSizes.has(size));
  const variants = [
    ...groupBy(sizes.length > 0 ? paper.contenders : [], ({ formulation }) => formulation.name),
  ].flatMap(([variant, theirs]) => {
    const ours = main.filter(({ formulation }) => formulation.name === variant);
    const columns = [...ours, ...theirs].map((own): [string, Contender] => [
      (ours.includes(own) ? String : ofPaper)(own.series.name),
      own,
    ]);
    return ours.length > 0 ? [{ variant, columns }] : [];
  });
  const shade = scaleOf([...main, ...paper.contenders]);
  const tables = variants.map(({ variant, columns }, i) => {
    const bySize = columns.map(([, { timings }]) => groupBy(timings, ([network]) => sizeOf(network)));
    const rows = sizes.map((size): [string, (Timing | undefined)[]] => [
      size,
      bySize.map((own) => own.get(size)?.[0][1]),
    ]);
    const title = `Seconds of variant ${variant}, here and in the paper`;
    return {
      ...heatMap(
        title,
        columns.map(([name]) => name),
        rows,
        shade,
        false,
      ),
      folded: i > 0,
    };
  });
  const drawn = variants.filter(({ variant }, i) => i === 0 || variant === '3');
  return {
    title: 'Beside the paper',
    text: "The paper's seconds come from other machines, solvers and communities of the same sizes, so compare their growth and not their level. Of several seeds, the tables have the first.",
    figures: await Promise.all(
      drawn.map(({ variant, columns }) =>
        figureOf(`Time against size of variant ${variant}`, growthChart(findings, variant, columns)),
      ),
    ),
    tables: variants.length > 0 ? [...tables, meansTable(findings)] : [],
  };
}
