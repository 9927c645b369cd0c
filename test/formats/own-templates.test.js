import { cpSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { FORMATS } from '../../src/formats/kinds.js';
import { checkTemplates } from '../../src/formats/own-templates.js';
import { root, scratch } from '../support/tools.js';

/** The warnings for a copy of the packaged templates with one of them edited. */
async function check(name, edit, formats = FORMATS) {
  const folder = scratch();
  cpSync(join(root, 'templates'), folder, { recursive: true });
  const original = readFileSync(join(folder, `${name.replace('lpp', 'lp')}.hbs`), 'utf8');
  writeFileSync(join(folder, `${name}.hbs`), edit(original));
  const warnings = [];
  await checkTemplates(folder, formats, (message) => warnings.push(message));
  return warnings;
}

const replacing = (from, to) => (text) => {
  expect(text).toMatch(from);
  return text.replace(from, to);
};

test.for([
  ['saved on Windows', 'model.lp', (text) => `\uFEFF${text.replaceAll('\n', '\r\n')}`, ['mps']],
  ['with other headings', 'model.lp', replacing(/^[^]*Minimize([^]*)Subject To/, 'min$1st')],
  ['with a comment', 'model.mps', replacing('ROWS', '* mine\nROWS')],
  ['with a comment', 'model.nl', replacing('# problem', '# my problem')],
  ['with a comment', 'model.mod', (text) => `# mine\n${text}`],
  ['that is older than general integers', 'model.lp', replacing(/\{\{#if generals[^]*?\{\{\/if\}\}/, '')],
  ['that is older than general integers', 'model.nl', replacing('{{linearIntegers}}', '0')],
])('a template %s is fine: %s', async ([, name, edit, formats]) => {
  expect(await check(name, edit, formats)).toEqual([]);
});

test.for([
  ['adds the row "cut"', 'model.lp', replacing('Subject To', 'Subject To\n cut: f(film,bob) <= 250')],
  ['adds the row "cut"', 'model.lp', replacing('Subject To', 'Subject To\n{{#if binaries}} cut: z <= 1{{/if}}')],
  ['changes the model', 'model.lp', replacing('Minimize', 'Maximize')],
  ['changes the model', 'model.lp', replacing(/^End/m, 'Bounds\n z <= 250\nEnd')],
  ['changes the model', 'model.mps', replacing(/ MARKER .*\n/g, '')],
  ['changes the model', 'model.nl', replacing('O0 0', 'O0 1')],
  ['cannot be read \\(line \\d+: COLUMNS has no', 'model.mps', replacing('ENDATA', 'BOUNDS\n UP BND f(a,b) 1\nENDATA')],
])('a template is refused: %s, in %s', async ([cause, name, edit]) => {
  await expect(check(name, edit)).rejects.toThrow(new RegExp(`${name}.hbs: .*${cause}.*--switches.*solve-model`));
});

test.for([
  ['model.mod', ['mps'], 'is not used, since the models are written as mps'],
  ['model.lp', ['mps', 'nl'], 'is not used, since the models are written as mps and nl'],
  ['model.lpp', ['lp'], 'is not used'],
  ['ampl/flows', ['mps', 'ampl'], 'changes the AMPL files only'],
])('an edit of %s that the solver does not get is named', async ([name, formats, cause]) => {
  expect(await check(name, (text) => `${text}subject to cut: z <= 250;\n`, formats)).toEqual([
    expect.stringMatching(new RegExp(`${name}.hbs: this template ${cause}.*--switches.*solve-model`)),
  ]);
});
