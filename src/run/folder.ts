import { existsSync, mkdirSync, readdirSync, rmSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { describeError, errorCode, InputError } from '../support/errors.js';
import { temporaryFolder } from '../support/files.js';
import { slug } from '../support/words.js';
import { RECORD_FILE } from './record.js';
import type { Keep } from './settings.js';

const RUN_FILES = /^(record\.json|allocation(\.partial)?\.csv|legend\.csv|report\.html|switches|\d{3,})$/;

/** Makes the folder that the user named. One that holds anything is refused, unless it is a run to be replaced. */
export function claimFolder(folder: string, overwrite: boolean): string {
  try {
    mkdirSync(folder, { recursive: true });
  } catch (error) {
    throw new InputError(describeError(error));
  }
  const files = readdirSync(folder);
  if (files.length === 0) return resolve(folder);
  const isRun = ['legend.csv', RECORD_FILE].some((file) => existsSync(join(folder, file)));
  if (!isRun) throw new InputError(`${folder}: this folder is not empty, and is not a run; name another with --out`);
  if (!overwrite)
    throw new InputError(
      `${folder}: this folder already holds a run; name another with --out, or replace it with --overwrite`,
    );
  for (const file of files.filter((name) => RUN_FILES.test(name))) rmSync(join(folder, file), { recursive: true });
  return resolve(folder);
}

/** Makes a folder under runs/ that no other run has. */
export function newFolder(...words: string[]): string {
  const stem = resolve('runs', [...words.map(slug), new Date().toISOString().replace(/[-:]|\..*/g, '')].join('_'));
  mkdirSync(dirname(stem), { recursive: true });
  for (let copy = 1; ; copy++) {
    const folder = copy === 1 ? stem : `${stem}_${copy}`;
    try {
      mkdirSync(folder);
      return folder;
    } catch (error) {
      if (errorCode(error) !== 'EEXIST') throw error;
    }
  }
}

/** A folder for work whose files matter only if it fails. */
export async function inScratchFolder<Result>(
  work: (folder: string) => Promise<Result>,
  signal?: AbortSignal,
): Promise<Result> {
  const folder = temporaryFolder();
  const remove = (): void => rmSync(folder, { recursive: true, force: true });
  try {
    const result = await work(folder);
    remove();
    return result;
  } finally {
    if (signal?.aborted) remove();
  }
}

export interface StepFolders {
  /** The name of a new folder for a step, as in `003/level`. */
  next: (iteration: number, step: string) => string;
  /** Keeps the present iteration whatever `keep` says, unless an earlier one is held: one example of a fault is enough. */
  hold: () => void;
  /** Called when the run went well; otherwise its last iteration stays, whatever `keep` says. */
  finish: () => void;
}

export function stepFolders(root: string, keep: Keep): StepFolders {
  let current: string | undefined;
  let held: string | undefined;
  const uses = new Map<string, number>();
  const remove = (): void => {
    if (current && current !== held) rmSync(join(root, current), { recursive: true, force: true });
  };
  return {
    next(iteration, step) {
      const number = String(iteration).padStart(3, '0');
      if (number !== current && keep !== 'all') remove();
      current = number;
      const name = `${number}/${step}`;
      const use = (uses.get(name) ?? 0) + 1;
      uses.set(name, use);
      return use === 1 ? name : `${name}-${use}`;
    },
    hold: () => void (held ??= current),
    finish: () => void (keep === 'none' && remove()),
  };
}
