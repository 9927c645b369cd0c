import { closeSync, fsyncSync, mkdirSync, mkdtempSync, openSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { hostname, tmpdir } from 'node:os';
import { dirname, join, resolve } from 'node:path';
import { describeError, errorCode, WorkError } from './errors.js';

let serial = 0;

/** A name beside `file` that no other process, on any host, will choose. */
export function temporaryName(file: string): string {
  return `${file}.${hostname()}.${process.pid}.${serial++}.tmp`;
}

/** Opens `file` for `write`, and makes sure that a failure says which file it was. */
export function writeTo(file: string, write: (descriptor: number) => void): void {
  mkdirSync(dirname(file), { recursive: true });
  const descriptor = openSync(file, 'w');
  try {
    write(descriptor);
  } catch (error) {
    throw errorCode(error) ? Object.assign(error as Error, { path: file }) : error;
  } finally {
    closeSync(descriptor);
  }
}

export function writeText(file: string, text: string | Uint8Array): void {
  writeTo(file, (descriptor) => writeFileSync(descriptor, text));
}

/** Readers see the old file or the whole new one, also on a shared file system and after a power cut. */
export function writeAtomically(file: string, text: string): void {
  const temporary = temporaryName(file);
  try {
    writeTo(temporary, (descriptor) => {
      writeFileSync(descriptor, text);
      fsyncSync(descriptor);
    });
    renameSync(temporary, file);
  } catch (error) {
    rmSync(temporary, { force: true });
    throw Object.assign(error as Error, { path: file });
  }
}

/** The value of `read`, or undefined when its file is not there. */
export function unlessMissing<T>(read: () => T, tries = 5): T | undefined {
  try {
    return read();
  } catch (error) {
    if (errorCode(error) === 'ENOENT') return undefined;
    // Another host replaced or removed the file during the read. A new look-up tells which.
    if (errorCode(error) === 'ESTALE' && tries > 1) return unlessMissing(read, tries - 1);
    throw error;
  }
}

/** Makes a folder for temporary files. When that fails, the message blames TMPDIR and not the work. */
export function temporaryFolder(): string {
  let folder: string | undefined;
  try {
    folder = mkdtempSync(join(resolve(tmpdir()), 'fairswarm-'));
    // A full disk may still take an empty folder.
    writeFileSync(join(folder, 'probe'), Buffer.alloc(4096, 1));
    rmSync(join(folder, 'probe'));
    return folder;
  } catch (error) {
    if (folder) rmSync(folder, { recursive: true, force: true });
    const cause = describeError(Object.assign(error as Error, { path: tmpdir() }));
    throw new WorkError(`cannot write in the folder for temporary files, ${cause}; name another with TMPDIR`);
  }
}
