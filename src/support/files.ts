import {
  accessSync,
  closeSync,
  constants,
  existsSync,
  fchmodSync,
  fchownSync,
  fsyncSync,
  ftruncateSync,
  lstatSync,
  mkdirSync,
  openSync,
  readdirSync,
  readFileSync,
  readlinkSync,
  realpathSync,
  renameSync,
  rmSync,
  type Stats,
  statSync,
  writeFileSync,
} from 'node:fs';
import { hostname } from 'node:os';
import { basename, dirname, isAbsolute, join } from 'node:path';
import { errorCode } from './errors.js';

let serial = 0;

/** A name beside `file` that no other process, on any host, will choose. */
export function temporaryName(file: string): string {
  return `${file}.${hostname()}.${process.pid}.${serial++}.tmp`;
}

type Write = (descriptor: number) => void;

/** Errors that keep a file from being replaced though it may be written: a closed or sticky folder, a mounted file. */
const NOT_REPLACEABLE = ['EACCES', 'EPERM', 'EROFS', 'EBUSY'];

/**
 * Leaves the old file or the whole new one, with the old permissions, and writes through symbolic links. Devices,
 * pipes and files that cannot be replaced are written in place; in the last case `write` may be called twice.
 */
export function writeTo(file: string, write: Write): void {
  withPath(file, () => {
    const { path, stats, descriptor } = destinationOf(file);
    if (descriptor !== undefined) return write(descriptor);
    if (!stats) return replace(path, write);
    if (!stats.isFile()) return withOpen(path, write);
    // A rename alone would pass over the file's write protection.
    accessSync(path, constants.W_OK);
    try {
      replace(path, write, stats);
    } catch (error) {
      if (!NOT_REPLACEABLE.includes(errorCode(error) ?? '')) throw error;
      overwrite(path, write);
    }
  });
}

export function writeText(file: string, text: string | Uint8Array): void {
  writeTo(file, (descriptor) => writeFileSync(descriptor, text));
}

/** For stored results: waits for the disk, so that the file is whole also on another host and after a power cut. */
export function writeAtomically(file: string, text: string): void {
  withPath(file, () => replace(file, durably(text)));
}

export function appendDurably(file: string, text: string): void {
  withPath(file, () => withOpen(file, durably(text), 'a'));
}

function durably(text: string): Write {
  return (descriptor) => {
    writeFileSync(descriptor, text);
    try {
      fsyncSync(descriptor);
    } catch (error) {
      // Some file systems have no such call.
      if (!['EINVAL', 'ENOTSUP', 'ENOSYS'].includes(errorCode(error) ?? '')) throw error;
    }
  };
}

/** Copies the content of a file or a folder. Node's own copies set permissions, which some file systems refuse. */
export function copyContent(from: string, to: string): void {
  if (!statSync(from).isDirectory()) return writeText(to, readFileSync(from));
  mkdirSync(to, { recursive: true });
  for (const name of readdirSync(from)) copyContent(join(from, name), join(to, name));
}

/** Makes a system error name the file that was asked for, and not a temporary one or none. */
export function withPath<T>(file: string, work: () => T): T {
  try {
    return work();
  } catch (error) {
    throw errorCode(error) ? Object.assign(error as Error, { path: file }) : error;
  }
}

/** Follows symbolic links, also to a file that is not there yet. `/dev/stdout` and its like may end at a descriptor. */
function destinationOf(file: string): { path: string; stats?: Stats; descriptor?: number } {
  for (let path = file; ;) {
    const own = lstatSync(path, { throwIfNoEntry: false });
    if (!own) return { path };
    // This throws for a loop of links.
    const stats = statSync(path, { throwIfNoEntry: false });
    if (stats && !stats.isFile()) return { path, stats };
    const folder = realpathSync.native(dirname(path));
    // The shell has opened this file, perhaps to append, and other output may follow ours.
    if (folder === '/dev/fd' || folder === `/proc/${process.pid}/fd`)
      return { path, descriptor: Number(basename(path)) };
    if (!own.isSymbolicLink()) return { path, stats };
    const link = readlinkSync(path);
    path = isAbsolute(link) ? link : `${folder}/${link}`;
  }
}

function replace(file: string, write: Write, old?: Stats): void {
  // The file's own name may be too long to take a suffix.
  const temporary = temporaryName(`${dirname(file)}/.fairswarm`);
  try {
    withOpen(temporary, (descriptor) => {
      if (old) copyAccess(old, descriptor);
      write(descriptor);
    });
    renameSync(temporary, file);
  } catch (error) {
    if (existsSync(temporary)) rmSync(temporary, { force: true });
    throw error;
  }
}

/** A failure leaves an empty file, which nobody takes for a whole one. */
function overwrite(file: string, write: Write): void {
  withOpen(file, (descriptor) => {
    try {
      write(descriptor);
    } catch (error) {
      ftruncateSync(descriptor);
      throw error;
    }
  });
}

function withOpen(file: string, write: Write, flags = 'w'): void {
  let descriptor: number;
  try {
    descriptor = openSync(file, flags);
  } catch (error) {
    if (errorCode(error) !== 'ENOENT') throw error;
    mkdirSync(dirname(file), { recursive: true });
    descriptor = openSync(file, flags);
  }
  try {
    write(descriptor);
  } finally {
    // A file server may report a full disk only now.
    closeSync(descriptor);
  }
}

function copyAccess({ mode, uid, gid }: Stats, descriptor: number): void {
  try {
    fchmodSync(descriptor, mode & 0o777);
    fchownSync(descriptor, process.getuid?.() === 0 ? uid : -1, gid);
  } catch {
    // Some file systems have no permissions, and only a member of a group may give a file to it.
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

/** Undefined when the file is not there. */
export function readIfPresent(file: string): string | undefined {
  return unlessMissing(() => readFileSync(file, 'utf8'));
}

/** Empty when the folder is not there. */
export function listFolder(folder: string): string[] {
  return unlessMissing(() => readdirSync(folder)) ?? [];
}

/** The value of `action`, or undefined after any error of the file system. */
export function unlessFileError<T>(action: () => T): T | undefined {
  try {
    return action();
  } catch (error) {
    if (!errorCode(error)) throw error;
    return undefined;
  }
}

/** Removes a file or a folder, if it is there. A file server may need a second try. */
export function removeAll(path: string): void {
  rmSync(path, { recursive: true, force: true, maxRetries: 3 });
}
