import { existsSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, expect, test } from 'vitest';
import { planExperiment } from '../../src/experiment/plan.js';
import { readResults } from '../../src/experiment/results.js';
import { reportAgainst, reproduce, runBatch } from '../../src/index.js';
import { partOf } from '../../src/reproduce/part.js';
import { PUBLISHED } from '../../src/reproduce/reproduce.js';
import { wrappedSolver } from '../support/faults.js';
import { cli, needSolver, scratch } from '../support/tools.js';

const folder = mkdtempSync(join(tmpdir(), 'fairswarm test '));
afterAll(() => rmSync(folder, { recursive: true }));

async function publish(name, experiment) {
  const [file, archive] = [join(folder, `${name}.json`), join(folder, name)];
  writeFileSync(file, JSON.stringify(experiment));
  await runBatch(file, { out: join(folder, `${name} batch`), archive, jobs: 1 });
  return archive;
}

const communities = (seed) => [{ kind: 'balanced', users: 16, torrents: 5, seed }];

test('makes the published calls again, and report --against prints the same table', async (context) => {
  for (const name of ['highs', 'cbc', 'scip']) await needSolver(context, name);
  const solverConfig = join(folder, 'solvers.json');
  const tuned = { version: 'any', options: { lp: { presolve: 'off' } } };
  writeFileSync(solverConfig, JSON.stringify({ solvers: { highs: { tuned }, cbc: { tuned: null } } }));
  const against = await publish('all', {
    communities: communities(4001),
    variants: ['ref', '3'],
    parts: [
      { solvers: ['highs', 'cbc'], tuning: ['stock', 'tuned'] },
      { solvers: ['scip'], tuning: 'stock', variants: ['3'] },
    ],
    sample: 2,
    solverConfig,
  });
  const out = scratch();
  const flags = ['--against', against, '--out', out, '--solver-config', solverConfig];
  const { stdout, exitCode } = await cli(['reproduce', ...flags, '--json']);
  const result = JSON.parse(stdout);
  // Calls of a few milliseconds may or may not agree.
  expect(exitCode).toBe(result.ratios.every(({ agrees }) => agrees) ? 0 : 1);
  expect(result.faults).toEqual([]);
  expect(result.work.of).toBeGreaterThan(10);
  expect(result.work.same).toBe(result.work.of);
  expect(result.work.same + result.work.uncounted).toBe(readResults(out).read.measurements.length);
  expect(readResults(out).entries.map(({ sampleSize }) => sampleSize)).toEqual(
    readResults(against).entries.map(() => 1),
  );
  expect(await reportAgainst(out, against)).toEqual({ ...result, causes: result.causes.slice(1) });

  const same = await cli(['report', against, '--against', against]);
  expect(same.exitCode).toBe(0);
  expect(same.stdout).toMatch(/^scip over highs \(stock, 3\) +1 +(\S+) +\1 [^]*\nResult: agrees$/m);
  for (const name of ['cbc over highs (tuned, ref)', 'tuned over stock (highs)', '3 over ref (cbc)'])
    expect(same.stdout).toContain(name);
  expect(same.stdout.split('\n').filter((line) => line.length > 100)).toEqual([]);
  expect(existsSync(join(against, 'report.html'))).toBe(false);
});

let small;

/** Reproduces a few calls with CBC inside a script. */
async function withCbc(context, script) {
  await needSolver(context, 'highs');
  const solverConfig = wrappedSolver(await needSolver(context, 'cbc'), script);
  const experiment = { variants: ['3'], solvers: ['highs', 'cbc'], tuning: 'stock', sample: 1 };
  const against = await (small ??= publish('small', { communities: communities([4001, 4002]), ...experiment }));
  return { against, solverConfig };
}

test('a solver that burns CPU time differs, and the configuration is named', async (context) => {
  const { against, solverConfig } = await withCbc(context, 'for ((i = 0; i < 60000; i++)); do :; done; real');
  const { stdout, exitCode } = await cli(['reproduce', '--against', against, '--solver-config', solverConfig]);
  expect(stdout).toMatch(/^cbc over highs \(3\) .* NO$[^]*^- Your solver configuration: [^]*changes\s+cbc\./m);
  expect(stdout).toMatch(/^- Another version or build: cbc[^]*\nResult: differs$/m);
  expect(exitCode).toBe(1);
});

test('a solver that only sleeps differs too', async (context) => {
  const result = await reproduce({ ...(await withCbc(context, 'sleep 1; real')), jobs: 4 });
  expect(result).toMatchObject({ status: 'differs', clock: 'process' });
  expect(result.causes).toContainEqual(expect.stringMatching(/^Waiting: cbc /));
});

test('a solver that crashes differs', async (context) => {
  const result = await reproduce(await withCbc(context, 'exit 3'));
  expect(result).toMatchObject({ status: 'differs', faults: [expect.stringMatching(/^A failure .* on cbc/)] });
});

test('a missing solver gets its command before any call is made', async (context) => {
  const [{ against }, out] = [await withCbc(context, 'real'), join(scratch(), 'out')];
  const env = { PATH: '', FAIRSWARM_CACHE: scratch() };
  const { stderr, exitCode } = await cli(['reproduce', '--against', against, '--out', out], { env });
  expect(stderr).toMatch(/cbc is not available.*To get it: \w+.* install[^]*highs is not available/);
  expect([exitCode, existsSync(out)]).toEqual([2, false]);
});

// When this fails, the published comparison no longer measures the product, and has to be run anew.
test("the stored calls are those that today's configuration makes", async (context) => {
  const { runs, parts } = partOf(readResults(PUBLISHED));
  expect(runs.length).toBeGreaterThan(0);
  for (const { solver, solverBuild } of runs)
    if ((await needSolver(context, solver)).build !== solverBuild) context.skip(`${solver} is not the pinned build`);
  const file = join(scratch(), 'part.json');
  writeFileSync(file, JSON.stringify({ parts }));
  const planned = (await planExperiment(file)).plan.cases.flatMap(({ design }) => design.calls);
  const stored = new Set(runs.flatMap(({ result }) => result.sample.calls.map(({ key }) => key)));
  expect(planned.filter(({ hash }) => !stored.has(`call-${hash}-1`))).toEqual([]);
});
