// The faults are injected into the C library, so that Node, its workers and the solvers all meet the real error numbers.
import { mkdtempSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { constants } from 'node:os';
import { execa } from 'execa';
import { expect, onTestFinished, test } from 'vitest';
import { batchStatus } from '../../src/index.js';
import { errorCode } from '../../src/support/errors.js';
import { writeExperiment } from '../support/batches.js';
import { wrappedSolver } from '../support/faults.js';
import { cli, lacking, needProgram, needSolver, root, scratch } from '../support/tools.js';

/** Builds a stand-in of test/support, and returns the value of LD_PRELOAD, which can hold no space. */
async function preload(context, name) {
  if (process.platform !== 'linux') lacking(context, 'LD_PRELOAD needs Linux');
  const library = join(folderIn('/tmp'), `${name}.so`);
  const source = join(root, 'test', 'support', `${name}.c`);
  await execa(needProgram(context, 'gcc'), ['-std=gnu17', '-shared', '-fPIC', '-o', library, source, '-ldl']);
  return library;
}

function folderIn(place) {
  const folder = mkdtempSync(join(place, 'fairswarm-test-'));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

test.for(['EDQUOT', 'ESTALE'])('%s is known by its number', (name) => {
  const errno = -constants.errno[name];
  expect(errorCode(Object.assign(new Error(), { errno, code: `Unknown system error ${errno}` }))).toBe(name);
});

test.for([
  ['by fairswarm', 'real; touch "$ODD_FLAG"'],
  ['by a solver, which says nothing of it', 'touch "$ODD_FLAG"'],
])('a quota that is met %s stops the batch, which then resumes', async ([, script], context) => {
  const solverConfig = wrappedSolver(
    await needSolver(context, 'highs'),
    `[ "$ODD_FLAG" ] || { real; exit; }; ${script}`,
  );
  const { file, out } = writeExperiment({ solvers: ['highs'], solverConfig, keep: 'none' });
  const LD_PRELOAD = await preload(context, 'odd-disk');
  // Only the run's own folder is full, so a result could still be stored.
  const env = { LD_PRELOAD, ODD_MODE: 'quota', ODD_PATH: join(out, 'runs'), ODD_FLAG: join(scratch(), 'full') };
  const { exitCode, stderr } = await cli(['batch', file, '--out', out], { env });
  expect([exitCode, stderr]).toEqual([1, expect.stringMatching(/the disk is full \(quota exceeded\)\. Finished runs/)]);
  expect(batchStatus(out)).toMatchObject({ missing: 1, failed: 0 });
  await cli(['batch', file, '--out', out], { reject: true });
  expect(batchStatus(out)).toMatchObject({ solved: 1 });
});

test.for(['nolink', 'nosync'])('a batch is solved, kept and archived on a disk with %s', async (ODD_MODE, context) => {
  const { file, out } = writeExperiment({ keep: 'all' });
  const [LD_PRELOAD, FAIRSWARM_SCRATCH] = [await preload(context, 'odd-disk'), folderIn('/dev/shm')];
  if (statSync(FAIRSWARM_SCRATCH).dev === statSync(file).dev) lacking(context, 'there is no second disk');
  const archive = scratch();
  writeFileSync(join(archive, 'results.jsonl'), '{"version":4,"name":"begun"}\n');
  const env = { LD_PRELOAD, FAIRSWARM_SCRATCH, ODD_MODE, ODD_PATH: 'fairswarm test ' };
  await cli(['batch', file, '--out', out, '--archive', archive], { env, reject: true });
  expect(batchStatus(out)).toMatchObject({ solved: 1 });
  expect(readdirSync(join(out, 'runs'), { recursive: true })).toContainEqual(expect.stringMatching(/\/solver\.log$/));
  expect(readFileSync(join(archive, 'results.jsonl'), 'utf8')).toMatch(/"begun"}\n.*"status":"solved".*\n$/);
});

test("a step of the calendar is no pause, and is not in the solver's time", async (context) => {
  const env = { LD_PRELOAD: await preload(context, 'stepping-clock'), STEP_BY: '3600', STEP_EVERY: '1' };
  const solverConfig = wrappedSolver(await needSolver(context, 'highs'), 'real; sleep 1');
  const model = join(root, 'test', 'fixtures', 'models', 'slow-split.lp');
  const flags = ['--solver', 'highs', '--solver-config', solverConfig, '--time-limit', '1', '--json'];
  const { stdout, stderr } = await cli(['solve-model', model, ...flags], { env });
  expect(stdout, stderr).toContain('"time-limit"');
  expect(JSON.parse(stdout).seconds).toSatisfy((seconds) => seconds >= 1 && seconds < 3600);
});
