import * as vega from 'vega';
import { compile, type TopLevelSpec } from 'vega-lite';
import { sum } from '../../support/arrays.js';
import { COLOURS } from './colours.js';

// Without a canvas, Vega takes each letter for 0.8 em, which cuts labels short and pads a figure until its text is tiny.
const { textMetrics } = vega as unknown as {
  textMetrics: { width: (item: { fontSize?: number }, text: unknown) => number };
};
const emsOf = (letter: string): number =>
  /[ .,:()'fijlrt-]/.test(letter) ? 0.36 : /[a-ln-vx-z\d+]/.test(letter) ? 0.62 : 0.95;
textMetrics.width = ({ fontSize = 11 }, text) => fontSize * sum([...String(text)].map(emsOf));

const config = {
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
  legend: {
    labelFontSize: 11,
    titleFontSize: 11,
    labelLimit: 300,
    symbolSize: 60,
    rowPadding: 0,
    layout: { bottom: { direction: 'vertical', margin: 2 } },
  },
  header: { labelFontSize: 12, labelFontWeight: 'bold', title: null },
  range: { category: COLOURS },
};

/** A Vega-Lite chart as SVG. Users' text must come in as data or as a title, never inside an expression. */
export async function renderSvg(spec: object): Promise<string> {
  const view = new vega.View(vega.parse(compile({ ...spec, config } as unknown as TopLevelSpec).spec), {
    renderer: 'none',
  });
  try {
    return await view.toSVG();
  } finally {
    view.finalize();
  }
}
