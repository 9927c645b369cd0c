// The manual's figures on the literal algorithm, against the stored results of runs/no-guard.json.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { readResults, reasonOf } from '../../src/analysis/entries.js';
import { report } from '../../src/index.js';
import { loadSolverConfig } from '../../src/solvers/config.js';
import { root, scratch } from '../support/tools.js';

const manual = readFileSync(join(root, 'docs/algorithm.md'), 'utf8');
const { entries } = readResults(join(root, 'data/no-guard'));
const experiment = JSON.parse(readFileSync(join(root, 'runs/no-guard.json'), 'utf8'));

const endings = [
  ({ status }) => status === 'solved',
  ({ status }) => status === 'wrong',
  ({ result }) => /stalled/.test(reasonOf(result)),
  ({ result }) => /no optimum: infeasible, in step select/i.test(reasonOf(result)),
];

/** The table's figures for one solver entry. */
function rowOf(all, name) {
  const [literal, guarded] = [false, true].map((on) =>
    all.filter(({ solver, guard }) => solver === name && guard === on),
  );
  const counts = endings.map((ended) => literal.filter(ended).length);
  expect([literal.length, guarded.length, counts.reduce((a, b) => a + b)]).toEqual([30, 30, 30]);
  return [...counts, guarded.filter(endings[0]).length];
}

test('the table has the stored counts, and the stored versions', () => {
  const rows = [...manual.matchAll(/^\| (CBC|HiGHS|SCIP) (\S+) +\| (Default|1e-9) +\|(.*)\|$/gm)];
  const names = rows.map(
    ([, solver, , setting]) => solver.toLowerCase() + (setting === 'Default' ? '-default-mip' : ''),
  );
  expect(names.toSorted()).toEqual(experiment.solvers.toSorted());
  rows.forEach(([, , version, , figures], i) => {
    expect(figures.split('|').map(Number), names[i]).toEqual(rowOf(entries, names[i]));
    expect(entries.find(({ solver }) => solver === names[i]).solverVersion).toBe(version);
  });
});

test('the text has the stored totals', () => {
  const [loose, tight] = [true, false].map((byDefault) => {
    const runs = entries.filter(({ solver }) => solver.endsWith('-default-mip') === byDefault);
    const literal = runs.filter(({ guard }) => !guard);
    const total = (measure) => runs.reduce((sum, { guard, result }) => sum + (guard ? result.measures[measure] : 0), 0);
    return {
      missed: `${literal.length - literal.filter(endings[0]).length} of ${literal.length}`,
      guard: `${total('repairs')} repairs and ${total('solverFailures')} solver failures`,
    };
  });
  const text = manual.replaceAll('\n', ' ');
  expect(text).toContain(
    `fails in ${loose.missed} runs at the solvers' default MIP tolerances, and in ${tight.missed} at 1e-9`,
  );
  expect(text).toContain(`${loose.guard} at the defaults, and ${tight.guard} at 1e-9`);
});

test("the results were made with today's tolerances, and met no time limit", async () => {
  const { solvers } = await loadSolverConfig(join(root, 'runs', experiment.solverConfig));
  for (const { solver, result } of entries) {
    const { lpOptions, mipOptions = {} } = solvers.get(solver);
    expect([result.measures.lpOptions, result.measures.mipOptions], solver).toEqual([lpOptions, mipOptions]);
    expect(result.measures.stepTimeouts).toBe(0);
  }
});

test("the first release's results still open, and agree with today's at the default tolerances", async () => {
  const out = scratch();
  await report(join(root, 'test/fixtures/v1/no-guard'), { out });
  const old = readResults(out).entries;
  expect(old).toHaveLength(180);
  for (const solver of ['cbc', 'highs', 'scip'])
    expect(rowOf(old, solver)).toEqual(rowOf(entries, `${solver}-default-mip`));
});
