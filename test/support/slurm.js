import { lookup } from 'node:dns/promises';
import { once } from 'node:events';
import { chmodSync, mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { hostname, tmpdir } from 'node:os';
import { join } from 'node:path';
import { execa } from 'execa';
import { onTestFinished } from 'vitest';
import { lacking, needProgram, until } from './tools.js';

async function freePorts() {
  const servers = [0, 1].map(() => createServer().listen(0, '127.0.0.1'));
  await Promise.all(servers.map((server) => once(server, 'listening')));
  const ports = servers.map((server) => server.address().port);
  await Promise.all(servers.map((server) => once(server.close(), 'close')));
  return ports;
}

/** Starts a one-node Slurm on loopback for one test, and returns the environment that leads to it. */
export async function startSlurm(context) {
  const [mungekey, munged, slurmctld, slurmd] = ['mungekey', 'munged', 'slurmctld', 'slurmd'].map((name) =>
    needProgram(context, name),
  );
  if (process.getuid() !== 0) context.skip("Slurm's daemons need root");
  // The daemons bind to the address of the host's name.
  if (!(await lookup(hostname(), 4)).address.startsWith('127.'))
    lacking(context, "this host's name is not a loopback address");
  const folder = mkdtempSync(join(tmpdir(), 'fairswarm-slurm-'));
  chmodSync(folder, 0o755);
  for (const name of ['state', 'spool']) mkdirSync(join(folder, name));
  const [node] = hostname().split('.');
  const [controllerPort, nodePort] = await freePorts();
  const settings = {
    ClusterName: 'test',
    SlurmctldHost: `${node}(127.0.0.1)`,
    SlurmctldPort: controllerPort,
    SlurmdPort: nodePort,
    CommunicationParameters: 'NoCtldInAddrAny,NoInAddrAny',
    AuthInfo: `socket=${folder}/munge.sock`,
    StateSaveLocation: `${folder}/state`,
    SlurmdSpoolDir: `${folder}/spool`,
    SlurmctldPidFile: `${folder}/slurmctld.pid`,
    SlurmdPidFile: `${folder}/slurmd.pid`,
    ProctrackType: 'proctrack/linuxproc',
    SelectType: 'select/cons_tres',
    SelectTypeParameters: 'CR_CPU',
    SchedulerParameters: 'batch_sched_delay=0,sched_interval=1',
    SlurmdParameters: 'config_overrides',
    KillWait: 5,
    MaxArraySize: 3,
    NodeName: `${node} NodeAddr=127.0.0.1 CPUs=4 RealMemory=2000`,
    PartitionName: 'main Nodes=ALL Default=YES',
  };
  const env = { SLURM_CONF: join(folder, 'slurm.conf') };
  writeFileSync(
    env.SLURM_CONF,
    Object.entries(settings)
      .map(([key, value]) => `${key}=${value}\n`)
      .join(''),
  );

  const daemons = [];
  const start = (program, ...args) => daemons.unshift(execa(program, args, { env, reject: false, stdio: 'ignore' }));
  const ask = async (program, ...args) => (await execa(program, args, { env, reject: false })).stdout;
  onTestFinished(async () => {
    await ask('scancel', '--partition=main');
    for (const daemon of daemons) await (daemon.kill(), daemon);
    rmSync(folder, { recursive: true, force: true });
  });
  await execa(mungekey, ['-c', '-k', `${folder}/munge.key`]);
  start(
    munged,
    '--foreground',
    `--socket=${folder}/munge.sock`,
    ...['key', 'pid', 'seed'].map((kind) => `--${kind}-file=${folder}/munge.${kind}`),
  );
  await until(() => ask('munge', '-n', '-S', `${folder}/munge.sock`), 'munged');
  start(slurmctld, '-D', '-c');
  start(slurmd, '-D', '-c');
  await until(async () => (await ask('sinfo', '-h', '-o', '%T')) === 'idle', 'an idle node');
  return { env, ask };
}
