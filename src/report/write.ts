import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { findingsOf } from '../analysis/findings.js';
import { type Filters, selectRuns } from '../analysis/selection.js';
import { type Clock, clocksOf } from '../analysis/timings.js';
import { ARCHIVE_FILE } from '../experiment/archive.js';
import { archiveOutput } from '../experiment/outputs.js';
import { readResults, saveResults } from '../experiment/results.js';
import { readRecord } from '../run/read-record.js';
import { RECORD_FILE } from '../run/record.js';
import { CLOCK_MEASURES } from '../run/totals.js';
import { InputError } from '../support/errors.js';
import { listFolder, removeAll, writeText } from '../support/files.js';
import { checkOutputs, isOurs, realPath } from '../support/outputs.js';
import { printable } from '../support/words.js';
import { batchView } from './batch-view.js';
import { comparisonsCsv, effectsCsv, variantsCsv } from './comparisons-csv.js';
import { findingsJson } from './findings-json.js';
import { latexFile } from './latex.js';
import { figureMark, figureSignature, REPORT_FILES } from './own-files.js';
import { type Figure, renderPage, type View } from './page.js';
import { resultsCsv } from './results-csv.js';
import { runView } from './run-view.js';
import { fileNameOf, markdownTable } from './table.js';
import { terminalText } from './terminal.js';

export interface ReportOptions extends Filters {
  /** Where the files go. Default: the folder that is reported, if there is only one. */
  out?: string;
  /** For the summary, the tables and the figures; the page has every clock that the results have. Default `process`. */
  clock?: Clock;
  /** The solver, the variant or both that times are divided by. Default: HiGHS and `ref`, if they ran. */
  baseline?: string | readonly string[];
  onWarning?: (message: string) => void;
}

export interface Report {
  summary: { label: string; text: string }[];
  /** What the command prints: the answers, on one screen. */
  text: string;
  /** The page comes first. */
  files: string[];
}

function summaryOf({ points }: View): Report['summary'] {
  return points.map(({ label, sentences }) => ({ label, text: sentences.join(' ') }));
}

/** Checks the figures' files, and returns what writes them. An earlier report's would pass for this one's, so they go. */
function prepareFigures(out: string, figures: readonly Figure[]): () => void {
  const [folder, signature] = [join(out, 'figures'), figureSignature(out)];
  const files = figures.map(({ name }, i) => join(folder, `${String(i + 1).padStart(2, '0')}-${fileNameOf(name)}.svg`));
  checkOutputs([], { unnamed: files.map((file) => [file, signature]) });
  const stale = listFolder(folder)
    .map((name) => join(folder, name))
    .filter((file) => !files.includes(file) && isOurs(file, signature));
  return () => {
    figures.forEach(({ svg }, i) => writeText(files[i], svg + figureMark(files[i])));
    stale.forEach(removeAll);
  };
}

/** Reports on batches, finished or not, or on archives; or on a single run. */
export async function writeReport(given: string | readonly string[], options: ReportOptions = {}): Promise<Report> {
  const { clock = 'process', baseline = [], onWarning } = options;
  const folders = [given].flat();
  if (folders.length === 0) throw new InputError('name a folder to report on');
  if (folders.length > 1 && options.out === undefined)
    throw new InputError('a report on several folders needs --out, to say where its files go');
  const out = options.out ?? folders[0];
  const write = (name: keyof typeof REPORT_FILES, text: string): string => {
    writeText(join(out, name), text);
    return join(out, name);
  };
  const single = folders.find((folder) => existsSync(join(folder, RECORD_FILE)));
  if (single !== undefined) {
    if (folders.length > 1) throw new InputError(`${single}: a single run cannot be merged; only batches can`);
    const record = readRecord(join(single, RECORD_FILE));
    checkOutputs([join(single, RECORD_FILE)], { unnamed: [[join(out, 'report.html'), REPORT_FILES['report.html']]] });
    const view = await runView(record);
    const page = renderPage(`fairswarm: ${record.community.name}`, [view], view.id);
    const summary = summaryOf(view);
    const text = summary.map((point) => `${point.label}: ${printable(point.text)}`).join('\n');
    return { summary, text, files: [write('report.html', page)] };
  }

  const results = readResults(folders, onWarning);
  const { archives } = results.read;
  const unnamed = Object.entries(REPORT_FILES).map(([name, signature]) => [join(out, name), signature] as const);
  checkOutputs(
    archives.map((folder) => join(folder, ARCHIVE_FILE)),
    { unnamed: archives.includes(realPath(out)) ? unnamed : [...unnamed, archiveOutput(out)] },
  );
  const selected = { ...results, entries: selectRuns(results.entries, options) };
  const clocks = clocksOf(selected.entries);
  if (!clocks.includes(clock))
    throw new InputError(
      `some of these runs have no time on the clock ${clock}; all have ${clocks.join(' and ')}. CPU time needs Linux, and is not in results of a method before 4`,
    );
  const findings = findingsOf(selected, clock, [baseline].flat());
  const views: View[] = [];
  for (const each of clocks)
    views.push(await batchView(each === clock ? findings : findingsOf(selected, each, [baseline].flat())));
  const view = views[clocks.indexOf(clock)];
  const sections = [...(view.answers ?? []), ...view.sections];
  const tables = sections.flatMap((section) => section.tables ?? []);
  const method = `Times are those of ${CLOCK_MEASURES[clock].label}, without the guard.`;
  const figures = sections.flatMap((section) => section.figures ?? []);
  const writeFigures = prepareFigures(out, figures);
  // The archive may still be refused, and the old page must outlast the old figures that it vouches for.
  const archive = await saveResults(results, out, onWarning);
  writeFigures();
  const files = [
    write('report.html', renderPage(`fairswarm: ${results.name}`, views, clock)),
    write('results.csv', resultsCsv(selected.entries)),
    archive,
    write('comparisons.csv', comparisonsCsv(findings.comparisons)),
    write('effects.csv', effectsCsv(findings.comparisons)),
    write('variants.csv', variantsCsv(findings.main)),
    write('findings.json', findingsJson(findings)),
    write('tables.md', [`${method}\n`, ...tables.map(markdownTable)].join('\n')),
    write('tables.tex', latexFile(method, tables)),
  ].filter((file) => file !== undefined);
  return {
    summary: summaryOf(view),
    text: terminalText(findings),
    files: figures.length > 0 ? [...files, join(out, 'figures')] : files,
  };
}
