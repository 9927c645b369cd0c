import {
  chmodSync,
  lstatSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  statSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { join } from 'node:path';
import { execa } from 'execa';
import { describe, expect, test } from 'vitest';
import { generate, writeCommunity } from '../../src/index.js';
import { describeError } from '../../src/support/errors.js';
import { writeText, writeTo } from '../../src/support/files.js';
import { saved } from '../support/reading.js';
import { example, lacking, needProgram, program, root, scratch } from '../support/tools.js';

const RATES = 'torrent,user,rate\n';

/** Runs a shell script in which `"$@"` is fairswarm with `args`. */
function shell(script, args, cwd, wrapper = []) {
  const [command, ...rest] = [...wrapper, 'sh', '-c', script, 'sh', process.execPath, program, ...args];
  return execa(command, rest, { cwd, reject: false });
}

/** The command that gives a script its own mounts. */
async function needMounts(context) {
  const wrapper = [needProgram(context, 'unshare'), '-rm'];
  const { failed, stderr } = await shell('mount -t tmpfs none .', [], scratch(), wrapper);
  return failed ? lacking(context, `no private mounts here: ${stderr}`) : wrapper;
}

describe.for([
  ['exact', 'rates.csv', ['big.json', '--out', 'out/rates.csv']],
  ['convert', 'new.csv', ['big.json', 'out/new.csv']],
  ['generate', 'new.json', ['--kind', 'balanced', '--users', '200', '--torrents', '50', '--out', 'out/new.json']],
  ['emit', 'step.lp', ['big.json', '--step', 'throughput', '--out', 'out/step.lp']],
  ['report', 'report.html', [join(root, 'test/fixtures/v3/inspect/glpk'), '--out', 'out']],
])('%s keeps the old file, and gives the cause', ([command, file, args]) => {
  async function attempt(before, after, wrapper) {
    const cwd = scratch();
    await writeCommunity(generate({ kind: 'balanced', users: 200, torrents: 50, seed: 1 }), join(cwd, 'big.json'));
    mkdirSync(join(cwd, 'out'));
    // A report replaces only a page of its own.
    const old = '<!doctype html><title>fairswarm: old';
    const script = `${before}; echo '${old}' > out/${file}; ${after}; "$@"; echo "exit $?"; ls -A out; cat out/${file}`;
    const { stdout, stderr } = await shell(script, [command, ...args], cwd, wrapper);
    expect(stdout).toBe(`exit 1\n${file}\n${old}`);
    return stderr;
  }

  test('under a file size limit', async () => {
    expect(await attempt('ulimit -f 2', ':')).toBe(
      `error: out/${file}: the file would exceed the file size limit (see ulimit -f)`,
    );
  });

  test('on a full disk', async (context) => {
    const fill = 'cat /dev/zero > out/filler 2> /dev/null; exec 3< out/filler; rm out/filler';
    expect(await attempt('mount -t tmpfs -o size=64k none out', fill, await needMounts(context))).toBe(
      `error: out/${file}: the disk is full`,
    );
  });
});

test('standard output that a file size limit cuts off is an error', async () => {
  const args = ['generate', '--kind', 'balanced', '--users', '200', '--torrents', '50'];
  expect(await shell('ulimit -f 2; "$@" > new.json', args, scratch())).toMatchObject({
    exitCode: 1,
    stderr: 'error: standard output: the file would exceed the file size limit (see ulimit -f)',
  });
});

test('a write that fails halfway leaves no new file, and names a quota as the cause', () => {
  const folder = scratch();
  const file = join(folder, 'rates.csv');
  const write = (descriptor) => {
    writeFileSync(descriptor, 'half');
    throw Object.assign(new Error('EDQUOT'), { code: 'EDQUOT' });
  };
  expect(() => writeTo(file, write)).toThrow(
    expect.toSatisfy((error) => describeError(error) === `${file}: the disk is full (quota exceeded)`),
  );
  expect(readdirSync(folder)).toEqual([]);
});

test.for([
  ['standard output as a pipe', '"$@" /dev/stdout | cat', RATES],
  ['standard output appended to a file', 'echo first > log; "$@" /dev/stdout >> log; cat log', `first\n${RATES}`],
  ['standard output as a new file', '"$@" /dev/stdout > log; cat log', RATES],
  ['a named pipe', 'mkfifo pipe; cat pipe & "$@" pipe > /dev/null; wait', RATES],
])('--out may be %s', async ([, script, start]) => {
  const { stdout, stderr } = await shell(script, ['exact', example, '--out'], scratch());
  expect([stdout.slice(0, start.length), stderr]).toEqual([start, '']);
});

test('a file that is mounted on its own is written in place', async (context) => {
  const script = 'touch real mounted; mount --bind real mounted; "$@" > /dev/null; ls -A; cat real';
  const { stdout } = await shell(script, ['exact', example, '--out', 'mounted'], scratch(), await needMounts(context));
  expect(stdout).toContain(`mounted\nreal\n${RATES}`);
});

test('symbolic links stay, also those to a file that is not there yet', () => {
  const folder = scratch();
  mkdirSync(join(folder, 'deep/er'), { recursive: true });
  symlinkSync('deep/er', join(folder, 'short'));
  symlinkSync('../real', join(folder, 'short/link'));
  for (const text of ['first', 'second']) {
    writeText(join(folder, 'short/link'), text);
    expect(readFileSync(join(folder, 'deep/real'), 'utf8')).toBe(text);
  }
  expect(lstatSync(join(folder, 'short/link')).isSymbolicLink()).toBe(true);
  symlinkSync('loop', join(folder, 'loop'));
  expect(() => writeText(join(folder, 'loop'), '')).toThrow('ELOOP');
});

test('a replaced file keeps its permissions, and may have the longest name', () => {
  const file = saved('old', 'n'.repeat(255));
  chmodSync(file, 0o600);
  writeText(file, 'new');
  expect([readFileSync(file, 'utf8'), statSync(file).mode & 0o777]).toEqual(['new', 0o600]);
});
