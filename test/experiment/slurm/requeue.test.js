// Runs that need more time than a task has.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { beforeTimeIsUp } from '../../../src/experiment/slurm/own-job.js';
import { pendingReasons } from '../../../src/experiment/slurm/queue.js';
import { filesIn, storedResults } from '../../support/batches.js';
import { patiently, sharedSlurm } from '../../support/slurm.js';

// A site may switch requeueing off by default. A requeued job waits until its old credential has expired.
const slurm = sharedSlurm({ JobRequeue: 0, authSettings: ',cred_expire=5' });

const run = { communities: [{ kind: 'oversupply', users: 12, torrents: 4 }], variants: ['3'] };
const logOf = ({ scripts }) => filesIn(join(scripts[0], '..', 'logs'))[0][1];

test('a warned task requeues itself until its run is done, and only while it makes progress', async (context) => {
  const batch = (await slurm(context)).experiment(run);
  const warnIn = async (iteration, tries) => {
    const hanging = () => batch.calls().filter(({ folder }) => folder.endsWith(`${iteration}/level`));
    const { task } = await patiently(() => hanging()[tries - 1], 'the solver');
    await batch.run('scancel', ['--batch', '--signal=USR2', task]);
  };
  batch.write('before.sh', 'case $PWD in */002/level) sleep 600 ;; esac');
  const first = await batch.submit();
  await warnIn('002', 1);
  await patiently(async () => (await batch.queue('%T'))[0] === 'PENDING', 'the requeue');
  expect(await batch.submit()).toMatchObject({ runs: 0, queued: 1 });
  await warnIn('002', 2);
  await batch.drained();
  expect(logOf(first)).toMatch(/is requeued[^]*is not requeued: it finished no solver call/);
  expect(await batch.status()).toMatchObject({ begun: [{ state: 'missing', iteration: 1 }] });

  batch.remove('before.sh');
  expect(await batch.submit()).toMatchObject({ arrays: [{ minutes: 60 }] });
  await batch.drained();
  const [{ status, measures }] = storedResults(batch.out);
  expect([status, measures.resumed, batch.calls().length]).toEqual(['solved', 1, measures.solverCalls + 2]);
});

// It waits for Slurm's shortest limit three times and more, which takes four minutes.
test.runIf(process.env.FAIRSWARM_SLOW_TESTS)(
  'a run finishes under a walltime that is a third of what it needs',
  { timeout: 400_000 },
  async (context) => {
    const batch = (await slurm(context)).experiment(run);
    await batch.cli(['batch', 'experiment.json', '--out', 'whole']);
    const [{ measures: whole }] = storedResults(join(batch.home, 'whole'));
    batch.write('before.sh', `sleep ${(180 / whole.solverCalls).toFixed(1)}`);
    batch.rewrite({ ...run, slurm: { time: '1' } });
    await batch.submit();
    while ((await batch.queue()).length > 0) await sleep(2000);
    const [{ status, measures }] = storedResults(batch.out);
    expect([status, measures.solverCalls]).toEqual(['solved', whole.solverCalls]);
    expect(measures.seconds + measures.guardSeconds).toBeGreaterThan(179);
    expect(measures.resumed).toBeGreaterThanOrEqual(3);
  },
);

test('a task does not take the memory of the job that submitted it for its own', async (context) => {
  const batch = (await slurm(context)).experiment({ slurm: { options: ['--mem-per-cpu=700'] } });
  batch.write('before.sh', 'echo "$SLURM_MEM_PER_NODE/$SLURM_MEM_PER_CPU" > "$HERE/memory"');
  const { scripts } = await batch.submit({}, '--print-script');
  await batch.run('sbatch', scripts, { SLURM_MEM_PER_NODE: '64' });
  await batch.drained();
  expect(readFileSync(join(batch.home, 'memory'), 'utf8')).toBe('/700\n');
});

test('a task without a warning stops by its own clock, and one without a limit never', async () => {
  const stops = [];
  const cancel = beforeTimeIsUp({ TimeLimit: 'UNLIMITED', RunTime: '9-00:00:00' }, () => stops.push('unlimited'));
  await new Promise((stop) => beforeTimeIsUp({ TimeLimit: '1-00:00:00', RunTime: '23:59:50' }, stop));
  cancel();
  expect(stops).toEqual([]);
});

test.for([
  ['QOSMinCpuNotSatisfied', 'They will not start'],
  ["Job's QOS not permitted to use this partition (main allows a not b)", 'They will not start'],
  ['JobHoldMaxRequeue', 'scontrol release'],
])('the reason %s gets advice', ([reason, advice]) => {
  expect(pendingReasons([{ reason }])).toEqual([expect.stringContaining(advice)]);
});
