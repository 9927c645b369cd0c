// Which files in a run's folder fairswarm wrote, in any release. A user's files may lie anywhere among them.
import { createHash } from 'node:crypto';
import { type Dirent, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { STEPS } from '../formulation/variants.js';
import { listFolder, readIfPresent, unlessFileError } from '../support/files.js';
import { isOurs } from '../support/outputs.js';
import { CHECKPOINT_FOLDER, checkpointFilesIn } from './checkpoint-files.js';
import { RECORD_FILE } from './record.js';

export const LEGEND = /^kind,label,id\n/;
export const REPORT_PAGE = /^<!doctype html>[^]*<title>fairswarm: /;
const ALLOCATION = /^torrent,user,rate(,unit)?\n/;

/** What a run writes at the top of its folder. */
export const RUN_FILES = {
  [RECORD_FILE]: /^\{\s*"version":\s*\d+,\s*"fairswarm":/,
  'legend.csv': LEGEND,
  'allocation.csv': ALLOCATION,
  'allocation.partial.csv': ALLOCATION,
};

const CALL_FOLDER = new RegExp(`^(${STEPS.join('|')})(-\\d+)?$`);
const CALL_FILE =
  /^(model\.(lp|mps|nl|row|col|mod|dat|run|sol)(\.sha256)?|command\.sh|solver\.log|(options|scip|solution|start|(start-)?basis)\.(txt|set|sol|bin|mst|bas))$/;

function entriesIn(folder: string, pattern: RegExp): (readonly [path: string, entry: Dirent])[] {
  const entries = unlessFileError(() => readdirSync(folder, { withFileTypes: true })) ?? [];
  return entries.filter(({ name }) => pattern.test(name)).map((entry) => [join(folder, entry.name), entry]);
}

export function callFilesIn(call: string): string[] {
  return entriesIn(call, CALL_FILE).flatMap(([path, entry]) => (entry.isDirectory() ? [] : path));
}

/** The folders of solver calls, and the files and links that stand where a run would make a folder. */
export function callFoldersIn(run: string): { calls: string[]; obstacles: string[] } {
  const iterations = entriesIn(run, /^\d{3,}$/);
  const calls = iterations.flatMap(([path, entry]) => (entry.isDirectory() ? entriesIn(path, CALL_FOLDER) : []));
  // Few runs have a thousand iterations, and many a file is named after a year.
  const checkpoint = entriesIn(run, new RegExp(`^${CHECKPOINT_FOLDER}$`));
  const likely = [...iterations.filter(([, { name }]) => name.length === 3), ...calls, ...checkpoint];
  return {
    calls: calls.flatMap(([path, entry]) => (entry.isDirectory() ? path : [])),
    obstacles: likely.flatMap(([path, entry]) => (entry.isDirectory() ? [] : path)),
  };
}

/** The record and the legend come last, so that a folder that is half cleared is still known as a run. */
export function runFilesIn(run: string): string[] {
  const top = Object.entries(RUN_FILES).flatMap(([name, signature]) =>
    isOurs(join(run, name), signature) ? join(run, name) : [],
  );
  const switches = unlessFileError(() => listFolder(join(run, 'switches'))) ?? [];
  const record = (switches.length > 0 && readIfPresent(join(run, RECORD_FILE))) || '';
  const isRecorded = (file: string): boolean =>
    record.includes(createHash('sha256').update(readFileSync(file)).digest('hex').slice(0, 20));
  return [
    ...checkpointFilesIn(join(run, CHECKPOINT_FOLDER)),
    ...callFoldersIn(run).calls.flatMap(callFilesIn),
    ...switches
      .filter((name) => record.includes(`"${name.replace(/\.js$/, '')}"`))
      .map((name) => join(run, 'switches', name))
      .filter((file) => isOurs(file, isRecorded)),
    ...top.reverse(),
  ];
}
