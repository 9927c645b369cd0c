import { existsSync, mkdirSync, symlinkSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { execa } from 'execa';
import { measure, programIn, ROOT } from './measure.js';

/** The earlier release that some rows are compared with. */
export const RELEASE = 'c00b1ac';

async function buildFromHistory(folder) {
  mkdirSync(folder);
  await execa('git', ['archive', RELEASE], { cwd: ROOT, buffer: { stdout: false } }).pipe('tar', ['-x', '-C', folder]);
  symlinkSync(join(ROOT, 'node_modules'), join(folder, 'node_modules'));
  await execa(process.execPath, ['scripts/build.js', '--programs'], { cwd: folder });
}

/**
 * Returns a function that gives the release: a way to `run` it, or else the `reason` why it cannot be had. Without a
 * built checkout, the first call builds one in the current folder.
 */
export function releaseFrom(checkout) {
  const find = async () => {
    const folder = checkout ?? resolve('release');
    try {
      if (!checkout) await buildFromHistory(folder);
    } catch (error) {
      const cause = (error.stderr || error.shortMessage || error.message).split('\n')[0];
      return { reason: `${RELEASE} could not be built from git (${cause}); name a built checkout with --release` };
    }
    if (!existsSync(programIn(folder))) return { reason: `${folder} holds no build of ${RELEASE}` };
    return { run: (args) => measure([process.execPath, programIn(folder), ...args]) };
  };
  let found;
  return () => (found ??= find());
}
