import { readFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { execa } from 'execa';
import { expect, test } from 'vitest';
import { emit, generate, solve } from '../../src/index.js';
import { readCase } from '../support/cases.js';
import { mixed } from '../support/models.js';
import { needSolver, scratch } from '../support/tools.js';

async function emitted(community, options, warnings = []) {
  const out = join(scratch(), 'model.lp');
  const onWarning = (message) => warnings.push(message);
  const [file] = await emit(community, { format: 'lp', out, onWarning, ...options });
  return { file, text: readFileSync(file, 'utf8') };
}

/** An LP file's statements, as their names and signs and, apart, their numbers. */
function split(text) {
  const words = text.replace(/^\s*\\.*$/gm, '').match(/\S+/g);
  const isNumber = (word) => !Number.isNaN(Number(word));
  return { names: words.filter((word) => !isNumber(word)), numbers: words.filter(isNumber).map(Number) };
}

/** The files minimise the negated objective. At its default tolerance, a solver can let a stuck session rise. */
async function optimumOf({ command: [program, ...args], env }, file) {
  const script = `set numerics feastol 1e-9 read ${basename(file)} optimize quit`;
  const { stdout } = await execa(program, [...args, '-c', script], { env, cwd: dirname(file) });
  expect(stdout).toContain('optimal solution found');
  return -Number(/^Primal Bound +: (\S+)/m.exec(stdout)[1]);
}

const communities = {
  'a balanced community': generate({ kind: 'balanced', users: 20, torrents: 8, seed: 5 }),
  'an overdemand community': generate({ kind: 'overdemand', users: 16, torrents: 10, seed: 7 }),
  'a community whose floor binds': readCase('floor-changes-answer'),
};
const settings = [
  ['3', 'paper'],
  ['ref', 'paper'],
  ['5+no-product+basis', 'fair'],
  ['10+mccormick', 'fair'],
];

test.for(Object.keys(communities).flatMap((name) => settings.map((setting) => [name, ...setting])))(
  'on %s, variant %s under %s replays the models of a whole run, with their optima',
  async ([name, variant, objective], context) => {
    await needSolver(context, 'highs');
    const scip = await needSolver(context, 'scip');
    const community = communities[name];
    const run = await solve(community, {
      variant,
      objective,
      solver: 'highs',
      format: 'lp',
      keep: 'all',
      out: scratch(),
    });
    expect(run.status).toBe('solved');
    for (const { step, iteration, folder } of run.steps.filter(({ guard }) => !guard)) {
      const where = `${step} of iteration ${iteration}`;
      const { file, text } = await emitted(community, { variant, objective, step, iteration: iteration || 1 });
      const [replayed, written] = [text, readFileSync(join(run.folder, folder, 'model.lp'), 'utf8')].map(split);
      expect(replayed.names, where).toEqual(written.names);
      const apart = written.numbers.filter((value, i) => !(Math.abs(value - replayed.numbers[i]) < 1e-4));
      expect([apart, replayed.numbers.length], where).toEqual([[], written.numbers.length]);

      expect(await optimumOf(scip, file), where).toBeCloseTo(Number(/optimum: +(\S+)/.exec(text)[1]), 4);
    }
    const iteration = run.iterations.length + 1;
    await expect(emitted(community, { variant, objective, step: 'level', iteration })).rejects.toThrow(
      `the run ends after ${run.iterations.length} iteration`,
    );
  },
);

test('replay needs no solver, but for the one LP of a start', async () => {
  const options = { step: 'select', iteration: 2, solver: 'no-such-solver', format: 'nl' };
  expect((await emitted(mixed, { ...options, variant: '3' })).text).not.toMatch(/^x\d/m);
  await expect(emitted(mixed, { ...options, variant: '2' })).rejects.toThrow('no-such-solver');

  const [warnings, calls] = [[], []];
  const onProgress = ({ step, iteration }) => calls.push([step, iteration]);
  const { text } = await emitted(mixed, { ...options, variant: '2', solver: 'highs-wasm', onProgress }, warnings);
  expect(text).toMatch(/^x\d/m);
  expect([calls, warnings]).toEqual([[['level', 2]], [expect.stringContaining('highs-wasm solves that one LP')]]);
});

test('a step 6 that presolve skips is named as such', async () => {
  const warnings = [];
  expect((await emitted(mixed, { step: 'select', variant: '11' }, warnings)).text).toContain('a run never solves');
  expect(warnings).toEqual([expect.stringContaining('a run of variant 11 skips this model')]);
  expect((await emitted(mixed, { step: 'select', variant: '5' })).text).not.toContain('a run never solves');
});

test('progress knows the number of iterations before the first call, and then the time left', async () => {
  const heard = [];
  const run = await solve(mixed, { variant: '3', keep: 'none', onProgress: (progress) => heard.push(progress) });
  expect(new Set(heard.map(({ iterations }) => iterations))).toEqual(new Set([run.iterations.length]));
  expect([heard[0].step, heard[0].secondsLeft]).toEqual(['min-rate', undefined]);
  expect(heard.at(-1).secondsLeft).toBeGreaterThan(0);
});
