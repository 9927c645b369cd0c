import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { nameOf, namer } from '../../../src/formats/names.js';
import { readModel } from '../../../src/formats/read/model.js';
import { writeModel } from '../../../src/formats/write.js';
import { numberAt } from '../../../src/model/blocks.js';
import { InputError } from '../../../src/support/errors.js';
import { render, stepsOfMixed } from '../../support/models.js';
import { needSolver, scratch } from '../../support/tools.js';

const FORMATS = ['lp', 'mps', 'nl'];
const itemsOf = (blocks, describe) =>
  Object.fromEntries(
    blocks.flatMap((block) => Array.from({ length: block.count }, (_, i) => [nameOf(block, i), describe(block, i)])),
  );

/** What a model means, whatever the order of its rows, columns and terms. */
function meaningOf({ objective, columns, rows }) {
  const name = namer(columns);
  return {
    objective: Array.from(objective, name).sort(),
    columns: itemsOf(columns, ({ upper, binary }) => ({ upper, binary })),
    rows: itemsOf(rows, ({ sense, rhs, start, column, value, products, comment }, r) => ({
      ...{ sense, comment, rhs: numberAt(rhs, r) + 0 },
      terms: Array.from(column.subarray(start[r], start[r + 1]), (c, k) => `${value[start[r] + k]} ${name(c)}`).sort(),
      products: Array.from(products?.left ?? [], (left, k) => `${name(left)} ${name(products.right[k])}`),
    })),
  };
}

function written(model, format) {
  const file = join(scratch(), `model.${format}`);
  writeModel({ model }, format, file, render);
  return file;
}

test.for(['edges', 'swarms'])('every step on %s reads back as it was written', async (flows, context) => {
  const stepsOf = await stepsOfMixed(await needSolver(context, 'glpk'), flows);
  for (const { model } of ['ref', '8'].flatMap((variant) => Object.values(stepsOf(variant)))) {
    for (const format of FORMATS) {
      const read = readModel(written(model, format), format, model.name);
      expect(meaningOf(read), `${model.name} as ${format}`).toEqual(meaningOf(model));
      expect(read.notes).toContainEqual(['community', 'mixed']);
    }
  }
});

test.for(FORMATS)('a damaged %s file is refused with its line', async (format, context) => {
  const { model } = (await stepsOfMixed(await needSolver(context, 'glpk')))('ref').select;
  const file = written(model, format);
  const lines = readFileSync(file, 'utf8').trimEnd().split('\n');
  const read = (kept) => () => {
    writeFileSync(file, kept.join('\n'));
    readModel(file, format, 'select');
  };
  for (let count = 0; count < lines.length; count++)
    expect(read(lines.slice(0, count)), `${count}`).toThrow(InputError);
  const at = lines.findIndex((line) => / 4000$/.test(line));
  expect(read(lines.with(at, lines[at].replace(/4000$/, '4ooo')))).toThrow(
    `${file}: line ${at + 1}: expected ${format === 'lp' ? 'the end of the row, found "ooo"' : 'a number, found "4ooo"'}`,
  );
});
