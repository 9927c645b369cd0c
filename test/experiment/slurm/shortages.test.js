// Tasks that meet their limits.
import { expect, test } from 'vitest';
import { shellWord } from '../../../src/support/words.js';
import { storedResults } from '../../support/batches.js';
import { patiently, sharedSlurm } from '../../support/slurm.js';

const slurm = sharedSlurm({
  // Slurm holds a job to its memory only where it hands memory out.
  SelectTypeParameters: 'CR_CPU_Memory',
  JobAcctGatherType: 'jobacct_gather/linux',
  JobAcctGatherFrequency: 1,
  JobAcctGatherParams: 'OverMemoryKill',
  PreemptType: 'preempt/partition_prio',
  PreemptMode: 'CANCEL',
  SlurmctldParameters: 'preempt_send_user_signal',
  partitions: ['PartitionName=low Nodes=n1 PriorityTier=1 GraceTime=60', 'PartitionName=high Nodes=n1 PriorityTier=2'],
});

test('a task that Slurm ends at its time gets more', async (context) => {
  const { experiment, admin } = await slurm(context);
  const batch = experiment({});
  // Without the warning, only Slurm's words in the log tell what happened.
  batch.rewrite({ slurm: { options: ['--signal=B:URG@1'] } });
  batch.write('hang', '');
  await batch.submit();
  const { task } = await patiently(() => batch.calls()[0], 'the solver');
  await admin('scontrol', 'update', `JobId=${task}`, 'EndTime=now+2');
  await batch.drained();
  expect((await batch.status()).counts).toMatchObject({ missing: 1 });
  expect(await batch.submit()).toMatchObject({ runs: 1, stderr: expect.stringContaining('ran out of time') });
  expect(await batch.queue('%l')).toEqual(['1:00:00']);
});

test('a task that Slurm ends for its memory gets more, and then succeeds', async (context) => {
  const batch = (await slurm(context)).experiment({});
  const hog = `${shellWord(batch.node)} -e 'const held = Buffer.alloc(6e8, 1); setInterval(() => held, 1000)'`;
  batch.write('before.sh', `[ $SLURM_MEM_PER_NODE -gt 512 ] || ${hog}`);
  expect(await batch.submit()).toMatchObject({ arrays: [{ mebibytes: 512 }] });
  await batch.drained();
  // No result is stored. The task had no warning, so its lock stays until the next submission voids it.
  const { missing, running } = (await batch.status()).counts;
  expect(missing + running).toBe(1);
  expect(await batch.submit()).toMatchObject({
    runs: 1,
    arrays: [{ mebibytes: 1024 }],
    stderr: expect.stringContaining('ran out of memory'),
  });
  await batch.drained();
  expect((await batch.status()).counts).toMatchObject({ solved: 1 });
});

// These nodes make no control groups, so the kernel's count of kills is read from a file of the test's.
const COUNTER = `const fs = require('node:fs');
const read = fs.readFileSync;
fs.readFileSync = (file, ...rest) =>
  /memory\\.(events|oom_control)$/.test(file) ? 'oom_kill ' + fs.statSync(__dirname + '/kills').size + '\\n' : read(file, ...rest);
require('node:module').syncBuiltinESMExports();`;

test.for([
  ['a run', {}, 'solved'],
  ['a sampled call', { variants: ['2'], sample: 1 }, 'estimated'],
])("%s that the job's limit kills is out of memory until a larger job makes it", async ([, keys, status], context) => {
  const batch = (await slurm(context)).experiment({});
  const setup = [`NODE_OPTIONS+=${shellWord(` --require "${batch.write('counter.cjs', COUNTER)}"`)}`];
  batch.write('kills', '');
  batch.write('before.sh', '[ $SLURM_MEM_PER_NODE -gt 900 ] || { echo >> "$HERE/kills"; kill -9 $$; }');
  batch.rewrite({ ...keys, slurm: { setup, memory: '900M' } });
  await batch.submit();
  await batch.drained();
  expect(storedResults(batch.out)).toMatchObject([
    { status: 'out-of-memory', message: expect.stringContaining("the job's memory limit of 900 MiB") },
  ]);
  expect(await batch.submit()).toMatchObject({ runs: 0 });

  batch.rewrite({ ...keys, slurm: { setup } });
  expect(await batch.submit()).toMatchObject({ runs: 1, arrays: [{ mebibytes: 1800 }] });
  await batch.drained();
  expect(storedResults(batch.out)).toMatchObject([{ status }]);
});

test('a task that is warned of its preemption has not run out of time', async (context) => {
  const { experiment, admin } = await slurm(context);
  const batch = experiment({ slurm: { partition: 'low' } });
  batch.write('hang', '');
  await batch.submit();
  await patiently(() => batch.calls()[0], 'the solver');
  await admin('sbatch', '--partition=high', '--exclusive', '--mem=100', '--output=/dev/null', '--wrap=true');
  await batch.drained();
  expect(await batch.submit({}, '--print-script')).toMatchObject({ arrays: [{ minutes: 10 }], stderr: '' });
});
