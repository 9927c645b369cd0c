import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { generatedFiles, quotedFigures } from '../../scripts/findings.js';
import { root } from '../support/tools.js';

test('the tables and pictures of the README and the findings are current; `npm run findings` writes them', async () => {
  for (const { file, text } of await generatedFiles()) expect(readFileSync(file, 'utf8'), file).toBe(text);
});

test("the figures in the findings' prose are those of the stored results", () => {
  const page = readFileSync(join(root, 'docs', 'findings.md'), 'utf8').replace(/\s+/g, ' ');
  expect(quotedFigures().filter((text) => !page.includes(text))).toEqual([]);
});
