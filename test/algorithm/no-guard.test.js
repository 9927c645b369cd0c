// The manual's figures on the literal algorithm, against the stored results of runs/no-guard.json.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { readResults } from '../../src/experiment/results.js';
import { METHOD } from '../../src/experiment/types.js';
import { report } from '../../src/index.js';
import { loadSolverConfig } from '../../src/solvers/config.js';
import { root, scratch } from '../support/tools.js';

const manual = readFileSync(join(root, 'docs/algorithm.md'), 'utf8');
const { entries } = readResults(join(root, 'data/no-guard'));

const endings = [
  ({ status }) => status === 'solved',
  ({ status }) => status === 'wrong',
  ({ outcome }) => /stalled/.test(outcome.cause),
  ({ outcome }) => /no optimum: infeasible, in step select/i.test(outcome.cause),
];

/** The table's figures for the runs of one solver and one numerics. */
function rowOf(runs) {
  const [literal, guarded] = [false, true].map((on) => runs.filter(({ guard }) => guard === on));
  const counts = endings.map((ended) => literal.filter(ended).length);
  expect([literal.length, guarded.length, counts.reduce((a, b) => a + b)]).toEqual([30, 30, 30]);
  // A run in which the guard stood in for step 6 is `failed`, and right all the same.
  const isRight = ({ status, result }) => status !== 'wrong' && result.measures.error !== undefined;
  return [...counts, guarded.filter(isRight).length];
}

test('the table has the stored counts, and the stored versions', () => {
  const rows = [...manual.matchAll(/^\| (CBC|HiGHS|SCIP) (\S+) +\| `(paper|tight)` +\|(.*)\|$/gm)];
  expect(rows).toHaveLength(6);
  for (const [line, name, version, numerics, figures] of rows) {
    const runs = entries.filter((run) => run.solver === name.toLowerCase() && run.numerics === numerics);
    expect(figures.split('|').map(Number), line).toEqual(rowOf(runs));
    expect(runs[0].solverVersion).toBe(version);
  }
});

test('the text has the stored totals', () => {
  const [paper, tight] = ['paper', 'tight'].map((numerics) => {
    const runs = entries.filter((run) => run.numerics === numerics);
    const literal = runs.filter(({ guard }) => !guard);
    const total = (measure) => runs.reduce((sum, { guard, result }) => sum + (guard ? result.measures[measure] : 0), 0);
    return {
      missed: `${literal.length - literal.filter(endings[0]).length} of ${literal.length}`,
      guard: `${total('repairs')} repairs and ${total('solverFailures')} solver failures`,
    };
  });
  const text = manual.replaceAll('\n', ' ');
  expect(text).toContain(`fails in ${paper.missed} runs under the numerics \`paper\`, and in ${tight.missed} under`);
  expect(text).toContain(`${paper.guard} under \`paper\`, and ${tight.guard} under \`tight\``);
});

test("the results were made with today's method and tolerances, and met no time limit", async () => {
  const { solvers } = await loadSolverConfig();
  for (const { solver, numerics, method, result } of entries) {
    const { lpOptions, mipOptions } = solvers.get(solver);
    expect([method, result.measures.stepTimeouts]).toEqual([METHOD, 0]);
    expect(result.measures.lpOptions).toEqual(numerics === 'tight' ? lpOptions : {});
    expect(result.measures.mipOptions).toEqual(numerics === 'tight' ? mipOptions : {});
  }
});

test("the first release's results still open, with the counts that it published", async () => {
  const out = scratch();
  await report(join(root, 'test/fixtures/v1/no-guard'), { out });
  const old = readResults(out).entries;
  expect(old).toHaveLength(180);
  expect(['cbc', 'highs', 'scip'].map((name) => rowOf(old.filter(({ solver }) => solver === name)))).toEqual([
    [30, 0, 0, 0, 30],
    [22, 3, 2, 3, 30],
    [17, 0, 13, 0, 30],
  ]);
});
