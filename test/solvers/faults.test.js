import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { parse } from 'csv-parse/sync';
import { execa } from 'execa';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { report, runBatch, solve } from '../../src/index.js';
import { loadSolverConfig } from '../../src/solvers/config.js';
import { thirds } from '../../src/solvers/conformance/models.js';
import { findSolver } from '../../src/solvers/find.js';
import { shellWord } from '../../src/support/words.js';
import { writeExperiment } from '../support/batches.js';
import { caseFile, readCase } from '../support/cases.js';
import { wrappedSolver } from '../support/faults.js';
import { call } from '../support/models.js';
import { cli, needDriver, needSolver, program, scratch } from '../support/tools.js';

// Root may write anywhere, and a test cannot fill a disk.
const disk = vi.hoisted(() => ({ fault: undefined }));
vi.mock('node:fs', async (original) => {
  const fs = await original();
  const writeFileSync = (file, ...rest) => {
    if (disk.fault && file.startsWith(process.env.TMPDIR)) throw Object.assign(new Error(), { code: disk.fault });
    fs.writeFileSync(file, ...rest);
  };
  return { ...fs, writeFileSync };
});

const solveThirds = (words, options) => cli(['solve', caseFile('thirds'), '--out', scratch(), ...words], options);

describe('a step 6 that crashes', () => {
  const crashing = async (context) =>
    wrappedSolver(await needSolver(context, 'highs'), '[ -e start.txt ] && echo last words && exit 255; real');

  test('is no repair, and is shown with its exit code, log and files', async (context) => {
    const flags = ['--variant', '2', '--solver', 'highs', '--solver-config', await crashing(context), '--keep', 'none'];
    const { stdout, stderr, exitCode } = await solveThirds(flags);
    expect(exitCode).toBe(0);
    expect(stdout).toMatch(/made 0 repairs[^]*The solver failed in step 6 2 times/);
    expect(stdout).not.toContain('never looked');
    expect(stderr).toMatch(/in 2 of 2 calls.*\n.*it exited with code 255\nEnd of its log:\n {2}last words\nFiles: /);
    const folder = /Files: (.*)/.exec(stderr)[1];
    expect(existsSync(join(folder, 'model.mps'))).toBe(true);
    const { steps, totals } = JSON.parse(readFileSync(join(folder, '..', '..', 'record.json'), 'utf8'));
    expect(totals).toMatchObject({ repairs: 0, solverFailures: 2 });
    expect(steps.find(({ step }) => step === 'select')).toMatchObject({ exitCode: 255, logEnd: '  last words' });
  });

  test("keeps its run out of a report's comparisons, where the others have their work", async (context) => {
    const { file, out } = writeExperiment({
      communities: [caseFile('thirds')],
      variants: ['2', '3'],
      solvers: ['highs'],
      solverConfig: await crashing(context),
    });
    await runBatch(file, { out });
    const { files } = await report(out);
    const read = (name) =>
      readFileSync(
        files.find((each) => each.endsWith(name)),
        'utf8',
      );
    expect(read('.html')).toContain('In 1 failed run the solver failed in step 6 and the guard supplied the answer');
    const rows = Object.fromEntries(parse(read('results.csv'), { columns: true }).map((row) => [row.variant, row]));
    expect(rows[2]).toMatchObject({ solver_failures: '2', repairs: '0', select_nodes: '' });
    const count = expect.stringMatching(/^\d+$/);
    expect(rows[3]).toMatchObject({ solver_failures: '0', level_simplex_iterations: count, select_nodes: count });
  });
});

describe('an unused start has its reason', () => {
  const startsOf = async (solver, config) =>
    (await solveThirds(['--variant', '2', '--solver', solver, '--solver-config', config])).stdout;

  test('refused', async (context) => {
    const config = wrappedSolver(await needSolver(context, 'highs'), "sed -i -E 's/^(x\\S+) 0/\\1 1/' start.txt; real");
    expect(await startsOf('highs', config)).toContain('The solver used 0 of 2 starts: it refused 2.');
  });

  test('never looked at', async (context) => {
    expect(await startsOf('nl', await needDriver(context, { options: { ignorestart: 1 } }))).toContain(
      'The solver used 0 of 2 starts: it never looked at 2.',
    );
  });

  test('or the log cannot tell', async (context) => {
    expect(await startsOf('nl', await needDriver(context, { driver: {} }))).toContain(
      'The solver was given 2 starts; its log does not tell whether it used any.',
    );
  });
});

test.for([
  ['cbc', { heuristicsOnOff: 'never' }],
  ['cbc', { maxNodes: 'many' }],
  ['cbc', { primalTolerance: -1 }],
  ['highs', { presolve: 'never' }],
  ['highs', { random_seed: -1 }],
  ['highs-wasm', { presolve: 'never' }],
  ['highs-wasm', { random_seed: -1 }],
  ['scip', { 'lp/presolving': 'never' }],
  ['scip', { 'limits/gap': -1 }],
  ['glpk', { mipgap: -1 }],
  ['nl', { relax: 'never' }],
])('%s refuses %j, and the run ends at its first call', async ([solver, solverOptions], context) => {
  await needSolver(context, solver);
  const solverConfig = solver === 'nl' ? await needDriver(context) : undefined;
  expect(await solve(readCase('thirds'), { solver, solverConfig, solverOptions, out: scratch() })).toMatchObject({
    status: 'failed',
    message: expect.stringContaining('refused an option'),
    totals: { solverCalls: 1 },
  });
});

test('a call that crashes has its signal and the line of its log that gives the cause', async (context) => {
  const assertion = "highs: HighsDomain.cpp:12: Assertion `x > 0' failed.";
  const script = `echo 'P-D objective error : 0'; echo ${shellWord(assertion)}; echo last words; kill -ABRT $$`;
  const config = await loadSolverConfig(wrappedSolver(await needSolver(context, 'highs'), `ulimit -c 0; ${script}`));
  expect(await call(await findSolver(config.solvers.get('highs')), thirds())).toMatchObject({
    status: 'error',
    signal: 'SIGABRT',
    errorLine: assertion,
  });
});

describe("a login node's limits", () => {
  const underLimit = (limit, words) =>
    execa('sh', ['-c', `ulimit ${limit}; exec "$@"`, 'sh', process.execPath, program, ...words], { reject: false });

  test('leave room for the embedded solver in 4 GB of address space', async () => {
    const words = ['solve', caseFile('thirds'), '--variant', 'dual', '--solver', 'highs-wasm', '--out', scratch()];
    expect((await underLimit('-v 4000000', words)).stdout).toMatch(/^solved.*npm-bounds-checks/);
  });

  test('are named when a solver runs out of address space', async (context) => {
    const config = wrappedSolver(await needSolver(context, 'highs'), 'echo std::bad_alloc; exit 134');
    const words = ['solve', caseFile('thirds'), '--solver', 'highs', '--solver-config', config, '--out', scratch()];
    expect((await underLimit('-v 4194304', words)).stderr).toMatch(
      /limit of 4(\.0+)? GiB on its address space \(ulimit -v\)/,
    );
  });

  test.for(['highs', 'highs-wasm'])('are named when a file of %s grows too large', async (name, context) => {
    const solver = await needSolver(context, name);
    const command = ['sh', '-c', 'ulimit -c 0; ulimit -f 0; exec "$@"', 'sh', ...solver.command];
    expect(await call({ ...solver, command }, thirds())).toMatchObject({
      status: 'error',
      said: 'it was ended by SIGXFSZ, because a file reached the size limit (ulimit -f)',
    });
  });
});

describe('TMPDIR is named as the cause', () => {
  test.for([
    ['gone', 'no such file or folder'],
    ['file', 'part of this path is a file, not a folder'],
  ])('when it is %s', async ([name, cause], context) => {
    await needSolver(context, 'cbc');
    const folder = scratch();
    writeFileSync(join(folder, 'file'), '');
    const options = { env: { TMPDIR: join(folder, name) } };
    for (const result of [await solveThirds(['--solver', 'cbc'], options), await cli(['solvers'], options)]) {
      expect(result).toMatchObject({
        exitCode: 1,
        stderr: `error: cannot write in the folder for temporary files, ${join(folder, name)}: ${cause}; name another with TMPDIR`,
      });
    }
  });

  test.for([
    ['EACCES', 'permission denied'],
    ['ENOSPC', 'the disk is full'],
  ])('when writing there gives %s', async ([code, cause], context) => {
    await needSolver(context, 'cbc');
    const out = scratch();
    vi.stubEnv('TMPDIR', scratch());
    disk.fault = code;
    onTestFinished(() => {
      vi.unstubAllEnvs();
      disk.fault = undefined;
    });
    await expect(solve(readCase('thirds'), { solver: 'cbc', out })).rejects.toThrow(
      `${cause}; name another with TMPDIR`,
    );
  });
});
