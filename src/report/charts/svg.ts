import { parse, View } from 'vega';
import { compile, type TopLevelSpec } from 'vega-lite';
import { COLOURS } from './colours.js';

const config: TopLevelSpec['config'] = {
  font: 'Helvetica, Arial, sans-serif',
  background: 'white',
  aria: false,
  view: { stroke: null },
  title: { fontSize: 12, anchor: 'start', subtitleFontSize: 11, subtitleColor: '#555' },
  axis: {
    labelFontSize: 11,
    titleFontSize: 11,
    titleFontWeight: 'normal',
    gridColor: '#ececec',
    domainColor: '#999',
    tickColor: '#999',
  },
  legend: { labelFontSize: 11, titleFontSize: 11, labelLimit: 300 },
  header: { labelFontSize: 12, labelFontWeight: 'bold', title: null },
  range: { category: COLOURS },
};

/** A Vega-Lite chart as SVG. Users' text must come in as data or as a title, never inside an expression. */
export async function renderSvg(spec: object): Promise<string> {
  const view = new View(parse(compile({ ...spec, config } as TopLevelSpec).spec), { renderer: 'none' });
  try {
    return await view.toSVG();
  } finally {
    view.finalize();
  }
}
