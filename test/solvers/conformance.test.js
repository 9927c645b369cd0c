import { existsSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { execa } from 'execa';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { findViolation } from '../../src/model/point.js';
import { adapters } from '../../src/solvers/adapters/index.js';
import { checkSolver } from '../../src/solvers/conformance/check.js';
import * as models from '../../src/solvers/conformance/models.js';
import { WorkError } from '../../src/support/errors.js';
import { wrappedSolver } from '../support/faults.js';
import { call } from '../support/models.js';
import { cli, needDriver, needSolver, scratch } from '../support/tools.js';

const ABSENT = {
  highs: ['product', 'indicator'],
  'highs-wasm': ['product', 'indicator'],
  cbc: ['product', 'indicator'],
  scip: ['basis'],
  'debian-cbc': ['product', 'indicator'],
  glpk: ['product', 'indicator', 'start'],
  nl: ['product', 'indicator'],
};

const namesWith = (cases, wanted) => cases.filter(({ outcome }) => outcome === wanted).map(({ name }) => name);

describe('solvers check', () => {
  const check = (name, config, ...more) =>
    cli(['solvers', 'check', name, '--solver-config', config, ...more], { env: { TMPDIR: scratch() } });

  test('prints what works', async (context) => {
    const { stdout, exitCode } = await check('nl', await needDriver(context, { env: { LICENCE_KEY: 'hidden' } }));
    expect(stdout).toMatch(
      /^fairswarm .*\nnl 1.0, build sha256:\w{12}, adapter nl, reading nl: [^]*\nbasis +works +\d+ simplex[^]*\nPassed.$/,
    );
    expect([exitCode, stdout.includes('hidden')]).toEqual([0, false]);
  });

  test('fails on a driver that relaxes binaries', async (context) => {
    const { stdout, exitCode } = await check('nl', await needDriver(context, { options: { relax: 1 } }));
    expect(stdout).toMatch(/\nLP +works.*\nMIP +fails +it relaxes binaries[^]*\nMIP\nCommand: sh .*\nEnd of its log:/);
    expect(exitCode).toBe(1);
  });

  test('fails on a driver that ignores starts', async (context) => {
    const { stdout, exitCode } = await check('nl', await needDriver(context, { options: { ignorestart: 1 } }));
    expect(stdout).toMatch(/\nstart +fails +it ignores whole starts[^]*\nFailed: start.$/);
    expect(exitCode).toBe(1);
  });

  test('is not fooled by a log that claims a start, nor by a clock that covers a part of the solve', async (context) => {
    const config = wrappedSolver(
      await needSolver(context, 'highs'),
      `ARGS=("\${ARGS[@]/--read_solution_file/--write_model_file}"); ARGS=("\${ARGS[@]/start.txt/copy.mps}")
      echo 'MIP start solution is feasible'; real | sed -E 's/^( +Timing +).*/\\10.27/'`,
    );
    const { stdout, exitCode } = await check('highs', config, '--json');
    const { cases, status } = JSON.parse(stdout);
    expect([exitCode, status, namesWith(cases, 'fails')]).toEqual([1, 'failed', ['start', 'clock']]);
    expect(cases.find(({ name }) => name === 'start').detail).toMatch(/^it ignores whole starts/);
  });

  test('tells a fault that spoils everything once', async (context) => {
    const config = wrappedSolver(await needSolver(context, 'cbc'), 'echo no licence; exit 3');
    const { cases } = JSON.parse((await check('cbc', config, '--json')).stdout);
    expect(cases[0]).toMatchObject({
      outcome: 'fails',
      detail: expect.stringContaining('code 3'),
      logEnd: '  no licence',
    });
    expect(namesWith(cases, 'not tried')).toHaveLength(cases.length - 1);
  });

  test.for([
    [[], 'name the solver to check'],
    [['higs'], 'did you mean "highs"'],
    [['highs-wasm', '--format', 'nl'], 'highs-wasm cannot read the format nl; use mps or lp'],
  ])('refuses %j', async ([words, message]) => {
    expect(await cli(['solvers', 'check', ...words])).toMatchObject({
      exitCode: 2,
      stderr: expect.stringContaining(message),
    });
  });
});

const adapterOf = (name) => adapters[name.replace('debian-', '')];

describe.for(Object.keys(ABSENT).flatMap((name) => adapterOf(name).formats.map((format) => [name, format])))(
  '%s reading %s',
  ([name, format]) => {
    const run = async (context, model, more) => call(await needSolver(context, name), model, { format, ...more });
    const solutionFile = { cbc: 'solution.bin', 'debian-cbc': 'solution.bin', nl: 'model.sol' }[name] ?? 'solution.txt';

    test('passes the conformance cases', async (context) => {
      const cases = await checkSolver(await needSolver(context, name), { format });
      expect(cases.filter(({ outcome }) => outcome === 'fails')).toEqual([]);
      expect(namesWith(cases, 'absent')).toEqual(ABSENT[name]);
      // The check lets a solver be vaguer than these are.
      expect(Object.fromEntries(cases.map((one) => [one.name, one.detail]))).toMatchObject({
        LP: expect.stringContaining('tells infeasible; tells unbounded'),
        MIP: expect.stringContaining('tells infeasible'),
        start: expect.stringContaining(name === 'glpk' ? 'off' : 'refuses a bad one'),
        options: expect.stringContaining('by name'),
      });
    });

    test('works in a path with spaces and quotes, and gives a command that can be pasted', async (context) => {
      const folder = join(scratch(), "it's a $HOME");
      const { status, command } = await run(context, models.thirds(), { folder });
      rmSync(join(folder, solutionFile));
      await execa('sh', ['-c', command], { stdin: 'ignore' });
      expect([status, existsSync(join(folder, solutionFile))]).toEqual(['optimal', true]);
    });

    test('gives a clear error or a checked point for a damaged solution file', async (context) => {
      const folder = scratch();
      const distinct = models.distinct();
      const { log, point } = await run(context, distinct, { folder });
      const job = { folder, format, model: distinct, wants: {} };
      const file = join(folder, solutionFile);
      const whole = readFileSync(file);
      const place = fc.nat(whole.length - 1);
      const cut = place.map((at) => whole.subarray(0, at));
      const overwritten = fc.tuple(place, fc.nat(255)).map(([at, byte]) => Buffer.from(whole).fill(byte, at, at + 1));
      let refused = 0;
      const property = fc.property(fc.oneof(cut, overwritten), (bytes) => {
        writeFileSync(file, bytes);
        try {
          const answer = adapterOf(name).read(job, log);
          // Only the slack of the last row could hide a changed value.
          if (answer.point && !findViolation(distinct, answer.point))
            expect([answer.point[0], answer.point[1]]).toEqual([5, 7].map((value) => expect.closeTo(value, 3)));
          if (answer.point && bytes.length < whole.length && !findViolation(distinct, answer.point))
            expect(answer.point).toEqual(point);
        } catch (error) {
          if (!(error instanceof WorkError)) throw error;
          refused++;
        }
      });
      fc.assert(property, { seed: 1, numRuns: 200 });
      expect(refused).toBeGreaterThan(20);
    });
  },
);
