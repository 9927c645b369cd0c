import { CsvError, parse } from 'csv-parse/sync';
import { type Columns, findHeader, type Header, LENIENT } from './csv-header.js';
import { InputError } from './errors.js';
import type { Input } from './input.js';
import { unitInHeading } from './units.js';
import { quote } from './words.js';

export interface Row<Column extends string> {
  line: number;
  /** Empty for a column that the table lacks. */
  cells: Record<Column, string>;
}

export interface Table<Column extends string> extends Pick<Header<Column>, 'delimiter' | 'headings'> {
  source: string;
  rows: Row<Column>[];
  /** The headings of the columns that were not asked for. */
  others: string[];
  /** Rows that could not be split into the header's columns. */
  problems: string[];
}

/** Reads the wanted columns of a table, whatever its delimiter, title lines, blank rows and other columns. */
export function parseTable<Column extends string>(
  input: Input,
  rules: Columns<Column>,
  advice?: (missing: NoInfer<Column>[]) => string,
): Table<Column> {
  const header = findHeader(input, rules, advice);
  const { delimiter, headings } = header;
  const columns = Object.keys(rules) as Column[];
  const places = columns.map((column): [Column, number] => [column, headings[column]?.place ?? -1]);
  const others = header.cells.filter((_, at) => places.every(([, place]) => place !== at));
  const table: Table<Column> = { source: input.source, delimiter, headings, rows: [], others, problems: [] };
  let line = header.line;
  let shift: number | undefined;
  const addRecord = (record: string[]): null => {
    const first = line;
    line++;
    for (const cell of record) if (/[\r\n]/.test(cell)) line += cell.split(/\r\n|\n|\r/).length - 1;
    if (first === header.line || record.every((cell) => cell.trim() === '')) return null;
    if (header.cells.every((cell, i) => cell === record[i])) return null;
    // R's write.table numbers the rows in a first column that has no heading.
    const offset = (shift ??= record.length === header.cells.length + 1 && record[0] === '1' ? 1 : 0);
    if (record.slice(header.cells.length + offset).some((cell) => cell !== '')) {
      const cause = `a value that holds ${quote(delimiter)} needs quotes`;
      table.problems.push(`line ${first}: ${record.length} cells under ${header.cells.length} headings; ${cause}`);
      return null;
    }
    const cells = {} as Record<Column, string>;
    for (const [column, place] of places)
      cells[column] = place < 0 ? '' : unescapeFormula(record[place + offset] ?? '');
    table.rows.push({ line: first, cells });
    return null;
  };
  try {
    parse(input.text.slice(header.offset), { ...LENIENT, delimiter, on_record: addRecord });
  } catch (error) {
    if (!(error instanceof CsvError)) throw error;
    const cause = error.code === 'CSV_QUOTE_NOT_CLOSED' ? 'a quote is never closed' : 'text follows a closing quote';
    throw new InputError(`${input.source}: line ${line}: ${cause}`);
  }
  takeUnitRow(
    table,
    columns.filter((column) => rules[column].amounts),
  );
  return table;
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
  return /^'+[=+\-@\t\r]/.test(cell) ? cell.slice(1) : cell;
}
