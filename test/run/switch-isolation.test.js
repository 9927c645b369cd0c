import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { runBatch, solve } from '../../src/index.js';
import { trialLoad } from '../../src/run/trial-load.js';
import { storedResults, writeExperiment } from '../support/batches.js';
import { mixed } from '../support/models.js';
import { cli, example, scratch, until } from '../support/tools.js';
import { switchText, writeModule } from './switch-files.js';

const LOOP = "{ console.log('looping'); for (;;); }";
const MANY_ROWS = `select(step) {
  for (let i = 0; i < 1e7; i++)
    step.addRows({ name: 'r' + i, each: step.free, terms: (s) => [[1, step.columns.f(s)]], sense: '>=', rhs: 0 });
}`;

function start(command, text, flags = []) {
  const out = join(scratch(), command === 'solve' ? 'run' : 'model.lp');
  const own = command === 'solve' ? ['--json'] : ['--step', 'select'];
  const child = cli([
    command,
    example,
    '--switches',
    writeModule(text),
    '--variant',
    '3+mine',
    '--out',
    out,
    ...own,
    ...flags,
  ]);
  let printed = '';
  child.stderr.on('data', (chunk) => (printed += chunk));
  return {
    child,
    looping: () => until(() => printed.includes('looping'), 'the switch'),
    record: () => JSON.parse(readFileSync(join(out, 'record.json'), 'utf8')),
  };
}

test("a switch's printing goes to standard error, once", async () => {
  const hook = switchText("stuck() { process.stdout.write('in a hook\\n'); return []; }");
  const { stdout, stderr } = await start('solve', `console.log('on loading');\n${hook}`).child;
  expect(JSON.parse(stdout).status).toBe('solved');
  expect(stderr).toBe('on loading\nin a hook\nin a hook\nin a hook');
});

test.for([
  ['in a hook', switchText('level() { process.exit(0); }')],
  ['imported by name', `import { exit } from 'node:process';\n${switchText('level() { exit(0); }')}`],
  ['on loading', `process.exit(0);\n${switchText('level() {}')}`],
])('process.exit(0) %s is a failure', async ([, text]) => {
  const { exitCode, stdout, stderr } = await start('solve', text).child;
  expect([exitCode, stdout]).toEqual([2, '']);
  expect(stderr).toMatch(/mine\.js: .*process\.exit/);
});

test.for([
  ['a loop in step 4', `level() ${LOOP}`, ['--time-limit', '3'], 'timeout'],
  [
    'a loop that prints, in step 5',
    "stuck() { for (let i = 0; ; i++) if (i % 1e4 === 0) console.log('again'); }",
    ['--step-time-limit', '1'],
    'timeout',
  ],
  ['30 million rows', MANY_ROWS, ['--memory-limit', '300'], 'out-of-memory'],
])('a limit stops %s, and names the switch', async ([, body, flags, status]) => {
  const { child, record } = start('solve', switchText(body), ['--solver', 'glpk', '--objective', 'fair', ...flags]);
  expect((await child).exitCode).toBe(1);
  expect(record()).toMatchObject({ status, message: expect.stringContaining('in the switch "mine"') });
});

test('Ctrl-C stops a looping switch, and the run is stored as cancelled', async () => {
  const { child, looping, record } = start('solve', switchText(`select() ${LOOP}`));
  await looping();
  child.kill('SIGINT');
  expect([(await child).exitCode, record().status]).toEqual([130, 'cancelled']);
});

test.for([
  ['SIGINT', { exitCode: 130 }],
  ['SIGTERM', { signal: 'SIGTERM' }],
])('%s stops emit in a looping switch', async ([signal, end]) => {
  const { child, looping } = start('emit', switchText(`stuck() ${LOOP}`));
  await looping();
  child.kill(signal);
  expect(await child).toMatchObject(end);
});

test('a module that loops on loading is refused', async () => {
  const switches = [writeModule('for (;;);')];
  await expect(solve(mixed, { switches, timeLimit: 0.01 })).rejects.toThrow(/mine\.js: .*still ran after 2.01 s/);
});

test('a batch records a switch that loops or exits, and makes its other runs', async () => {
  const text = switchText(`parameters: { does: 'nothing' }, level({ parameters: { does } }) {
    while (does === 'loop');
    if (does === 'exit') process.exit(0);
  }`);
  const variants = ['3+mine:does=loop', '3+mine:does=exit', '3+mine'];
  const { file, out } = writeExperiment({
    variants,
    switches: [writeModule(text)],
    solvers: ['glpk'],
    stepTimeLimit: 1,
  });
  await runBatch(file, { out });
  const ends = Object.fromEntries(storedResults(out).map(({ variant, status }) => [variant, status]));
  expect(variants.map((variant) => ends[variant])).toEqual(['timeout', 'failed', 'solved']);
});

test('a switch loads although our thread was too busy to hear from its trial until that had ended', async () => {
  const loading = trialLoad('data:text/javascript,export default {}', {});
  Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 1000);
  expect(await loading).toBeUndefined();
});
