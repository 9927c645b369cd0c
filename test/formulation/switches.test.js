import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { namer } from '../../src/formats/names.js';
import { PAPER_VARIANTS, parseVariant } from '../../src/formulation/variants.js';
import { generate, solve } from '../../src/index.js';
import { readCase } from '../support/cases.js';
import { call, mixed, stepsOfMixed } from '../support/models.js';
import { needSolver, scratch } from '../support/tools.js';

/** For each step, the statements that the solver gets for one variant and not for the other. */
async function difference(context, on, off) {
  const solver = await needSolver(context, 'highs-wasm');
  const modelsOf = await stepsOfMixed(solver);
  const inputsOf = async (model) => {
    const folder = scratch();
    // Only the files matter here, so nothing reads them.
    await call({ ...solver, command: ['true'], capabilities: { ...solver.capabilities, bilinear: true } }, model, {
      folder,
      format: 'lp',
    });
    return ['model.lp', 'start.txt', 'options.txt']
      .filter((file) => readdirSync(folder).includes(file))
      .flatMap((file) =>
        readFileSync(join(folder, file), 'utf8')
          .replaceAll('\n   ', '')
          .split('\n')
          .filter((line) => /^[^\\]/.test(line))
          .map((line) => `${file} ${line.trim()}`),
      );
  };
  const changes = {};
  for (const step of Object.keys(modelsOf(on))) {
    const [after, before] = [await inputsOf(modelsOf(on)[step].model), await inputsOf(modelsOf(off)[step].model)];
    const [added, removed] = [
      after.filter((line) => !before.includes(line)),
      before.filter((line) => !after.includes(line)),
    ];
    if (added.length + removed.length > 0) changes[step] = { added, removed };
  }
  return { changes, select: modelsOf(on).select };
}

const families = (lines) => [...new Set(lines.map((line) => /^\S+ [^(: ]+/.exec(line)[0]))];

test("the variants are the paper's table", () => {
  const row = (name) => [...PAPER_VARIANTS.values()].map((switches) => (switches.includes(name) ? 'x' : '.')).join('');
  expect(['bound', 'mccormick', 'start', 'product-start', 'presolve'].map(row)).toEqual([
    'xxxxx..xx.x.',
    'xxxx........',
    'xxx...xxxx..',
    'xx..........',
    'x.......xxxx',
  ]);
  expect(parseVariant('8+Basis+mccormick+start').name).toBe('8+mccormick+basis');
  expect(() => parseVariant('5+product-start')).toThrow('needs mccormick and start');
});

test('bound adds z >= phi to step 4', async (context) => {
  expect((await difference(context, '4', '5')).changes).toEqual({
    level: { added: ['model.lp redundant: z >= 150'], removed: [] },
  });
});

test('mccormick replaces the products of step 6 by an envelope', async (context) => {
  const { changes } = await difference(context, '3', '4');
  expect(Object.keys(changes)).toEqual(['select']);
  expect(changes.select.removed).toEqual([
    expect.stringMatching(/^model.lp total: .*\[ 0.25 f\(my_film.1,end\) \* x\(my_film.1,end\)/),
  ]);
  expect(families(changes.select.added)).toEqual(
    ['total', 'p_off', 'p_below', 'p_on'].map((name) => `model.lp ${name}`),
  );
  expect(
    changes.select.added
      .filter((line) => /^\S+ p_\w+\(e1.?\d*,7\)/.test(line))
      .map((line) => line.replace(/\(.*?\)/g, '')),
  ).toEqual([
    'model.lp p_off: p - 3000 x <= 0',
    'model.lp p_below: p - f <= 0',
    'model.lp p_on: p - f - 3000 x >= -3000',
  ]);
});

test('start hands step 6 the last flows, with x = 1 above the level, and no p', async (context) => {
  const { changes, select } = await difference(context, '2', '3');
  expect(Object.keys(changes)).toEqual(['select']);
  expect([families(changes.select.added), changes.select.removed]).toEqual([
    ['=obj=', 'y', 'f', 'x'].map((name) => `start.txt ${name}`),
    [],
  ]);
  const values = new Map(Array.from(select.model.start, (value, i) => [namer(select.model.columns)(i), value]));
  const binaries = [...values].filter(([name]) => name.startsWith('x'));
  expect(binaries.map(([, x]) => x)).toEqual(
    binaries.map(([name]) => Number(values.get(name.replace('x', 'f')) >= select.state.level + 1e-3)),
  );
  expect(new Set(binaries.map(([, x]) => x))).toEqual(new Set([0, 1]));
});

test('product-start adds p = f x to the start', async (context) => {
  const { changes, select } = await difference(context, '1', '2');
  expect(Object.keys(changes)).toEqual(['select']);
  expect([families(changes.select.added), changes.select.removed]).toEqual([['start.txt p'], []]);
  const values = new Map(Array.from(select.model.start, (value, i) => [namer(select.model.columns)(i), value]));
  for (const [name, p] of values)
    if (name.startsWith('p')) expect(p).toBe(values.get(name.replace('p', 'f')) * values.get(name.replace('p', 'x')));
});

test('presolve changes no model, and skips step 6 where a share equals the level', async (context) => {
  expect((await difference(context, 'ref', '1')).changes).toEqual({});
  const [on, off] = await Promise.all(['ref', '1'].map((variant) => solve(mixed, { variant, out: scratch() })));
  const selects = ({ steps }) => steps.filter(({ step }) => step === 'select').map(({ iteration }) => iteration);
  expect(on.iterations[0]).toMatchObject({ level: 150, by: 'presolve' });
  expect([1, ...selects(on)]).toEqual(selects(off));
});

test.for(['highs', 'highs-wasm', 'cbc', 'scip'])("%s uses variant 2's partial start", async (solver, context) => {
  await needSolver(context, solver);
  const { steps } = await solve(readCase('thirds'), { variant: '2', solver, out: scratch() });
  expect(steps.find(({ step }) => step === 'select').start).toBe('used');
});

test.for([
  ['highs', /Simplex +iterations: (\d+)/],
  ['cbc', /(\d+) iterations time/],
  ['glpk', /(\d+): obj[^\n]*\n(Removing[^\n]*\n)?OPTIMAL/],
])('basis saves %s most of its pivots', async ([solver, pattern], context) => {
  await needSolver(context, solver);
  const pivots = async (variant) => {
    const { steps, folder } = await solve(generate({ kind: 'balanced', users: 60, torrents: 20, seed: 1 }), {
      variant,
      solver,
      out: scratch(),
    });
    const later = steps.filter(({ step, iteration }) => step === 'level' && iteration > 1);
    expect(later.map(({ basis = false, retry = false }) => [basis, retry])).toEqual(
      later.map(() => [variant.includes('basis'), false]),
    );
    return later.reduce(
      (sum, step) =>
        sum + Number(pattern.exec(readFileSync(join(folder, step.folder, 'solver.log'), 'utf8'))?.[1] ?? 0),
      0,
    );
  };
  expect(await pivots('ref+basis')).toBeLessThan((await pivots('ref')) / 3);
});
