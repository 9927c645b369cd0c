import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { parse } from 'csv-parse/sync';
import { expect, test } from 'vitest';
import { workRatio } from '../../src/analysis/compare.js';
import { findingsOf } from '../../src/analysis/findings.js';
import { seriesOf } from '../../src/analysis/series.js';
import { runBatch } from '../../src/experiment/batch.js';
import { busyWarning } from '../../src/experiment/busy.js';
import { planExperiment } from '../../src/experiment/plan.js';
import { workOf } from '../../src/experiment/work.js';
import { whichSolver } from '../../src/report/answers.js';
import { cautions } from '../../src/report/trust.js';
import { writeReport } from '../../src/report/write.js';
import { distinct, groupBy } from '../../src/support/arrays.js';
import { writeExperiment } from '../support/batches.js';
import { contendersFrom, entry, networksOf, resultsOf, simulate, writeArchive } from '../support/simulate.js';
import { scratch } from '../support/tools.js';

/** An experiment in which HiGHS has these tuned options for its LPs, and CBC has none. */
function experimentWith(lp, experiment, dual) {
  const solverConfig = join(scratch(), 'mine.json');
  const solvers = { highs: { tuned: { version: '0', options: { lp, dual } } }, cbc: { tuned: null } };
  writeFileSync(solverConfig, JSON.stringify({ solvers }));
  return writeExperiment({ solvers: ['highs', 'cbc'], tuning: ['tuned', 'stock'], solverConfig, ...experiment });
}

const IPM = { solver: 'ipm', presolve: 'off' };
const rowsOf = (out, file) => parse(readFileSync(join(out, file)), { columns: true });

test('a batch runs each track that a solver has, and its report compares them by CPU time', async () => {
  const { file, out } = experimentWith(IPM, { variants: ['ref', '8'], sample: 1 });
  await runBatch(file, { out, jobs: 1 });
  await writeReport(out, { clock: 'cpu' });
  const runs = rowsOf(out, 'results.csv').filter(({ status }) => status === 'estimated');
  expect(runs.map((run) => [run.solver, run.tuning, run.ipm_iterations > 0, run.process_cpu_seconds !== ''])).toEqual([
    ['highs', 'tuned', true, true],
    ['highs', 'stock', false, true],
    ['cbc', 'stock', false, true],
  ]);
  expect(rowsOf(out, 'comparisons.csv').map((row) => [row.factor, row.this, row.other, row.tuning])).toEqual([
    ['tuning', 'stock', 'tuned', 'stock over tuned'],
    ['solver', 'highs (stock)', 'cbc', 'stock'],
  ]);
  expect(readFileSync(join(out, 'tables.md'), 'utf8')).toContain('tuned.lp: presolve=off, solver=ipm');
});

test('other tuned options make new tuned runs only, and refused ones run stock with one warning', async () => {
  const warnings = [];
  const hashesOf = async (lp) => {
    const { file } = experimentWith(lp, { solvers: ['highs'], variants: ['ref', '3'] });
    const { plan } = await planExperiment(file, { onWarning: (text) => warnings.push(text) });
    return plan.cases.map(({ hash }) => hash);
  };
  const [ipm, other] = [await hashesOf(IPM), await hashesOf({ presolve: 'off' })];
  expect(ipm.map((hash, i) => hash === other[i])).toEqual([false, true, false, true]);
  expect(await hashesOf({ no_such_option: 1 })).toEqual([ipm[1], ipm[3]]);
  expect(warnings).toEqual([expect.stringContaining('so it runs stock')]);
});

test('other tuned options for duals make new runs of the method that reads them, and of no other', async () => {
  const hashesOf = async (dual) => {
    const variants = ['ref', 'ref+basis', 'saturation', 'dual'];
    const { file } = experimentWith(IPM, { solvers: ['highs'], tuning: 'tuned', variants }, dual);
    return (await planExperiment(file)).plan.cases.map(({ hash }) => hash);
  };
  const [before, after] = [await hashesOf(), await hashesOf({ presolve: 'off' })];
  expect(before.map((hash, i) => hash === after[i])).toEqual([true, true, true, false]);
});

test('tuned options for duals part the runs that could get them, and no others', () => {
  const run = (network, variant, dual) =>
    entry(network, variant, 1, { tuning: 'tuned', measures: { tuned: { dual } } });
  const namesOf = (...runs) => runs.map((one) => seriesOf(runs).get(one).series.name);
  const off = { presolve: 'off' };
  const same = [run('a', 'ref', {}), run('b', 'ref', off), run('a', 'dual', off)];
  expect(namesOf(...same)).toEqual(['cbc', 'cbc', 'cbc']);
  expect(namesOf(...same, run('b', 'dual', {}))).toEqual(['cbc', 'cbc', 'cbc (tuned.dual presolve=off)', 'cbc']);
});

test('the rivals on a sampled call are made back to back, in changing order', async () => {
  const communities = [{ kind: 'balanced', users: 20, torrents: 5 }];
  const { file } = experimentWith(IPM, { communities, variants: ['ref', '3', '4+mccormick+bound'], sample: 3 });
  const work = workOf((await planExperiment(file)).plan).filter(({ call }) => call);
  const rivals = [...groupBy(work, ({ info, call }) => `${info.variant} ${call.step} ${call.iteration}`).values()];
  expect(rivals.flat()).toEqual(work);
  expect(distinct(rivals.map(({ length }) => length))).toEqual([3]);
  expect(distinct(rivals.map(([{ info }]) => `${info.solver} ${info.tuning}`))).toHaveLength(3);
});

const networks = networksOf([100], [50, 100]);
const runsOn = (solver, seconds, more) => simulate(networks, ['3'], () => [seconds, more], [solver]);
const [tuned, stock] = [{ tuning: 'tuned' }, { tuning: 'stock' }];
const answerOf = (...runs) => whichSolver(findingsOf(resultsOf(runs.flat()), 'process'));

test('solvers meet within a track, and one without tuned options meets the others on either', () => {
  const [highs, cbc] = [runsOn('highs', 2, tuned), runsOn('cbc', 1, tuned)];
  const glpk = runsOn('glpk', 8, { ...stock, onlyStock: true });
  expect(answerOf(highs, runsOn('cbc', 6, stock)).tables).toEqual([]);

  const usual = answerOf(highs, cbc, glpk);
  expect(usual.text).toBe('Without presolve, cbc is fastest. For lack of tuned options, glpk ran stock.');
  expect(usual.tables.map(({ head }) => head.slice(0, 4))).toEqual([['variants', 'cbc', 'glpk', 'fastest']]);

  const both = answerOf(highs, cbc, glpk, runsOn('highs', 4, stock), runsOn('cbc', 6, stock));
  expect(
    both.tables.map(({ title, rows }) => [title, ...rows[0].slice(1, -4).map(({ text }) => parseFloat(text))]),
  ).toEqual([
    ['Time over that of highs, on the stock track', 1.5, 2],
    ['Time over that of highs, on the tuned track', 0.5],
  ]);
});

test('simplex iterations give no ratio where a side used an interior-point method', () => {
  const ratioWith = (ipmIterations) => {
    const sides = [
      runsOn('cbc', 1, { measures: { simplexIterations: 9, ipmIterations } }),
      runsOn('highs', 1, { measures: { simplexIterations: 99, ipmIterations: 0 } }),
    ];
    return workRatio([contendersFrom(sides.flat())], 'simplexIterations')?.value;
  };
  expect([ratioWith(0), ratioWith(20)]).toEqual([expect.closeTo(0.1), undefined]);
});

test('results of which some lack CPU time have no view by it', async () => {
  const runs = [entry('a', '3', 1), entry('b', '3', 1, { measures: { processCpuSeconds: 1 } })];
  const out = writeArchive(scratch(), runs);
  await expect(writeReport(out, { clock: 'cpu' })).rejects.toThrow('no time on the clock cpu');
  await writeReport(out);
  expect(readFileSync(join(out, 'report.html'), 'utf8').match(/(?<=id="choose-)\w+/g)).toEqual(['process', 'solver']);
});

test('the machine was busy when solvers waited, and not when short calls only had to start', () => {
  const run = (wall, processCpuSeconds, solverCalls = 100) =>
    entry('a', '3', wall, { measures: { processCpuSeconds, solverCalls } });
  for (const quiet of [run(105, 100), run(20, 10, 1000), run(1, 0.2, 1), run(230, undefined)])
    expect(busyWarning([quiet.result])).toBeUndefined();
  expect(cautions(findingsOf(resultsOf([run(23, 10)]), 'process'))).toEqual([
    expect.stringMatching(/^The machine was busy: in 1 of 1 measurement, the solver took 23.* for 10.* of CPU time/),
  ]);
});
