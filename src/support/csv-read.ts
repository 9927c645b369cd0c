import { type Columns, findHeader, type Header } from './csv-header.js';
import { forEachRecord } from './csv-records.js';
import { type Input, isIgnored, type ReadOptions } from './input.js';
import { memoizeText } from './memo.js';
import { unitInHeading } from './units.js';
import { quote } from './words.js';

export interface Row<Column extends string> {
  line: number;
  /** Empty for a column that the table lacks. */
  cells: Record<Column, string>;
  /** The headings and cells of the other columns that `keeps` chose. */
  extras?: [string, string][];
}

export interface Table<Column extends string> extends Pick<Header<Column>, 'delimiter' | 'headings' | 'cells'> {
  source: string;
  rows: Row<Column>[];
  /** Rows that could not be split into the header's columns. */
  problems: string[];
}

interface TableOptions<Column extends string> extends Pick<ReadOptions, 'ignore'> {
  /** Adds to the error for missing columns. */
  advice?: (missing: Column[]) => string;
  /** Whether to keep the cells of a column that has no rule. */
  keeps?: (heading: string) => boolean;
}

/** Reads the wanted columns of a table, whatever its delimiter, title lines, blank rows and other columns. */
export function parseTable<Column extends string>(
  input: Input,
  rules: Columns<Column>,
  options: TableOptions<NoInfer<Column>> = {},
): Table<Column> {
  const header = findHeader(input, rules, options.advice);
  const { delimiter, headings } = header;
  const columns = Object.keys(rules) as Column[];
  for (const column of columns) {
    const heading = headings[column];
    if (heading && rules[column].optional && isIgnored(header.cells[heading.place], options))
      headings[column] = undefined;
  }
  const present = columns.filter((column) => headings[column]);
  const places = present.map((column) => headings[column]?.place ?? -1);
  const kept = [...header.cells.entries()].filter(([at, cell]) => !places.includes(at) && options.keeps?.(cell));
  const table: Table<Column> = { ...header, source: input.source, rows: [], problems: [] };
  const width = header.cells.length;
  const blank = Object.fromEntries(columns.map((column) => [column, ''])) as Record<Column, string>;
  // Equal cells share one string, which saves memory where most cells are repeats.
  const textOf = memoizeText(unescapeFormula);
  let shift: number | undefined;
  forEachRecord(input.source, input.text, header, (record, line) => {
    if (line === header.line || record.every((cell) => cell.trim() === '')) return;
    if (header.cells.every((cell, i) => cell === record[i])) return;
    shift ??= Number(record.length === width + 1 && isRowName(record[0], delimiter));
    const cause = widthProblem(record, width + shift, delimiter);
    if (cause)
      return void table.problems.push(`line ${line}: ${record.length} cells under ${width} headings; ${cause}`);
    const cells = { ...blank };
    for (let i = 0; i < present.length; i++) cells[present[i]] = textOf(record[places[i] + shift] ?? '');
    const row: Row<Column> = { line, cells };
    if (kept.length > 0) row.extras = kept.map(([at, heading]) => [heading, textOf(record[at + (shift ?? 0)] ?? '')]);
    table.rows.push(row);
  });
  takeUnitRow(
    table,
    columns.filter((column) => rules[column].amounts),
  );
  return table;
}

/** R's write.table numbers the rows in a first column that has no heading. A filtered table may start at any row. */
function isRowName(cell: string, delimiter: string): boolean {
  return delimiter === ' ' ? /^\d+$/.test(cell) : cell === '1';
}

/** Why a record does not fit this width. Between spaces, a short row does not show which cell it lacks. */
function widthProblem(record: string[], width: number, delimiter: string): string | undefined {
  if (record.length === width) return undefined;
  if (delimiter === ' ' && record.length < width) return 'between spaces, an empty cell must be written "" or NA';
  return record.slice(width).some((cell) => cell !== '')
    ? `a value that holds ${quote(delimiter)} needs quotes`
    : undefined;
}

/** Instruments and spreadsheets put the units in a row of their own, under the headings. */
function takeUnitRow<Column extends string>({ rows, headings }: Table<Column>, amounts: Column[]): void {
  const units = amounts.map((column) => unitInHeading(rows.at(0)?.cells[column] ?? ''));
  if (units.length === 0 || units.some((unit, i) => !unit || headings[amounts[i]]?.unit)) return;
  amounts.forEach((column, i) => Object.assign(headings[column] ?? {}, { unit: units[i] }));
  rows.shift();
}

/** Undoes the apostrophe that keeps a spreadsheet from running a cell. */
function unescapeFormula(cell: string): string {
  return cell.startsWith("'") && /^'+[=+\-@\t\r]/.test(cell) ? cell.slice(1) : cell;
}
