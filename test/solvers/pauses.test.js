import { readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { loadSolverConfig } from '../../src/solvers/config.js';
import { thirds } from '../../src/solvers/conformance/models.js';
import { findSolver } from '../../src/solvers/find.js';
import { caseFile } from '../support/cases.js';
import { wrappedSolver } from '../support/faults.js';
import { call } from '../support/models.js';
import { cli, needSolver, scratch } from '../support/tools.js';

const LIMIT = 4;
const PAUSE = LIMIT + 1;

/** Stops `targets` for `seconds`, from a helper in a session of its own. $$ leads the solver's group. */
const pause = (targets, seconds) =>
  `setsid -w sh -c "kill -s STOP -- ${targets}; sleep ${seconds}; kill -s CONT -- ${targets}" < /dev/null`;

const TARGETS = { 'fairswarm, as by Ctrl-Z': '$PPID', "the solver's group": '-$$', both: '$PPID -$$' };

test.for(Object.keys(TARGETS))('a pause of %s is in no time and uses up no limit', async (who, context) => {
  const solver = await needSolver(context, 'highs');
  const script = `echo "$PWD" >> "$0.calls"; [ "$(wc -l < "$0.calls")" = 2 ] && ${pause(TARGETS[who], PAUSE)}; real`;
  const config = wrappedSolver(solver, script);
  const flags = ['--variant', 'dual', '--solver', 'highs', '--solver-config', config, '--time-limit', String(LIMIT)];
  const out = scratch();
  const { stdout, stderr } = await cli(['solve', caseFile('thirds'), '--out', out, ...flags]);
  expect(stdout, stderr).toMatch(/^solved/);
  const { steps, totals } = JSON.parse(readFileSync(join(out, 'record.json'), 'utf8'));
  const calls = readFileSync(join(dirname(config), 'highs.calls'), 'utf8')
    .trim()
    .split('\n');
  expect([calls.length, calls[2], totals.retries]).toEqual([steps.length + 1, calls[1], 0]);
  expect(totals.seconds).toBeLessThan(PAUSE);
});

async function wrapped(context, script) {
  const config = await loadSolverConfig(wrappedSolver(await needSolver(context, 'highs'), script));
  return findSolver(config.solvers.get('highs'));
}

/** The SIGCONT alone tells this process that it was paused. */
const RESUME = 'kill -CONT $PPID';

test("a second try does not read the first one's files", async (context) => {
  const solver = await wrapped(context, `[ -e "$0.tried" ] && exit; touch "$0.tried"; real; ${RESUME}`);
  expect(await call(solver, thirds())).toMatchObject({ said: 'it wrote no solution.txt', discarded: { tries: 1 } });
});

test('a call that is paused in every try fails, and has no time', async (context) => {
  expect(await call(await wrapped(context, `${RESUME}; real`), thirds())).toMatchObject({
    status: 'error',
    said: expect.stringContaining('paused in each of 10 tries'),
    seconds: { process: 0, solver: 0 },
  });
});
