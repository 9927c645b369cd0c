import { mkdirSync, readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterEach, expect, test, vi } from 'vitest';
import { runBatch } from '../../src/index.js';
import { example, needSolver, scratch } from '../support/tools.js';

// A test cannot mount NFS.
vi.mock('node:fs', async (original) => {
  const fs = await original();
  const statfsSync = (path) => ({ ...fs.statfsSync(path), ...(/\/nfs(\/|$)/.test(path) && { type: 0x6969 }) });
  return { ...fs, statfsSync };
});
afterEach(() => vi.unstubAllEnvs());

test.for([
  ['nfs', true],
  ['local', false],
])('a batch whose new folder is on %s works in TMPDIR: %s', async ([disk, isMoved], context) => {
  await needSolver(context, 'glpk');
  const [folder, temporary] = [join(scratch(), disk), scratch()];
  const [experiment, out] = [join(folder, 'experiment.json'), join(folder, 'new', 'out')];
  mkdirSync(folder);
  writeFileSync(
    experiment,
    JSON.stringify({ communities: [example], variants: ['dual'], solvers: ['glpk'], keep: 'last' }),
  );
  vi.stubEnv('FAIRSWARM_SCRATCH', '');
  vi.stubEnv('SLURM_TMPDIR', '');
  vi.stubEnv('TMPDIR', temporary);
  const seen = new Set();
  const onProgress = () => seen.add(readdirSync(temporary).some((name) => name.startsWith('fairswarm-work-')));

  const { counts } = await runBatch(experiment, { out, onProgress, onWarning: expect.fail });
  expect(counts.solved).toBe(1);
  expect([...seen]).toEqual([isMoved]);
  const [key] = readdirSync(join(out, 'runs'));
  expect(readdirSync(join(out, 'runs', key))).toContain('record.json');
  expect(readdirSync(temporary)).toEqual([]);
});
