// Users' methods and flow models are paired like ours, and every file of a report says the same of them.
import { parse } from 'csv-parse/sync';
import { expect, test } from 'vitest';
import { findingsOf } from '../../src/analysis/findings.js';
import { flowModelInfo, methodInfo } from '../../src/formulation/parts.js';
import { batchView } from '../../src/report/batch-view.js';
import { comparisonsCsv, effectsCsv } from '../../src/report/comparisons-csv.js';
import { findingsJson } from '../../src/report/findings-json.js';
import { interval, verdictWords } from '../../src/report/marks.js';
import { cellOf } from '../../src/report/table.js';
import { entry, networksOf, normals, resultsOf } from '../support/simulate.js';

const NETWORKS = networksOf([100, 300], [50]);
const chains = (hash = 'aaa') => ({
  ...flowModelInfo.parse({ kind: 'flows', name: 'chains', description: 'A network' }),
  hash,
});
const halving = (hash = 'aaa') => ({
  ...methodInfo.parse({ kind: 'method', name: 'halving', description: 'Bisect' }),
  hash,
});
const onAll = (variant, seconds, more) => NETWORKS.map((network) => entry(network, variant, seconds, more));
const onChains = (hash) => ({ flows: 'chains', ownSwitches: [chains(hash)] });
const analysed = (...parts) => findingsOf(resultsOf(parts.flat()), 'process');
const rowsOf = ({ comparisons }, write = comparisonsCsv) => parse(write(comparisons), { columns: true });
const contrastsOf = (findings) => rowsOf(findings).map((row) => `${row.factor} ${row.this}/${row.other} ${row.ratio}`);

test("any two flow models are compared under one variant, and the baseline stays on the paper's", () => {
  const findings = analysed(onAll('3', 2, onChains()), onAll('3', 1, { flows: 'swarms' }), onAll('3', 10));
  expect(contrastsOf(findings)).toEqual(['flows swarms/edges 0.1', 'flows chains/edges 0.2', 'flows chains/swarms 2']);
  expect([findings.ranking.baseline.formulation.name, findings.otherClaims.size]).toEqual(['3', 0]);
});

test('any method is compared with ref on the same flows, and with itself under a switch', () => {
  const own = { ownSwitches: [halving()] };
  const findings = analysed(
    ...[onAll('ref', 10), onAll('3', 20), onAll('dual', 1), onAll('saturation', 30)],
    ...[onAll('halving', 5, own), onAll('halving+basis', 4, own)],
  );
  const pairs = rowsOf(findings, effectsCsv).filter(({ pair }) => pair !== 'all');
  expect(pairs.map((row) => `${row.switch}, ${row.pair}: ${row.time}`)).toEqual([
    'basis, halving+basis : halving: 0.8',
    'halving, halving : ref: 0.5',
    'saturation, saturation : ref: 3',
  ]);
});

test('two texts of a method or of a flow model stay apart', () => {
  const findings = analysed(
    ...[onAll('ref', 10), onAll('ref', 2, onChains('aaa')), onAll('ref', 4, onChains('bbb'))],
    ...[
      onAll('halving', 5, { ownSwitches: [halving('aaa')] }),
      onAll('halving', 20, { ownSwitches: [halving('bbb')] }),
    ],
  );
  expect(contrastsOf(findings)).toEqual([
    'method halving@aaa/paper 0.5',
    'method halving@bbb/paper 2',
    'flows chains@aaa/edges 0.2',
    'flows chains@bbb/edges 0.4',
    'flows chains@bbb/chains@aaa 2',
  ]);
});

const noise = normals(1);
const study = analysed(
  ['highs', 'cbc'].flatMap((solver, s) =>
    [
      ...[{}, { flows: 'swarms' }, onChains()].flatMap((more, f) => [
        ['ref', 10 / (f + 1), more],
        ['1', 40 / (f + 1), more],
      ]),
      ['halving', 2, { ownSwitches: [halving()], measures: { steps: { probe: [1, 1] } } }],
    ].flatMap(([variant, seconds, more]) =>
      NETWORKS.map((network) =>
        entry(network, variant, seconds * 3 ** s * Math.exp(noise() / 50), { solver, ...more }),
      ),
    ),
  ),
);
const view = await batchView(study);
const tables = [...view.answers, ...view.sections].flatMap((section) => section.tables ?? []);
const tableOf = (title) => tables.find((table) => table.title === title);
const textsOf = (title) => tableOf(title).rows.map((row) => row.map((cell) => cellOf(cell).text));

test("the page names and explains users' parts", () => {
  expect(textsOf('Terms')).toEqual(
    expect.arrayContaining([
      ['swarm flows', expect.stringContaining('each member of a torrent')],
      ['flow model chains', expect.stringContaining('A network.')],
      ['halving', expect.stringContaining('Bisect.')],
    ]),
  );
  expect(tableOf('Verdicts').head.slice(1, -1)).toEqual(['on edge flows', 'on swarm flows', 'on flow model chains']);
  expect(view.sections.flatMap(({ figures }) => figures.map(({ svg }) => svg)).join()).toContain("the method's own");
  expect(textsOf('Seconds on cbc, balanced')).toContainEqual(['On flow model chains']);
  expect(textsOf('Time over that of highs')).toContainEqual(expect.arrayContaining(['halving', 'highs']));
  expect(view.points[1].sentences.join(' ')).toMatch(/chains in place of swarms multiplies the time by 0\.6\d/);
});

test('findings.json agrees with comparisons.csv and with the page', () => {
  const data = JSON.parse(findingsJson(study));
  expect(data.version).toBe(2);
  const pairs = data.comparisons
    .filter(({ factor }) => factor !== 'switch')
    .flatMap((own) =>
      own.pairs.map(({ other, time, won }) => [own.factor, own.this, other.variant, time.value, time.low, won]),
    );
  const near = (text) => expect.closeTo(Number(text), 4);
  expect(pairs).toHaveLength(21);
  expect(pairs).toEqual(
    rowsOf(study).map((row) => [row.factor, row.this, row.variant, near(row.ratio), near(row.low), Number(row.won)]),
  );

  const ratiosIn = (title) =>
    tableOf(title)
      .rows.flat()
      .flatMap(({ figure, tip }) => (tip ? interval(figure) : []));
  expect(ratiosIn('Time over that of highs')).toEqual(
    data.solvers.flatMap((row, i) => [row, ...(i < 2 ? row.sizes : [])]).map(({ ratios }) => interval(ratios[0].time)),
  );
  const effects = data.comparisons.filter(({ factor }) => factor !== 'solver');
  expect(effects.map(({ time }) => interval(time)).sort()).toEqual(
    ratiosIn('Time with each switch over time without').sort(),
  );
  expect(Object.keys(data.claims)).toEqual(['edges', 'swarms', 'chains']);
  expect(textsOf('Verdicts').map((row) => row.slice(0, -1))).toEqual(
    data.claims.edges.map(({ claim }, i) => [
      claim,
      ...Object.values(data.claims).map((own) =>
        expect.stringMatching(own[i].solvers.length > 0 ? `^${verdictWords(own[i])}` : 'no data'),
      ),
    ]),
  );
});
