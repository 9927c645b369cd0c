import { existsSync, readFileSync, statSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { parse } from 'csv-parse/sync';
import { readRecord } from '../run/read-record.js';
import { groupBy } from '../support/arrays.js';
import { describeError, InputError } from '../support/errors.js';
import { listFolder } from '../support/files.js';
import { counted } from '../support/words.js';
import { RECORD_FILE, type StepRecord, totalsOf } from '../run/record.js';
import { solveModelHint } from './edits.js';
import type { InspectedCall, KeptRun, Legend } from './types.js';
import { unrecordedRun } from './unrecorded.js';

const LEGEND_FILE = 'legend.csv';

export function openRun(path: string): KeptRun {
  const folder = basename(path) === RECORD_FILE ? dirname(path) : path;
  if (!isRun(folder)) throw new InputError(`${path}: ${whyNoRun(folder)}`);
  const { record, calls } = existsSync(join(folder, RECORD_FILE)) ? recordedRun(folder) : unrecordedRun(folder);
  return { folder, record, calls, unit: record.community.unit, legend: readLegend(join(folder, LEGEND_FILE)) };
}

function isRun(folder: string): boolean {
  return [RECORD_FILE, LEGEND_FILE].some((file) => existsSync(join(folder, file)));
}

function recordedRun(folder: string): Pick<KeptRun, 'record' | 'calls'> {
  const record = readRecord(join(folder, RECORD_FILE));
  const alike = groupBy(record.steps, ({ iteration, step }) => `${iteration} ${step}`);
  const callOf = (entry: StepRecord): InspectedCall => {
    const { iteration, step, guard, status, said, retry = false } = entry;
    const calls = alike.get(`${iteration} ${step}`) ?? [];
    const { seconds, guardSeconds } = totalsOf([entry], []);
    return {
      iteration,
      step,
      call: calls.indexOf(entry) + 1,
      calls: calls.length,
      guard,
      retry,
      status,
      said,
      seconds: seconds + guardSeconds,
      folder: entry.folder,
      kept: existsSync(join(folder, entry.folder, `model.${record.format}`)),
    };
  };
  return { record, calls: record.steps.map(callOf) };
}

function whyNoRun(folder: string): string {
  if (!existsSync(folder)) return 'no such folder';
  if (!statSync(folder).isDirectory()) {
    const model = /\.(lp|mps|nl)(\.gz)?$/i.test(folder) ? `. ${solveModelHint(folder)}` : '';
    return `this is a file; name the folder that \`fairswarm solve\` wrote${model}`;
  }
  const isBatch = existsSync(join(folder, 'batch.json'));
  const parent = isBatch ? join(folder, 'runs') : folder;
  const inside = listFolder(parent).map((name) => join(parent, name));
  const runs = inside.filter(isRun).sort();
  if (runs.length > 0) return `this folder holds ${counted(runs.length, 'run')}; name one, such as ${runs[0]}`;
  if (isBatch) return 'this batch has kept the files of no run; an experiment keeps them with "keep": "all"';
  return `not a run: it has no ${RECORD_FILE}`;
}

export function readLegend(file: string): Legend {
  const legend: Legend = { user: new Map(), torrent: new Map() };
  try {
    for (const [kind, label, id] of parse(readFileSync(file))) {
      // The apostrophe that keeps a spreadsheet from running an id is no part of it.
      if (kind === 'user' || kind === 'torrent') legend[kind].set(label, id.replace(/^'(?='*[=+\-@\t\r])/, ''));
    }
  } catch (error) {
    throw new InputError(`${file}: ${existsSync(file) ? `damaged: ${describeError(error)}` : 'no such file'}`);
  }
  return legend;
}
