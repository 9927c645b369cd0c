import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { batchStatus, runBatch } from '../../../src/index.js';
import { filesIn, storedResults, writeExperiment } from '../../support/batches.js';
import { faultySolvers, HANG, isRunning, notedPids } from '../../support/faults.js';
import { startSlurm } from '../../support/slurm.js';
import { cli, needSolver, scratch, until } from '../../support/tools.js';

test('a batch on Slurm survives a cancelled task and a warning, and matches a local one', async (context) => {
  await needSolver(context, 'scip');
  const { env, ask } = await startSlurm(context);
  const folder = scratch();
  const script = `case $PWD in *-[234]/*) [ -e "$HERE/go" ] || { echo "$SLURM_ARRAY_JOB_ID"_"$SLURM_ARRAY_TASK_ID $SET_UP" >> "$HERE/tasks"; ${HANG}; } ;; esac; real`;
  const { file, out } = writeExperiment({
    parts: [
      { solvers: ['stalling'], repeats: 4 },
      { solvers: ['scip', 'highs-wasm'], variants: ['8'] },
    ],
    solverConfig: faultySolvers(folder, { stalling: script }),
    slurm: { partition: 'main', time: '10', memory: '400M', setup: ['export SET_UP=yes'] },
  });
  const submit = async () =>
    JSON.parse((await cli(['batch', file, '--out', out, '--slurm', '--json'], { env })).stdout);
  const queueHolds = (count) =>
    until(
      async () =>
        (await ask('squeue', '-h', '-r', '-t', 'all', '-o', '%T')).split('\n').filter((state) => /ING$/.test(state))
          .length === count,
      `${count} tasks`,
    );

  expect(await submit()).toMatchObject({ runs: 5, jobs: { length: 2 } });
  await until(() => notedPids(folder).length === 6, 'three tasks to hang');
  await queueHolds(3);
  expect(await submit()).toMatchObject({ runs: 0, queued: 3 });
  const finished = storedResults(out);
  const tasks = readFileSync(join(folder, 'tasks'), 'utf8')
    .trim()
    .split('\n')
    .map((line) => line.split(' '));
  expect(tasks.map(([, setUp]) => setUp)).toEqual(['yes', 'yes', 'yes']);

  await ask('scancel', tasks[0][0]);
  await ask('scancel', '--batch', '--signal=USR2', tasks[1][0]);
  await queueHolds(1);
  expect((await cli(['cancel', out], { env })).stdout).toMatch(/^Cancelled job \d+/);
  await queueHolds(0);
  expect(notedPids(folder).filter(isRunning)).toEqual([]);
  expect(batchStatus(out)).toMatchObject({ solved: 2, unsupported: 1, missing: 3, failed: 0 });

  writeFileSync(join(folder, 'go'), '');
  expect(await submit()).toMatchObject({ runs: 3, jobs: { length: 1 } });
  await queueHolds(0);
  expect(batchStatus(out)).toMatchObject({ solved: 5, unsupported: 1 });
  expect(storedResults(out)).toEqual(expect.arrayContaining(finished));
  await runBatch(file, { out: join(folder, 'local') });
  expect(filesIn(join(out, 'allocations'))).toEqual(filesIn(join(folder, 'local', 'allocations')));
});

test('the script can be printed without Slurm, and holds the settings as text', async () => {
  const slurm = {
    partition: 'short',
    account: 'a b#c',
    throttle: 2,
    runsPerTask: 4,
    setup: ['module load cbc'],
    options: ['--qos=long'],
  };
  const { file, out, rewrite } = writeExperiment({ repeats: 9, slurm });
  const print = () => cli(['batch', file, '--out', `${out}'100%`, '--slurm', '--print-script'], { env: { PATH: '' } });
  const { stdout } = await print();
  expect(stdout.split('\n')).toEqual(
    expect.arrayContaining([
      '#SBATCH --array=0-2%2',
      '#SBATCH --partition=short',
      '#SBATCH --account="a b#c"',
      '#SBATCH --qos=long',
      'module load cbc',
    ]),
  );
  expect(stdout).toMatch(/--output=".*out'100%%\/slurm.*\n[^]*\nexec .* task '.*out'\\''100%\/slurm/);
  rewrite({ slurm: { partition: 'short\nrm x' } });
  expect(await print()).toMatchObject({
    exitCode: 2,
    stderr: expect.stringContaining('slurm.partition: must be one line of text'),
  });
});
