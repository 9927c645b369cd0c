import type { Agreement } from '../../analysis/agreement.js';
import type { Findings } from '../../analysis/findings.js';
import { logAxis } from '../charts/axes.js';
import { seriesColours } from '../charts/colours.js';
import { figure, interval, marked, percent } from '../marks.js';
import { figureOf, type Section } from '../page.js';
import type { Table } from '../table.js';
import { gridSection } from './heat-maps.js';

function agreementChart(agreements: readonly Agreement[], findings: Findings): object {
  const values = agreements.flatMap(({ series, comparisons }) =>
    comparisons.map(({ measured, estimate, range: [low, high] = [estimate, estimate] }) => ({
      ...{ series, measured, ratio: estimate / measured },
      // A logarithmic axis has no room for an interval that reaches 0.
      ...{ low: Math.max(low, estimate / 4) / measured, high: Math.min(high, estimate * 4) / measured },
    })),
  );
  const x = logAxis(
    'measured',
    'measured seconds',
    values.map(({ measured }) => measured),
    6,
  );
  const y = logAxis('ratio', 'estimate / measurement', [0.8, 1.25, ...values.flatMap(({ low, high }) => [low, high])]);
  const concat = agreements.map(({ series }) => {
    const data = { values: values.filter((value) => value.series === series) };
    const stroke = seriesColours(findings)(series);
    const bars = { x, y: { ...y, field: 'low' }, y2: { field: 'high' } };
    const layer = [
      { data: { values: [{ ratio: 1 }] }, mark: { type: 'rule', stroke: '#444' }, encoding: { y } },
      { data, mark: { type: 'rule', stroke, opacity: 0.3 }, encoding: bars },
      {
        data,
        mark: { type: 'point', stroke, fill: 'white', size: 22, strokeWidth: 1.2, opacity: 1 },
        encoding: { x, y },
      },
    ];
    return { title: { text: series, frame: 'group' }, width: 300, height: 200, layer };
  });
  const subtitle = 'A point for each variant and network that has both, with the 95% interval of its estimate.';
  return { title: { text: 'Estimates against whole runs', subtitle, offset: 10 }, columns: 3, concat };
}

export async function estimatesSection(findings: Findings): Promise<Section> {
  const whole = findings.agreements.filter(({ users }) => users === undefined);
  const summary: Table = {
    title: 'Estimates against whole runs',
    note: "The median is over the networks, of each network's own median. A measured run has noise of its own, which counts here as the estimate's error.",
    head: [
      'solver',
      'users',
      'networks',
      'runs',
      'median error',
      'largest error',
      'estimate / measurement',
      'in its interval',
    ],
    rows: findings.agreements.map((own) => [
      ...[own.series, String(own.users ?? 'all'), String(own.networks), String(own.comparisons.length)],
      ...[
        percent(own.medianError),
        percent(own.largestError),
        interval(own.bias),
        `${own.covered} of ${own.intervals}`,
      ],
    ]),
    numbersFrom: 1,
  };
  const each: Table = {
    title: 'Each estimate that has a whole run',
    head: ['solver', 'network', 'variant', 'measured seconds', 'estimate'],
    rows: whole.flatMap(({ series, comparisons }) =>
      comparisons.map(({ network, variant, measured, estimate, range }) => [
        ...[series, network.name, variant, figure(measured)],
        interval({ n: 1, value: estimate, low: range?.[0], high: range?.[1], estimated: true }, figure),
      ]),
    ),
    ...{ numbersFrom: 3, folded: true },
  };
  const { figures = [], drawn } = await gridSection(findings, 'margin');
  const chart = whole.length > 0 ? [await figureOf('estimates', agreementChart(whole, findings))] : [];
  return {
    title: 'How good the estimates are',
    text: `An estimate times a sample of a run's iterations. Its 95% interval is for the time of one whole run.${whole.length > 0 ? '' : ' No run here was both measured and estimated, so these results do not check the estimates.'}`,
    ...{ figures: [...chart, ...figures], drawn, tables: [summary, each] },
  };
}

export async function spreadSection(findings: Findings): Promise<Section> {
  const rows = findings.spreads.map((own) => [
    ...[own.series, own.shuffled ? 'shuffled' : 'the same bytes', String(own.networks)],
    ...[own.time, own.simplexIterations, own.shuffled ? own.noise : own.time, own.luck].map((value) =>
      value === undefined ? '' : marked(percent(value / 100), own),
    ),
  ]);
  return {
    title: 'Spread of the repeats',
    text: `The standard deviation of the repeats over their mean. Repeats of the same bytes show only the machine's noise. Shuffled repeats add the solver's luck, which is what is left when the noise of the same runs is taken out.${findings.spreads.some(({ shuffled }) => shuffled) ? '' : ' None here was shuffled, so the luck is not measured.'}`,
    ...(await gridSection(findings, 'variation')),
    tables: [
      {
        title: "The machine's noise and the solver's luck",
        head: ['solver', 'repeats', 'networks', 'time', 'simplex iterations', "machine's noise", "solver's luck"],
        ...{ rows, numbersFrom: 2 },
      },
    ],
  };
}
