import { readFileSync, readlinkSync } from 'node:fs';
import { hostname } from 'node:os';
import { processStat } from '../solvers/usage.js';
import { errorCode } from '../support/errors.js';
import { unlessFileError } from '../support/files.js';
import { digestOf } from '../support/hash.js';

/** Identifies the process that holds a lock, a scratch folder or a checkpoint. */
export interface Owner {
  host: string;
  pid: number;
  /** Its start time, which tells it from a later process with the same id. */
  began?: string;
  /** Its boot and PID namespace: machines and containers may share a name, and yet not see each other's processes. */
  space?: string;
  /** Its task of a Slurm array, as in `12_3`. */
  task?: string;
}

/** A random text that Linux keeps until the next boot. */
export function bootId(): string {
  return unlessFileError(() => readFileSync('/proc/sys/kernel/random/boot_id', 'latin1')) ?? '';
}

const processSpace = (): string | undefined =>
  unlessFileError(() => `${digestOf(bootId())} ${readlinkSync('/proc/self/ns/pid')}`);

export function thisProcess(): Owner {
  const { SLURM_ARRAY_JOB_ID: job, SLURM_ARRAY_TASK_ID: index } = process.env;
  const began = processStat(process.pid).at(19);
  return { host: hostname(), pid: process.pid, began, space: processSpace(), task: job && `${job}_${index}` };
}

/** Undefined for a file that its owner is about to fill, or died before filling. */
export function parseOwner(text: string): Owner | undefined {
  try {
    const owner = JSON.parse(text) as Owner | null;
    return typeof owner?.pid === 'number' ? owner : undefined;
  } catch {
    return undefined;
  }
}

/** Undefined for a process on another host or in another container. */
export function isRunning({ host, pid, began, space }: Owner): boolean | undefined {
  if (host !== hostname() || (space && space !== processSpace())) return undefined;
  const stat = processStat(pid);
  if (stat.length > 0) return stat[0] !== 'Z' && stat[19] === began;
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return errorCode(error) === 'EPERM';
  }
}
