// Runs that need more time than a task has.
import { expect, test } from 'vitest';
import { filesIn, storedResults } from '../../support/batches.js';
import { patiently, sharedSlurm } from '../../support/slurm.js';
import { join } from 'node:path';

// A site may switch requeueing off by default.
const slurm = sharedSlurm({ JobRequeue: 0 });

const run = { communities: [{ kind: 'oversupply', users: 12, torrents: 4 }], variants: ['3'] };
const logOf = ({ scripts }) => filesIn(join(scripts[0], '..', 'logs'))[0][1];

/** Slurm lets a requeued job wait until its old credential has expired. */
async function restart({ admin }, batch, task) {
  await patiently(async () => (await batch.queue('%T'))[0] === 'PENDING', 'the requeue');
  await admin('scontrol', 'update', `JobId=${task}`, 'StartTime=now');
}

test('a warned task requeues itself until its run is done, and only while it makes progress', async (context) => {
  const cluster = await slurm(context);
  const batch = cluster.experiment(run);
  const warnIn = async (iteration, tries) => {
    const hanging = () => batch.calls().filter(({ folder }) => folder.endsWith(`${iteration}/level`));
    const { task } = await patiently(() => hanging()[tries - 1], 'the solver');
    await batch.run('scancel', ['--batch', '--signal=USR2', task]);
    return task;
  };
  batch.write('before.sh', 'case $PWD in */002/level) sleep 600 ;; esac');
  const first = await batch.submit();
  await restart(cluster, batch, await warnIn('002', 1));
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
    const cluster = await slurm(context);
    const batch = cluster.experiment(run);
    await batch.cli(['batch', 'experiment.json', '--out', 'whole']);
    const [{ measures: whole }] = storedResults(join(batch.home, 'whole'));
    batch.write('before.sh', `sleep ${(180 / whole.solverCalls).toFixed(1)}`);
    batch.rewrite({ ...run, slurm: { time: '1' } });
    const { jobs } = await batch.submit();
    while ((await batch.queue()).length > 0) {
      const [state] = await patiently(
        async () => ((now) => now[0] !== 'RUNNING' && now)(await batch.queue('%T')),
        'a stop',
      );
      if (state === 'PENDING') await cluster.admin('scontrol', 'update', `JobId=${jobs[0]}`, 'StartTime=now');
    }
    const [{ status, measures }] = storedResults(batch.out);
    expect([status, measures.solverCalls]).toEqual(['solved', whole.solverCalls]);
    expect(measures.seconds).toBeGreaterThan(179);
    expect(measures.resumed).toBeGreaterThanOrEqual(3);
  },
);
