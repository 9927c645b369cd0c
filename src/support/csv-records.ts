import { CsvError, type Options, parse } from 'csv-parse/sync';
import { InputError } from './errors.js';

const LENIENT: Options = {
  trim: true,
  relax_column_count: true,
  relax_quotes: true,
  record_delimiter: ['\r\n', '\n', '\r'],
};

/** Takes a record's cells, and the line on which it starts. */
type Visit = (cells: string[], line: number) => void;

/** Where a table starts in a text, and what separates its cells. */
export interface TableStart {
  offset: number;
  line: number;
  delimiter: string;
}

/** The cells of a text's first record; none if its quotes are broken. */
export function firstRecord(text: string, delimiter: string): string[] {
  if (delimiter === ' ') return splitAtSpaces(text.split(/[\r\n]/, 1)[0]);
  try {
    return parse(text, { ...LENIENT, delimiter, to: 1 })[0] ?? [];
  } catch {
    return [];
  }
}

/**
 * Visits every record. csv-parse decides what stray quotes mean, but takes several times as long as `splitRegular`, so
 * it takes over only at the first record that has one.
 */
export function forEachRecord(source: string, text: string, tableStart: TableStart, visit: Visit): void {
  const { delimiter } = tableStart;
  if (delimiter === ' ') {
    const lines = text.slice(tableStart.offset).split(/\r\n|\n|\r/);
    return lines.forEach((own, i) => visit(splitAtSpaces(own), tableStart.line + i));
  }
  const rest = splitRegular(text, tableStart, visit);
  let { line } = rest;
  const onRecord = (cells: string[]): null => {
    visit(cells, line);
    line += 1 + lineBreaks(cells.join());
    return null;
  };
  try {
    parse(text.slice(rest.offset), { ...LENIENT, delimiter, on_record: onRecord });
  } catch (error) {
    if (!(error instanceof CsvError)) throw error;
    const cause = error.code === 'CSV_QUOTE_NOT_CLOSED' ? 'a quote is never closed' : 'text follows a closing quote';
    throw new InputError(`${source}: line ${line}: ${cause}`);
  }
}

const [QUOTE, CR, LF] = ['"', '\r', '\n'].map((character) => character.charCodeAt(0));

/** Visits records for as long as each cell is either wholly in quotes or has none. Returns where it stopped. */
function splitRegular(
  text: string,
  { offset, line, delimiter }: TableStart,
  visit: Visit,
): Omit<TableStart, 'delimiter'> {
  const separator = delimiter.charCodeAt(0);
  while (offset < text.length) {
    const cells: string[] = [];
    let at = offset;
    let breaks = 0;
    let next: number;
    do {
      const start = at;
      next = text.charCodeAt(at);
      if (next === QUOTE) {
        at = closingQuote(text, start) + 1;
        if (at === 0) return { offset, line };
        const cell = text.slice(start + 1, at - 1);
        cells.push(cell.includes('"') ? cell.replaceAll('""', '"') : cell);
        breaks += lineBreaks(cell);
        next = text.charCodeAt(at);
      } else {
        while (at < text.length && next !== separator && next !== LF && next !== CR && next !== QUOTE)
          next = text.charCodeAt(++at);
        cells.push(text.slice(start, at).trim());
      }
      at++;
    } while (next === separator);
    if (at <= text.length && next !== LF && next !== CR) break;
    visit(cells, line);
    line += 1 + breaks;
    offset = next === CR && text.charCodeAt(at) === LF ? at + 1 : at;
  }
  return { offset, line };
}

/** The position of the quote that closes the one at `opening`, or -1. */
function closingQuote(text: string, opening: number): number {
  let at = text.indexOf('"', opening + 1);
  while (at >= 0 && text.charCodeAt(at + 1) === QUOTE) at = text.indexOf('"', at + 2);
  return at;
}

function lineBreaks(text: string): number {
  return text.match(/\r\n|\n|\r/g)?.length ?? 0;
}

/** A line as R's write.table writes it, with `\"` for a quote inside quotes. Several spaces count as one. */
function splitAtSpaces(line: string): string[] {
  return Array.from(
    line.matchAll(/"((?:\\"|[^"]){0,10000})"(?= |$)|[^ ]+/g),
    (match) => match.at(1)?.replaceAll('\\"', '"') ?? match[0],
  );
}
