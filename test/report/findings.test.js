import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { generatedFiles, staleFigures } from '../../scripts/findings.js';

test('the tables and pictures of the README and the findings are current; `npm run findings` writes them', async () => {
  for (const { file, text } of await generatedFiles()) expect(readFileSync(file, 'utf8'), file).toBe(text);
});

test('the figures in their prose are those of the stored results', () => expect(staleFigures()).toEqual([]));
