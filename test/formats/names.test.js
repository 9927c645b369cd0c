import { join } from 'node:path';
import { expect, test } from 'vitest';
import { namer } from '../../src/formats/names.js';
import { readModel } from '../../src/formats/read/model.js';
import { writeMatrix } from '../../src/formats/write.js';
import { block, columnsAfter, isFamilyName, rowsOf } from '../../src/model/blocks.js';
import { call, render } from '../support/models.js';
import { needSolver, scratch } from '../support/tools.js';

const WORDS = 'name OBJSENSE BND RHS MARKER QCMATRIX objective st subject bounds free bin sos max min s1'.split(' ');

/** Column i is an integer that its row holds to i. */
const model = { name: 'words', notes: [], objective: Int32Array.from(WORDS.keys()), columns: [], rows: [] };
WORDS.forEach((word, i) => {
  model.columns.push(columnsAfter(model.columns, block(word, [], word), { lower: -1, upper: 99, integer: true }));
  model.rows.push(rowsOf(block(word, [], word), (_, add) => add(i, 1), '<=', i + 0.5));
});

test.for(['highs', 'cbc', 'scip', 'glpk'])("%s takes no switch's name for a keyword", async (name, context) => {
  expect(WORDS.filter(isFamilyName)).toEqual(WORDS);
  for (const format of ['lp', 'mps']) {
    const { point, said } = await call(await needSolver(context, name), model, { format });
    expect(point, `${format}: ${said}`).toEqual(Float64Array.from(WORDS.keys()));
  }
});

test.for(['lp', 'mps', 'nl'])('such names read back from %s', (format) => {
  const file = join(scratch(), `model.${format}`);
  writeMatrix[format](model, file, render);
  const { columns } = readModel(file, format, 'words');
  expect(columns.map(({ name }) => name)).toEqual(WORDS);
  expect(namer(columns)(0)).toBe('name()');
});
