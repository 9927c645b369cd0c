import { cpSync, existsSync, readdirSync, readFileSync, rmSync, truncateSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { generate, resume, solve, writeCommunity } from '../../src/index.js';
import { inCheckpoint, pack, storedCallsIn, unpack } from '../../src/run/checkpoint-files.js';
import { seededRandom } from '../../src/support/random.js';
import { wrappedSolver } from '../support/faults.js';
import { cli, needSolver, scratch } from '../support/tools.js';

const community = generate({ kind: 'oversupply', users: 24, torrents: 6, seed: 1 });
const small = generate({ kind: 'oversupply', users: 12, torrents: 4, seed: 1 });
const homeOf = (out) => join(out, 'checkpoint');

/** All of a run that depends on no clock. */
const workOf = ({ status, allocation, iterations, steps }) => ({
  ...{ status, allocation, iterations },
  steps: steps.map((call) => ({ ...call, seconds: undefined, cpuSeconds: undefined, resumed: undefined })),
});

/** The files that the solver was given, by call. */
const inputsOf = ({ folder, steps }) =>
  steps.map((call) =>
    readdirSync(join(folder, call.folder))
      .filter((name) => /^(model|start)/.test(name))
      .map((name) => [name, readFileSync(join(folder, call.folder, name), 'latin1')]),
  );

/** Makes `calls` calls of a run, and cancels it. */
async function stopAfter(calls, run) {
  const stop = new AbortController();
  const onProgress = () => calls-- === 0 && stop.abort();
  await expect(run({ signal: stop.signal, onProgress })).rejects.toThrow('aborted');
}

async function begun(calls, options = {}, given = small) {
  const out = join(scratch(), 'run');
  await stopAfter(calls, (hooks) => solve(given, { solver: 'glpk', variant: '3', ...options, ...hooks, out }));
  return out;
}

async function resumed(out, options) {
  const [warnings, calls] = [[], []];
  const hooks = { onWarning: (text) => warnings.push(text), onProgress: (call) => calls.push(call) };
  return { record: await resume(out, { ...options, ...hooks }), warnings, made: calls.length };
}

test.for([
  ['highs', '1', 1],
  ['highs', '1+basis', 2],
])(
  'a run on %s of %s that is killed at random points does the work of an unbroken one',
  async ([solver, variant, seed], context) => {
    await needSolver(context, solver);
    const [random, folder] = [seededRandom(seed), scratch()];
    const [file, out] = [join(folder, 'community.json'), join(folder, 'killed')];
    await writeCommunity(community, file);
    const whole = await solve(community, { solver, variant, out: join(folder, 'whole') });
    expect(whole.totals.simplexIterations).toBeGreaterThan(0);
    expect(whole.steps.some(({ basis }) => basis)).toBe(variant.includes('basis'));

    let [args, stored] = [['solve', file, '--solver', solver, '--variant', variant, '--out', out], []];
    for (let kills = 0; kills < 2; kills++) {
      const [run, wanted] = [cli(args), stored.length + random.integer(1, Math.floor(whole.steps.length / 4))];
      while (storedCallsIn(homeOf(out)).length < wanted && run.exitCode === null) await sleep(3);
      await sleep(random.integer(0, 15));
      run.kill('SIGKILL');
      expect((await run).signal).toBe('SIGKILL');
      [args, stored] = [['solve', '--resume', out], storedCallsIn(homeOf(out)).map(unpack)];
    }
    rmSync(file);
    const { record, warnings, made } = await resumed(out);
    expect([workOf(record), warnings]).toEqual([workOf(whole), []]);
    expect(inputsOf(record)).toEqual(inputsOf(whole));
    expect([record.totals.resumed, made]).toEqual([2, whole.steps.length - stored.length]);
    expect(record.steps.slice(0, stored.length).map(({ seconds }) => seconds)).toEqual(
      stored.map(({ buildSeconds, solution }) => ({ build: buildSeconds, ...solution.seconds })),
    );
    expect(existsSync(homeOf(out))).toBe(false);
  },
);

// Its models depend on a counter of its own, and on a solution that it first reads an iteration later.
const REMEMBERING = `export default {
  kind: 'method', name: 'remembering', description: 'Has a memory',
  *run(loop) {
    for (let last, count = 1; loop.free.length > 0; count++) {
      const solution = yield* loop.level();
      const cost = count + (last?.value('f', loop.free[0]) ?? 0) + NOISE;
      yield* loop.probe((step) => step.changeColumns({ name: 'f', each: [loop.free[0]], cost }));
      yield* loop.fix(yield* loop.confirm(loop.free));
      last = solution;
    }
  },
};`;

function methodWith(noise) {
  const file = join(scratch(), 'method.js');
  writeFileSync(file, REMEMBERING.replace('NOISE', noise));
  return [file];
}

test.for(['dual', 'saturation', 'remembering'])('the method %s goes on from any call', async (variant, context) => {
  await needSolver(context, 'glpk');
  const switches = variant === 'remembering' ? methodWith('0') : [];
  const whole = await solve(small, { solver: 'glpk', variant, switches, out: join(scratch(), 'whole') });
  const calls = seededRandom(4).integer(Math.ceil(whole.steps.length / 3), whole.steps.length - 1);
  const out = await begun(calls, { variant, switches });
  switches.forEach((file) => rmSync(file));
  const { record, made } = await resumed(out);
  expect([workOf(record), inputsOf(record)]).toEqual([workOf(whole), inputsOf(whole)]);
  expect([record.totals.resumed, made]).toEqual([1, whole.steps.length - calls]);
});

test('a method that builds other models each time gets no stored answer for them', async (context) => {
  await needSolver(context, 'glpk');
  const out = await begun(6, { variant: 'remembering', switches: methodWith('Math.random()') });
  const { record, warnings } = await resumed(out);
  expect([record.status, warnings]).toEqual([
    'solved',
    [expect.stringMatching(/call-000004.bin answers another model/)],
  ]);
});

test('what is damaged or foreign in a checkpoint is named and not used', async (context) => {
  await needSolver(context, 'glpk');
  const [original, foreign] = [await begun(6), await begun(6, { solverOptions: { primal: true } })];
  const flip = (file) =>
    writeFileSync(
      file,
      readFileSync(file).map((byte, i) => (i === 200 ? byte ^ 1 : byte)),
    );
  for (const [index, harm, words] of [
    [5, (file) => truncateSync(file, 100), /call-000006.bin is damaged.* after the 5 calls/],
    [2, flip, /call-000003.bin is damaged/],
    [3, rmSync, /call-000004.bin is damaged or missing/],
    [
      0,
      (file) => cpSync(inCheckpoint.call(homeOf(foreign), 0), file),
      /000001.bin was made with other settings.* anew/,
    ],
  ]) {
    const out = join(scratch(), 'copy');
    cpSync(original, out, { recursive: true });
    harm(inCheckpoint.call(homeOf(out), index));
    const { record, warnings, made } = await resumed(out);
    expect([record.status, made, warnings]).toEqual([
      'solved',
      record.steps.length - index,
      [expect.stringMatching(words)],
    ]);
  }

  const file = inCheckpoint.inputs(homeOf(original));
  const inputs = unpack(file);
  inputs.setup.solver.version = '4.0';
  writeFileSync(file, pack(inputs));
  await expect(resume(original)).rejects.toThrow(/inputs.bin: this checkpoint was made with glpk 4.0/);
  flip(file);
  await expect(resume(original)).rejects.toThrow(/inputs.bin: this checkpoint is damaged/);
  writeFileSync(join(homeOf(original), 'mine.txt'), '');
  await solve(small, { solver: 'glpk', variant: 'dual', out: original, overwrite: true });
  expect(readdirSync(homeOf(original))).toEqual(['mine.txt']);
});

test('the time limit counts all parts, and may be raised; other hardware is named', async (context) => {
  await needSolver(context, 'glpk');
  const out = await begun(4, { timeLimit: 1000, keep: 'last' });
  const file = inCheckpoint.call(homeOf(out), 3);
  const last = unpack(file);
  Object.assign(last.reached, { seconds: 1000 });
  Object.assign(last.history, { hardware: ['Abacus'] });
  writeFileSync(file, pack(last));
  expect(await cli(['solve', '--resume', out])).toMatchObject({
    exitCode: 1,
    stderr: expect.stringMatching(/time limit of 1000 s[^]*solve --resume .* --time-limit/),
  });
  expect((await cli(['status', out])).stdout).toMatch(/^iteration 1 of about \d+ after 17 min; about .* left$/);
  const { record, warnings } = await resumed(out, { timeLimit: 2000 });
  expect(record).toMatchObject({ status: 'solved', limits: { time: 2000 }, started: last.history.started });
  expect([record.mixedHardware.length, warnings]).toEqual([2, [expect.stringMatching(/different hardware: .*Abacus/)]]);
  expect(readdirSync(out).filter((name) => /^\d/.test(name))).toHaveLength(1);
  expect(await resumed(out)).toMatchObject({ record: { status: 'solved' }, made: 0 });
});

test.for([
  ['failed', '[ -e "$0.mended" ] || case $PWD in */002/level*) exit 3 ;; esac; real'],
  [
    'was killed from outside',
    '[ -e "$0.mended" ] || case $PWD in */001/select) kill $$ ;; */002/*) exit 3 ;; esac; real',
  ],
])('a call that %s is made again', async ([, script], context) => {
  const solverConfig = wrappedSolver(await needSolver(context, 'glpk'), script);
  const { status, folder } = await solve(small, {
    solver: 'glpk',
    variant: '3',
    solverConfig,
    out: join(scratch(), 'run'),
  });
  writeFileSync(join(solverConfig, '..', 'glpk.mended'), '');
  const { record } = await resumed(folder);
  expect([status, record.status]).toEqual(['failed', 'solved']);
  expect(record.totals).toMatchObject({ resumed: 1, retries: 0, solverFailures: 0 });
  expect(existsSync(join(folder, '002', 'level-2'))).toBe(false);
  expect(existsSync(join(folder, 'allocation.partial.csv'))).toBe(false);
});

test('--resume refuses other settings, a folder without a checkpoint, and a run that is still going', async (context) => {
  await needSolver(context, 'glpk');
  expect(await cli(['solve', '--resume', 'run', '--no-guard'])).toMatchObject({
    exitCode: 2,
    stderr: expect.stringContaining('leave out --guard'),
  });
  await expect(resume(scratch())).rejects.toThrow('has no checkpoint');
  const out = join(scratch(), 'run');
  let second;
  await solve(small, {
    solver: 'glpk',
    variant: 'dual',
    out,
    onProgress: () => (second ??= resume(out).catch(String)),
  });
  expect(await second).toContain('is still going');
});
