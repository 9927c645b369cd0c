import type { Findings } from '../../analysis/findings.js';
import { byFormulation, withFlows } from '../../analysis/formulations.js';
import { profilesOf, stepShares } from '../../analysis/ranking.js';
import { bySeries, type Contender } from '../../analysis/timings.js';
import { STEPS } from '../../formulation/variants.js';
import { groupBy, largest } from '../../support/arrays.js';
import { counted } from '../../support/words.js';
import { logAxis } from '../charts/axes.js';
import { COLOURS, seriesColours, variantColour } from '../charts/colours.js';
import { forestChart } from '../charts/forest.js';
import { marked, percent, present } from '../marks.js';
import { type Figure, figureOf, type Section } from '../page.js';
import { RECORD_HEAD, RECORD_NOTE, recordCells, STEP_NAMES } from './head-to-head.js';

export const RANKING_TITLE = 'Formulations ranked';

export async function rankingSection(findings: Findings): Promise<Section> {
  const { ranking, rankings } = findings;
  const figures = [...groupBy(rankings, ({ baseline }) => baseline.formulation.name)].flatMap(([base, own]) => {
    const points = own
      .flatMap(({ baseline, rows }) => rows.filter(({ contender }) => contender !== baseline))
      .sort((a, b) => byFormulation(a.contender.formulation, b.contender.formulation))
      .map((result) => ({ row: result.contender.formulation.name, series: result.contender.series.name, result }));
    const title = `Each variant against ${base}`;
    return points.length > 0
      ? figureOf(title, forestChart(findings, title, `time relative to ${base} on the same solver`, points))
      : [];
  });
  const { baseline, rows = [] } = ranking ?? {};
  const table = {
    title: `Every variant and solver against ${baseline?.formulation.name} on ${baseline?.series.name}`,
    note: `Each row has the communities that it shares with the baseline, so two rows may rest on different ones. ${RECORD_NOTE}`,
    head: ['variant', 'solver', ...RECORD_HEAD],
    rows: rows.map((row) => [
      row.contender.formulation.name,
      row.contender.series.name,
      ...(row.contender === baseline ? RECORD_HEAD.map((_, i) => (i > 0 ? '' : '1 (baseline)')) : recordCells(row)),
    ]),
    numbersFrom: 2,
    keys: 2,
  };
  return { title: RANKING_TITLE, figures: await Promise.all(figures), tables: rows.length > 1 ? [table] : [] };
}

function profile(title: string, contenders: Contender[], names: string[], color: object): Promise<Figure> | [] {
  const { networks, estimated, curves } = profilesOf(contenders);
  if (contenders.length < 2 || networks === 0) return [];
  const end = 1.1 * largest(curves.flat().map(({ factor }) => factor));
  const values = curves.flatMap((steps, i) =>
    [...steps, { ...steps[steps.length - 1], factor: end }].map((step) => ({ ...step, series: names[i] })),
  );
  const subtitle = present(
    `The ${counted(networks, 'community', 'communities')} on which all ran`,
    estimated && '≈ Some times are estimated',
  );
  return figureOf(`Performance profile of ${title}`, {
    title: { text: `Profile of ${title}`, subtitle },
    data: { values },
    width: 300,
    height: 200,
    mark: { type: 'line', interpolate: 'step-after', strokeWidth: 1.5 },
    encoding: {
      x: logAxis('factor', 'factor over the fastest', [1, end], 6),
      y: {
        field: 'share',
        type: 'quantitative',
        title: 'share of communities',
        scale: { domain: [0, 1] },
        axis: { format: '%', tickCount: 5 },
      },
      color,
    },
  });
}

export async function profilesSection(findings: Findings): Promise<Section> {
  const { baseline, rows = [] } = findings.ranking ?? {};
  const solvers = rows
    .map(({ contender }) => contender)
    .filter(({ formulation }) => formulation === baseline?.formulation);
  const solverNames = solvers.map(({ series }) => series.name);
  const ofVariants = bySeries(findings.main).flatMap(([series, all]) =>
    [...groupBy(all, ({ formulation }) => formulation.flows)].flatMap(([flows, own]) => {
      const names = own.map(({ formulation }) => formulation.name);
      const scale = { domain: names, range: own.map(({ formulation }) => variantColour(formulation)) };
      const legend = { orient: 'bottom', title: null, columns: 3, symbolLimit: 0 };
      const title = withFlows(`the variants on ${series.name}`, flows);
      return profile(title, own, names, { field: 'series', type: 'nominal', scale, legend });
    }),
  );
  const ofSolvers = profile(
    `the solvers on ${baseline?.formulation.name}`,
    solvers,
    solverNames,
    seriesColours(findings, solverNames),
  );
  return {
    title: 'Performance profiles',
    text: 'After Dolan and Moré: the share of communities that each solves within a factor of the fastest. Higher is better. A limit or a failure never counts as solved, so such a curve ends below 100%.',
    figures: await Promise.all([ofSolvers, ofVariants].flat()),
  };
}

const STEP_COLOURS = [5, 2, 0, 1, 3, 4].map((i) => COLOURS[i]);

export async function stepsSection({ main }: Findings): Promise<Section> {
  const all = main
    .map((contender) => ({ ...contender, ...stepShares(contender) }))
    .filter(({ networks }) => networks > 0);
  const used = [...STEPS.keys()].filter((i) => all.some(({ shares }) => shares[i] > 0));
  const steps = used.map((i) => STEP_NAMES[STEPS[i]] ?? '');
  const figures = [...groupBy(all, ({ series }) => series.name)].map(([series, own]) => {
    const values = own.flatMap(({ formulation, shares }) =>
      used.map((i, order) => ({ variant: formulation.name, step: steps[order], order, share: shares[i] })),
    );
    const text = `Time by step on ${series}`;
    return figureOf(text, {
      title: { text, subtitle: present(own.some(({ estimated }) => estimated) && '≈ Some times are estimated') },
      data: { values },
      width: 230,
      height: { step: 16 },
      mark: 'bar',
      encoding: {
        y: { field: 'variant', type: 'nominal', title: null, sort: null },
        x: {
          field: 'share',
          type: 'quantitative',
          title: 'share of the time',
          stack: 'normalize',
          axis: { tickCount: 4 },
        },
        color: {
          field: 'step',
          type: 'nominal',
          scale: { domain: steps, range: used.map((i) => STEP_COLOURS[i]) },
          legend: { orient: 'bottom', title: null, columns: 3 },
        },
        order: { field: 'order' },
      },
    });
  });
  const rows = all.map((own) => [
    ...[own.series.name, own.formulation.name, String(own.networks)],
    ...used.map((i) => marked(percent(own.shares[i]), own)),
  ]);
  return {
    title: 'Where the time goes',
    text: "Each step's share of a run's time, averaged over the communities on which the run finished.",
    figures: await Promise.all(figures),
    tables: [
      {
        title: 'Share of the time by step',
        head: ['solver', 'variant', 'communities', ...steps],
        rows,
        numbersFrom: 2,
        keys: 2,
        folded: true,
      },
    ],
  };
}
