import { firstRecord, type TableStart } from './csv-records.js';
import { InputError } from './errors.js';
import { type Input, plainName } from './input.js';
import { type Unit, unitInHeading, unknownUnit } from './units.js';
import { listed, quote, suggestion } from './words.js';

export interface ColumnRule {
  /** Other headings of the column. Where a table has several, the column's own name wins, then these in order. */
  aliases?: readonly string[];
  optional?: boolean;
  /** For a column of amounts, whose heading may end in a unit: looser names, of which a table may have only one. */
  amounts?: readonly string[];
}

export type Columns<Column extends string> = Record<Column, ColumnRule>;

export interface Heading {
  place: number;
  /** The column's name or alias that the heading matches. */
  name: string;
  unit?: Unit;
}

export interface Header<Column extends string> extends TableStart {
  cells: string[];
  headings: Partial<Record<Column, Heading>>;
}

type Line = Omit<Header<string>, 'headings'>;

const DELIMITERS = [',', ';', '\t', '|'];
const TITLE_LINES = 50;

/** A line of plain headings outranks an earlier one with units, which is then a title. Spaces are the last resort. */
const PASSES = [DELIMITERS, [' ']].flatMap((delimiters) => [false, true].map((loosely) => ({ delimiters, loosely })));

/** The first line that has all the columns that are needed. `advice` may add to the error for missing ones. */
export function findHeader<Column extends string>(
  { source, text }: Input,
  rules: Columns<Column>,
  advice?: (missing: Column[]) => string,
): Header<Column> {
  const columns = Object.keys(rules) as Column[];
  const required = columns.filter((column) => !rules[column].optional);
  let closest: { line: number; cells: string[]; missing: Column[] } = { line: 1, cells: [], missing: required };
  for (const { delimiters, loosely } of PASSES) {
    // Words of a title must not pass for headings where a table with another delimiter merely lacks a column.
    if (delimiters !== DELIMITERS && !loosely && closest.cells.length > 0) break;
    for (const candidate of firstLines(text, delimiters)) {
      const { line, cells } = candidate;
      const names = namesOf(cells);
      const found = columns.map((column) => {
        const plain = plainHeadings(names, [column, ...(rules[column].aliases ?? [])]);
        return plain.length === 0 && loosely ? looseHeadings(cells, column, rules[column]) : plain;
      });
      const missing = required.filter((column) => found[columns.indexOf(column)].length === 0);
      const isProse = delimiters !== DELIMITERS && required.length - missing.length < 2;
      if (missing.length < closest.missing.length && !isProse) closest = { line, cells, missing };
      if (missing.length > 0) continue;
      const headings: Header<Column>['headings'] = {};
      columns.forEach((column, i) => {
        const typed = listed(found[i].map(({ place }) => cells[place]));
        if (found[i].length > 1)
          throw new InputError(`${source}: line ${line}: more than one column is headed ${quote(column)}: ${typed}`);
        headings[column] = found[i][0];
      });
      return { ...candidate, headings };
    }
  }
  const expected = `a header with the columns ${required.join(', ')}`;
  if (closest.cells.length === 0)
    throw new InputError(
      `${source}: expected ${expected} in the first ${TITLE_LINES} lines${advice?.(required) ?? ''}`,
    );
  const { line, cells, missing } = closest;
  const hints = cells.map((cell) => hintFor(cell, missing, rules)).join('') || (advice?.(missing) ?? '');
  throw new InputError(
    `${source}: line ${line}: no column ${missing.map(quote).join(', ')} (expected ${expected})${hints}`,
  );
}

function* firstLines(text: string, delimiters: string[]): Generator<Line> {
  let line = 0;
  for (const { 1: own, index: offset } of text.matchAll(/([^\r\n]*)(?:\r\n|\n|\r|$)/g)) {
    if (++line > TITLE_LINES) return;
    const short = own.slice(0, 100_000);
    // A spreadsheet's heading may have its unit on a second line, inside the quotes.
    const tries = short.split('"').length % 2 === 0 ? [short, text.slice(offset, offset + 10_000)] : [short];
    for (const part of tries)
      for (const delimiter of delimiters) yield { line, offset, delimiter, cells: firstRecord(part, delimiter) };
  }
}

/** Where several columns are headed `unit`, each belongs to the one before it. R and pandas number the repeats. */
function namesOf(cells: string[]): string[] {
  const names = cells.map(plainName);
  const isUnit = (name: string): boolean => /^units?\d?$/.test(name);
  if (names.filter(isUnit).length < 2) return names;
  return names.map((name, i) => (isUnit(name) ? `${names[i - 1]}unit` : name));
}

function plainHeadings(names: string[], wanted: string[]): Heading[] {
  const name = wanted.find((one) => names.includes(one));
  return names.flatMap((own, place) => (own === name ? [{ place, name }] : []));
}

/** The cells that head a column of amounts by any of its names, with or without a unit. */
export function looseHeadings(cells: string[], column: string, { aliases = [], amounts }: ColumnRule): Heading[] {
  if (!amounts) return [];
  return cells.flatMap((cell, place) =>
    [...new Set([column, ...aliases, ...amounts])].flatMap((name) => {
      const rest = restAfter(cell, name);
      const unit = rest === undefined ? undefined : unitInHeading(rest);
      return unit || (rest !== undefined && !/[\p{L}\d]/u.test(rest)) ? [{ place, name, unit }] : [];
    }),
  );
}

/** What follows a name at the start of a heading, whatever its case and punctuation. */
function restAfter(cell: string, name: string): string | undefined {
  let matched = 0;
  for (let at = 0; at < cell.length; at++) {
    if (cell[at].toLowerCase() === name[matched]) matched++;
    else if (/[\p{L}\d]/u.test(cell[at])) return undefined;
    if (matched === name.length) return cell.slice(at + 1);
  }
  return undefined;
}

function hintFor<Column extends string>(cell: string, missing: Column[], rules: Columns<Column>): string {
  const [, name = cell, bracketed] = /^([^([]{1,100})[([](.{1,100})[)\]]$/s.exec(cell) ?? [];
  if (bracketed && missing.some((column) => rules[column].amounts && restAfter(name, column)?.trim() === ''))
    return `; in ${quote(cell)}: ${unknownUnit(bracketed)}`;
  const isTotal = missing.some((column) => name.trim().toLowerCase() === `${column}ed`);
  const hint = isTotal ? ' (a total, not a capacity)' : suggestion(name.trim(), missing);
  return hint && `; found ${quote(cell)}${hint}`;
}
