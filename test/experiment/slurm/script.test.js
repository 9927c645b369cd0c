import { existsSync } from 'node:fs';
import { expect, test } from 'vitest';
import { writeExperiment } from '../../support/batches.js';
import { cli } from '../../support/tools.js';

const print = (file, out) => cli(['batch', file, '--out', out, '--slurm', '--print-script'], { env: { PATH: '' } });

test('the script can be printed without Slurm, and holds the settings as text', async () => {
  const slurm = {
    partition: 'short',
    account: 'a b#c',
    throttle: 2,
    runsPerTask: 4,
    setup: ['module load cbc'],
    options: ['--qos=long'],
  };
  const { file, out } = writeExperiment({ repeats: 9, slurm });
  const { stdout } = await print(file, `${out}'100%`);
  expect(stdout.split('\n')).toEqual(
    expect.arrayContaining([
      '#SBATCH --array=0-2%2',
      '#SBATCH --partition=short',
      '#SBATCH --account="a b#c"',
      '#SBATCH --time=0:10:00',
      '#SBATCH --signal=B:USR2@60',
      '#SBATCH --qos=long',
      'module load cbc',
    ]),
  );
  expect(stdout).toMatch(/--output=".*out'100%%\/slurm.*\n[^]*\nexec .* task '.*out'\\''100%\/slurm/);
  expect(await cli(['status', `${out}'100%`], { env: { PATH: '' } })).toMatchObject({ exitCode: 0, stderr: '' });
});

test.for(['--mem-per-cpu=1G', '--mem-per-gpu=1G'])('a time and %s among the options are not sized', async (memory) => {
  const { file, out } = writeExperiment({ repeats: 2, slurm: { options: ['--time=3', memory] } });
  const { stdout } = await print(file, out);
  expect(stdout.match(/--(array|time|mem|signal).*/g)).toEqual(['--array=0-1', '--time=3', memory]);
});

test.for([
  [{ partition: 'short\nrm x' }, '', 'slurm.partition: must be one line of text'],
  [{ options: ['--qos=a', '--array=0-9'] }, '', 'slurm.options[1]: with "--array=0-9", fairswarm would lose track'],
  [{ options: ['--comment=two words'] }, '', '"words" is no flag of sbatch'],
  [{}, '\nx', 'Slurm cannot take a path with a control character'],
  [{}, '\\x', 'Slurm cannot write logs under a path with a backslash'],
])('%j is refused before anything is written', async ([slurm, suffix, message]) => {
  const { file, out } = writeExperiment({ slurm });
  expect(await print(file, out + suffix)).toMatchObject({ exitCode: 2, stderr: expect.stringContaining(message) });
  expect(existsSync(out + suffix)).toBe(false);
});
