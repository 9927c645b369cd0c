// A checkpoint is a folder with a file for each solver call, so storing a call never rewrites the earlier ones.
import { readdirSync, readFileSync, rmdirSync } from 'node:fs';
import { join } from 'node:path';
import { deserialize, serialize } from 'node:v8';
import { gunzipSync, gzipSync } from 'node:zlib';
import { removeAll, unlessFileError } from '../support/files.js';

/** Inside a run's folder. */
export const CHECKPOINT_FOLDER = 'checkpoint';

/** A checkpoint is short-lived, so one of another format is not upgraded. */
const FORMAT = 1;

export const inCheckpoint = {
  call: (folder: string, index: number): string => join(folder, `call-${String(index + 1).padStart(6, '0')}.bin`),
  /** What `solve --resume` needs besides. A batch has that in its plan. */
  inputs: (folder: string): string => join(folder, 'inputs.bin'),
};

/** V8's format keeps every bit of a number, and gzip adds a checksum. */
export function pack(value: object): Uint8Array {
  return gzipSync(serialize({ format: FORMAT, value }), { level: 1 });
}

/** Undefined if the file is missing, damaged or of another format. */
export function unpack<Value>(file: string): Value | undefined {
  try {
    const { format, value } = deserialize(gunzipSync(readFileSync(file))) as { format: number; value: Value };
    return format === FORMAT ? value : undefined;
  } catch {
    return undefined;
  }
}

function filesIn(folder: string, pattern: RegExp): string[] {
  const names = unlessFileError(() => readdirSync(folder)) ?? [];
  return names.flatMap((name) => (pattern.test(name) ? join(folder, name) : [])).sort();
}

/** In the order of the calls. */
export const storedCallsIn = (folder: string): string[] => filesIn(folder, /^call-\d{6}\.bin$/);

/** In an order of removal that leaves a sound checkpoint at any point. */
export function checkpointFilesIn(folder: string): string[] {
  return [...storedCallsIn(folder).reverse(), ...filesIn(folder, /^(inputs\.bin|\.fairswarm\..*\.tmp)$/)];
}

export function removeCheckpoint(folder: string): void {
  checkpointFilesIn(folder).forEach(removeAll);
  unlessFileError(() => rmdirSync(folder));
}

/** How far a run has come. */
export interface Reached {
  calls: number;
  iteration: number;
  /** How many the exact rates predict. Absent for a method that does not go level by level. */
  iterations?: number;
  /** On the clock of its time limit. */
  seconds: number;
  /** At its pace so far, and at most what its time limit leaves. */
  secondsLeft?: number;
  /** At that pace, it will reach its time limit. */
  timesOut?: boolean;
}

/** Undefined if the folder has no call, or the last one cannot be read. */
export function reachedIn(folder: string): Reached | undefined {
  const last = storedCallsIn(folder).at(-1);
  return last === undefined ? undefined : unpack<{ reached: Reached }>(last)?.reached;
}
