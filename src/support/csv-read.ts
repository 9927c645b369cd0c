import { CsvError, type Options, parse } from 'csv-parse/sync';
import { InputError } from './errors.js';
import type { Input } from './input.js';
import { quote, suggestion } from './words.js';

export interface Table<Column extends string> {
  delimiter: string;
  rows: { line: number; cells: Record<Column, string> }[];
  /** Rows that could not be split into the header's columns. */
  problems: string[];
}

/** For each column, the other headings that it goes by. */
export type Headings<Column extends string> = Record<Column, readonly string[]>;

const DELIMITERS = [',', ';', '\t', '|'];
const TITLE_LINES = 50;
const LENIENT: Options = {
  trim: true,
  relax_column_count: true,
  relax_quotes: true,
  record_delimiter: ['\r\n', '\n', '\r'],
};

/** Reads the wanted columns of a table, whatever its delimiter, title lines, blank rows and other columns. */
export function parseTable<Column extends string>(
  input: Input,
  headings: Headings<Column>,
  optional: readonly NoInfer<Column>[] = [],
): Table<Column> {
  const header = findHeader(input, headings, optional);
  const { delimiter, places } = header;
  const table: Table<Column> = { delimiter, rows: [], problems: [] };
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
  return table;
}

/** Undoes the apostrophe that keeps a spreadsheet from running a cell. */
function unescapeFormula(cell: string): string {
  return /^'+[=+\-@\t\r]/.test(cell) ? cell.slice(1) : cell;
}

interface Header<Column> {
  line: number;
  offset: number;
  delimiter: string;
  cells: string[];
  places: [Column, number][];
}

function normalise(heading: string): string {
  return heading.toLowerCase().replace(/[^\p{L}\d]/gu, '');
}

function splitLine(line: string, delimiter: string): string[] {
  try {
    return parse(line.slice(0, 100_000), { ...LENIENT, delimiter })[0] ?? [];
  } catch {
    return [];
  }
}

function findHeader<Column extends string>(
  { source, text }: Input,
  headings: Headings<Column>,
  optional: readonly Column[],
): Header<Column> {
  const columns = Object.keys(headings) as Column[];
  const required = columns.filter((column) => !optional.includes(column));
  let closest = { line: 1, cells: [] as string[], missing: required };
  let line = 0;
  for (const match of text.matchAll(/([^\r\n]*)(?:\r\n|\n|\r|$)/g)) {
    if (++line > TITLE_LINES) break;
    for (const delimiter of DELIMITERS) {
      const cells = splitLine(match[1], delimiter);
      const placesOf = (names: readonly string[]): number[] =>
        cells.flatMap((cell, i) => (names.includes(normalise(cell)) ? [i] : []));
      // A column's own name outranks its other headings.
      const found = columns.map((column) =>
        placesOf([column]).length > 0 ? placesOf([column]) : placesOf(headings[column]),
      );
      const missing = required.filter((column) => found[columns.indexOf(column)].length === 0);
      if (missing.length < closest.missing.length) closest = { line, cells, missing };
      if (missing.length > 0) continue;
      const twice = columns.find((_, i) => found[i].length > 1);
      if (twice) throw new InputError(`${source}: line ${line}: more than one column is headed ${quote(twice)}`);
      return {
        line,
        offset: match.index,
        delimiter,
        cells,
        places: columns.map((column, i) => [column, found[i][0] ?? -1]),
      };
    }
  }
  const expected = `a header with the columns ${required.join(', ')}`;
  if (closest.cells.length === 0)
    throw new InputError(`${source}: expected ${expected} in the first ${TITLE_LINES} lines`);
  const hints = closest.cells.map((cell) => [cell, suggestion(cell, closest.missing)]).filter(([, hint]) => hint);
  const misspelt = hints.map(([cell, hint]) => `; found ${quote(cell)}${hint}`).join('');
  throw new InputError(
    `${source}: line ${closest.line}: no column ${closest.missing.map(quote).join(', ')} (expected ${expected})${misspelt}`,
  );
}
