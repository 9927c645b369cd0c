import { existsSync, readFileSync, rmSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { RECORD_FILE, type RunRecord } from '../run/record.js';
import { COMPACT_FILE } from '../experiment/archive.js';
import { listFolder, parseStored, PLAN_FILE } from '../experiment/store.js';
import { InputError } from '../support/errors.js';
import { writeAtomically, writeText } from '../support/files.js';
import { slug } from '../support/words.js';
import { type Clock, CLOCKS } from '../analysis/cells.js';
import { compactText, readResults } from '../analysis/entries.js';
import { findingsData, findingsOf } from '../analysis/findings.js';
import { mergeResults } from '../analysis/merge.js';
import { batchView, CLOCK_LABELS } from './batch-view.js';
import { effectsCsv } from './effects-csv.js';
import { MARKS } from './marks.js';
import { renderPage, type View } from './page.js';
import { resultsCsv } from './results-csv.js';
import { runView } from './run-view.js';
import { latexTable, markdownTable } from './table.js';

export interface ReportOptions {
  /** Where the files go. Default: the folder that is reported, if there is only one. */
  out?: string;
  /** For the summary, the tables and the figures; the page has both. Default `process`. */
  clock?: Clock;
}

export interface Report {
  summary: { label: string; text: string }[];
  files: string[];
}

function summaryOf({ points }: View): Report['summary'] {
  return points.map(({ label, sentences }) => ({ label, text: sentences.join(' ') }));
}

/** Reports on batches, finished or not, or on their compact results; or on a single run. */
export async function writeReport(
  given: string | readonly string[],
  { out: named, clock = 'process' }: ReportOptions = {},
): Promise<Report> {
  const folders = [given].flat();
  if (folders.length === 0) throw new InputError('name a folder to report on');
  if (folders.length > 1 && named === undefined)
    throw new InputError('a report on several folders needs --out, to say where its files go');
  const out = named ?? folders[0];
  const files: string[] = [];
  const write = (name: string, text: string, how: typeof writeAtomically = writeText): void =>
    how(files[files.push(join(out, name)) - 1], text);
  const single = folders.find((folder) => existsSync(join(folder, RECORD_FILE)));
  if (single !== undefined) {
    if (folders.length > 1) throw new InputError(`${single}: a single run cannot be merged; only batches can`);
    const record = readRecord(join(single, RECORD_FILE));
    const view = await runView(record);
    write('report.html', renderPage(`fairswarm: ${record.community.name}`, [view], view.id));
    return { summary: summaryOf(view), files };
  }

  const results = mergeResults(folders.map(readResults));
  const findings = CLOCKS.map((each) => findingsOf(results, each));
  const views = await Promise.all(findings.map((each) => batchView(each, results.entries)));
  const [view, chosen] = [views[CLOCKS.indexOf(clock)], findings[CLOCKS.indexOf(clock)]];
  const tables = view.sections.flatMap(({ tables = [], drawn = [] }) => [...drawn, ...tables]);
  const method = `Times are those of ${CLOCK_LABELS[clock]}, without the guard. ${MARKS}`;
  write('report.html', renderPage(`fairswarm: ${results.name}`, views, clock));
  write('results.csv', resultsCsv(results.entries));
  // Compact results that are being read may be the only copy.
  const isSource = folders.some((folder) => resolve(folder) === resolve(out)) && !existsSync(join(out, PLAN_FILE));
  if (!isSource) write(COMPACT_FILE, compactText(results), writeAtomically);
  write('effects.csv', effectsCsv(chosen.effects));
  write('findings.json', `${JSON.stringify(findingsData(chosen))}\n`);
  write('tables.md', [`${method}\n`, ...tables.map(markdownTable)].join('\n'));
  write('tables.tex', [`% ${method}\n% Needs \\usepackage{booktabs}.\n`, ...tables.map(latexTable)].join('\n'));

  const figures = join(out, 'figures');
  // An earlier report's figures would pass for this one's.
  for (const file of listFolder(figures)) if (/^\d+-.*\.svg$/.test(file)) rmSync(join(figures, file));
  view.sections
    .flatMap((section) => section.figures ?? [])
    .forEach(({ name, svg }, i) =>
      writeText(join(figures, `${String(i + 1).padStart(2, '0')}-${slug(name)}.svg`), svg),
    );
  return { summary: summaryOf(view), files: existsSync(figures) ? [...files, figures] : files };
}

function readRecord(file: string): RunRecord {
  const record = parseStored(readFileSync(file, 'utf8'), file) as RunRecord | undefined;
  if (!record || ![record.steps, record.iterations, record.allocation].every(Array.isArray))
    throw new InputError(`${file}: damaged, or not the record of a run`);
  return record;
}
