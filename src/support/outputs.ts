// The one rule on outputs. An output is never an input or another output, by any path or link. A file that the user
// did not name is replaced or deleted only if its content shows that fairswarm wrote it. Callers check before they work.
import {
  closeSync,
  fstatSync,
  openSync,
  readlinkSync,
  readSync,
  realpathSync,
  type BigIntStats,
  statSync,
} from 'node:fs';
import { basename, dirname, isAbsolute, join } from 'node:path';
import { InputError } from './errors.js';
import { listFolder, unlessFileError, unlessMissing } from './files.js';

/** Paths, of which any may be absent. Among inputs, `-` is standard input. */
export type Paths = readonly (string | undefined)[];

/** How fairswarm knows a file of its own, from any release: by a pattern in its start, or by a test of its path. */
type Signature = RegExp | ((file: string) => boolean);

export interface Outputs {
  /** What the user named, and so allows to be replaced. */
  named?: Paths;
  /** Side files, and the files in an output folder. */
  unnamed?: readonly (readonly [file: string, signature: Signature])[];
  /** Files of fairswarm's own that will be deleted. */
  deleted?: readonly string[];
}

/** Throws an InputError that names the first output that would harm a file. */
export function checkOutputs(inputs: Paths, { named = [], unnamed = [], deleted = [] }: Outputs): void {
  const taken = new Map<string | undefined, string>();
  for (const file of inputs.filter((each) => each !== undefined)) {
    if (file === '-')
      taken.set(identityOfStats(unlessFileError(() => fstatSync(0, { bigint: true }))), 'standard input');
    else taken.set(identityOf(file), `the input ${file}`);
  }
  const requireFree = (file: string): string | undefined => {
    const identity = identityOf(file);
    if (identity && taken.has(identity))
      throw new InputError(`${file}: this output is also ${taken.get(identity)}; name another output`);
    return identity;
  };
  deleted.forEach(requireFree);
  for (const file of [...named, ...unnamed.map(([path]) => path)])
    if (file) taken.set(requireFree(file), `the output ${file}`);
  for (const [file, signature] of unnamed) {
    const stats = unlessFileError(() => statSync(realPath(file)));
    // A write that failed may have left an empty file.
    if (stats && (stats.isDirectory() || stats.size > 0) && !isOurs(realPath(file), signature)) throw inTheWay(file);
  }
}

export function inTheWay(file: string): InputError {
  return new InputError(
    `${file}: this would be replaced, but fairswarm cannot tell that it wrote it; move it, or name another output`,
  );
}

/** For a folder that must be new or empty. */
export function requireEmpty(folder: string, verdict = 'is not empty'): void {
  if (unlessFileError(() => statSync(folder).isFile()))
    throw new InputError(`${folder}: this is a file, but a folder is needed`);
  const [file] = listFolder(realPath(folder));
  if (file) throw new InputError(`${folder}: this folder ${verdict}: it holds ${file}; name another with --out`);
}

/** False for what is missing, cannot be read, or is no regular file. */
export function isOurs(file: string, signature: Signature): boolean {
  const matches = (): boolean => (signature instanceof RegExp ? signature.test(startOf(file)) : signature(file));
  return unlessFileError(() => statSync(file).isFile() && matches()) ?? false;
}

/** Git and editors may have added a byte order mark or carriage returns. */
function startOf(file: string): string {
  const [bytes, descriptor] = [Buffer.alloc(4096), openSync(file, 'r')];
  try {
    return bytes.toString('utf8', 0, readSync(descriptor, bytes)).replace(/^\uFEFF|\r/g, '');
  } finally {
    closeSync(descriptor);
  }
}

/** The same for all paths and links to one file, even one that is yet to be made. Devices and pipes have none. */
function identityOf(file: string): string | undefined {
  return unlessFileError(() => {
    const statsOf = (path: string): BigIntStats | undefined => statSync(path, { bigint: true, throwIfNoEntry: false });
    const stats = statsOf(file) ?? statsOf(realPath(file));
    return stats ? identityOfStats(stats) : realPath(file);
  });
}

function identityOfStats(stats?: BigIntStats): string | undefined {
  return stats?.isFile() || stats?.isDirectory() ? `${stats.dev}:${stats.ino}` : undefined;
}

/** Where a path leads once its missing folders are made, as in `new/../file`, or through a link to a missing file. */
export function realPath(path: string): string {
  const real = unlessMissing(() => realpathSync.native(path));
  if (real !== undefined || path === dirname(path)) return real ?? path;
  const folder = realPath(dirname(path));
  const own = join(folder, basename(path));
  const link = unlessFileError(() => readlinkSync(own));
  return link === undefined ? own : realPath(isAbsolute(link) ? link : `${folder}/${link}`);
}
