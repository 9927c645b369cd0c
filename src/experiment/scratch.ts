import { existsSync, lstatSync, mkdirSync, realpathSync, renameSync, statfsSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { isRunning, parseOwner, thisProcess } from '../run/owner.js';
import { RECORD_FILE } from '../run/record.js';
import { describeError, errorCode, WorkError } from '../support/errors.js';
import {
  copyContent,
  listFolder,
  readIfPresent,
  removeAll,
  temporaryName,
  unlessFileError,
  unlessMissing,
  writeText,
} from '../support/files.js';
import type { ReadOptions } from '../support/input.js';
import { jsonText } from '../support/json.js';
import { folderIn, inTemporaryFolder, requireFreeBytes, temporaryFolder } from '../support/space.js';
import { shellWord } from '../support/words.js';

const PREFIX = 'fairswarm-work-';
const OWNER_FILE = 'owner.json';
/** With less, a disk counts as full: one iteration's files on the paper's smaller networks take as much. */
const LEAST_FREE_BYTES = 16 * 2 ** 20;

/** Linux's numbers for NFS, Lustre, GPFS, BeeGFS, Ceph, PanFS, and two kinds of SMB. */
const NETWORK_TYPES = [0x6969, 0x0bd00bd0, 0x47504653, 0x19830326, 0x00c36400, 0xaad7aaea, 0xff534d42, 0xfe534d42];

type ScratchOptions = Pick<ReadOptions, 'onWarning'>;

/** Work stays in `folder` if that is on a local disk and no other is named: TMPDIR may be small, or held in memory. */
export function needsScratch(folder: string): boolean {
  return Boolean(process.env.FAIRSWARM_SCRATCH || process.env.SLURM_TMPDIR) || isShared(resolve(folder));
}

/**
 * Lends a folder on this node's own disk. A shared file system would add its delays to the times, and thousands of
 * model files to everybody's load.
 */
export async function inNodeScratch<Result>(
  work: (scratch: string) => Promise<Result>,
  options: ScratchOptions,
): Promise<Result> {
  const prepared = (scratch: string): Promise<Result> => {
    replaceUnusableTmpdir(dirname(scratch));
    // Some sites let nobody list the place, and clear it themselves.
    unlessFileError(() => sweep(dirname(scratch)));
    return work(scratch);
  };
  return inTemporaryFolder(prepared, { folder: makeScratch(options) });
}

function makeScratch({ onWarning }: ScratchOptions): string {
  const chosen = process.env.FAIRSWARM_SCRATCH;
  // A job inherits TMPDIR from the login node, where it may have named a folder that this node lacks.
  const usual = [process.env.SLURM_TMPDIR, process.env.TMPDIR, '/tmp'].flatMap((place) => place || []);
  const places = [...(chosen ? [chosen] : []), ...usual.filter((each) => !isShared(each)), ...usual.filter(isShared)];
  const faults: string[] = [];
  for (const place of new Set(places)) {
    try {
      if (place === chosen) mkdirSync(place, { recursive: true });
      const scratch = makeFolderIn(place);
      if (faults.length > 0) onWarning?.(`${faults.join('; ')}. Model files go to ${place}.`);
      if (isShared(place)) onWarning?.(`${place} is on a network file system, whose delays are now part of the times.`);
      return scratch;
    } catch (error) {
      faults.push(describeError(Object.assign(error as Error, { path: place })));
    }
  }
  throw new WorkError(`no place for model files: ${faults.join('; ')}. Set FAIRSWARM_SCRATCH to a folder of this node`);
}

function makeFolderIn(place: string): string {
  // A full disk may still take an empty folder.
  requireFreeBytes(place, LEAST_FREE_BYTES);
  // A worker names its files by their real path.
  const scratch = realpathSync(folderIn(place, PREFIX));
  try {
    writeText(join(scratch, OWNER_FILE), JSON.stringify(thisProcess()));
    return scratch;
  } catch (error) {
    removeAll(scratch);
    throw error;
  }
}

/** Looking for a solver needs TMPDIR, and so do some solvers. Workers and solvers inherit the new value. */
function replaceUnusableTmpdir(place: string): void {
  try {
    removeAll(temporaryFolder());
  } catch {
    process.env.TMPDIR = place;
  }
}

/** A folder that is yet to be made will be on its parent's file system. */
function isShared(place: string): boolean {
  if (!existsSync(place) && place !== dirname(place)) return isShared(dirname(place));
  return NETWORK_TYPES.includes((unlessFileError(() => statfsSync(place).type) ?? 0) >>> 0);
}

/** Removes what this user's killed tasks left here. */
function sweep(place: string): void {
  for (const name of listFolder(place).filter((each) => each.startsWith(PREFIX))) {
    const folder = join(place, name);
    const stats = unlessMissing(() => lstatSync(folder));
    if (!stats?.isDirectory() || stats.uid !== process.getuid?.()) continue;
    const owner = parseOwner(readIfPresent(join(folder, OWNER_FILE)) ?? '');
    if (owner && isRunning(owner) === false) removeAll(folder);
  }
}

/** Moves a file or a folder, also to another file system, so that it appears there whole. */
export function moveWhole(from: string, to: string): void {
  mkdirSync(dirname(to), { recursive: true });
  try {
    return renameSync(from, to);
  } catch (error) {
    if (errorCode(error) !== 'EXDEV') throw error;
  }
  const temporary = temporaryName(to);
  try {
    copyContent(from, temporary);
    renameSync(temporary, to);
  } finally {
    removeAll(temporary);
  }
  removeAll(from);
}

/** Moves a run's folder to where it is kept. Its record gets the new paths, and so does the message that is returned. */
export function moveBack(from: string, to: string, message?: string): string | undefined {
  const file = join(from, RECORD_FILE);
  const record = readIfPresent(file);
  const moved = (_: string, value: unknown): unknown =>
    typeof value === 'string' ? relocated(value, from, to) : value;
  if (record) writeText(file, jsonText(JSON.parse(record, moved)));
  // A call's worker may die before it has made the folder.
  mkdirSync(from, { recursive: true });
  moveWhole(from, to);
  return message && relocated(message, from, to);
}

/** A command in the message can still be pasted. */
function relocated(message: string, from: string, to: string): string {
  return message
    .replace(/\bcd ((?:'[^']*'|\\'|[^\s'])+) && /g, (command, word: string) => {
      const folder = word.replace(/'([^']*)'|\\(')/g, '$1$2');
      return folder.startsWith(from) ? `cd ${shellWord(to + folder.slice(from.length))} && ` : command;
    })
    .replaceAll(from, () => to);
}
