import { existsSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { begunIn } from '../../src/experiment/checkpoints.js';
import { conditionsOf, describeHost } from '../../src/experiment/host.js';
import { runBatch } from '../../src/index.js';
import { pack, storedCallsIn, unpack } from '../../src/run/checkpoint-files.js';
import { storedResults, writeExperiment } from '../support/batches.js';
import { wrappedSolver } from '../support/faults.js';
import { cli, needSolver, until } from '../support/tools.js';

const communities = [{ kind: 'oversupply', users: 12, torrents: 4 }];

/** A batch of one shuffled run, whose solver hangs in iteration 3 until `go` is called. */
async function hangingBatch(context, keys) {
  const script = 'case $PWD in */003/level) [ -e "$0.go" ] || { touch "$0.hangs"; exec sleep 600; } ;; esac; real';
  const solverConfig = wrappedSolver(await needSolver(context, 'glpk'), script);
  const flag = (name) => join(solverConfig, '..', `glpk.${name}`);
  const settings = { communities, variants: ['3+basis'], solvers: ['glpk'], solverConfig, shuffle: true, ...keys };
  const hangs = async () => (await until(() => existsSync(flag('hangs')), 'the solver'), rmSync(flag('hangs')));
  return { ...writeExperiment(settings), settings, hangs, go: () => writeFileSync(flag('go'), '') };
}

test('a killed batch shows how far its run is, and goes on from there', async (context) => {
  const { file, out, hangs, go } = await hangingBatch(context, { keep: 'all' });
  const batch = cli(['batch', file, '--out', out]);
  await hangs();
  const { stdout } = await cli(['status', out]);
  batch.kill('SIGKILL');
  await batch;
  const [reached] = begunIn(out).values();
  go();
  await runBatch(file, { out });
  await runBatch(file, { out: `${out}2` });
  const [[result], [whole]] = [out, `${out}2`].map(storedResults);
  const { iterations, solverCalls, simplexIterations } = whole.measures;
  expect(stdout).toMatch(new RegExp(`running: .*\n  iteration 2 of about ${iterations} after .*; about .* left`));
  expect(result.measures).toMatchObject({ resumed: 1, iterations, solverCalls, simplexIterations });
  expect(result.wallSeconds).toBeGreaterThan(Math.max(reached.seconds, result.measures.seconds));
  expect([result.host, readdirSync(join(out, 'checkpoints'))]).toEqual([whole.host, []]);
  expect(existsSync(join(out, result.folder, '001', 'level', 'solver.log'))).toBe(true);
});

test('a run goes on after a budget, is set apart if its hardware changed, and is not taken for another', async (context) => {
  const { file, out, rewrite, settings, go } = await hangingBatch(context);
  while (!(begunIn(out).size > 0))
    expect(await runBatch(file, { out, budget: 2 })).toMatchObject({ made: 0, left: { next: { isBegun: true } } });
  const [key] = begunIn(out).keys();
  const last = storedCallsIn(join(out, 'checkpoints', key)).at(-1);
  const call = unpack(last);
  writeFileSync(last, pack({ ...call, history: { ...call.history, hardware: ['Abacus'], jobs: 4 } }));
  go();

  const warnings = [];
  const options = { out, onWarning: (text) => warnings.push(text) };
  rewrite({ ...settings, tau: 0.01 });
  await runBatch(file, options);
  expect(storedResults(out)).toMatchObject([{ measures: { resumed: 0 } }]);
  rewrite(settings);
  await runBatch(file, options);
  expect(warnings).toEqual([expect.stringMatching(`other settings.*${key}`), expect.stringContaining('Abacus')]);
  const result = storedResults(out).find((each) => each.key === key);
  expect(result).toMatchObject({ status: 'solved', jobs: 4, measures: { resumed: 1 } });
  expect(conditionsOf(result)).not.toBe(conditionsOf({ host: describeHost(), jobs: 4 }));
});
