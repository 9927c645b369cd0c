import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { oversizeOf, warningsFor } from '../../src/run/pairing.js';
import { completeSettings } from '../../src/run/settings.js';
import { buildGraph } from '../../src/community/graph.js';
import { exact, generate, InputError, solve } from '../../src/index.js';
import { errorOf, readCase } from '../support/cases.js';
import { faultySolvers, HANG, isRunning, notedPids } from '../support/faults.js';
import { anyHighs, cli, example, needSolver, scratch, until } from '../support/tools.js';

const thirds = readCase('thirds');

/** Solves with a solver that runs `script` in the steps whose folder matches `where`, and is sound in the others. */
async function withFault(where, script, options) {
  const folder = scratch();
  const solverConfig = faultySolvers(folder, { faulty: `case $PWD in ${where}) ${script} ;; *) real ;; esac` });
  return {
    ...(await solve(thirds, { variant: '3', solver: 'faulty', solverConfig, out: join(folder, 'run'), ...options })),
    pids: notedPids(folder),
  };
}

describe('the run folder', () => {
  test('holds each step, the allocation and the record', async () => {
    const progress = [];
    const { folder, steps, ...record } = await solve(thirds, {
      solver: anyHighs.name,
      out: scratch(),
      onProgress: (event) => progress.push(event),
    });
    expect(readdirSync(folder)).toEqual(['000', '001', '002', 'allocation.csv', 'legend.csv', 'record.json']);
    expect(readdirSync(join(folder, '001/select'))).toEqual([
      'command.sh',
      'model.mps',
      'model.mps.sha256',
      'options.txt',
      'solution.txt',
      'solver.log',
      'start.txt',
    ]);
    expect(JSON.parse(readFileSync(join(folder, 'record.json'), 'utf8'))).toMatchObject({
      version: 1,
      status: 'solved',
      solver: { version: expect.stringMatching(/^1\./), options: { mip_rel_gap: 0 } },
    });
    expect(progress.at(-1)).toMatchObject({ iteration: 2, fixed: 3, sessions: 5, level: expect.closeTo(2000 / 3, 9) });
    const processTime = (guard) =>
      steps.filter((step) => step.guard === guard).reduce((total, { seconds }) => total + seconds.process, 0);
    expect(record.totals.processSeconds).toBeCloseTo(processTime(false), 9);
    expect(record.totals.guardSeconds).toBeGreaterThan(processTime(true));
  });

  test.for([
    ['last', ['002']],
    ['none', []],
  ])('--keep %s', async ([keep, iterations]) => {
    const { folder } = await solve(thirds, { keep, out: scratch() });
    expect(readdirSync(folder).filter((file) => /^\d/.test(file))).toEqual(iterations);
  });

  test('is never overwritten silently', async () => {
    const out = scratch();
    writeFileSync(join(out, 'notes.txt'), 'mine');
    await expect(solve(thirds, { out, overwrite: true })).rejects.toThrow('is not empty, and is not a run');
    const { folder } = await solve(thirds, { variant: 'dual', out: scratch() });
    await expect(solve(thirds, { out: folder })).rejects.toThrow('already holds a run');
    writeFileSync(join(folder, 'notes.txt'), 'mine');
    await solve(thirds, { variant: 'dual', out: folder, overwrite: true });
    expect(readFileSync(join(folder, 'notes.txt'), 'utf8')).toBe('mine');
  });
});

describe('the guard', () => {
  // A feasible point passed off as optimal, as solvers do: the model is solved with one binary held at 0.
  const tooMany =
    "sed -i 's/^ UP BND x(t2,a) 1/ UP BND x(t2,a) 0/; s/^ RHS total .*/ RHS total -1e6/' model.mps; real; sed -i 's/^Objective.*/Objective 0/' solution.txt";
  // With a tau below the MIP's tolerance, every binary may be 1.
  const noneStuck = "sed -i -E 's/(rises\\([^ ]*) -0.001/\\1 -1e-12/' model.mps; real";

  test('drops a session that step 6 wrongly calls stuck; without it the answer is recorded as wrong', async () => {
    const options = { objective: 'fair' };
    const guarded = await withFault('*/001/select', tooMany, options);
    expect(guarded).toMatchObject({
      status: 'solved',
      totals: { repairs: 1 },
      iterations: { 0: { fixed: 3, repair: 'too-many' } },
    });
    const literal = await withFault('*/001/select', tooMany, { ...options, guard: false });
    expect(literal).toMatchObject({
      status: 'wrong',
      message: expect.stringMatching(/user "a" in torrent "t2" has 666.6667, not 1500/),
    });
  });

  test('finds the stuck sessions when step 6 finds none; without it that is a stall', async () => {
    expect(await withFault('*/001/select', noneStuck)).toMatchObject({
      status: 'solved',
      iterations: { 0: { repair: 'none-stuck' } },
    });
    expect(await withFault('*/001/select', noneStuck, { guard: false })).toMatchObject({
      status: 'failed',
      message: expect.stringContaining('iteration 1 stalled'),
    });
  });

  // Debian's HiGHS 1.14 fails an assertion in the first step 6 of this one. Other builds solve it.
  test('stands in for a HiGHS that aborts; without it the run fails and says why', async (context) => {
    await needSolver(context, 'highs');
    const community = generate({ kind: 'overdemand', users: 16, torrents: 10, seed: 7 });
    const guarded = await solve(community, { solver: 'highs', out: scratch() });
    const right = exact(community, { objective: 'paper' }).allocation;
    expect(guarded.status).toBe('solved');
    expect(errorOf(community, guarded.allocation, right)).toBeLessThanOrEqual(1);
    const aborts = guarded.steps.filter(({ said }) => said.includes('SIGABRT'));
    if (aborts.length === 0) return;
    expect(guarded.totals).toMatchObject({ solverFailures: aborts.length, repairs: 0 });
    expect(await solve(community, { solver: 'highs', out: scratch(), guard: false })).toMatchObject({
      status: 'failed',
      complete: false,
      message: expect.stringMatching(/SIGABRT, in step select[^]*Assertion/),
    });
  });

  test('goes on after a step 6 that reaches its limit, and records that', async () => {
    const record = await withFault('*/001/select', HANG, { stepTimeLimit: 3 });
    expect(record).toMatchObject({
      status: 'solved',
      totals: { stepTimeouts: 1 },
      iterations: { 0: { repair: 'no-answer' } },
    });
  });
});

describe('a run that goes wrong', () => {
  test('keeps and labels its levels at the time limit, and leaves no process', async () => {
    const record = await withFault('*/002/level', HANG, { variant: 'dual', timeLimit: 4 });
    expect(record).toMatchObject({ status: 'timeout', complete: false, allocation: { length: 3 } });
    expect(['allocation.partial.csv', 'allocation.csv'].map((file) => existsSync(join(record.folder, file)))).toEqual([
      true,
      false,
    ]);
    expect(record.pids.map(isRunning)).toEqual([false, false]);
  });

  test("shows a crashed solver's command, log and folder, whatever --keep says", async () => {
    const { status, message, folder } = await withFault('*/level*', 'echo last words; kill -SEGV $$', { keep: 'none' });
    expect(status).toBe('failed');
    expect(message).toMatch(
      /ended by SIGSEGV, in step level of iteration 1\nCommand: cd .*faulty.sh' model.mps .*\nEnd of its log:\n {2}last words\nFiles: /,
    );
    expect(existsSync(join(folder, '001/level/model.mps'))).toBe(true);
  });

  test('does not believe an optimum that breaks the model', async () => {
    const { status, message } = await withFault('*', "real; sed -i -E 's/^z [0-9.]+/z 700/' solution.txt");
    expect([status, message]).toEqual([
      'failed',
      expect.stringContaining('said "Optimal", but its point breaks level(t1,a) by 33.3'),
    ]);
  });

  test('is stopped at the memory limit', async () => {
    const hog = `'${process.execPath}' -e 'const held = Buffer.alloc(1.5e9, 1); setInterval(() => held, 1000)'`;
    expect((await withFault('*', hog, { memoryLimit: 1000 })).status).toBe('out-of-memory');
  });

  test.for([
    ['SIGINT', 130],
    ['SIGKILL', undefined],
  ])('ends its solver on %s', async ([signal, exitCode]) => {
    const folder = scratch();
    const child = cli(
      ['solve', example, '--solver', 'hang', '--solver-config', faultySolvers(folder, { hang: HANG })],
      { cwd: folder },
    );
    await until(() => notedPids(folder).length === 2, 'the solver');
    child.kill(signal);
    expect((await child).exitCode).toBe(exitCode);
    await until(() => !notedPids(folder).some(isRunning), 'the solver to end');
  });

  test('can be cancelled by a program', async () => {
    const [controller, out] = [new AbortController(), scratch()];
    const onProgress = ({ iteration }) => iteration === 2 && controller.abort(new Error('enough'));
    await expect(solve(thirds, { out, signal: controller.signal, onProgress })).rejects.toThrow('enough');
    expect(JSON.parse(readFileSync(join(out, 'record.json'), 'utf8'))).toMatchObject({
      status: 'cancelled',
      allocation: { length: 3 },
    });
  });
});

describe('before anything runs', () => {
  test('an impossible pairing is refused with the ways out', async () => {
    const out = join(scratch(), 'run');
    await expect(solve(thirds, { variant: '8', solver: 'cbc', out })).rejects.toThrow(
      new InputError(
        'variant 8 has a bilinear row, which cbc cannot take; use the solver scip, or the linear variant 8+mccormick or 8+no-product',
      ),
    );
    expect(existsSync(out)).toBe(false);
  });

  test('auto passes over solvers that are missing or cannot take the variant', async (context) => {
    const solverConfig = join(scratch(), 'mine.json');
    writeFileSync(
      solverConfig,
      JSON.stringify({ solvers: { highs: { command: 'no-such-highs' }, cbc: { command: 'no-such-cbc' } } }),
    );
    expect((await solve(thirds, { variant: 'dual', solverConfig, out: scratch() })).solver.name).toBe('highs-wasm');
    await expect(solve(thirds, { solver: 'cbc', solverConfig })).rejects.toThrow(
      /no-such-cbc was not found. To get it: .*install/,
    );
    await needSolver(context, 'scip');
    expect((await solve(readCase('water-filling'), { variant: '11', out: scratch() })).solver.name).toBe('scip');
  });

  test('a huge run gets warnings, and an impossible one a refusal', async (context) => {
    const wasm = await needSolver(context, 'highs-wasm');
    const graph = buildGraph(generate({ kind: 'oversupply', users: 600, torrents: 200, seed: 1 }));
    expect(warningsFor(graph, completeSettings({}, wasm), 'all', 1)).toEqual([
      expect.stringMatching(/slow.*--variant dual, --flows swarms, --variant ref\+basis/),
      expect.stringMatching(/GiB; --keep last/),
    ]);
    const sized = (size) => ({ flowModel: { size } });
    expect(oversizeOf(graph, sized('edges'), wasm)).toMatch(
      /too large for the 2 GiB of highs-wasm; use a native solver, --flows swarms/,
    );
    expect(oversizeOf(graph, sized('members'), wasm)).toBeUndefined();
    expect(
      oversizeOf(buildGraph(generate({ kind: 'oversupply', users: 30_000, torrents: 2, seed: 1 })), sized('edges')),
    ).toMatch(/is too large: .*--flows swarms/);
  });
});

test('a community with no sessions has an empty answer', async () => {
  const idle = { users: [{ id: 'a', upload: 1, download: 1 }], torrents: [{ id: 't', seeders: ['a'], leechers: [] }] };
  for (const community of [idle, { users: [], torrents: [] }]) {
    expect(await solve(community, { out: scratch() })).toMatchObject({ status: 'solved', allocation: [], steps: [] });
    expect(exact(community).allocation).toEqual([]);
  }
});

test('a capacity typed as "unlimited" does not blur the others', async () => {
  const community = { ...thirds, users: thirds.users.map((user) => ({ ...user, download: 1e30 })) };
  const { allocation } = await solve(community, { out: scratch() });
  expect(errorOf(thirds, allocation, exact(thirds).allocation)).toBeLessThan(1e-3);
});

test('dual finishes on SCIP where the dual objective of confirm is inexact', async (context) => {
  await needSolver(context, 'scip');
  const community = generate({ kind: 'overdemand', users: 500, torrents: 100, seed: 1 });
  const record = await solve(community, { variant: 'dual', solver: 'scip', out: join(scratch(), 'run') });
  expect(record).toMatchObject({ status: 'solved', totals: { retries: 0 } });
});
