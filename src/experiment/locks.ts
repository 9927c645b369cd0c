import { randomUUID } from 'node:crypto';
import {
  closeSync,
  existsSync,
  fsync,
  ftruncateSync,
  mkdirSync,
  openSync,
  readFileSync,
  rmdirSync,
  rmSync,
  statSync,
  writeSync,
} from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { isRunning, type Owner, parseOwner, thisProcess } from '../run/owner.js';
import { errorCode, WorkError } from '../support/errors.js';
import { listFolder, readIfPresent, unlessFileError, unlessMissing } from '../support/files.js';

const HEARTBEAT_MS = 5000;
const LOCK_POLL_MS = 100;
/** Twice as long as NFS caches a file's times. */
const SILENCE_MS = 120_000;
/** For a lock that looks long dead, or was never signed. It may look so only because the clocks differ. */
const LAST_CHANCE_MS = 30_000;

interface LockFile {
  owner?: Owner;
  /** Changes with each heartbeat. */
  fingerprint: string;
  /** The file was written lately, by this host's clock, which may differ from the file server's. */
  looksFresh: boolean;
}

/** The locks of this process, by the stem of their files. */
const held = new Map<string, { generation: number; signature: string }>();
/** Other processes' locks, by file, with the time of this process's monotonic clock since which each is unchanged. */
const watched = new Map<string, { fingerprint: string; since: number }>();

const stemOf = (folder: string, key: string): string => join(folder, 'claims', key);

/**
 * Takes a run for this process, unless a living one has it. Returns the way to give it up. Another host's lock lapses
 * only when repeated calls have seen no heartbeat for long, or when `hasEnded` knows better.
 *
 * A lock is a file that only one process can create. A dead lock is not removed, since two processes could both do
 * that; it is outranked by the next generation, which again only one can create.
 */
export function lock(
  folder: string,
  key: string,
  hasEnded?: (owner: Owner) => boolean,
): ((finished: boolean) => void) | undefined {
  const stem = stemOf(folder, key);
  const dead: LockFile[] = [];
  for (;;) {
    const generation = dead.length;
    // The holder of a lock removes this folder when it is empty.
    unlessMissing(() => mkdirSync(join(folder, 'claims'), { recursive: true }));
    const file = `${stem}.${generation}`;
    const descriptor = create(file);
    if (descriptor !== undefined) {
      const release = hold(folder, key, generation, descriptor);
      // What looked dead may have been released by a process that then ended, and be another's by now.
      if (dead.every(({ fingerprint }, old) => readLock(`${stem}.${old}`)?.fingerprint === fingerprint)) return release;
      release(false);
      return undefined;
    }
    const seen = readLock(file);
    // It has just been given up.
    if (!seen) continue;
    const over = existsSync(`${stem}.${generation + 1}`) || (seen.owner && hasEnded?.(seen.owner));
    if (!over && isAlive(file, seen)) return undefined;
    dead.push(seen);
  }
}

/** Runs `action` while no other process holds the lock `key`. `activity` says what that process would be doing. */
export async function withLock<Value>(
  folder: string,
  key: string,
  activity: string,
  onWarning: ((message: string) => void) | undefined,
  action: () => Value | Promise<Value>,
): Promise<Value> {
  // Tries are counted, and not seconds, so that a pause of this process uses up none of the wait.
  for (let tries = 0; tries * LOCK_POLL_MS < 1.5 * SILENCE_MS; tries++) {
    const release = lock(folder, key);
    if (release) {
      try {
        return await action();
      } finally {
        release(true);
        unlessFileError(() => rmdirSync(join(folder, 'claims')));
      }
    }
    if (tries === 20) onWarning?.(`Another process is ${activity}; waiting for it.`);
    await sleep(LOCK_POLL_MS);
  }
  throw new WorkError(`${folder}: another process is ${activity}`);
}

function create(file: string): number | undefined {
  try {
    return unlessMissing(() => openSync(file, 'wx'));
  } catch (error) {
    if (errorCode(error) === 'EEXIST') return undefined;
    throw error;
  }
}

function hold(folder: string, key: string, generation: number, descriptor: number): (finished: boolean) => void {
  const stem = stemOf(folder, key);
  const file = `${stem}.${generation}`;
  const signature = JSON.stringify({ ...thisProcess(), token: randomUUID() });
  const append = (text: string): void => {
    writeSync(descriptor, text);
    // Until then, only this host would see it.
    fsync(descriptor, () => undefined);
  };
  try {
    append(signature);
  } catch (error) {
    closeSync(descriptor);
    remove(file);
    throw Object.assign(error as Error, { path: file });
  }
  held.set(stem, { generation, signature });
  // A file server that fails a heartbeat need not end the run: `stillHolds` decides whether its result counts.
  const heartbeat = setInterval(() => unlessFileError(() => append('\n')), HEARTBEAT_MS).unref();
  return (finished) => {
    clearInterval(heartbeat);
    const outranked = !stillHolds(folder, key);
    held.delete(stem);
    // Files of these names may be another's by now, so an outranked owner only takes its signature back.
    if (outranked) unlessFileError(() => ftruncateSync(descriptor));
    unlessFileError(() => closeSync(descriptor));
    if (!outranked) for (let old = finished ? 0 : generation; old <= generation; old++) remove(`${stem}.${old}`);
  };
}

function remove(file: string): void {
  watched.delete(file);
  unlessMissing(() => rmSync(file));
}

/** False when this process was silent for so long, as in a suspended job, that another has taken the run over. */
export function stillHolds(folder: string, key: string): boolean {
  const stem = stemOf(folder, key);
  const mine = held.get(stem);
  if (!mine) return false;
  refreshNfsCache(join(folder, 'claims'));
  const read = (generation: number): string | undefined => readIfPresent(`${stem}.${generation}`);
  return read(mine.generation)?.trimEnd() === mine.signature && read(mine.generation + 1) === undefined;
}

/** NFS remembers that a file was missing until it sees its folder change, and opening a folder makes it look. */
export function refreshNfsCache(folder: string): void {
  unlessMissing(() => closeSync(openSync(folder, 'r')));
}

/** Every lock, living or dead, with the key of its run. */
export function locksIn(folder: string): (LockFile & { key: string })[] {
  return listFolder(join(folder, 'claims')).flatMap((name) => {
    const seen = readLock(join(folder, 'claims', name));
    return seen ? [{ ...seen, key: name.replace(/\.\d+$/, '') }] : [];
  });
}

/**
 * The keys of the runs that seem to be under way. One look cannot tell of another host without trusting its clock, so
 * this serves to show and to plan; only `lock` decides who makes a run.
 */
export function lockedKeys(folder: string): Set<string> {
  const living = locksIn(folder).filter(({ owner, looksFresh }) => (owner && isRunning(owner)) ?? looksFresh);
  return new Set(living.map(({ key }) => key));
}

function readLock(file: string): LockFile | undefined {
  return unlessMissing(() => {
    // Opening comes first, since it renews what NFS has cached of the file.
    const text = readFileSync(file, 'utf8');
    const { mtimeMs } = statSync(file);
    const fingerprint = `${mtimeMs} ${text.length} ${text.trimEnd()}`;
    return { owner: parseOwner(text), fingerprint, looksFresh: Math.abs(Date.now() - mtimeMs) < SILENCE_MS };
  });
}

function isAlive(file: string, { owner, fingerprint, looksFresh }: LockFile): boolean {
  const known = owner && isRunning(owner);
  if (known !== undefined) return known;
  const last = watched.get(file);
  const since = last?.fingerprint === fingerprint ? last.since : performance.now();
  watched.set(file, { fingerprint, since });
  return performance.now() - since < (owner && looksFresh ? SILENCE_MS : LAST_CHANCE_MS);
}
