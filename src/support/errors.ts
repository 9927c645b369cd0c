import { constants } from 'node:os';

/** Bad usage or input. The message names the file, the place and the cause. */
export class InputError extends Error {
  override name = 'InputError';
}

/** Work that was asked for correctly but could not be done. */
export class WorkError extends Error {
  override name = 'WorkError';
}

export const SHOWN_PROBLEMS = 20;

/** Throws every problem of one file at once, so that all can be fixed in one go. */
export function throwProblems(source: string, problems: readonly string[]): void {
  if (problems.length === 0) return;
  if (problems.length === 1) throw new InputError(`${source}: ${problems[0]}`);
  const lines = problems.slice(0, SHOWN_PROBLEMS).map((problem) => `  ${problem}`);
  if (problems.length > SHOWN_PROBLEMS) lines.push(`  and ${problems.length - SHOWN_PROBLEMS} more`);
  throw new InputError(`${source}: ${problems.length} problems\n${lines.join('\n')}`);
}

const SYSTEM_CAUSES: Partial<Record<string, string>> = {
  ENOENT: 'no such file or folder',
  EACCES: 'permission denied',
  EPERM: 'permission denied',
  EISDIR: 'this is a folder, not a file',
  ENOTDIR: 'part of this path is a file, not a folder',
  EEXIST: 'a file of this name is in the way',
  EROFS: 'the file system is read-only',
  ENOSPC: 'the disk is full',
  ESTALE: 'the file server no longer knows this file (stale handle)',
  EDQUOT: 'the disk is full (quota exceeded)',
  EFBIG: 'the file would exceed the file size limit (see ulimit -f)',
  ELOOP: 'its symbolic links form a loop',
  ENAMETOOLONG: 'the name is too long',
};

export function errorCode(error: unknown): string | undefined {
  if (!(error instanceof Error && 'code' in error && typeof error.code === 'string')) return undefined;
  // Node has only a number for some errors, among them a file server's EDQUOT and ESTALE.
  const number = /^unknown/i.test(error.code) && 'errno' in error ? -Number(error.errno) : undefined;
  return Object.entries(constants.errno).find(([, known]) => known === number)?.[0] ?? error.code;
}

/** A full disk, a used-up quota or the file size limit. `describeError` says which. */
export function isOutOfSpace(error: unknown): boolean {
  return ['ENOSPC', 'EDQUOT', 'EFBIG'].includes(errorCode(error) ?? '');
}

/** An error's message for a user. A system error gives its path and its cause, without the code. */
export function describeError(error: unknown): string {
  if (!(error instanceof Error)) return String(error);
  const cause = SYSTEM_CAUSES[errorCode(error) ?? ''];
  if (!cause) return error.message;
  return 'path' in error ? `${String(error.path)}: ${cause}` : cause;
}
