// A kept model file has its SHA-256 beside it, as `sha256sum` writes it, so that an edit can be noticed later.
import { createHash } from 'node:crypto';
import { closeSync, openSync, readSync } from 'node:fs';
import { basename } from 'node:path';
import { readIfPresent, writeText } from '../support/files.js';

export function checksumFile(file: string): string {
  return `${file}.sha256`;
}

export function writeChecksum(file: string): void {
  writeText(checksumFile(file), `${sha256(file)}  ${basename(file)}\n`);
}

/** Undefined for a file without a checksum. Windows line endings are no edit. */
export function matchesChecksum(file: string): boolean | undefined {
  const stored = readIfPresent(checksumFile(file));
  if (stored === undefined) return undefined;
  const withoutReturns = (bytes: Uint8Array): Uint8Array => bytes.filter((byte) => byte !== 13);
  return stored.startsWith(sha256(file)) || stored.startsWith(sha256(file, withoutReturns));
}

function sha256(file: string, prepare = (bytes: Uint8Array): Uint8Array => bytes): string {
  const hash = createHash('sha256');
  const buffer = Buffer.allocUnsafe(1 << 18);
  const descriptor = openSync(file, 'r');
  try {
    for (let size; (size = readSync(descriptor, buffer)) > 0;) hash.update(prepare(buffer.subarray(0, size)));
  } finally {
    closeSync(descriptor);
  }
  return hash.digest('hex');
}
