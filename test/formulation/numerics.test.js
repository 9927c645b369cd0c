import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { parse } from 'csv-parse/sync';
import { expect, test } from 'vitest';
import { atLevel, replay } from '../../src/algorithm/replay.js';
import { withNearTies } from '../../src/algorithm/ties.js';
import { buildGraph } from '../../src/community/graph.js';
import { conditionedAmpl, conditioningOf } from '../../src/formulation/numerics.js';
import { ROUNDING } from '../../src/formulation/problem.js';
import { selectModel } from '../../src/formulation/select.js';
import { emit, generate, inspect, runBatch } from '../../src/index.js';
import { numberAt } from '../../src/model/blocks.js';
import { TOLERANCE } from '../../src/model/point.js';
import { problemOf } from '../../src/run/settings.js';
import { writeExperiment } from '../support/batches.js';
import { readCase } from '../support/cases.js';
import { exampleCommunity, keptRun } from '../support/runs.js';
import { cli, needSolver, root, scratch } from '../support/tools.js';

const problemFor = (community, choices) =>
  problemOf(buildGraph(community), { variant: '3', objective: 'paper', flows: 'edges', ...choices }, 'test');

// On this community CBC leaves all the room in one p, below its bound of 0.
test.for([1e-3, 1])("step 6's room is less than a point may miss a bound by, with tau %d", async (tau) => {
  const problem = await problemFor(generate({ kind: 'balanced', users: 100, torrents: 50, seed: 1004 }), { tau });
  const [first] = replay(problem);
  const { epsilon, throughput } = withNearTies(problem, atLevel(first));
  expect(epsilon * throughput).toBeLessThan(TOLERANCE);
  expect(epsilon).toBeGreaterThan(10 * ROUNDING);
});

test.for(['3', '4', '4+no-product'])(
  'step 6 of variant %s differs from the paper in four blocks of rows',
  async (variant) => {
    const [tight, paper] = await Promise.all(
      ['tight', 'paper'].map(async (numerics) => {
        const problem = await problemFor(readCase('overdemand-20-10-s1'), { variant, numerics });
        const [, second] = replay(problem);
        return { rows: selectModel(problem, atLevel(second)).rows, sigma: second.state.throughput };
      }),
    );
    expect(tight.rows.map(({ name }) => name)).toEqual(paper.rows.map(({ name }) => name));
    paper.rows.forEach((plain, i) => {
      const rows = tight.rows[i];
      const [ours, theirs] = [rows, plain].map(({ rhs }) => numberAt(rhs, 0));
      if (plain.name === 'total') {
        // The community has 20 sessions.
        expect(rows.value.map((value) => 16 * value)).toEqual(plain.value);
        expect(rows.products?.value.map((value) => 16 * value)).toEqual(plain.products?.value);
        expect((theirs - 16 * ours) / (1e-12 * paper.sigma)).toBeCloseTo(1, 2);
      } else if (['least', 'rises', 'fixed'].includes(plain.name)) {
        expect(rows.value).toEqual(plain.value);
        expect((theirs - ours) / (1e-12 * theirs)).toBeCloseTo(1, 2);
      } else expect(rows).toEqual(plain);
    });
  },
);

test('the divisor is capped by tau', () => {
  const divisor = (sessions, tau) =>
    conditioningOf({ numerics: 'tight', tau, graph: { sessionUser: new Int32Array(sessions) } }).divisor;
  expect([1, 3, 320, 1000, 10_000].map((sessions) => divisor(sessions, 1e-3))).toEqual([1, 4, 256, 1024, 1024]);
  expect([1e-5, 1e-8].map((tau) => divisor(10_000, tau))).toEqual([8, 1]);
});

test("a user's switch is scaled too, and the header says what was done", async () => {
  const switches = [join(root, 'examples/switches/tight-m.js')];
  const textOf = async (numerics) => {
    const out = join(scratch(), 'model.lp');
    await emit(exampleCommunity, { step: 'select', variant: '3+tight-m', switches, numerics, format: 'lp', out });
    return readFileSync(out, 'utf8');
  };
  expect(await textOf('tight')).toMatch(/numerics: +tight \(total is divided by 4;.* in total\)\n[^]* total: 0.25 p/);
  expect(await textOf('paper')).toMatch(/numerics: +paper \(no row is scaled or eased\)\n[^]* total: p/);
});

test("a switch's AMPL statements get the same treatment", () => {
  const mod =
    's.t. total: # mine\n sum {s in S} f[s] >= sigma;\nsubject to least {s in S}: f[s] >= phi_k;\ns.t. own: g >= phi_k;';
  expect(conditionedAmpl({ mod }).mod).toBe(
    's.t. total: # mine\n (sum {s in S} f[s]) / divisor\n  >= (sigma - easing * sigma) / divisor;\n' +
      'subject to least {s in S}: f[s] >= (1 - easing) * phi_k;\ns.t. own: g >= phi_k;',
  );
});

test('the numerics are recorded, paper has default MIP tolerances, and inspect shows total unscaled', async (context) => {
  const totals = [];
  for (const numerics of ['tight', 'paper']) {
    const record = await keptRun(context, exampleCommunity, { solver: 'highs', variant: '3', numerics });
    expect(record).toMatchObject({ status: 'solved', numerics });
    const options = readFileSync(join(record.folder, '001/select/options.txt'), 'utf8');
    expect(options.includes('mip_feasibility_tolerance')).toBe(numerics === 'tight');
    const { rows } = await inspect(record.folder, { step: 'select', iteration: 1 });
    totals.push(rows.find(({ name }) => name === 'total'));
  }
  expect(totals[0].terms).toBe(totals[1].terms);
  expect(totals[0].rhs).toBeCloseTo(totals[1].rhs, 7);
});

test('replayed calls take their starts as often as a whole run, and do the same work', async (context) => {
  await needSolver(context, 'highs');
  const { file, out } = writeExperiment({
    communities: [{ kind: 'oversupply', users: 40, torrents: 20, seed: 1 }],
    variants: ['1'],
    solvers: ['highs'],
    parts: [{}, { sample: 'all' }],
  });
  await runBatch(file, { out, jobs: 1 });
  expect((await cli(['report', out])).exitCode).toBe(0);
  const rows = parse(readFileSync(join(out, 'results.csv')), { columns: true, bom: true, cast: true });
  const [whole, replayed] = ['solved', 'estimated'].map((status) => rows.find((row) => row.status === status));
  expect(whole.starts_given).toBeGreaterThan(10);
  expect([whole.starts_used, replayed.starts_used]).toEqual([whole.starts_given, whole.starts_given]);
  expect(Math.abs(replayed.select_simplex_iterations / whole.select_simplex_iterations - 1)).toBeLessThan(0.1);
});
