import { closeSync, fsyncSync, mkdirSync, openSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { hostname } from 'node:os';
import { dirname } from 'node:path';
import { errorCode } from './errors.js';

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
