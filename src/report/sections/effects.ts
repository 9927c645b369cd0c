import type { Effect, Ratios } from '../../analysis/effects.js';
import type { Findings } from '../../analysis/findings.js';
import { bySwitch } from '../../analysis/forms.js';
import { pairName } from '../../analysis/pairs.js';
import { EFFECT_ALPHAS, MARGIN } from '../../analysis/rules.js';
import { distinct, groupBy } from '../../support/arrays.js';
import { hollowNote, logAxis } from '../charts/axes.js';
import { PAPER_GREY, seriesColours } from '../charts/colours.js';
import { forestChart, type ForestRow } from '../charts/forest.js';
import { factor, interval, labelled, marked, percent } from '../marks.js';
import { figureOf, type Section } from '../page.js';
import type { Table } from '../table.js';

const MEASURES = ['time', 'its step', 'simplex iterations', 'nodes'];

function measuresOf({ time, step, simplexIterations, nodes }: Ratios): Ratios['time'][] {
  return [time, step, simplexIterations, nodes];
}

/** Drops the columns that are empty in every row, as those of work are for results that have no counts. */
function filled(table: Table & { rows: string[][] }): Table {
  const kept = [...table.head.keys()].filter((i) => table.rows.some((row) => row[i] !== ''));
  const numbersFrom = kept.filter((i) => i < (table.numbersFrom ?? Infinity)).length;
  return {
    ...table,
    numbersFrom,
    head: kept.map((i) => table.head[i]),
    rows: table.rows.map((row) => kept.map((i) => row[i])),
  };
}

export function perSwitch(effects: readonly Effect[]): [string, Effect[]][] {
  return [...groupBy(effects, (effect) => effect.switch.name)].sort(([a], [b]) => bySwitch(a, b));
}

export function findingText({ finding, dependences }: Effect): string {
  return finding === 'depends' ? `depends on ${dependences.flatMap(({ on }) => on).join(', ')}` : finding;
}

function overview(findings: Findings): object {
  const { effects, paper } = findings;
  const colourOf = seriesColours(findings);
  const rowOf = (effect: Effect, label: string, colour: string): ForestRow => ({
    ...{ group: effect.switch.name, label, colour, ratios: [effect.time] },
    parts: effect.pairs.length > 1 ? effect.pairs.flatMap(({ time }) => time?.value ?? []) : [],
    notes: [interval(effect.time), `n = ${effect.networks.length}`, findingText(effect)],
  });
  const rows = perSwitch(effects.filter(({ time }) => time)).flatMap(([name, own]) => [
    ...own.map((effect) => rowOf(effect, effect.series, colourOf(effect.series))),
    ...paper.effects
      .filter((effect) => effect.switch.name === name)
      .map((effect) => rowOf(effect, `${effect.series} (the paper)`, PAPER_GREY)),
  ]);
  return forestChart({
    ...{ title: 'The effect of each switch', width: 400, rows },
    subtitle: [
      `Geometric means over n networks, with 95% intervals. Ticks are single pairs of variants. The grey band is a tie.`,
    ],
    panels: ['time with the switch / time without (left of 1 is faster)'],
  });
}

function boundsTable(effects: readonly Effect[]): Table {
  const rows = effects.flatMap(({ switch: { name }, series, bounds }) =>
    bounds.map(({ side, log, estimated, network, pair }) => [
      ...[name, series, pairName(pair), network.name],
      (side === 'at least' ? '≥' : '≤') + marked(factor(Math.exp(log)), { estimated }),
    ]),
  );
  const head = ['switch', 'solver', 'pair', 'network', 'time'];
  return { title: 'Pairs in which one run was cut short', head, rows, numbersFrom: 4, folded: true };
}

export async function effectsSection(findings: Findings): Promise<Section> {
  const effects = perSwitch(findings.effects).flatMap(([, own]) => own);
  const table = filled({
    title: 'The effect of each switch',
    note: 'With the switch over without, in time, in the time of the step that it touches, and in work. Each network is one observation of a 95% interval. A pair in which a run was cut short or went wrong is left out, and a finding must also stand with its bound in its place.',
    head: ['switch', 'solver', 'finding', 'networks', 'pairs', ...MEASURES, 'left out'],
    rows: effects.map((effect) => [
      ...[effect.switch.name, effect.series, findingText(effect), String(effect.networks.length)],
      ...[String(effect.pairs.length), ...measuresOf(effect).map((ratio) => interval(ratio))],
      String(effect.bounds.length + effect.dropped || ''),
    ]),
    numbersFrom: 3,
  });
  const cases = effects.flatMap(({ switch: { name }, series, dependences }) =>
    dependences.flatMap((dependence) =>
      dependence.cases.map(({ label, estimate }) => [
        name,
        series,
        label,
        String(estimate?.n ?? 0),
        interval(estimate),
      ]),
    ),
  );
  return {
    title: table.title,
    text: `A switch is faster or slower only when all its pairs and a ${percent(1 - EFFECT_ALPHAS.direction)} interval say so, and a tie only when every 95% interval lies within a factor of ${MARGIN}. Where the pairs, sizes or kinds disagree, the finding says on what it depends, and the mean over them says little.`,
    figures: effects.some(({ time }) => time) ? [await figureOf('effects', overview(findings))] : [],
    tables: [
      table,
      {
        title: 'On what the effects depend',
        head: ['switch', 'solver', 'case', 'networks', 'time'],
        rows: cases,
        numbersFrom: 3,
      },
      boundsTable(effects),
    ],
  };
}

export async function pairsSection(findings: Findings): Promise<Section> {
  const colourOf = seriesColours(findings);
  const switches = perSwitch(findings.effects.filter(({ time }) => time));
  const figures = switches.map(([name, own]) => {
    const { description, steps } = own[0].switch;
    const rows = own.flatMap(({ series, pairs }) =>
      pairs.map((pair) => ({ group: series, label: pair.name, colour: colourOf(series), ratios: measuresOf(pair) })),
    );
    const panels = MEASURES.with(1, `time of the ${steps.join(' and ')} step`);
    return figureOf(`pairs ${name}`, forestChart({ title: name, subtitle: [description], panels, width: 200, rows }));
  });
  const rows = switches.flatMap(([name, own]) =>
    own.flatMap(({ series, pairs }) =>
      pairs.map((pair) => [
        name,
        series,
        pair.name,
        String(pair.time?.n),
        ...measuresOf(pair).map((each) => interval(each)),
      ]),
    ),
  );
  const head = ['switch', 'solver', 'pair', 'networks', ...MEASURES];
  return {
    title: 'Pair by pair',
    text: "The first variant of a pair has the switch; the second lacks it, or has one that it excludes. Simplex iterations and nodes do not move with the machine's load, but compare variants on one solver only.",
    figures: await Promise.all(figures),
    tables: [filled({ title: 'The ratios of each pair', head, rows, numbersFrom: 3, folded: true })],
  };
}

function trendChart(effects: readonly Effect[], findings: Findings): object {
  const values = effects.flatMap(({ switch: { name }, series, networks }) =>
    networks.map(({ network: { edges, kind }, log, estimated }) => ({
      ...{ name, series, edges: Math.max(1, edges), kind, ratio: Math.exp(log), estimated },
    })),
  );
  const series = distinct(values.map((value) => value.series)).sort();
  const colour = {
    field: 'series',
    title: 'solver',
    scale: { domain: series, range: series.map(seriesColours(findings)) },
  };
  const concat = perSwitch(effects).map(([title]) => {
    const own = values.filter(({ name }) => name === title);
    const y = logAxis('ratio', 'time with / without', [0.8, 1.25, ...own.map(({ ratio }) => ratio)], 6);
    const encoding = {
      x: logAxis(
        'edges',
        'edges',
        values.map(({ edges }) => edges),
        5,
      ),
      ...{ y, stroke: colour, shape: { field: 'kind', legend: { symbolStrokeColor: '#555' } } },
      fill: colour,
      fillOpacity: { condition: { test: 'datum.estimated', value: 0 }, value: 1 },
    };
    const one = { data: { values: [{ ratio: 1 }] }, mark: { type: 'rule', stroke: '#444' }, encoding: { y } };
    const points = {
      data: { values: own },
      mark: { type: 'point', size: 30, strokeWidth: 1.2, opacity: 0.9 },
      encoding,
    };
    return { title: { text: title, frame: 'group' }, width: 185, height: 150, layer: [one, points] };
  });
  return {
    title: { text: 'The effect on each network', subtitle: hollowNote(values), offset: 10 },
    columns: 4,
    concat,
  };
}

export async function trendsSection(findings: Findings): Promise<Section> {
  const effects = perSwitch(findings.effects.filter(({ time }) => time)).flatMap(([, own]) => own);
  const rows = effects
    .filter(({ trend, kinds }) => trend.tenfold ?? kinds.length > 0)
    .map(({ switch: { name }, series, trend, kinds }) => [
      ...[name, series, trend.change, interval(trend.tenfold)],
      ...[trend.halves, kinds].map((cases) => labelled(cases).join('\n')),
    ]);
  const head = ['switch', 'solver', 'with size', 'factor for\ntenfold edges', 'by size', 'by kind'];
  return {
    title: 'Effects by size and kind',
    text: `The factor for tenfold edges is fitted within each kind, so it needs several sizes of a kind. Intervals are at 95%, but a change needs ${100 * (1 - EFFECT_ALPHAS.size)}%. A class of networks needs three for an interval.`,
    figures: effects.length > 0 ? [await figureOf('effects by size', trendChart(effects, findings))] : [],
    tables: [filled({ title: 'Effects by size and kind', head, rows, numbersFrom: 3 })],
  };
}
