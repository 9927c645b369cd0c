// surface.json lists what the first release exported, took as flags and printed as JSON. Programs rely on all of it.
import { cpSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import * as library from '../src/index.js';
import { cli, example, root, scratch } from './support/tools.js';

const released = JSON.parse(readFileSync(join(root, 'test/fixtures/v1/surface.json'), 'utf8'));
const lost = (wanted, found) => wanted.filter((each) => !found.includes(each));

/** The paths of a value's leaves, with their types. The names of solver options are data, not keys. */
function leaves(value, path = '') {
  if (Array.isArray(value)) return value.flatMap((item) => leaves(item, `${path}[]`));
  if (/ptions$/.test(path)) return [path];
  if (value === null || typeof value !== 'object') return [`${path}: ${typeof value}`];
  return Object.entries(value).flatMap(([key, item]) => leaves(item, `${path}.${key}`));
}

test('every released function and type is still exported', () => {
  expect(lost(released.exports, Object.keys(library))).toEqual([]);
  const declarations = readFileSync(join(root, 'dist/lib/index.d.ts'), 'utf8');
  const types = [...declarations.matchAll(/export type \{([^}]*)\}/g)].flatMap(([, names]) => names.match(/\w+/g));
  expect(lost(released.types, types)).toEqual([]);
});

test.for(Object.entries(released.flags).filter(([, flags]) => flags.length > 0))(
  '%s still takes its released flags',
  async ([command, flags]) => {
    const { stdout } = await cli([command, '--help']);
    expect(lost(flags, stdout.match(/--[\w-]+/g))).toEqual([]);
  },
);

test('the JSON of each command still has its released keys', async () => {
  const cwd = scratch();
  cpSync(example, join(cwd, 'community.json'));
  const experiment = { communities: ['community.json'], variants: ['dual'], solvers: ['highs-wasm'] };
  writeFileSync(join(cwd, 'e.json'), JSON.stringify(experiment));
  for (const [line, keys] of Object.entries(released.json)) {
    const { stdout, stderr, exitCode } = await cli([...line.split(' '), '--json'], { cwd });
    expect(exitCode, `${line}\n${stderr}`).toBe(0);
    if (line.startsWith('exact')) writeFileSync(join(cwd, 'rates.json'), stdout);
    expect.soft(lost(keys, leaves(JSON.parse(stdout))), line).toEqual([]);
  }
});
