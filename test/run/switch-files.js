import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { emit } from '../../src/index.js';
import { mixed } from '../support/models.js';
import { scratch } from '../support/tools.js';

export function writeModule(text, name = 'mine.js') {
  const file = join(scratch(), name);
  writeFileSync(file, text);
  return file;
}

export const switchText = (body) => `export default { name: 'mine', description: 'A trial',\n${body} };`;

/** The text of step 6 of `3+mine` as an LP file, unless `options` say otherwise. */
export async function emitted(file, options) {
  const out = join(scratch(), 'model.lp');
  const [first] = await emit(mixed, {
    step: 'select',
    variant: '3+mine',
    switches: [file],
    format: 'lp',
    out,
    ...options,
  });
  return readFileSync(first, 'utf8');
}
