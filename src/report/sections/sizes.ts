import { type Cell, withoutSideStudies } from '../../analysis/cells.js';
import type { Findings } from '../../analysis/findings.js';
import { formsOf } from '../../analysis/forms.js';
import { byText } from '../../analysis/networks.js';
import { distinct } from '../../support/arrays.js';
import { grouped } from '../../support/words.js';
import { hollowNote, logAxis } from '../charts/axes.js';
import { variantColours } from '../charts/colours.js';
import { figureOf, type Section } from '../page.js';

const BOUND = 'lower bound';
const SHAPES = ['circle', 'square', 'diamond', 'cross'];

function scatterChart(cells: readonly Cell[], feature: 'edges' | 'levels'): object | undefined {
  const values = cells.flatMap(({ mean, atLeast, network, variant, series, estimated, form }) => {
    const [x, seconds] = [network[feature], mean ?? atLeast];
    return x && seconds ? [{ x, seconds, variant, series, estimated, form, kind: mean ? network.kind : BOUND }] : [];
  });
  if (values.length === 0) return undefined;
  const kinds = distinct(values.map(({ kind }) => kind)).sort(
    (a, b) => Number(a === BOUND) - Number(b === BOUND) || byText(a, b),
  );
  const shapes = kinds.map((kind, i) => (kind === BOUND ? 'triangle-up' : SHAPES[i]));
  const colour = variantColours(formsOf(values));
  const encoding = {
    x: logAxis(
      'x',
      feature === 'edges' ? 'edges' : 'levels (distinct rates)',
      values.map(({ x }) => x),
      6,
    ),
    y: logAxis(
      'seconds',
      'seconds',
      values.map(({ seconds }) => seconds),
    ),
    ...{ stroke: colour, fill: colour },
    fillOpacity: { condition: { test: 'datum.estimated', value: 0 }, value: 1 },
    shape: {
      ...{ field: 'kind', type: 'nominal', scale: { domain: kinds, range: shapes } },
      legend: { orient: 'bottom', title: null, symbolStrokeColor: '#555' },
    },
  };
  return {
    title: { text: `Time against ${feature}`, subtitle: hollowNote(values) },
    data: { values: values.map((value) => ({ ...value, form: undefined })) },
    ...{ facet: { field: 'series', type: 'nominal' }, columns: 3 },
    spec: { width: 280, height: 320, mark: { type: 'point', size: 34, strokeWidth: 1.1, opacity: 0.85 }, encoding },
  };
}

export async function sizesSection({ cells, networks }: Findings): Promise<Section> {
  const figures = (['edges', 'levels'] as const).flatMap((feature) => {
    const chart = scatterChart(withoutSideStudies(cells), feature);
    return chart ? figureOf(`time against ${feature}`, chart) : [];
  });
  const columns = ['users', 'torrents', 'sessions', 'nodes', 'edges', 'levels'] as const;
  const rows = networks.map((network) => [
    network.name,
    ...columns.map((column) => network[column]).map((count) => (count === undefined ? '' : grouped(count))),
  ]);
  return {
    title: 'Time against size and levels',
    text: "The paper's loop takes an iteration or more for each level, and each iteration's model grows with the edges.",
    figures: await Promise.all(figures),
    tables: [{ title: 'Graph sizes', head: ['community', ...columns], rows, numbersFrom: 1, folded: true }],
  };
}
