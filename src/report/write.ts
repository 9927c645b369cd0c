import { existsSync, readFileSync, rmSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { RECORD_FILE, type RunRecord } from '../run/record.js';
import { listFolder, parseStored, PLAN_FILE } from '../experiment/store.js';
import { InputError } from '../support/errors.js';
import { writeText } from '../support/files.js';
import { slug } from '../support/words.js';
import { batchView, CLOCK_LABELS } from './batch-view.js';
import { type Clock, CLOCKS } from '../analysis/cells.js';
import { COMPACT_FILE, compactText, readResults, resultsCsv } from '../analysis/entries.js';
import type { Point } from './headline.js';
import { renderPage } from './page.js';
import { runView } from './run-view.js';
import { latexTable, markdownTable } from './table.js';

export interface ReportOptions {
  /** Where the files go. Default: the folder that is reported. */
  out?: string;
  /** For the summary, the tables and the figures; the page has both. Default `process`. */
  clock?: Clock;
}

export interface Report {
  summary: Point[];
  files: string[];
}

/** Reports on a batch, finished or not, on its compact results, or on a single run. */
export async function writeReport(
  folder: string,
  { out = folder, clock = 'process' }: ReportOptions = {},
): Promise<Report> {
  const files: string[] = [];
  const write = (name: string, text: string): void => writeText(files[files.push(join(out, name)) - 1], text);
  if (existsSync(join(folder, RECORD_FILE))) {
    const record = readRecord(join(folder, RECORD_FILE));
    const view = await runView(record);
    write('report.html', renderPage(`fairswarm: ${record.community.name}`, [view], view.id));
    return { summary: view.points, files };
  }

  const results = readResults(folder);
  const views = await Promise.all(CLOCKS.map((each) => batchView(results, each)));
  const { points, sections } = views[CLOCKS.indexOf(clock)];
  const tables = sections.flatMap(({ tables = [], drawn = [] }) => [...drawn, ...tables]);
  const method = `Times are those of ${CLOCK_LABELS[clock]}, without the guard.`;
  write('report.html', renderPage(`fairswarm: ${results.name}`, views, clock));
  write('results.csv', resultsCsv(results.entries));
  if (existsSync(join(folder, PLAN_FILE)) || resolve(out) !== resolve(folder))
    write(COMPACT_FILE, compactText(results));
  write('tables.md', [`${method}\n`, ...tables.map(markdownTable)].join('\n'));
  write('tables.tex', [`% ${method}\n% Needs \\usepackage{booktabs}.\n`, ...tables.map(latexTable)].join('\n'));

  const figures = join(out, 'figures');
  // An earlier report's figures would pass for this one's.
  for (const file of listFolder(figures)) if (/^\d+-.*\.svg$/.test(file)) rmSync(join(figures, file));
  sections
    .flatMap((section) => section.figures ?? [])
    .forEach(({ name, svg }, i) =>
      writeText(join(figures, `${String(i + 1).padStart(2, '0')}-${slug(name)}.svg`), svg),
    );
  return { summary: points, files: existsSync(figures) ? [...files, figures] : files };
}

function readRecord(file: string): RunRecord {
  const record = parseStored(readFileSync(file, 'utf8'), file) as RunRecord | undefined;
  if (![record?.steps, record?.iterations, record?.allocation].every(Array.isArray))
    throw new InputError(`${file}: damaged, or not the record of a run`);
  return record as RunRecord;
}
