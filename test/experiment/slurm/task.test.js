// Tasks at work on two nodes, whose names and clocks differ.
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { batchStatus } from '../../../src/index.js';
import { groupBy } from '../../../src/support/arrays.js';
import { filesIn, storedResults } from '../../support/batches.js';
import { isRunning } from '../../support/faults.js';
import { NODES, patiently, sharedSlurm } from '../../support/slurm.js';
import { root } from '../../support/tools.js';

const slurm = sharedSlurm();

const keyOf = ({ folder }) => /\/((?:call-)?\w{20}-\d+)\b/.exec(folder)[1];
const hanging = (batch, count) => patiently(() => batch.calls().length >= count && batch.calls(), 'the solvers');
const leftovers = (batch) => NODES.flatMap((node) => readdirSync(join(batch.home, node)));
const logs = (batch) =>
  readdirSync(join(batch.out, 'slurm'))
    .flatMap((name) => filesIn(join(batch.out, 'slurm', name, 'logs')))
    .join('\n');

test('a batch whose task is killed, and which is then submitted twice, makes each run exactly once', async (context) => {
  const batch = (await slurm(context)).experiment({ repeats: 8, slurm: { runsPerTask: 2 } });
  batch.write('hang', '');
  expect(await batch.submit()).toMatchObject({ runs: 8, arrays: [{ tasks: 4 }] });
  const first = await hanging(batch, 4);
  expect(first.map(({ node }) => node).sort()).toEqual(['n1', 'n1', 'n2', 'n2']);
  // Only with --batch is this a plain SIGKILL. The task's lock stays behind, and looks fresh for two minutes.
  const [victim] = first;
  await batch.run('scancel', ['--batch', '--signal=KILL', victim.task]);
  await patiently(async () => !(await batch.queue()).includes(victim.task) && !isRunning(victim.pid), 'the kill');
  expect(readdirSync(join(batch.out, 'claims'))).toContain(`${keyOf(victim)}.0`);

  expect(await batch.submit()).toMatchObject({ runs: 2, queued: 6 });
  expect(await batch.submit()).toMatchObject({ runs: 0, queued: 8 });
  batch.remove('hang');
  await batch.drained();
  expect(batchStatus(batch.out)).toMatchObject({ total: 8, solved: 8 });
  expect(await batch.submit()).toMatchObject({ runs: 0, queued: 0 });

  const calls = groupBy(
    batch.calls().filter(({ task }) => task !== victim.task),
    keyOf,
  );
  const hosts = [...groupBy(storedResults(batch.out), ({ host }) => host.id).values()];
  const nodes = hosts.map((own) => [...new Set(own.flatMap(({ key }) => calls.get(key).map(({ node }) => node)))]);
  expect(nodes.sort()).toEqual([['n1'], ['n2']]);
  for (const { key, measures } of hosts.flat()) expect(calls.get(key)).toHaveLength(measures.solverCalls);
  for (const { node, folder } of batch.calls()) expect(folder).toContain(join(batch.home, node));
  expect([leftovers(batch), existsSync(join(batch.out, 'claims'))]).toEqual([[], false]);
});

test('a task waits for a run that the other node has, whatever their clocks say', async (context) => {
  const batch = (await slurm(context)).experiment({});
  batch.write('hang', '');
  const [script] = (await batch.submit({}, '--print-script')).scripts;
  await batch.run('sbatch', ['--nodelist=n2', script]);
  await hanging(batch, 1);
  await batch.run('sbatch', ['--nodelist=n1', script]);
  await patiently(() => /Waiting for .* n2/.test(logs(batch)), 'the second task');
  batch.remove('hang');
  await batch.drained();
  const [{ measures }] = storedResults(batch.out);
  expect(batch.calls().map(({ node }) => node)).toEqual(Array(measures.solverCalls).fill('n2'));
});

test('a task that is cancelled or warned stores nothing, and the warned one gets more time', async (context) => {
  const batch = (await slurm(context)).experiment({ repeats: 2, slurm: { runsPerTask: 1 } });
  batch.write('hang', '');
  await batch.submit();
  const [warned, cancelled] = await hanging(batch, 2);
  await batch.run('scancel', ['--batch', '--signal=USR2', warned.task]);
  await patiently(async () => (await batch.queue()).length === 1, 'the warning');
  await batch.cli(['cancel', 'out']);
  await batch.drained();
  expect([warned.pid, cancelled.pid].filter(isRunning)).toEqual([]);
  expect(batchStatus(batch.out)).toMatchObject({ missing: 2, failed: 0 });
  expect(leftovers(batch)).toEqual([]);
  expect(await batch.submit({}, '--print-script')).toMatchObject({
    arrays: [{ minutes: 10 }, { minutes: 60 }],
    stderr: expect.stringContaining('1 task ran out of time'),
  });
});

test('the time for which a job is suspended counts for no run', async (context) => {
  const { experiment, admin } = await slurm(context);
  const batch = experiment({});
  batch.write('hang', '');
  await batch.submit();
  const [{ task, pid }] = await hanging(batch, 1);
  await admin('scontrol', 'suspend', task);
  await patiently(async () => (await admin('ps', '-o', 'stat=', '-p', pid)).includes('T'), 'the stop');
  expect(await batch.submit()).toMatchObject({ runs: 0, queued: 1 });
  await admin('scontrol', 'resume', task);
  await hanging(batch, 2);
  batch.remove('hang');
  await batch.drained();
  const [{ status, measures }] = storedResults(batch.out);
  expect([status, batch.calls().length]).toEqual(['solved', measures.solverCalls + 1]);
});

test('what is kept is moved back from the node, with its new paths', async (context) => {
  // Another file system than the batch's, where there is one.
  const setup = existsSync('/dev/shm') ? ['export FAIRSWARM_SCRATCH=/dev/shm'] : [];
  const batch = (await slurm(context)).experiment({ repeats: 2, keep: 'all', slurm: { setup } });
  batch.write('before.sh', 'case $PWD in *-2/*) exit 3 ;; esac');
  await batch.submit();
  await batch.drained();
  const scratch = batch.calls()[0].folder.replace(/(fairswarm-work-\w+).*/, '$1');
  expect([scratch.startsWith(batch.out), existsSync(scratch)]).toEqual([false, false]);
  const results = storedResults(batch.out);
  expect(results.map(({ status }) => status)).toEqual(['solved', 'failed']);
  for (const { folder, message } of results) {
    const record = readFileSync(join(batch.out, folder, 'record.json'), 'utf8');
    expect(JSON.parse(record).folder).toBe(join(batch.out, folder));
    expect(record + message).not.toContain(scratch);
  }
  expect(filesIn(join(batch.out, 'allocations'))).toHaveLength(1);
  batch.remove('before.sh');
  expect((await batch.run('sh', ['-c', /^Command: (.*)/m.exec(results[1].message)[1]])).stdout).toMatch(/OPTIMAL/);
});

test('a task of two minutes is not stopped at its start', async (context) => {
  const batch = (await slurm(context)).experiment({ slurm: { time: '2', setup: ['. ./beside.sh'] } });
  batch.write('beside.sh', 'echo set up');
  const { scripts } = await batch.submit();
  expect(readFileSync(scripts[0], 'utf8')).not.toContain('--signal');
  await batch.drained();
  expect(batchStatus(batch.out)).toMatchObject({ solved: 1 });
  expect(logs(batch)).toMatch(/set up[^]*1 solved/);
});

test.for(['by fairswarm', 'by hand'])('an odd name of --out stays text, submitted %s', async (how, context) => {
  const batch = (await slurm(context)).experiment({ slurm: { options: ['--hold'] } });
  const out = join(batch.home, `Ann's "best" 100%A %% #2; $HOME (próba) *`);
  const json = async (...args) => JSON.parse((await batch.cli([...args, '--json'])).stdout);
  const submit = (flag) => json('batch', 'experiment.json', '--out', out, flag);
  const { scripts } = await submit(how === 'by hand' ? '--print-script' : '--slurm');
  if (how === 'by hand') await batch.run('sbatch', scripts);
  expect(await submit('--slurm')).toMatchObject({ runs: 0, queued: 1 });
  const [job] = await batch.queue('%F');
  await batch.run('scontrol', ['release', job]);
  await batch.drained();
  expect(batchStatus(out)).toMatchObject({ solved: 1 });
  expect(filesIn(join(scripts[0], '..', 'logs'))).toEqual([[`${job}_0.log`, expect.stringContaining('1 solved')]]);
});

test('a folder with a backslash, which Slurm cannot take, works through a link', async (context) => {
  const batch = (await slurm(context)).experiment({});
  await batch.run('mkdir', ['a\\b']);
  await batch.run('ln', ['-s', 'a\\b', 'out']);
  const refused = await batch.cli(['batch', 'experiment.json', '--out', 'a\\b', '--slurm']);
  expect([refused.exitCode, await batch.queue()]).toEqual([2, []]);
  await batch.submit();
  await batch.drained();
  expect(batchStatus(join(batch.home, 'a\\b'))).toMatchObject({ solved: 1 });
  expect(logs(batch)).toContain('1 solved');
});

test.for([
  ['STOPPED', (task) => ['scancel', '--signal=STOP', task]],
  ['SPECIAL_EXIT', (task) => ['scontrol', 'requeuehold', 'State=SpecialExit', task]],
  ['(PENDING|REQUEUE_HOLD)', (task) => ['scontrol', 'requeuehold', task]],
])('a task in the state %s is found and cancelled', async ([state, command], context) => {
  const { experiment, admin } = await slurm(context);
  const batch = experiment({});
  batch.write('hang', '');
  await batch.submit();
  const [{ task }] = await hanging(batch, 1);
  await admin(...command(task));
  await patiently(async () => new RegExp(`^${state}$`).test(await batch.queue('%T')), state);
  expect(await batch.submit()).toMatchObject({ runs: 0, queued: 1 });
  expect((await batch.cli(['cancel', 'out'])).stdout).toMatch(/^Cancelled job \d+/);
  await batch.drained();
});

test('a task that shows as COMPLETING while it is requeued is cancelled too', async (context) => {
  const { experiment, admin } = await slurm(context);
  const batch = experiment({
    slurm: { setup: ["trap '' TERM", 'touch begun', 'until [ -e go ]; do sleep 0.2; done; exit'] },
  });
  const { jobs } = await batch.submit();
  await patiently(() => existsSync(join(batch.home, 'begun')), 'the task');
  await admin('scontrol', 'requeue', jobs[0]);
  expect(await batch.queue('%T')).toEqual(['COMPLETING']);
  expect((await batch.cli(['cancel', 'out'])).stdout).toBe(`Cancelled job ${jobs[0]}.`);
  batch.write('go', '');
  await batch.drained();
});

test("a sampled batch with a user's switch is shared out by calls, and solves none twice", async (context) => {
  const batch = (await slurm(context)).experiment({
    ...{ variants: ['3', '3+tight-m'], switches: ['mine.js'], sample: 2 },
    slurm: { runsPerTask: 2, options: ['--hold'] },
  });
  batch.write('mine.js', readFileSync(join(root, 'examples/switches/tight-m.js')));
  const { jobs, runs, arrays } = await batch.submit();
  expect([runs, arrays[0].tasks > 2, (await batch.status()).queued]).toEqual([2, true, 2]);
  expect(await batch.submit()).toMatchObject({ runs: 0, queued: 2 });
  // The tasks have the switch's text from the plan.
  batch.remove('mine.js');
  await batch.run('scontrol', ['release', ...jobs]);
  await batch.drained();
  expect(batchStatus(batch.out)).toMatchObject({ total: 2, estimated: 2 });
  const stored = readdirSync(join(batch.out, 'calls')).flatMap((file) => /^(.*)\.json$/.exec(file)?.[1] ?? []);
  expect(batch.calls().map(keyOf).sort()).toEqual(stored.sort());
  expect(new Set(batch.calls().map(({ node }) => node))).toEqual(new Set(NODES));
  expect(leftovers(batch)).toEqual([]);
});

test("whole runs with a user's switch are packed into one task", async (context) => {
  const batch = (await slurm(context)).experiment({ variants: ['3+tight-m', 'dual', '8'], switches: ['mine.js'] });
  batch.write('mine.js', readFileSync(join(root, 'examples/switches/tight-m.js')));
  expect(await batch.submit()).toMatchObject({ runs: 2, arrays: [{ tasks: 1, minutes: 10, mebibytes: 512 }] });
  await batch.drained();
  expect(batchStatus(batch.out)).toMatchObject({ solved: 2, unsupported: 1 });
});
