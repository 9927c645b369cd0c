import { mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { execa } from 'execa';
import { describe, expect, test } from 'vitest';
import { labelsOf, namer } from '../../src/formats/names.js';
import { writeModel } from '../../src/formats/write.js';
import { algebraOf } from '../../src/formulation/algebra.js';
import { PAPER_VARIANTS } from '../../src/formulation/variants.js';
import { emit, readCommunity, solve } from '../../src/index.js';
import { countOf, isBilinear, numberAt, withOffsets } from '../../src/model/blocks.js';
import { objectiveAt } from '../../src/model/point.js';
import { seededRandom } from '../../src/support/random.js';
import { AWKWARD_IDS } from '../support/communities.js';
import { call, mixed, render, stepsOfMixed } from '../support/models.js';
import { example, needProgram, needSolver, scratch } from '../support/tools.js';

function write({ problem, state, model }, format) {
  const stem = join(scratch(), 'model');
  writeModel({ model, algebra: () => algebraOf(problem, state, model) }, format, stem, render);
  return stem;
}

let known;

/** Every step of every variant with its optimum, less the models that only their header tells from an earlier one. */
async function allModels(context) {
  const [highs, scip] = [await needSolver(context, 'highs'), await needSolver(context, 'scip')];
  if (known) return known;
  const models = new Map();
  for (const [flows, variants] of [
    ['edges', [...PAPER_VARIANTS.keys(), 'ref+basis']],
    ['swarms', ['ref', '8']],
  ]) {
    const modelsOf = await stepsOfMixed(highs, flows);
    for (const [step, built] of variants.flatMap((variant) => Object.entries(modelsOf(variant)))) {
      const { model, problem } = built;
      const key = JSON.stringify({ ...model, notes: [] });
      if (models.has(key)) continue;
      const { point } = await call(isBilinear(model) ? scip : highs, model);
      models.set(key, {
        ...built,
        point,
        optimum: objectiveAt(model, point),
        label: `${step} of ${problem.variant.name} on ${flows}`,
      });
    }
  }
  return (known = [...models.values()]);
}

describe('third-party readers agree with the model', () => {
  test('the optima are those that can be worked out by hand', async (context) => {
    const optima = Object.fromEntries((await allModels(context)).map(({ model, optimum }) => [model.name, optimum]));
    // The film's uploaders have 5,100 and e1's have 3,700, of which 3,000 are the same; step 6 lifts all but one.
    expect(optima).toMatchObject({
      'min-rate': 150,
      throughput: expect.closeTo(5800, 6),
      level: expect.closeTo(700, 6),
      select: 3,
    });
  });

  test.for(['highs', 'highs-wasm', 'cbc', 'scip', 'glpk'])('LP and MPS: %s', async (name, context) => {
    const solver = await needSolver(context, name);
    for (const { model, optimum, label } of await allModels(context)) {
      for (const format of isBilinear(model) && name !== 'scip' ? [] : ['lp', 'mps']) {
        const { point, said } = await call(solver, model, { format });
        expect(point && objectiveAt(model, point), `${label}, ${format}: ${said}`).toBeCloseTo(optimum, 6);
      }
    }
  });

  test('AMPL: glpsol --math', async (context) => {
    const glpsol = needProgram(context, 'glpsol');
    const optimumOf = async (stem) => {
      await execa(glpsol, ['--math', `${stem}.mod`, '--data', `${stem}.dat`, '-w', `${stem}.sol`]);
      const [, state, value] = /^s \w+ \d+ \d+ (.*) (\S+)$/m.exec(readFileSync(`${stem}.sol`, 'utf8'));
      return state === 'f f' || state === 'o' ? Number(value) : 'no optimum';
    };
    for (const built of await allModels(context)) {
      const stem = write(built, 'ampl');
      const [equations, data] = ['mod', 'dat'].map((ending) => readFileSync(`${stem}.${ending}`, 'utf8'));
      const holdX = (valueOf) => {
        const x = built.model.columns.at(-1);
        const lines = Array.from(
          { length: x.count },
          (_, i) =>
            `${x.subscripts.map(({ axis, at }) => `'${labelsOf(axis)[at[i]]}'`).join(' ')} ${valueOf(x.first + i)}`,
        );
        writeFileSync(`${stem}.mod`, equations.replace('var x {FREE} binary;', 'param x {FREE} binary;'));
        writeFileSync(`${stem}.dat`, data.replace(/^end;/m, `param x := ${lines.join('\n')};\nend;`));
      };
      if (isBilinear(built.model)) {
        holdX(() => 0);
        expect(await optimumOf(stem), `${built.label}: the floor forbids that all stay`).toBe('no optimum');
        holdX((column) => built.point[column]);
      }
      expect(await optimumOf(stem), built.label).toBeCloseTo(built.optimum, 6);
    }
  });

  test('NL: gjh_asl_json', async (context) => {
    const reader = needProgram(context, 'gjh_asl_json');
    const random = seededRandom(4);
    for (const built of await allModels(context)) {
      const point = new Float64Array(countOf(built.model.columns)).map(() => random.integer(1, 999) / 64);
      const model = { ...built.model, start: point };
      const stem = write({ ...built, model }, 'nl');
      await execa(reader, ['model.nl', 'rows=model.row', 'cols=model.col'], { cwd: join(stem, '..') });
      const read = JSON.parse(readFileSync(`${stem}.json`, 'utf8').replace(/-?Infinity/g, '"$&"'));
      const [columnName, rowName] = [namer(model.columns), namer(model.rows)];
      const [values, jacobian, bounds] = [{}, {}, {}];
      for (const [rows, first] of withOffsets(model.rows)) {
        for (let r = 0; r < rows.count; r++) {
          const name = rowName(first + r);
          const add = (column, slope) =>
            (jacobian[`${name}_${columnName(column)}`] = (jacobian[`${name}_${columnName(column)}`] ?? 0) + slope);
          values[name] = 0;
          for (let k = rows.start[r]; k < rows.start[r + 1]; k++) {
            values[name] += rows.value[k] * point[rows.column[k]];
            add(rows.column[k], rows.value[k]);
          }
          rows.products?.left.forEach((left, k) => {
            const right = rows.products.right[k];
            const coefficient = rows.products.value[k];
            values[name] += coefficient * point[left] * point[right];
            add(left, coefficient * point[right]);
            add(right, coefficient * point[left]);
          });
          // This reader prints bounds to six digits.
          const rhs = Number(numberAt(rows.rhs, r).toPrecision(6)) + 0;
          bounds[name] = [rows.sense === '<=' ? '-Infinity' : rhs, rows.sense === '>=' ? 'Infinity' : rhs];
        }
      }
      const close = (numbers) =>
        Object.fromEntries(Object.entries(numbers).map(([key, value]) => [key, expect.closeTo(value, 8)]));
      const evaluations = read['initial evaluations'];
      expect(evaluations.constraints, built.label).toEqual(close(values));
      expect(evaluations["constraints' jacobian"], built.label).toEqual(close(jacobian));
      expect(Object.values(evaluations['objective function'])[0].value).toBeCloseTo(-objectiveAt(model, point), 8);
      expect(read['constraint bounds'], built.label).toEqual(bounds);
      const columns = model.columns.flatMap(({ first, count, upper, binary }) =>
        Array.from({ length: count }, (_, i) => ({ name: columnName(first + i), upper, binary })),
      );
      expect(read['variable bounds']).toEqual(
        Object.fromEntries(columns.map(({ name, upper }) => [name, [0, upper === Infinity ? 'Infinity' : upper]])),
      );

      // Types follow from the counts and the positions alone.
      const statistics = read['problem statistics'];
      const order = readFileSync(`${stem}.col`, 'utf8').trim().split('\n');
      const nonlinear = statistics['no. of nonlinear variables in constraints'];
      const inProducts = order.slice(nonlinear - statistics['integer nonlinear vars just in constraints'], nonlinear);
      const linear = order.slice(order.length - statistics['no. of linear binary variables']);
      expect([...inProducts, ...linear], built.label).toEqual(
        columns.filter(({ binary }) => binary).map(({ name }) => name),
      );
    }
  });
});

test.for([
  ['select', 'ref', 'lp'],
  ['select', '8', 'mps'],
  ['select', '8', 'nl'],
  ['select', 'ref', 'ampl'],
  ['level', 'ref', 'lp'],
])('snapshot: step %s of variant %s as %s', async ([step, variant, format]) => {
  const out = join(scratch(), `${step}-${variant}.${format}`);
  const files = await emit(await readCommunity(example), {
    name: 'community',
    step,
    variant,
    format,
    iteration: 2,
    out,
    solver: 'highs-wasm',
  });
  for (const file of files.slice(0, -1))
    await expect(readFileSync(file, 'utf8')).toMatchFileSnapshot(join('snapshots', file.split('/').at(-1)));
});

test.for(['highs', 'cbc', 'scip', 'glpk'])(
  'awkward ids neither collide nor break a file on %s',
  async (solver, context) => {
    await needSolver(context, solver);
    const users = AWKWARD_IDS.map((id) => ({ id, upload: 100, download: 1000 }));
    const torrents = [{ id: `${'t'.repeat(99)}\n`, seeders: [], leechers: AWKWARD_IDS }];
    for (const format of ['lp', 'mps']) {
      const record = await solve(
        { users, torrents },
        { name: `\nEnd\n* \\ ${'x'.repeat(9000)}`, solver, format, out: scratch() },
      );
      expect(
        record.allocation.map(({ user, rate }) => [user, Math.round(rate)]),
        record.message,
      ).toEqual(AWKWARD_IDS.map((id) => [id, 100]));
      expect(readFileSync(join(record.folder, 'legend.csv'), 'utf8')).toContain('user,Zoe.7,Zoë\nuser,Zoe,Zoe\n');
    }
  },
);

test('a section that is kept from one iteration to the next is what would be rendered afresh', async () => {
  const { folder } = await solve(mixed, {
    name: 'mixed',
    variant: '3',
    solver: 'highs-wasm',
    also: ['lp', 'nl', 'ampl'],
    out: scratch(),
  });
  expect(readdirSync(join(folder, '002/select'))).toEqual(
    expect.arrayContaining(['mps', 'lp', 'nl', 'row', 'col', 'mod', 'dat'].map((ending) => `model.${ending}`)),
  );
  for (const [format, ending] of [
    ['lp', 'lp'],
    ['mps', 'mps'],
    ['nl', 'nl'],
    ['ampl', 'dat'],
  ]) {
    const out = join(scratch(), `model.${ending}`);
    await emit(mixed, { name: 'mixed', variant: '3', solver: 'highs-wasm', step: 'level', iteration: 2, format, out });
    // Only `emit` knows the optimum beforehand.
    const emitted = readFileSync(out, 'utf8').replace(/^. optimum: .*\n| \| optimum: .*/m, '');
    expect(readFileSync(join(folder, '002/level', `model.${ending}`), 'utf8')).toBe(emitted);
  }
});

test("a user's templates override the packaged ones, and their faults name the file", async () => {
  const templates = scratch();
  const options = { step: 'min-rate', format: 'ampl', out: join(scratch(), 'm'), templates };
  await expect(emit(mixed, options)).rejects.toThrow('no file here has the name of a packaged template');
  mkdirSync(join(templates, 'ampl'));
  writeFileSync(join(templates, 'ampl/flows.hbs'), '# mine\r\n');
  expect(readFileSync((await emit(mixed, options))[0], 'utf8')).toMatch(/\n# mine\n\n# Step 1/);
  writeFileSync(join(templates, 'ampl/flows.hbs'), '{{misspelt}}');
  await expect(emit(mixed, options)).rejects.toThrow(/flows\.hbs: "misspelt" not defined/);
});

test('emit says how many iterations there are', async () => {
  const options = { step: 'level', iteration: 9, format: 'lp', out: join(scratch(), 'm.lp') };
  await expect(emit(await readCommunity(example), options)).rejects.toThrow(
    'there is no iteration 9: the run ends after 3 iterations',
  );
});
