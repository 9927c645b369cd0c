import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { execa } from 'execa';
import { expect, test } from 'vitest';
import { shellWord } from '../../src/support/words.js';
import { caseFile } from '../support/cases.js';
import { cli, example, needProgram, program, scratch } from '../support/tools.js';

test('solve prints one object that verify reads, and keeps its run under runs/', async () => {
  const cwd = scratch();
  const community = caseFile('floor-changes-answer');
  const { stdout, stderr, exitCode } = await cli(['solve', community, '--json'], { cwd });
  expect([exitCode, JSON.parse(stdout).status, readdirSync(join(cwd, 'runs')).length]).toEqual([0, 'solved', 1]);
  expect(stderr).toMatch(/^warning: The throughput floor moves 3 sessions .* by up to 9. .*--objective fair.$/);
  expect(await cli(['verify', community, '-'], { input: stdout })).toMatchObject({
    exitCode: 0,
    stdout: expect.stringMatching(/^Right.*Checked by max-flows/s),
  });
  expect(await cli(['verify', community, '-', '--objective', 'fair'], { input: stdout })).toMatchObject({
    exitCode: 1,
    stdout: expect.stringMatching(/^Wrong \(feasible\)/),
  });
});

test('a time limit gives exit code 1', async () => {
  const { exitCode, stdout } = await cli(['solve', example, '--time-limit', '0.001', '--json'], { cwd: scratch() });
  expect([exitCode, JSON.parse(stdout)]).toMatchObject([1, { status: 'timeout', complete: false }]);
});

test.for([
  [['slove'], 'unknown command "slove" (did you mean "solve"?)'],
  [['solve', example, '--varient', '8'], 'unknown flag "--varient" (did you mean "--variant"?)'],
  [
    ['solve', example, '--objective', 'fiar'],
    '--objective: expected one of paper, fair, found "fiar" (did you mean "fair"?)',
  ],
  [['solve', example, '--variant', '8+mcormick'], 'unknown switch "mcormick" (did you mean "mccormick"?)'],
  [['solve', example, '--time-limit', 'soon'], '--time-limit: expected a number above 0, found "soon"'],
  [['solve', example, '--solver', 'lindo'], 'unknown solver "lindo"'],
  [['solve'], 'a file or folder is missing'],
  [['exact', 'nowhere.csv'], 'nowhere.csv: no such file or folder'],
  [['status', '.'], 'not a batch'],
  [['batch', 'x.json', '--shard', '3'], '--shard: expected I/N'],
])('bad usage gets exit code 2 and no stack trace: %j', async ([args, message]) => {
  const { exitCode, stdout, stderr } = await cli(args, { cwd: scratch() });
  expect([exitCode, stdout, stderr]).toEqual([2, '', expect.stringContaining(message)]);
  expect(stderr).not.toMatch(/\n +at /);
});

test('an id that looks like a number stays as typed', async () => {
  const input = 'user,torrent,role,upload,download\n7,t,seeder,5,5\n007,t,leecher,5,9\n';
  expect((await cli(['explain', '-', '--user', '007', '--ids', 'exact'], { input })).stdout).toMatch(
    /"007" leeches 1 torrent.\n.*gets 5: 1 uploader is saturated \("7"\)/,
  );
});

test('a terminal gets progress and colour, unless NO_COLOR is set; a pipe gets neither', async (context) => {
  if (process.platform !== 'linux') context.skip("needs util-linux's script");
  const args = ['solve', example, '--variant', 'dual'];
  const inTerminal = async (env) => {
    const command = `stty cols 100 rows 30; ${[process.execPath, program, ...args].map(shellWord).join(' ')}`;
    return (
      await execa(needProgram(context, 'script'), ['-qc', command, '/dev/null'], {
        cwd: scratch(),
        stdin: 'ignore',
        env: { TERM: 'xterm', ...env },
      })
    ).stdout;
  };
  const [coloured, plain] = [await inTerminal({ NO_COLOR: '' }), await inTerminal({ NO_COLOR: '1' })];
  expect([coloured.includes('\x1b[32msolved'), plain.includes('\x1b[32m')]).toEqual([true, false]);
  expect(plain).toContain('1 of 3 sessions fixed, level 300');
  expect(await cli(args, { cwd: scratch() })).toMatchObject({ stdout: expect.stringMatching(/^solved: /), stderr: '' });
});

test('a reader that closes the pipe early causes no error', async () => {
  const command = `${shellWord(process.execPath)} ${shellWord(program)} generate --kind oversupply --users 500 --torrents 200 | head -c 1`;
  expect(await execa('sh', ['-c', command])).toMatchObject({ stdout: '{', stderr: '' });
});

test('help has examples, and completion knows the flags', async () => {
  expect((await cli(['emit', '--help'])).stdout).toMatch(/Examples:\n +fairswarm emit/);
  expect((await cli(['--help'])).stdout).toMatch(/27\s+networks/);
  expect((await cli(['completion'])).stdout).toContain('--get-yargs-completions');
  expect(
    (await cli(['--get-yargs-completions', 'fairswarm', 'solve', 'x', '--'], { env: { SHELL: '/bin/bash' } })).stdout,
  ).toContain('--step-time-limit');
});

test('solvers says how to get what is missing', async () => {
  const { stdout } = await cli(['solvers'], { env: { PATH: '', FAIRSWARM_CACHE: scratch() } });
  expect(stdout).toMatch(
    /highs-wasm +1\.\d+[^]*To get cbc\n {2}Linux: fairswarm solvers install, or apt-get install coinor-cbc\n {2}macOS: brew install cbc/,
  );
});
