import { largest, smallest } from '../support/arrays.js';
import type { Grid, GridCell } from './grids.js';

function frame(best: GridCell['best'], strokeDash: number[]): object {
  return {
    transform: [{ filter: { field: 'best', equal: best } }],
    mark: { type: 'rect', filled: false, stroke: 'black', strokeWidth: 1.5, strokeDash },
  };
}

/** `all` are the grids that share its colour scale. */
export function heatMap(grid: Grid, all: readonly Grid[], scheme: string): object {
  const values = all.flatMap(({ cells }) => cells.flatMap(({ value }) => (value ? [value] : [])));
  const domain = [smallest(values, 1), largest(values, 1) * 1.001];
  const isDark = (value = 0): boolean => Math.log(value / domain[0]) > 0.6 * Math.log(domain[1] / domain[0]);
  const cells = grid.cells.map((cell) => ({
    ...cell,
    shade: cell.value === undefined ? null : Math.max(domain[0], cell.value),
    ink: isDark(cell.value) ? 'white' : cell.trouble ? '#a11' : '#111',
  }));
  const text = { text: { field: 'text' }, color: { field: 'ink', scale: null } };
  const longest = largest(cells.map((cell) => cell.text.length));
  return {
    title: `${grid.series}, ${grid.kind}`,
    data: { values: cells },
    width: { step: Math.max(48, 6 * longest + 10) },
    height: { step: 19 },
    encoding: {
      x: {
        field: 'size',
        type: 'ordinal',
        scale: { domain: grid.sizes },
        axis: {
          orient: 'top',
          title: null,
          ticks: false,
          domain: false,
          labelAngle: grid.sizes.some((size) => size.length > 8) ? -30 : 0,
        },
      },
      y: {
        field: 'variant',
        type: 'ordinal',
        scale: { domain: grid.variants },
        axis: { title: null, ticks: false, domain: false, labelPadding: 6 },
      },
    },
    layer: [
      {
        mark: { type: 'rect', stroke: 'white' },
        encoding: { fill: { condition: { test: 'datum.trouble', value: '#fde3e0' }, value: '#f0f0f0' } },
      },
      {
        transform: [{ filter: 'datum.shade != null' }],
        mark: { type: 'rect', stroke: 'white' },
        encoding: {
          fill: { field: 'shade', type: 'quantitative', scale: { type: 'log', domain, scheme }, legend: null },
        },
      },
      frame('of all', [1, 0]),
      frame('of the paper', [3, 2]),
      { transform: [{ filter: '!datum.best' }], mark: { type: 'text', fontSize: 11 }, encoding: text },
      {
        transform: [{ filter: 'datum.best' }],
        mark: { type: 'text', fontSize: 11, fontWeight: 'bold' },
        encoding: text,
      },
    ],
  };
}
