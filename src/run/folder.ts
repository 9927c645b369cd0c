import { existsSync, mkdirSync, readFileSync, rmdirSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { describeError, errorCode, InputError } from '../support/errors.js';
import { removeAll, unlessFileError } from '../support/files.js';
import { checkOutputs, inTheWay, isOurs, type Paths, requireEmpty } from '../support/outputs.js';
import { inTemporaryFolder } from '../support/space.js';
import { slug } from '../support/words.js';
import { CHECKPOINT_FOLDER, inCheckpoint } from './checkpoint-files.js';
import { callFilesIn, callFoldersIn, REPORT_PAGE, RUN_FILES, runFilesIn } from './own-files.js';
import { RECORD_FILE } from './record.js';
import type { Keep, Setup } from './settings.js';

/** Makes the folder that the user named. One that holds anything is refused, unless it is a run to be replaced. */
export function claimFolder(out: string, overwrite: boolean, inputs: Paths, { ownSwitches = [] }: Setup): string {
  const folder = resolve(out);
  try {
    mkdirSync(folder, { recursive: true });
  } catch (error) {
    throw new InputError(describeError(error));
  }
  const resumable = existsSync(inCheckpoint.inputs(join(folder, CHECKPOINT_FOLDER)));
  if (
    !resumable &&
    !([RECORD_FILE, 'legend.csv'] as const).some((name) => isOurs(join(folder, name), RUN_FILES[name]))
  ) {
    requireEmpty(folder, 'is not empty, and is not a run');
    return folder;
  }
  if (!overwrite)
    throw new InputError(
      `${out}: this folder already holds a run; name another with --out, or replace it with --overwrite${resumable ? '; solve --resume goes on with it' : ''}`,
    );
  const { calls, obstacles } = callFoldersIn(folder);
  if (obstacles.length > 0) throw inTheWay(obstacles[0]);
  const deleted = [...[join(folder, 'report.html')].filter((file) => isOurs(file, REPORT_PAGE)), ...runFilesIn(folder)];
  const copies = ownSwitches.map(({ name, text }) => {
    const isCopy = (file: string): boolean => deleted.includes(copy) || readFileSync(file, 'utf8') === text;
    const copy = join(folder, 'switches', `${name}.js`);
    return [copy, isCopy] as const;
  });
  const top = Object.entries(RUN_FILES).map(([name, signature]) => [join(folder, name), signature] as const);
  checkOutputs(inputs, { unnamed: [...top, ...copies], deleted });
  deleted.forEach(removeAll);
  [...calls, ...calls.map(dirname), join(folder, 'switches')].forEach(removeIfEmpty);
  return folder;
}

function removeIfEmpty(folder: string): void {
  unlessFileError(() => rmdirSync(folder));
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
export function inScratchFolder<Result>(
  work: (folder: string) => Promise<Result>,
  signal?: AbortSignal,
): Promise<Result> {
  return inTemporaryFolder(work, { keepFailed: () => !signal?.aborted });
}

export interface StepFolders {
  /** The name of a new folder for a step, as in `003/level`. */
  next: (iteration: number, step: string) => string;
  /** Keeps the present iteration whatever `keep` says, unless an earlier one is held: one example of a fault is enough. */
  hold: () => void;
  /** Removes the files of calls that `next` has not named, which a killed run leaves. */
  sweep: () => void;
  /** Called when the run went well; otherwise its last iteration stays, whatever `keep` says. */
  finish: () => void;
}

function clearCall(call: string): void {
  callFilesIn(call).forEach(removeAll);
  [call, dirname(call)].forEach(removeIfEmpty);
}

export function stepFolders(root: string, keep: Keep): StepFolders {
  let current: string | undefined;
  let held: string | undefined;
  const uses = new Map<string, number>();
  const named = new Set<string>();
  /** The present iteration's folders, and whether each is new. One that is not holds files of the user's. */
  const calls = new Map<string, boolean>();
  const remove = (): void => {
    if (!current || current === held) return;
    for (const [call, isNew] of calls) (isNew ? removeAll : clearCall)(call);
    removeIfEmpty(join(root, current));
  };
  return {
    next(iteration, step) {
      const number = String(iteration).padStart(3, '0');
      if (number !== current && keep !== 'all') remove();
      if (number !== current) calls.clear();
      current = number;
      const name = `${number}/${step}`;
      const use = (uses.get(name) ?? 0) + 1;
      uses.set(name, use);
      const call = use === 1 ? name : `${name}-${use}`;
      named.add(join(root, call));
      if (keep !== 'all') calls.set(join(root, call), !existsSync(join(root, call)));
      return call;
    },
    hold: () => void (held ??= current),
    sweep: () =>
      callFoldersIn(root)
        .calls.filter((call) => !named.has(call))
        .forEach(clearCall),
    finish: () => void (keep === 'none' && remove()),
  };
}
