import { lookup } from 'node:dns/promises';
import { once } from 'node:events';
import {
  chmodSync,
  chownSync,
  cpSync,
  existsSync,
  mkdirSync,
  mkdtempSync,
  readFileSync,
  rmSync,
  writeFileSync,
} from 'node:fs';
import { createServer } from 'node:net';
import { hostname, tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { execa } from 'execa';
import { afterAll, afterEach } from 'vitest';
import { shellWord } from '../../src/support/words.js';
import { example, lacking, needProgram, root } from './tools.js';

export const NODES = ['n1', 'n2'];
export const SUBMIT = ['batch', 'experiment.json', '--out', 'out', '--slurm'];

/** Slurm is slow to move, and each question to it starts a program. */
export async function patiently(condition, what) {
  for (let tries = 0; tries < 400; tries++) {
    const value = await condition();
    if (value) return value;
    await sleep(400);
  }
  throw new Error(`gave up waiting for ${what}`);
}

// The nodes are one machine. This gives each its own name, and clocks that are two hours apart.
const DISGUISE = `const node = process.env.SLURMD_NODENAME;
require('node:os').hostname = () => node;
require('node:module').syncBuiltinESMExports();
const Real = Date;
const now = () => Real.now() + (node === 'n1' ? 3600e3 : -3600e3);
globalThis.Date = class extends Real {
  static now = now;
  constructor(...given) { super(...(given.length > 0 ? given : [now()])); }
};`;

async function freePorts(count) {
  const servers = Array.from({ length: count }, () => createServer().listen(0, '127.0.0.1'));
  await Promise.all(servers.map((server) => once(server, 'listening')));
  const ports = servers.map((server) => server.address().port);
  await Promise.all(servers.map((server) => once(server.close(), 'close')));
  return ports;
}

function writeConfig(
  folder,
  [controllerPort, ...ports],
  { nodeSettings = '', authSettings = '', partitions = [], ...changes },
) {
  const [host] = hostname().split('.');
  const settings = {
    ClusterName: 'test',
    SlurmctldHost: `${host}(127.0.0.1)`,
    SlurmctldPort: controllerPort,
    CommunicationParameters: 'NoCtldInAddrAny,NoInAddrAny',
    AuthInfo: `socket=${folder}/munge.sock${authSettings}`,
    StateSaveLocation: `${folder}/state`,
    SlurmdSpoolDir: `${folder}/spool-%n`,
    SlurmctldPidFile: `${folder}/slurmctld.pid`,
    SlurmdPidFile: `${folder}/slurmd-%n.pid`,
    SlurmctldLogFile: `${folder}/slurmctld.log`,
    SlurmdLogFile: `${folder}/slurmd-%n.log`,
    ProctrackType: 'proctrack/linuxproc',
    SelectType: 'select/cons_tres',
    SelectTypeParameters: 'CR_CPU',
    SchedulerParameters: 'batch_sched_delay=0,sched_interval=1',
    SlurmdParameters: 'config_overrides',
    // A loaded machine must not pass for a broken node.
    MessageTimeout: 60,
    BatchStartTimeout: 120,
    KillWait: 20,
    MinJobAge: 3600,
    ...changes,
  };
  const lines = [
    ...Object.entries(settings).map(([key, value]) => `${key}=${value}`),
    ...NODES.map(
      (node, i) =>
        `NodeName=${node} NodeHostname=${host} NodeAddr=127.0.0.1 Port=${ports[i]} CPUs=2 RealMemory=6000 ${nodeSettings}`,
    ),
    'PartitionName=main Nodes=ALL Default=YES',
    // Jobs stay pending in these.
    'PartitionName=closed Nodes=ALL State=DOWN',
    'PartitionName=hidden Nodes=ALL State=DOWN Hidden=YES',
    'PartitionName=brief Nodes=ALL State=DOWN MaxTime=45 MaxMemPerNode=700',
    ...partitions,
  ];
  writeFileSync(join(folder, 'slurm.conf'), `${lines.join('\n')}\n`);
}

/** The checkout, and Node too, may lie where only root can read. */
async function install(folder, user) {
  const copy = join(folder, 'fairswarm');
  for (const part of [
    'dist/bin',
    'templates',
    'data/forecast.json',
    'package.json',
    'solvers.config.json',
    'node_modules/highs',
  ])
    cpSync(join(root, part), join(copy, part), { recursive: true, dereference: true });
  let node = process.execPath;
  if ((await execa(node, ['--version'], { ...user, cwd: '/', reject: false })).failed)
    cpSync(node, (node = join(copy, 'node')));
  await execa('chmod', ['-R', 'a+rX', copy]);
  return { node, copy };
}

/**
 * Starts a Slurm of two nodes on loopback, with `changes` to its configuration, which may add
 * `nodeSettings`, `authSettings` and lines of `partitions`. The daemons are root's; all that a
 * test does goes through the account `nobody`. `stop` leaves nothing behind.
 */
async function startSlurm(context, changes = {}, files = {}) {
  const programs = ['mungekey', 'munged', 'slurmctld', 'slurmd', 'glpsol'];
  const [mungekey, munged, slurmctld, slurmd, glpsol] = programs.map((name) => needProgram(context, name));
  if (process.getuid() !== 0) context.skip("only root can start Slurm's daemons and act as another user");
  // The daemons bind to the address of the host's name.
  if (!(await lookup(hostname(), 4)).address.startsWith('127.'))
    lacking(context, "this host's name is not a loopback address");
  const [uid, gid] = await Promise.all(['-u', '-g'].map(async (id) => +(await execa('id', [id, 'nobody'])).stdout));
  const folder = mkdtempSync(join(tmpdir(), 'fairswarm-slurm-'));
  chmodSync(folder, 0o755);
  const env = { SLURM_CONF: join(folder, 'slurm.conf'), PATH: process.env.PATH, HOME: folder };
  const bare = { env, extendEnv: false, cwd: folder, reject: false };
  const admin = async (program, ...args) => (await execa(program, args, bare)).stdout;
  const daemons = [];
  const start = (program, ...args) => daemons.unshift(execa(program, args, { ...bare, stdio: 'ignore' }));
  const clear = async () => {
    await admin('scancel', `--user=${uid}`);
    await patiently(async () => !(await admin('squeue', '--all', '--noheader')), 'an empty queue');
  };
  const stop = async () => {
    try {
      if (daemons.length > 1) await clear();
    } finally {
      for (const daemon of daemons) await (daemon.kill(), daemon);
      rmSync(folder, { recursive: true, force: true });
    }
  };

  try {
    for (const name of ['state', ...NODES.map((node) => `spool-${node}`)]) mkdirSync(join(folder, name));
    for (const [name, text] of Object.entries({ 'disguise.cjs': DISGUISE, ...files }))
      writeFileSync(join(folder, name), text);
    const installed = await install(folder, { uid, gid });
    await execa(mungekey, ['-c', '-k', `${folder}/munge.key`]);
    start(
      munged,
      '--foreground',
      `--socket=${folder}/munge.sock`,
      ...['key', 'pid', 'seed'].map((kind) => `--${kind}-file=${folder}/munge.${kind}`),
    );
    await patiently(() => admin('munge', '-n', '-S', `${folder}/munge.sock`), 'munged');
    writeConfig(folder, await freePorts(1 + NODES.length), changes);
    start(slurmctld, '-D', '-c');
    for (const node of NODES) start(slurmd, '-D', '-c', '-N', node);
    await patiently(
      async () => (await admin('sinfo', '-h', '-p', 'main', '-o', '%D %T')) === '2 idle',
      'two idle nodes',
    );
    const asUser = (program, args, options = {}) =>
      execa(program, args, { ...bare, uid, gid, ...options, env: { ...env, ...options.env } });
    return {
      admin,
      clear,
      stop,
      experiment: (given) => experimentOn({ folder, uid, gid, asUser, glpsol, ...installed }, given),
    };
  } catch (error) {
    await stop();
    throw error;
  }
}

/** One Slurm for the tests of a file or a `describe`, started by the first that asks, and emptied after each. */
export function sharedSlurm(changes, files) {
  let slurm;
  afterEach(() => slurm?.clear());
  afterAll(() => slurm?.stop());
  return async (context) => (slurm ??= await startSlurm(context, changes, files));
}

/** Notes each call with its place, and hangs while the file `hang` is there. A file `before.sh` can do more. */
const solverScript = (home, real) => `#!/bin/bash
[ "$1" = --version ] && exec ${shellWord(real)} --version
HERE=${shellWord(home)}
printf '%s\\t%s\\t%s\\t%s\\n' "$SLURMD_NODENAME" "$SLURM_ARRAY_JOB_ID"_"$SLURM_ARRAY_TASK_ID" $$ "$PWD" >> "$HERE/calls"
[ -e "$HERE/before.sh" ] && . "$HERE/before.sh"
while [ -e "$HERE/hang" ]; do sleep 0.2; done
exec ${shellWord(real)} "$@"
`;

/** An experiment of the ordinary user, in a new folder. Its solver `noted` is GLPK, which starts fastest, inside a script. */
function experimentOn({ folder, uid, gid, asUser, glpsol, node, copy }, given) {
  const home = mkdtempSync(join(folder, 'my work '));
  const own = (path) => (chownSync(path, uid, gid), path);
  const write = (name, text) => (writeFileSync(join(home, name), text, { mode: 0o755 }), own(join(home, name)));
  own(home);
  for (const name of NODES) {
    mkdirSync(join(home, name));
    own(join(home, name));
  }
  cpSync(example, join(home, 'community.json'));
  write('noted.sh', solverScript(home, glpsol));
  write('solvers.json', JSON.stringify({ solvers: { noted: { adapter: 'glpk', command: './noted.sh' } } }));
  const setup = [
    `export NODE_OPTIONS=${shellWord(`--require "${folder}/disguise.cjs"`)}`,
    `export TMPDIR=${shellWord(home)}/$SLURMD_NODENAME`,
  ];
  const rewrite = ({ slurm = {}, ...rest }) =>
    write(
      'experiment.json',
      JSON.stringify({
        ...{ communities: ['community.json'], variants: ['dual'], solvers: ['noted'], solverConfig: 'solvers.json' },
        ...rest,
        slurm: { ...slurm, setup: [...setup, ...(slurm.setup ?? [])] },
      }),
    );
  rewrite(given);
  const run = (program, args, env) => asUser(program, args, { cwd: home, env });
  const cli = (args, env) => run(node, [join(copy, 'dist/bin/fairswarm.js'), ...args], env);
  const json = async (args, env) => {
    const { stdout, stderr, exitCode } = await cli([...args, '--json'], env);
    if (!stdout) throw new Error(stderr);
    return { ...JSON.parse(stdout), stderr, exitCode };
  };
  /** The tasks that Slurm has not finished with, each as the fields of `format`. */
  const queue = async (format = '%i') =>
    (await run('squeue', ['--all', '--noheader', '--array', `--format=${format}`])).stdout.split('\n').filter(Boolean);
  return {
    ...{ home, out: join(home, 'out'), node, copy, write, rewrite, run, cli, queue },
    submit: (env, ...flags) => json([...SUBMIT, ...flags], env),
    status: (env) => json(['status', 'out'], env),
    remove: (name) => rmSync(join(home, name)),
    drained: () => patiently(async () => (await queue()).length === 0, 'the queue to drain'),
    calls: () =>
      (existsSync(join(home, 'calls')) ? readFileSync(join(home, 'calls'), 'utf8') : '')
        .split('\n')
        .filter(Boolean)
        .map((line) => line.split('\t'))
        .map(([node, task, pid, folder]) => ({ node, task, pid, folder })),
  };
}
