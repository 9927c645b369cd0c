import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { execa } from 'execa';
import { expect, test } from 'vitest';
import { readModel } from '../../src/formats/read/model.js';
import { writeMatrix } from '../../src/formats/write.js';
import { block, columnsAfter, rowsOf, withDomain } from '../../src/model/blocks.js';
import { findViolation, objectiveAt } from '../../src/model/point.js';
import { shuffler } from '../../src/model/shuffle.js';
import { range } from '../../src/support/arrays.js';
import { loadTemplates } from '../../src/support/templates.js';
import { call, render } from '../support/models.js';
import { needProgram, needSolver, scratch } from '../support/tools.js';

const axis = { name: 'item', ids: [...'abcdef'] };
const family = (name, count) => block(name, [{ axis, at: range(count) }], name);
const floats = (...values) => Float64Array.from(values);
const ints = (...values) => Int32Array.from(values);

function rows(name, terms, sense, rhs, more) {
  const add = (row, term) => terms[row].forEach(([value, column]) => term(column, value));
  return { ...rowsOf(family(name, terms.length), add, sense, floats(...rhs)), ...more };
}

function modelOf(domains, blocks) {
  const columns = [];
  for (const [name, count, domain] of domains) columns.push(columnsAfter(columns, family(name, count), domain));
  return { name: 'general', notes: [], objective: ints(), columns, rows: blocks };
}

// Each bound, type and cost decides one value of the optimum. The binary comes first, and v(e) stands in no row.
const linear = modelOf(
  [
    ['b', 1, { binary: true, cost: 0.5 }],
    [
      'v',
      6,
      {
        lower: floats(-Infinity, -Infinity, -3.5, 0, 2, -Infinity),
        upper: floats(Infinity, -1.5, Infinity, Infinity, 2, Infinity),
        integer: Uint8Array.of(0, 0, 0, 1, 0, 1),
        cost: floats(-1, 2, -1, 1, 0, -1),
      },
    ],
  ],
  [
    rows(
      'most',
      [
        [
          [2, 4],
          [1, 0],
        ],
        [],
      ],
      '<=',
      [10.5, 1],
    ),
    rows('least', [[[1, 1]], [[2, 6]]], '>=', [-7, -5]),
  ],
);
const linearOptimum = floats(0, -7, -1.5, -3.5, 5, 2, -2);

const bilinear = modelOf(
  [
    ['n', 1, { integer: true, upper: 9, cost: 1 }],
    ['v', 3, { lower: floats(0, 2, 0), upper: 10, cost: floats(1, 0, 1) }],
  ],
  [
    rows('square', [[], [[1, 3]], []], '<=', [18, 4, 17], {
      products: { left: ints(1, 0), right: ints(1, 2), value: floats(2, 1.5), start: ints(0, 1, 1, 2) },
    }),
  ],
);

// b(a) = 1 is worth more than it costs, and b(b) = 0 too.
const indicators = modelOf(
  [
    ['v', 2, { upper: 10, cost: 1 }],
    ['b', 2, { binary: true, cost: floats(7, -9) }],
  ],
  [
    rows('on', [[[1, 0]], [[1, 1]]], '<=', [4, 1], { indicator: { column: ints(2, 3), value: 1 } }),
    rows('off', [[[1, 0]], [[2, 1]]], '=', [9, 6], { indicator: { column: ints(2, 3), value: 0 } }),
  ],
);

test.for(['highs', 'highs-wasm', 'cbc', 'scip', 'glpk', 'nl'])(
  'bounds, integers and costs reach %s',
  async (name, context) => {
    const solver = await needSolver(context, name);
    for (const format of name === 'nl' ? ['nl'] : ['lp', 'mps']) {
      const { model, columns } = shuffler(3)(linear);
      const { point, said } = await call(solver, model, { format });
      expect(point && [...columns.back(point)], `${format}: ${said}`).toEqual(
        [...linearOptimum].map((x) => expect.closeTo(x, 6)),
      );
      expect(objectiveAt(model, point)).toBeCloseTo(14.5, 6);
    }
  },
);

test.for([
  ['products', 3 + 4 + 5, bilinear],
  ['indicator rows', 4 + 7 + 3, indicators],
])('SCIP reads %s', async ([, optimum, model], context) => {
  const { command } = await needSolver(context, 'scip');
  const cwd = scratch();
  for (const [format, written] of [
    ['lp', model],
    ['mps', shuffler(1)(model).model],
  ]) {
    writeMatrix[format](written, join(cwd, `m.${format}`), render);
    const { stdout } = await execa(command[0], [...command.slice(1), '-c', `read m.${format} optimize quit`], { cwd });
    expect(-Number(/Primal Bound +: (\S+)/.exec(stdout)?.[1]), stdout).toBeCloseTo(optimum, 4);
  }
});

test.for([
  ['bounds, integers and costs', 14.5, linear, ['lp', 'mps', 'nl']],
  ['products', 12, bilinear, ['lp', 'mps', 'nl']],
  ['indicator rows', 14, indicators, ['lp', 'mps']],
  [
    'indicator rows with a fixed binary',
    12,
    { ...indicators, columns: indicators.columns.with(1, withDomain(indicators.columns[1], { upper: floats(0, 1) })) },
    ['lp', 'mps'],
  ],
])('%s are read back', async ([, optimum, written, formats], context) => {
  const scip = await needSolver(context, 'scip');
  for (const format of formats) {
    const file = join(scratch(), `m.${format}`);
    writeMatrix[format](written, file, render);
    const model = readModel(file, format, 'general');
    const { point, said } = await call(scip, model);
    expect(point && objectiveAt(model, point), `${format}: ${said}`).toBeCloseTo(optimum, 4);
  }
});

test("AMPL's library reads products in several rows", async (context) => {
  const reader = needProgram(context, 'gjh_asl_json');
  const cwd = scratch();
  writeMatrix.nl({ ...bilinear, start: floats(2, 3, 5, 7) }, join(cwd, 'm.nl'), render);
  await execa(reader, ['m.nl', 'rows=m.row', 'cols=m.col'], { cwd });
  const read = JSON.parse(readFileSync(join(cwd, 'm.json'), 'utf8').replace(/-?Infinity/g, '"$&"'));
  expect(read['initial evaluations'].constraints).toEqual({ 'square(a)': 18, 'square(b)': 7, 'square(c)': 15 });
  expect(read['problem statistics']['integer nonlinear vars just in constraints']).toBe(1);
  expect(readFileSync(join(cwd, 'm.col'), 'utf8')).toBe('v(a)\nv(b)\nn(a)\nv(c)\n');
});

test('the point check knows bounds, integers, products and indicators', () => {
  const broken = (model, point) => {
    const found = findViolation(model, point);
    return found && `${found.block.name} ${found.index}`;
  };
  expect(broken(linear, linearOptimum)).toBeUndefined();
  expect(broken(linear, linearOptimum.with(2, 0))).toBe('v 1');
  expect(broken(linear, linearOptimum.with(5, 0))).toBe('v 4');
  expect(broken(linear, linearOptimum.with(4, 4.5))).toBe('v 3');
  expect(broken(bilinear, floats(5, 3, 2, 4))).toBeUndefined();
  expect(broken(bilinear, floats(6, 3, 2, 4))).toBe('square 2');
  expect(broken(indicators, floats(4, 3, 1, 0))).toBeUndefined();
  expect(broken(indicators, floats(4, 3, 1, 1))).toBe('on 1');
});

test('a binary with other bounds is an integer, and an empty domain is refused', () => {
  const [binaries] = linear.columns;
  expect(withDomain(binaries, { upper: 0 })).toMatchObject({ binary: false, integer: true, lower: 0, upper: 0 });
  expect(() => withDomain(binaries, { lower: 2 })).toThrow('no number lies between the bounds 2 and 1');
});

test('what a format or an old template cannot hold is refused', () => {
  const folder = scratch();
  expect(() => writeMatrix.nl(indicators, join(folder, 'm.nl'), render)).toThrow(
    'the format nl cannot hold the indicator rows on',
  );
  writeFileSync(join(folder, 'model.lp.hbs'), 'Minimize\n{{objective}}\nEnd\n');
  expect(() => writeMatrix.lp(linear, join(folder, 'm.lp'), loadTemplates(folder))).toThrow(
    'model.lp.hbs leaves out generals',
  );
});
