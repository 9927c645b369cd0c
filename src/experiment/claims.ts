import { mkdirSync, readFileSync, rmSync, statSync, utimes, writeFileSync } from 'node:fs';
import { hostname } from 'node:os';
import { join } from 'node:path';
import { processStat } from '../solvers/usage.js';
import { errorCode } from '../support/errors.js';
import { unlessMissing } from '../support/files.js';
import { listFolder } from './store.js';

const HEARTBEAT_MS = 10_000;
/** Twice as long as NFS caches a file's times. */
const SILENCE_MS = 120_000;

interface Owner {
  host: string;
  pid: number;
  /** Tells the process from a later one with the same number. */
  began?: string;
}

function claimFile(folder: string, key: string, generation: number): string {
  return join(folder, 'claims', `${key}.${generation}`);
}

/**
 * Takes a run for this process, unless a living one has it. Returns the way to give it up.
 *
 * A claim is a file that only one process can create. A dead claim is not removed, since two processes could both do
 * that; it is outranked by the next generation, which again only one can create.
 */
export function claim(folder: string, key: string): ((finished: boolean) => void) | undefined {
  mkdirSync(join(folder, 'claims'), { recursive: true });
  const owner: Owner = { host: hostname(), pid: process.pid, began: processStat(process.pid).at(19) };
  for (let generation = 0; ;) {
    const file = claimFile(folder, key, generation);
    try {
      writeFileSync(file, JSON.stringify(owner), { flag: 'wx' });
    } catch (error) {
      if (errorCode(error) !== 'EEXIST') throw Object.assign(error as Error, { path: file });
      const alive = isAlive(file);
      if (alive) return undefined;
      if (alive === false) generation++;
      continue;
    }
    const heartbeat = setInterval(() => utimes(file, new Date(), new Date(), () => undefined), HEARTBEAT_MS).unref();
    return (finished) => {
      clearInterval(heartbeat);
      for (let old = finished ? 0 : generation; old <= generation; old++)
        rmSync(claimFile(folder, key, old), { force: true });
    };
  }
}

/** The keys of the runs that living processes have. */
export function claimedKeys(folder: string): Set<string> {
  const living = listFolder(join(folder, 'claims')).filter((file) => isAlive(join(folder, 'claims', file)));
  return new Set(living.map((file) => file.replace(/\.\d+$/, '')));
}

/** Undefined when the claim has just been given up. */
function isAlive(file: string): boolean | undefined {
  return unlessMissing(() => {
    const silence = Date.now() - statSync(file).mtimeMs;
    const text = readFileSync(file, 'utf8');
    let owner: Owner;
    try {
      owner = JSON.parse(text) as Owner;
    } catch {
      // Its owner is about to fill it, or died before.
      return silence < HEARTBEAT_MS;
    }
    return owner.host === hostname() ? isRunning(owner) : silence < SILENCE_MS;
  });
}

function isRunning({ pid, began }: Owner): boolean {
  const stat = processStat(pid);
  if (stat.length > 0) return stat[0] !== 'Z' && stat[19] === began;
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return errorCode(error) === 'EPERM';
  }
}
