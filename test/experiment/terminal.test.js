// A batch on a login node: a terminal that closes, Ctrl-Z, and the limits of a shell.
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { execa } from 'execa';
import { expect, test } from 'vitest';
import { batchStatus } from '../../src/index.js';
import { shellWord } from '../../src/support/words.js';
import { storedResults, writeExperiment } from '../support/batches.js';
import { faultySolvers, isRunning, notedPids } from '../support/faults.js';
import { cli, needProgram, program, scratch, until } from '../support/tools.js';

/** An experiment whose solver waits for `go()`. */
function waiting() {
  const folder = scratch();
  const solverConfig = faultySolvers(folder, {
    waiting: 'echo $$ >> "$HERE/pids"; until [ -e "$HERE/go" ]; do sleep 0.1; done; real',
  });
  const experiment = writeExperiment({ solvers: ['waiting'], solverConfig });
  const begun = () => until(() => notedPids(folder).length > 0, 'the solver');
  return { ...experiment, folder, begun, go: () => writeFileSync(join(folder, 'go'), '') };
}

test.for([
  ['goes on under nohup', 'nohup ', { solved: 1 }],
  ['stops without nohup', '', { missing: 1 }],
])('when its terminal closes, a batch %s', async ([, prefix, counts], context) => {
  const { file, out, folder, begun, go } = waiting();
  const command = [process.execPath, program, 'batch', file, '--out', out].map(shellWord).join(' ');
  // An interactive shell passes the terminal's SIGHUP on to its jobs, as at the end of an ssh session. It must lead the
  // session (`exec`) and not be reading (`wait`), or it may see the end of its input first, and leave without a word.
  const terminal = execa(needProgram(context, 'script'), ['-qc', 'exec bash --norc -i', '/dev/null'], {
    cwd: folder,
    env: { HISTFILE: '' },
    reject: false,
  });
  terminal.stdin.write(`${prefix}${command} & echo $$ $! > ids; wait\n`);
  await begun();
  const [shell, batch] = readFileSync(join(folder, 'ids'), 'utf8').trim().split(' ');
  terminal.kill('SIGKILL');
  await until(() => !isRunning(shell), 'the shell to end');
  if (prefix) go();
  await until(() => !isRunning(batch), 'the batch to end');
  expect(batchStatus(out)).toMatchObject(counts);
});

test('a run during which the batch was paused has no wall time', async () => {
  const { file, out, begun, go } = waiting();
  const child = cli(['batch', file, '--out', out, '--budget', '1h']);
  await begun();
  child.kill('SIGSTOP');
  await sleep(300);
  child.kill('SIGCONT');
  go();
  expect((await child).stderr).toMatch(/solved in (?!0 s)/);
  expect(storedResults(out).map(({ status, wallSeconds }) => [status, wallSeconds])).toEqual([['solved', undefined]]);
});

test.for([
  ['a model file', 'real'],
  ["a solver's file", 'head -c 1000000 /dev/zero > big || exit; real'],
])(
  'a file size limit that %s meets stops the batch with its cause, and is held against no run',
  async ([what, script]) => {
    const communities = [{ kind: 'balanced', users: what === 'a model file' ? 100 : 6, torrents: 20 }];
    const { file, out } = writeExperiment({
      communities,
      solvers: ['mine'],
      solverConfig: faultySolvers(scratch(), { mine: script }),
      flows: 'edges',
    });
    const limited = ['-c', 'ulimit -f 50; exec "$@"', 'bash', process.execPath, program, 'batch', file, '--out', out];
    const { exitCode, stderr } = await execa('bash', limited, { reject: false });
    expect([exitCode, stderr]).toEqual([
      1,
      expect.stringMatching(/file size limit \(see ulimit -f\)\. Finished runs are kept/),
    ]);
    expect(existsSync(join(out, 'results'))).toBe(false);
  },
);
