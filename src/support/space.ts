// Room to work in: folders that can be written to, and whether a disk is full.
import { mkdtempSync, rmSync, statfsSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { describeError, isOutOfSpace, WorkError } from './errors.js';
import { removeAll, temporaryName, withPath } from './files.js';

/** Throws the error of a full disk if the folder has fewer free bytes. Some file systems report no size at all. */
export function requireFreeBytes(folder: string, least: number): void {
  const { blocks, bavail, bsize } = statfsSync(folder);
  if (blocks > 0 && bavail * bsize < least)
    throw Object.assign(new Error('the disk is full'), { code: 'ENOSPC', path: folder });
  try {
    // A quota shows only in a write.
    tryWriting(folder);
  } catch (error) {
    if (isOutOfSpace(error)) throw error;
  }
}

function tryWriting(folder: string): void {
  const probe = temporaryName(join(folder, 'probe'));
  try {
    withPath(folder, () => writeFileSync(probe, Buffer.alloc(4096, 1)));
  } finally {
    rmSync(probe, { force: true });
  }
}

/** Makes a folder in `place` that no other process has, and that can be written to. */
export function folderIn(place: string, prefix: string): string {
  const folder = mkdtempSync(resolve(place, prefix));
  try {
    // A full disk may still have room for an empty folder.
    tryWriting(folder);
    return folder;
  } catch (error) {
    removeAll(folder);
    throw error;
  }
}

/** Makes a folder for temporary files. When that fails, the message points to TMPDIR. */
export function temporaryFolder(): string {
  try {
    return folderIn(tmpdir(), 'fairswarm-');
  } catch (error) {
    const cause = describeError(Object.assign(error as Error, { path: tmpdir() }));
    throw new WorkError(`cannot write in the folder for temporary files, ${cause}; name another with TMPDIR`);
  }
}

/** Lends `folder`, by default a new one in TMPDIR, and then removes it, unless the work failed and `keepFailed` agrees. */
export async function inTemporaryFolder<Result>(
  work: (folder: string) => Result | Promise<Result>,
  { folder = temporaryFolder(), keepFailed }: { folder?: string; keepFailed?: () => boolean } = {},
): Promise<Result> {
  let keep = false;
  try {
    return await work(folder);
  } catch (error) {
    keep = keepFailed?.() ?? false;
    throw error;
  } finally {
    if (!keep) removeAll(folder);
  }
}
