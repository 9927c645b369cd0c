// Finding, counting and cancelling jobs, and the limits on them. The jobs stay pending.
import { describe, expect, onTestFinished, test } from 'vitest';
import { patiently, sharedSlurm, SUBMIT } from '../../support/slurm.js';

const pending = (repeats, slurm) => ({ repeats, slurm: { partition: 'closed', runsPerTask: 1, ...slurm } });

async function expectFound(batch, count, env) {
  expect(await batch.queue()).toHaveLength(count);
  expect(await batch.submit(env)).toMatchObject({ runs: 0, queued: count, jobs: [] });
  expect(await batch.status(env)).toMatchObject({ queued: count, stderr: '' });
  expect((await batch.cli(['cancel', 'out'], env)).stdout).toMatch(/^Cancelled job \d+/);
  expect(await batch.queue()).toEqual([]);
}

describe('jobs are found, counted and cancelled', () => {
  const slurm = sharedSlurm();

  test.for([
    ['in a hidden partition', { partition: 'hidden' }, {}],
    ['with a name among the options', { options: ['--job-name="my own"'] }, {}],
    ['with SBATCH_JOB_NAME set', {}, { SBATCH_JOB_NAME: 'other' }],
    ['with SQUEUE_PARTITION set', {}, { SQUEUE_PARTITION: 'main' }],
    [
      'with any other filter set',
      {},
      {
        ...{ SQUEUE_NAMES: 'x', SQUEUE_USERS: 'root', SQUEUE_ACCOUNT: 'x', SQUEUE_STATES: 'R', SQUEUE_FORMAT2: 'name' },
        ...{ SCANCEL_PARTITION: 'main', SCANCEL_NAME: 'x', SCANCEL_STATE: 'RUNNING', SCANCEL_INTERACTIVE: 'true' },
      },
    ],
  ])('%s', async ([, settings, env], context) => {
    const batch = (await slurm(context)).experiment(pending(3, settings));
    expect(await batch.submit(env)).toMatchObject({ runs: 3, exitCode: 0 });
    if (settings.partition) expect((await batch.run('squeue', ['--noheader'])).stdout, 'it is hidden').toBe('');
    await expectFound(batch, 3, env);
  });

  test("and the experiment's settings outrank the environment", async (context) => {
    const batch = (await slurm(context)).experiment(pending(2, { account: 'ours', time: '20', memory: '300M' }));
    const env = {
      ...{ SBATCH_PARTITION: 'main', SBATCH_ACCOUNT: 'theirs', SBATCH_TIMELIMIT: '1', SBATCH_MEM_PER_CPU: '10' },
      ...{ SBATCH_ARRAY_INX: '5-9', SBATCH_OUTPUT: 'elsewhere', SBATCH_ERROR: 'elsewhere', SBATCH_WAIT: '1' },
    };
    const [job] = (await batch.submit(env)).jobs;
    expect(await batch.queue('%K %P %a %l %m')).toEqual(['0 closed ours 20:00 300M', '1 closed ours 20:00 300M']);
    expect((await batch.run('scontrol', ['show', 'job', job])).stdout).not.toContain('elsewhere');
  });

  test('when submitted by hand, and through a link, but not through a copy of the batch', async (context) => {
    const batch = (await slurm(context)).experiment(pending(2));
    const [script] = (await batch.submit({}, '--print-script')).scripts;
    await batch.run('sbatch', [script], { SBATCH_JOB_NAME: 'other' });
    await batch.run('sh', ['-c', 'cp -r out copy && ln -s out link']);
    expect((await batch.cli(['cancel', 'copy'])).stdout).toBe('Slurm has no job of this batch.');
    expect((await batch.cli(['status', 'link'])).stdout).toContain('2 queued on Slurm');
    await expectFound(batch, 2);
  });

  test('when two submit at once, and then leave the jobs of another batch alone', async (context) => {
    const [batch, other] = [await slurm(context), await slurm(context)].map((one) => one.experiment(pending(2)));
    const both = await Promise.all([batch.submit(), batch.submit()]);
    expect(both.map(({ runs }) => runs).sort()).toEqual([0, 2]);
    const { jobs } = await other.submit();
    await batch.cli(['cancel', 'out']);
    expect(await batch.queue('%F')).toEqual([jobs[0], jobs[0]]);
  });

  // Several clusters need an accounting database, so scripts stand between: to them, the real one is "other".
  test.for([
    ['$(sbatch "$@");other', {}, { SBATCH_CLUSTERS: 'other' }],
    [
      'Submitted batch job $(sbatch "${@/--cluster=other/--comment=x}") on cluster other',
      { options: ['--cluster=other'] },
      {},
    ],
  ])('on another cluster (%#)', async ([said, settings, clusters], context) => {
    const batch = (await slurm(context)).experiment(pending(2, settings));
    const onlyThere = `#!/bin/bash
PATH=\${PATH#*:}; words=()
for word; do [ "$word" = --clusters=other ] && there=1 || words+=("$word"); done
[ -z "$there" ] || exec \${0##*/} "\${words[@]}"`;
    for (const name of ['squeue', 'scancel', 'scontrol', 'sinfo']) batch.write(name, onlyThere);
    batch.write(
      'sbatch',
      `#!/bin/bash\nunset SBATCH_CLUSTERS; PATH=\${PATH#*:}; sed -i /--cluster=/d "\${@: -1}"; echo "${said}"`,
    );
    const env = { PATH: `${batch.home}:${process.env.PATH}`, ...clusters };
    expect(await batch.submit(env)).toMatchObject({ runs: 2, arrays: [{ cluster: 'other', mebibytes: 512 }] });
    await expectFound(batch, 2, { PATH: env.PATH });
  });

  test("and a sized request stays within the partition's limits", async (context) => {
    const communities = [{ kind: 'overdemand', users: 500, torrents: 200 }];
    const batch = (await slurm(context)).experiment({
      ...pending(1, { partition: 'brief' }),
      communities,
      variants: ['1'],
    });
    // The run needs hours, but a task needs to finish only one of its calls.
    expect((await batch.submit()).stderr).not.toContain('45 min');
    expect(await batch.queue('%l %m')).toEqual(['45:00 700M']);
    batch.rewrite({ communities, variants: ['2'], slurm: { time: '1' } });
    expect((await batch.submit({}, '--print-script')).stderr).toContain('can have here, for one solver call');
  });

  test('and a request over the limit is warned of, and shown with the reason why it waits', async (context) => {
    const { experiment, admin } = await slurm(context);
    const batch = experiment(pending(2, { partition: 'brief', time: '5:00:00' }));
    await admin('scontrol', 'update', 'PartitionName=brief', 'State=UP');
    onTestFinished(() => admin('scontrol', 'update', 'PartitionName=brief', 'State=DOWN'));
    expect((await batch.submit()).stderr).toContain('asks for 5:00:00, but the partition gives at most 0:45:00');
    await patiently(async () => (await batch.queue('%r')).includes('PartitionTimeLimit'), 'the reason');
    for (const command of [['status', 'out'], SUBMIT])
      expect((await batch.cli(command)).stdout).toContain(
        '2 tasks wait for the reason PartitionTimeLimit. They will not start',
      );
  });

  // Each of these stands in front of the real sbatch.
  test.for([
    [
      'times out after the job is queued',
      'sbatch "$@" > /dev/null; echo "sbatch: error: Batch job submission failed: Socket timed out on send/recv operation" >&2; exit 1',
    ],
    ['prints no job id', 'sbatch "$@" > /dev/null; echo "Thank you."'],
    [
      'finds the controller busy at first',
      'echo "sbatch: error: Slurm temporarily unable to accept job, sleeping and retrying" >&2; sleep 1; sbatch "$@"',
    ],
  ])('when sbatch %s', async ([, script], context) => {
    const batch = (await slurm(context)).experiment(pending(2));
    batch.write('sbatch', `#!/bin/bash\nPATH=\${PATH#*:}; ${script}`);
    const { stdout, exitCode } = await batch.cli(SUBMIT, { PATH: `${batch.home}:${process.env.PATH}` });
    const [job] = await batch.queue('%F');
    expect([exitCode, stdout]).toEqual([
      0,
      expect.stringContaining(`Submitted 2 runs as job ${job}.\n  ${job}: 2 tasks`),
    ]);
  });

  test('and a timeout of sbatch that queued nothing yet is told as unconfirmed', async (context) => {
    const batch = (await slurm(context)).experiment(pending(2));
    batch.write('sbatch', '#!/bin/bash\necho "sbatch: error: Socket timed out on send/recv operation" >&2; exit 1');
    const { stdout, stderr } = await batch.cli(SUBMIT, { PATH: `${batch.home}:${process.env.PATH}` });
    expect(`${stdout}\n${stderr}`).toMatch(/^Slurm did not confirm[^]*Socket timed out[^]*may still appear/);
  });

  test('and a throttle holds across submissions', async (context) => {
    const batch = (await slurm(context)).experiment(pending(1, { throttle: 1 }));
    const [first] = (await batch.submit()).jobs;
    batch.rewrite(pending(2, { throttle: 1 }));
    await batch.submit();
    expect(await batch.queue('%E')).toContainEqual(expect.stringContaining(`afterany:${first}`));
  });

  test('and those that the experiment no longer needs are named', async (context) => {
    const batch = (await slurm(context)).experiment(pending(2));
    await batch.submit();
    batch.rewrite({ ...pending(1), timeLimit: 50 });
    expect((await batch.submit()).stderr).toContain('2 tasks in the queue have no work of this experiment');
  });

  test('and a refusal is told in the words of Slurm', async (context) => {
    const batch = (await slurm(context)).experiment(pending(2, { partition: 'absent' }));
    const { stderr, exitCode } = await batch.cli(SUBMIT);
    expect(exitCode).toBe(1);
    expect(stderr).toMatch(
      /2 runs could not be submitted:\n.*invalid partition specified: absent[^]*Once that is mended/,
    );
  });
});

describe('max_array_tasks, and a limit for each user', () => {
  // An account's limit needs an accounting database, so a site's filter refuses in its place.
  const filter = `function slurm_job_submit(job)
  if job.comment ~= 'limited' then return slurm.SUCCESS end
  local tasks = tonumber(job.array_inx:match('-(%d+)')) + 1
  if (taken or 0) + tasks > 5 then slurm.log_user('QOSMaxSubmitJobPerUserLimit'); return slurm.ERROR end
  taken = (taken or 0) + tasks
  return slurm.SUCCESS
end
function slurm_job_modify() return slurm.SUCCESS end`;
  const slurm = sharedSlurm(
    { MaxArraySize: 101, SchedulerParameters: 'max_array_tasks=6', JobSubmitPlugins: 'lua' },
    { 'job_submit.lua': filter },
  );

  test('arrays keep within the smaller limit', async (context) => {
    const batch = (await slurm(context)).experiment(pending(10));
    expect(await batch.submit()).toMatchObject({ runs: 10, left: 0, arrays: [{ tasks: 6 }, { tasks: 4 }] });
    await expectFound(batch, 10);
  });

  test('as many tasks go in as the user may have', async (context) => {
    const batch = (await slurm(context)).experiment(pending(10, { options: ['--comment=limited'] }));
    const { stderr, ...submitted } = await batch.submit();
    expect(submitted).toMatchObject({ runs: 5, left: 5, exitCode: 1 });
    expect(stderr).toMatch(/5 runs could not be submitted:\n.*QOSMaxSubmitJobPerUserLimit[^]*runsPerTask/);
    expect([(await batch.queue()).length, (await batch.status()).queued]).toEqual([5, 5]);
  });
});

describe('MaxJobCount', () => {
  const slurm = sharedSlurm({ MaxArraySize: 101, MaxJobCount: 200 });

  test('what fits goes in, with room left for others, and the rest is named', async (context) => {
    const batch = (await slurm(context)).experiment(pending(300));
    const { stdout, stderr, exitCode } = await batch.cli(SUBMIT);
    expect(stdout).toMatch(
      /^Submitted 180 runs as job \d+, \d+\.\n {2}\d+: 101 tasks of 0:10:00 and \w+\n {2}\d+: 79 tasks/,
    );
    expect(stderr).toMatch(
      /120 runs could not be submitted:\n.*MaxJobCount.*\nJob \d+, \d+ stays in the queue\. The same/,
    );
    expect(exitCode).toBe(1);
    expect(await batch.submit()).toMatchObject({ runs: 0, queued: 180, left: 120 });
  });
});

describe('a site that keeps jobs, nodes and partitions private', () => {
  const slurm = sharedSlurm({ MaxJobCount: 20, PrivateData: 'jobs,nodes,partitions' });

  test('takes a submission, with a warning', async (context) => {
    const batch = (await slurm(context)).experiment(pending(1));
    expect(await batch.submit()).toMatchObject({
      runs: 1,
      exitCode: 0,
      stderr: expect.stringContaining('does not list its partitions'),
    });
    await expectFound(batch, 1);
  });

  test('sbatch is not left to retry', async (context) => {
    const { experiment, admin } = await slurm(context);
    await admin('sbatch', '--partition=closed', '--array=0-13', '--wrap=true');
    const batch = experiment(pending(10));
    // Each sbatch that was left to retry would take two minutes, and there are several.
    const { runs, left, refusal } = await batch.submit();
    await admin('scancel', '--user=root');
    expect(refusal).toContain('retrying');
    expect([runs > 0, left > 0, runs + left, (await batch.queue()).length]).toEqual([true, true, 10, runs]);
  });
});

describe('memory limits', () => {
  const slurm = sharedSlurm({
    SelectTypeParameters: 'CR_CPU_Memory',
    MaxMemPerNode: 600,
    nodeSettings: 'MemSpecLimit=4500',
    partitions: ['PartitionName=large Nodes=ALL State=DOWN MaxMemPerNode=5000'],
  });

  test("a partition's limit replaces the cluster's, and a node keeps MemSpecLimit back", async (context) => {
    const { experiment } = await slurm(context);
    const communities = [{ kind: 'overdemand', users: 500, torrents: 200 }];
    const requestIn = async (partition) =>
      (await experiment({ ...pending(1, { partition }), communities, variants: ['1'] }).submit()).arrays[0].mebibytes;
    expect([await requestIn('closed'), await requestIn('large')]).toEqual([600, 1500]);
  });
});
