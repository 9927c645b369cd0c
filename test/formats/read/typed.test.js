// Files as people type them: each is read as the solvers read it, or refused with its line and the cause.
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { anonymous } from '../../../src/formats/names.js';
import { parseModel } from '../../../src/formats/read/model.js';
import { sourceOf } from '../../../src/formats/read/source.js';
import { objectiveAt } from '../../../src/model/point.js';
import { InputError } from '../../../src/support/errors.js';
import { seededRandom } from '../../../src/support/random.js';
import { call, directOptimum } from '../../support/models.js';
import { needSolver, root, scratch } from '../../support/tools.js';

const parse = (text, format = 'lp') => parseModel(sourceOf('m', text), format, 'model');

/** The optimum of the model as it was read, with the file's sign. */
async function readOptimum(solver, text, format) {
  const { model, maximises, constant } = parse(text, format);
  const { point } = await call(solver, anonymous(model));
  return point && objectiveAt(model, point) * (maximises ? 1 : -1) + constant;
}

function saved(text, format) {
  const file = join(scratch(), `typed.${format}`);
  writeFileSync(file, text);
  return file;
}

const lp = (rows, rest = '') => `Maximize\n obj: 3 x + 2 y\nSubject To\n c: x + y <= 10\n${rows}\n${rest}\nEnd\n`;
const mps = ({ rows = '', columns = '', rest = '' }) =>
  `NAME m\nROWS\n N obj\n L c\n${rows}COLUMNS\n x obj -3 c 1\n${columns} y obj -2 c 1\nRHS\n RHS c 10\n${rest}ENDATA\n`;
const integerY = (bounds) =>
  `NAME m\nROWS\n N obj\n L c\nCOLUMNS\n M 'MARKER' 'INTORG'\n y obj -2 c 2\n M 'MARKER' 'INTEND'\nRHS\n RHS c 9\n${bounds}ENDATA\n`;

// The last entry names the solvers that read the same file to the same optimum. The others refuse it or misread it.
test.for([
  ['letter case and st', 'MAXIMIZE\n 3x + 2y\nST\n x + y <= 10\n 2x =< 8\nEND\n', 24, 'glpk'],
  ['short headings', 'max\n 3x+2y\ns.t.\n x+y<=10\n 2x<=8\nend', 24, 'highs glpk'],
  ['one line', 'max 3x + 2y st c: x + y <= 10 d: x <= 4 end\n', 24, 'highs'],
  ['comments and wrapped rows', lp('\\ a cut\n d : x \\ why\n\n - y\n <=\n 2'), 26, 'highs'],
  ['CR LF and tabs', lp('\td:\tx\t<= 4').replaceAll('\n', '\r\n'), 24, 'highs glpk'],
  ['=>, < and >', lp(' - x => -4\n y < 5\n y > 1'), 22, 'glpk'],
  ['exponents', lp(' .5e1x <= 2E+1\n 2e + 1e0 y <= 6\n e >= 1'), 20, 'highs'],
  ['repeated terms and signs', lp(' d: x + x - - y + -1 y <= 8'), 24, 'highs'],
  ['bounds', lp('', 'Bounds\n 1 <= x <= 4\n y <= 5'), 22, 'highs glpk'],
  ['a fixed and a free column', lp('', 'Bounds\n x = 12\n y Free'), 32, 'highs glpk'],
  ['infinite bounds', lp('', 'Bounds\n -INF <= y <= +infinity\n x <= 12'), 32, 'highs glpk'],
  ['generals and binaries', lp(' 2 x <= 9', 'General\n x\nBinary\n y'), 14, 'highs glpk'],
  ['a fixed binary', lp(' x <= 4', 'Bounds\n y = 0\nBinaries\n y'), 12, 'highs'],
  ['a constant in the objective', 'Minimize\n x + 5\nSubject To\n x >= 2\nEnd\n', 7, 'highs'],
  [
    'names that some solver misreads',
    'max\n e1 + a.b + free_\nst\n objective: e1 + a.b + free_ <= 3\nend\n',
    3,
    'highs glpk',
  ],
  ['one family in two senses', lp(' r(a): x <= 4\n r(b): y >= 7\n r(c): y <= 8\n r: x >= 1'), 23, 'highs glpk'],
  ['MPS: a row of type N', mps({ rows: ' N off\n', columns: ' x off 1\n', rest: ' RHS off 0\n' }), -30, 'highs glpk'],
  [
    'MPS: ranges',
    mps({ rows: ' E d\n', columns: ' x d 1\n', rest: ' RHS d 4\nRANGES\n R d -3 c 2\n' }),
    -24,
    'highs glpk',
  ],
  ['MPS: bounds', mps({ rest: 'BOUNDS\n FX B x 12\n MI B y\n' }), -32, 'highs glpk'],
  ['MPS: an integer without bounds', integerY(''), -2, 'highs glpk'],
  ['MPS: a general integer', integerY('BOUNDS\n PL B y\n'), -8, 'highs glpk'],
  ['MPS: OBJSENSE', mps({ rest: 'BOUNDS\n LO B y 1\n' }).replace('ROWS', 'OBJSENSE\n MAX\nROWS'), -2, 'highs'],
])('%s', async ([title, text, optimum, agreeing], context) => {
  const format = title.startsWith('MPS') ? 'mps' : 'lp';
  expect(await readOptimum(await needSolver(context, 'glpk'), text, format)).toBeCloseTo(optimum, 9);
  for (const name of agreeing.split(' '))
    expect(await directOptimum(await needSolver(context, name), saved(text, format)), name).toBeCloseTo(optimum, 9);
});

test.for([
  ['line 5: the constant 2 stands on the left', lp(' x + 2 <= 5')],
  ['line 5: the constant 1 stands on the left', lp(' 1 <= x + y <= 4')],
  ['line 5: expected a number, found "y"', lp(' x <= y')],
  ['line 5: expected the end of the row, found "y"', lp(' x <= 2 y\n + x >= 1')],
  ['line 5: expected the end of the row, found "+"', lp(' x <= 2 + 3')],
  ['line 6: expected <=, >= or = in the row that begins on line 5, found "e:"', lp(' d: x + y\n e: x <= 1')],
  ['every term after the first needs its sign', lp(' x y <= 1')],
  ['line 5: a coefficient stands before its variable without *', lp(' 2 * x <= 1')],
  ['line 5: unexpected "("', lp(' 2(x + y) <= 1')],
  ['line 5: unexpected ","', lp(' 1,5 x <= 1')],
  ['line 5: unexpected ";"', lp(' x <= 1;')],
  ['the format has no division', lp(' x/2 <= 1')],
  ['line 5: unexpected "≤" (U+2264)', lp(' x ≤ 1')],
  ['line 5: the name "f(a," has an unmatched bracket', lp(' f(a, b) <= 1')],
  ['line 5: line 4 already has a row named "c"', lp(' c: x <= 1')],
  ['line 5: expected a variable, found the keyword "bin"', lp(' x + bin <= 1')],
  ['line 6: the heading "Bounds" takes no colon', lp('', 'Bounds:\n x >= -1')],
  ['line 7: expected a number, found "d:"; a bound has one variable', lp('', 'Bounds\n d: x <= 1')],
  ['line 7: no value of "x" lies between its lower bound 0 and its upper bound -1', lp('', 'Bounds\n x <= -1')],
  ['line 7: "x" is listed as binary, but has a bound outside 0 to 1', lp('', 'Bounds\n x <= 5\nBinary\n x')],
  ['line 8: expected a variable, found "d:"', lp('', 'Binaries\n x\n d: y <= 1')],
  ['line 6: special ordered sets (SOS) are not', lp('', 'SOS\n s: S1:: x:1 y:2')],
  ['line 6: semi-continuous variables are not', lp('', 'Semis\n x')],
  ['line 6: the section "General Constraints" is not', lp('', 'General Constraints\n x = MAX ( y , 1 )')],
  ['line 2: a quadratic objective is not', 'min\n x + [ x ^ 2 ] / 2\nst\n x >= 1\nend'],
  ['line 7: no value of the integer "x" lies between', lp('', 'Bounds\n 0.2 <= x <= 0.8\nGeneral\n x')],
  ['line 8: expected nothing after End', `${lp('')} d: x <= 1\n`],
  ['line 5: "y" switches the row "d", so it must be binary', lp(' d: y = 1 -> x <= 1')],
  ['line 2: "x" stands twice in the objective', 'min\n x + x\nst\n x >= 1\nend'],
  ['line 1: expected Minimize or Maximize', 'hello world'],
])('an LP file is refused: %s', ([message, text]) => {
  expect(() => parse(text)).toThrow(message);
});

test.for([
  ['line 7: ROWS has no row "d"', { columns: ' x d 1\n' }],
  ['line 7: "x" already has an entry in the row "c"', { columns: ' x c 2\n' }],
  ['line 7: expected a number, found "0x10"', { columns: ' z c 0x10\n' }],
  ['line 7: solvers take * for a comment only at the very beginning', { columns: ' *x c 2\n' }],
  ['line 10: RHS already has a number for "c"', { rest: ' RHS c 5\n' }],
  ['line 10: RHS has a second set', { rest: ' B obj 5\n' }],
  ['line 11: COLUMNS has no column "z"', { rest: 'BOUNDS\n UP B z 1\n' }],
  ['line 12: "x" already has its upper bound', { rest: 'BOUNDS\n UP B x 1\n FX B x 0\n' }],
  ['line 7: ROWS has no row "*c"', { columns: ' z obj 1 *c 2\n' }],
  ['line 10: a quadratic objective is not', { rest: 'QUADOBJ\n x x 1\n' }],
  ['line 10: a quadratic objective is not', { rest: 'QSECTION obj\n x x 1\n' }],
  ['line 12: a quadratic objective is not', { rest: 'ENDATA\nNAME q\nQMATRIX\n x x 1\n' }],
  ['line 10: special ordered sets (SOS) are not', { rest: 'SOS\n S1 SOS s 1\n' }],
  ['line 11: semi-continuous variables are not', { rest: 'BOUNDS\n SC B x 4\n' }],
])('an MPS file is refused: %s', ([message, parts]) => {
  expect(() => parse(mps(parts), 'mps')).toThrow(message);
});

test.for([
  ['exponents with D', (text) => text.replace('c 10', 'c 1.0D1')],
  ['comments after the fields', (text) => text.replace('N obj', 'N obj $ in euros').replace('c 10', 'c 10 *hours')],
  ['a set between stars', (text) => text.replace(' RHS c', ' *RHS* c')],
  ['an objective between stars', (text) => text.replaceAll('obj', '*OBJ*')],
  ['a blank field', (text) => text.replace('-3 c 1', `-3\n${' '.repeat(14)}c 1`)],
  ['text after ENDATA', (text) => `${text}PRIORITIES\nx 2\n`],
])('an MPS file with %s is the plain one', ([, change]) => {
  expect(parse(change(mps({})), 'mps').model).toEqual(parse(mps({}), 'mps').model);
});

test('an NL header may count a linear objective as nonlinear, as JuMP does', () => {
  const text = readFileSync(join(root, 'test/formats/snapshots/select-8.nl'), 'utf8');
  const counted = text.replace(/ 0(?=\t# nonlinear constraints)/, ' 1');
  expect(counted).not.toBe(text);
  expect(parse(counted, 'nl').model).toEqual(parse(text, 'nl').model);
});

test('a header that was pasted with no-break spaces keeps its notes', () => {
  expect(parse(`\\ step:\u00a0\u00a0level,\u00a0step 4\n${lp('')}`).model.notes).toEqual([['step', 'level, step 4']]);
});

/** A small bounded MIP, in one of the many ways to spell it. */
function randomLp({ integer }) {
  const pick = (...options) => options[integer(0, options.length - 1)];
  const gap = () => pick('', ' ', '  ', '\t');
  const names = ['x', 'Y2', 'f(a,b)', 'f(a,c)', 'w_1', 'q.r'];
  const number = (value) => pick(`${value}`, `${value}.`, `${value}.0`, `${value * 10}e-1`);
  const sum = () =>
    names
      .filter((_, i) => i === 0 || integer(0, 2) > 0)
      .map((name, i) => `${i > 0 ? pick('+', '+', '-') : ''}${gap()}${pick('', number(integer(1, 9)) + gap())}${name}`)
      .reduce((text, term) => text + pick(' ', '', '\n ', ' \\ note\n ') + term);
  const row = (r) =>
    ` ${pick('', `r${r}:`, `cut(${r}): `)}${sum()}${gap()}${pick(`<= ${number(integer(20, 60))}`, `>=-${number(integer(5, 30))}`)}`;
  const bound = (name) => pick(`${name} <= 7.5`, `-2 <= ${name} <= 6`, `${name} = 1`, `1<=${name}<=4`);
  const lines = [
    pick('Minimize', 'MAX', 'maximize', 'min'),
    ` ${pick('', 'obj: ')}${sum()}`,
    pick('Subject To', 'st', 'S.T.', 'such that'),
    ` ${names.join(' + ')} <= 30`,
    ...[1, 2, 3].map(row),
    pick('Bounds', 'bound'),
    ...names.map((name, i) => (i === 0 ? ' x <= 6' : ` ${bound(name)}`)),
    ...pick([], [pick('General', 'gen', 'Generals'), ' x']),
    pick('End', 'END'),
  ];
  return `${lines.join('\n')}\n`;
}

test('random spellings of random models have the optimum that HiGHS and GLPK read', async (context) => {
  const [highs, glpk] = [await needSolver(context, 'highs'), await needSolver(context, 'glpk')];
  const random = seededRandom(27);
  let solved = 0;
  for (let i = 0; i < 30; i++) {
    const text = randomLp(random);
    const optimum = await readOptimum(glpk, text, 'lp');
    solved += Number(optimum !== undefined);
    for (const solver of [highs, glpk])
      expect(await directOptimum(solver, saved(text, 'lp')), text).toEqual(
        optimum === undefined ? undefined : expect.closeTo(optimum, 5),
      );
  }
  expect(solved).toBeGreaterThan(20);
});

test.for([
  ['lp', 'select-ref.lp'],
  ['mps', 'select-8.mps'],
  ['nl', 'select-8.nl'],
])('a mutated %s file is read as a model with finite numbers, or refused with its line', ([format, name]) => {
  const original = readFileSync(join(root, 'test/formats/snapshots', name), 'utf8');
  const { integer } = seededRandom(5);
  const pieces = [
    ...'+-*^[]:<>=\\#.e(),09 \n\0é',
    '->',
    'inf',
    '1e999',
    '99999999999',
    'st',
    'End',
    'RHS',
    'free',
    'o54',
    '__proto__',
  ];
  const outcomes = { read: 0, refused: 0 };
  for (let i = 0; i < 1000; i++) {
    let text = original;
    for (let edits = integer(1, 3); edits > 0; edits--) {
      const at = integer(0, text.length);
      text =
        text.slice(0, at) +
        (integer(0, 2) ? pieces[integer(0, pieces.length - 1)] : '') +
        text.slice(at + integer(0, 4));
    }
    let model;
    try {
      ({ model } = parse(text, format));
    } catch (error) {
      expect(error, text).toBeInstanceOf(InputError);
      expect(error.message).toMatch(/^m: line \d+: /);
      outcomes.refused++;
      continue;
    }
    expect(model.rows.flatMap(({ value, rhs }) => [...value, ...rhs]).every(Number.isFinite), text).toBe(true);
    outcomes.read++;
  }
  expect(Math.min(outcomes.read, outcomes.refused)).toBeGreaterThan(50);
});
