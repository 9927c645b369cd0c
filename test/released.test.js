// Each surface.json lists what a release exported, took as flags and printed as JSON. Programs rely on all of it.
import { cpSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import * as library from '../src/index.js';
import { cli, example, root, scratch } from './support/tools.js';

const releases = ['v1', 'v2'].map((name) =>
  JSON.parse(readFileSync(join(root, 'test/fixtures', name, 'surface.json'), 'utf8')),
);
const everReleased = (listOf) => [...new Set(releases.flatMap((release) => listOf(release) ?? []))];
const lost = (wanted, found) => wanted.filter((each) => !found.includes(each));

/** The paths of a value's leaves, with their types. The names of solver options are data, not keys. */
function leaves(value, path = '') {
  if (Array.isArray(value)) return value.flatMap((item) => leaves(item, `${path}[]`));
  if (/ptions$/.test(path)) return [path];
  if (value === null || typeof value !== 'object') return [`${path}: ${typeof value}`];
  return Object.entries(value).flatMap(([key, item]) => leaves(item, `${path}.${key}`));
}

test('every released function and type is still exported', () => {
  expect(
    lost(
      everReleased(({ exports }) => exports),
      Object.keys(library),
    ),
  ).toEqual([]);
  const declarations = readFileSync(join(root, 'dist/lib/index.d.ts'), 'utf8');
  const types = [...declarations.matchAll(/export type \{([^}]*)\}/g)].flatMap(([, names]) => names.match(/\w+/g));
  expect(
    lost(
      everReleased(({ types }) => types),
      types,
    ),
  ).toEqual([]);
});

test.for(everReleased(({ flags }) => Object.keys(flags)))('%s still takes its released flags', async (command) => {
  const flags = everReleased((release) => release.flags[command]);
  const { stdout } = await cli([command, '--help']);
  expect(lost(flags, stdout.match(/--[\w-]+/g))).toEqual([]);
});

test('the JSON of each command still has its released keys', async () => {
  const cwd = scratch();
  cpSync(example, join(cwd, 'community.json'));
  const experiment = { communities: ['community.json'], variants: ['dual'], solvers: ['highs-wasm'] };
  writeFileSync(join(cwd, 'e.json'), JSON.stringify(experiment));
  writeFileSync(join(cwd, 'sampled.json'), JSON.stringify({ ...experiment, variants: ['3'], sample: 1 }));
  for (const line of everReleased(({ json }) => Object.keys(json))) {
    const keys = everReleased(({ json }) => json[line]);
    const { stdout, stderr, exitCode } = await cli([...line.split(' '), '--json'], { cwd });
    expect(exitCode, `${line}\n${stderr}`).toBe(0);
    if (line.startsWith('exact')) writeFileSync(join(cwd, 'rates.json'), stdout);
    expect.soft(lost(keys, leaves(JSON.parse(stdout))), line).toEqual([]);
  }
});
