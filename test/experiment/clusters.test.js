import { mkdirSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { delimiter, dirname, join } from 'node:path';
import { execa } from 'execa';
import { afterEach, describe, expect, test, vi } from 'vitest';
import { inNodeScratch } from '../../src/experiment/scratch.js';
import { batchStatus } from '../../src/index.js';
import { cli, example, needSolver, program, root, scratch } from '../support/tools.js';

// A test cannot fill a disk.
vi.mock('node:fs', async (original) => {
  const fs = await original();
  const statfsSync = (path) => ({ ...fs.statfsSync(path), ...(path.endsWith('/full') && { bavail: 0 }) });
  return { ...fs, statfsSync };
});
afterEach(() => vi.unstubAllEnvs());

describe('scratch space', () => {
  test.for(['FAIRSWARM_SCRATCH', 'SLURM_TMPDIR'])('a full %s gives way to the next place', async (variable) => {
    const [full, next] = [join(scratch(), 'full'), scratch()];
    mkdirSync(full);
    vi.stubEnv(variable, full);
    vi.stubEnv('TMPDIR', next);
    const onWarning = vi.fn();
    expect(dirname(await inNodeScratch(async (folder) => folder, { onWarning }))).toBe(next);
    expect(onWarning.mock.calls).toEqual([[`${full}: the disk is full. Model files go to ${next}.`]]);
    expect([readdirSync(full), readdirSync(next)]).toEqual([[], []]);
  });
});

/** A folder with the experiment.json that the example scripts name. */
function withExperiment(experiment) {
  const folder = scratch();
  writeFileSync(
    join(folder, 'experiment.json'),
    JSON.stringify({ communities: [example], variants: ['dual'], ...experiment }),
  );
  return folder;
}

test.for(['SLURM_TMPDIR', 'FAIRSWARM_SCRATCH'])(
  'with %s, a task and a shard need no TMPDIR',
  async (variable, context) => {
    for (const solver of ['highs', 'cbc']) await needSolver(context, solver);
    const cwd = withExperiment({ variants: ['ref'], solvers: ['highs', 'cbc'], slurm: { runsPerTask: 2 } });
    const env = { TMPDIR: join(cwd, 'gone'), [variable]: scratch(), SLURM_ARRAY_TASK_ID: '0' };
    const { stdout: script } = await cli(['batch', 'experiment.json', '--out', 'task', '--print-script'], { cwd });
    await execa('bash', { input: script, cwd, env });
    await cli(['batch', 'experiment.json', '--out', 'shard', '--shard', '1/1'], { cwd, env, reject: true });
    for (const out of ['task', 'shard']) expect(batchStatus(join(cwd, out)), out).toMatchObject({ solved: 2 });
  },
);

test.for([
  ['pbs', (folder, index) => ({ PBS_O_WORKDIR: folder, [index === '1' ? 'PBS_ARRAY_INDEX' : 'PBS_ARRAYID']: index })],
  ['grid-engine', (folder, index) => ({ SGE_O_WORKDIR: folder, SGE_TASK_ID: index, SGE_TASK_LAST: '20' })],
  ['lsf', (folder, index) => ({ LS_SUBCWD: folder, LSB_JOBINDEX: index })],
])('each task of %s.sh makes its own shard', async ([name, variablesOf], context) => {
  await needSolver(context, 'glpk');
  const [folder, bin] = [withExperiment({ solvers: ['glpk'], repeats: 21 }), scratch()];
  symlinkSync(program, join(bin, 'fairswarm'));
  const script = join(root, 'examples/clusters', `${name}.sh`);
  // Only LSF hands on the user's PATH unasked.
  const hasUsersPath = name === 'lsf' || /^#(PBS|\$) -V$/m.test(readFileSync(script, 'utf8'));
  const solved = [];
  for (const index of ['1', '20']) {
    const env = {
      PATH: hasUsersPath ? bin + delimiter + process.env.PATH : '/bin:/usr/bin',
      ...variablesOf(folder, index),
    };
    await execa('sh', [script], { cwd: bin, env });
    solved.push(batchStatus(join(folder, 'results')).solved);
  }
  expect(solved).toEqual([2, 3]);
});
