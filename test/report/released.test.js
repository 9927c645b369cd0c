// Programs written against a release's report keep working. released.json lists what c00b1ac wrote for two archives.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { findingsOf } from '../../src/analysis/findings.js';
import { readResults } from '../../src/experiment/results.js';
import { effectsCsv } from '../../src/report/comparisons-csv.js';
import { findingsJson } from '../../src/report/findings-json.js';
import { networksOf, resultsOf, simulate } from '../support/simulate.js';
import { root } from '../support/tools.js';

const released = JSON.parse(readFileSync(join(root, 'test', 'report', 'released.json'), 'utf8'));
const jsonOf = (results) => JSON.parse(findingsJson(findingsOf(results, 'process')));
const simulated = (...given) => jsonOf(resultsOf(simulate(...given)));

/** The paths of a value's leaves, with their types. */
function leaves(value, path = '') {
  if (Array.isArray(value)) return value.flatMap((item) => leaves(item, `${path}[]`));
  if (value === null || typeof value !== 'object') return [`${path}: ${value === null ? 'null' : typeof value}`];
  return Object.entries(value).flatMap(([key, item]) => leaves(item, `${path}.${key}`));
}

test.for(Object.keys(released.leaves))(
  'findings.json for %s keeps its released keys, types and claims',
  { timeout: 60_000 },
  (folder) => {
    const data = jsonOf(readResults(join(root, folder)));
    const written = new Set(leaves(data));
    expect(data.version).toBe(1);
    expect(released.leaves[folder].filter((leaf) => !written.has(leaf))).toEqual([]);
    for (const { claims } of [data, data.paper]) expect(claims.map(({ claim }) => claim)).toEqual(released.claims);
    // The keys alone would not show a claim that took another's place.
    const ruleOf = (start) => data.claims.find(({ claim }) => claim.startsWith(start)).rule;
    expect(ruleOf('The kind')).toMatch(/^At equal users/);
    expect(ruleOf('Time grows')).toMatch(/above 0/);
  },
);

test('effects.csv starts with its released columns, in their order', () => {
  const head = effectsCsv([]).trimEnd().split(',');
  expect(head.slice(0, released.effectsColumns.length)).toEqual(released.effectsColumns);
});

const NETWORKS = networksOf([100, 200, 300, 500], [50]);

test('time that is quadratic in the edges grows, though it is not proportional', () => {
  const { claims, furtherClaims } = simulated(NETWORKS, ['ref'], ({ network }) => (network.edges / 1000) ** 2);
  const verdictOf = (some) => some.find(({ claim }) => claim.startsWith('Time')).verdict;
  expect([claims, furtherClaims].map(verdictOf)).toEqual(['holds', 'does not hold']);
});

test('the kind predicts the winner where it decides it, and a score is the shifted geometric mean', () => {
  const seconds = ({ network, has }) => (has('presolve') === (network.kind === 'balanced') ? 1 : 15);
  const { predictions, ranking } = simulated(NETWORKS, ['5', '11'], seconds);
  expect(predictions[0].predictors[0]).toMatchObject({ feature: 'kind', loss: 1, predicts: true });
  expect(ranking.contenders.map(({ score }) => score)).toEqual([3, 7]);
});

test('a switch has one effect for each series, and a difference between the flows is named', () => {
  const runs = ['edges', 'swarms'].flatMap((flows) =>
    simulate(NETWORKS, ['5', '11'], ({ has }) => (has('presolve') && flows === 'edges' ? 2 : 10)).map((run) => ({
      ...run,
      flows,
    })),
  );
  const { effects, comparisons } = jsonOf(resultsOf(runs));
  expect(effects.filter((effect) => effect.switch.name === 'presolve')).toMatchObject([
    { finding: 'depends', dependences: [{ on: ['swarm flows'] }] },
  ]);
  expect(comparisons.filter((own) => own.this === 'presolve').map(({ time }) => time.value)).toEqual([0.2, 1]);
});

test.for([
  ['solver versions', { solverVersion: '0.1' }],
  ['methods', { method: 99 }],
  ['tolerances', { tau: 0.5 }],
])('runs are said to differ in %s', ([name, change]) => {
  const runs = simulate(NETWORKS.slice(0, 1), ['5', '11'], () => 1).map((run) => ({ ...run, solverVersion: '1.0' }));
  expect(jsonOf(resultsOf(runs)).differences).toEqual([]);
  expect(jsonOf(resultsOf([runs[0], { ...runs[1], ...change }])).differences).toEqual([name]);
});
