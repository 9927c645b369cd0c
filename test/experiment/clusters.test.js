import { mkdirSync, readdirSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { afterEach, describe, expect, test, vi } from 'vitest';
import { inNodeScratch } from '../../src/experiment/scratch.js';
import { scratch } from '../support/tools.js';

// A test cannot fill a disk.
vi.mock('node:fs', async (original) => {
  const fs = await original();
  const statfsSync = (path) => ({ ...fs.statfsSync(path), ...(path.endsWith('/full') && { bavail: 0 }) });
  return { ...fs, statfsSync };
});
afterEach(() => vi.unstubAllEnvs());

describe('scratch space', () => {
  test.for(['FAIRSWARM_SCRATCH', 'SLURM_TMPDIR'])('a full %s gives way to the next place', async (variable) => {
    const [full, next] = [join(scratch(), 'full'), scratch()];
    mkdirSync(full);
    vi.stubEnv(variable, full);
    vi.stubEnv('TMPDIR', next);
    const onWarning = vi.fn();
    expect(dirname(await inNodeScratch(async (folder) => folder, { onWarning }))).toBe(next);
    expect(onWarning.mock.calls).toEqual([[`${full}: the disk is full. Model files go to ${next}.`]]);
    expect([readdirSync(full), readdirSync(next)]).toEqual([[], []]);
  });
});
