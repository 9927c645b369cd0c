// The data lines of an MPS file, section by section.
import type { Sense } from '../../model/types.js';
import { quote, suggestion } from '../../support/words.js';
import { familyOf } from '../names.js';
import {
  addTerm,
  type Bounds,
  emptyRow,
  meetColumn,
  type ParsedModel,
  type ParsedRow,
  setBounds,
  UNSUPPORTED,
} from './parsed.js';
import type { Source } from './source.js';

const SENSES: Partial<Record<string, Sense>> = { L: '<=', G: '>=', E: '=', N: '=' };

/** What each type of bound sets. `true` stands for the number on its line. */
const BOUND_TYPES: Partial<Record<string, { lower?: number | true; upper?: number | true; integer?: true }>> = {
  UP: { upper: true },
  LO: { lower: true },
  FX: { lower: true, upper: true },
  FR: { lower: -Infinity, upper: Infinity },
  MI: { lower: -Infinity },
  PL: { upper: Infinity },
  BV: { lower: 0, upper: 1, integer: true },
  LI: { lower: true, integer: true },
  UI: { upper: true, integer: true },
};

/** What has been read so far. */
export interface MpsInput {
  parsed: ParsedModel;
  source: Source;
  rows: Map<string, ParsedRow>;
  /** The rows of type N. The first is the objective, and solvers ignore the others. */
  free: Set<ParsedRow>;
  numbers: Record<'RHS' | 'RANGES', Map<ParsedRow, number>>;
  /** The name of the set that each section uses. */
  sets: Map<string, string>;
  comment: string;
  /** Between the markers INTORG and INTEND. */
  integer: boolean;
  /** The columns that stood there, by name. */
  marked: Map<string, number>;
  /** The name of the last column. */
  column?: string;
  senseWarning?: string;
  /** Whether some column's entries stood apart, which leaves the columns of a row out of order. */
  scattered?: true;
  /** The row of the current QCMATRIX. */
  bilinear?: ParsedRow;
}

export const SECTIONS: Partial<Record<string, (input: MpsInput, words: string[]) => void>> = {
  OBJSENSE: readSense,
  ROWS: readRow,
  COLUMNS: readColumn,
  RHS: (input, words) => readRowNumbers(input, words, 'RHS'),
  RANGES: (input, words) => readRowNumbers(input, words, 'RANGES'),
  BOUNDS: readBound,
  QCMATRIX: readProduct,
  INDICATORS: readIndicator,
};

export function openProducts(input: MpsInput, section: string, name: string): void {
  input.bilinear = rowOf(input, name);
  if (input.free.has(input.bilinear)) input.source.fail(UNSUPPORTED.quadratic);
  if (section === 'QSECTION') input.source.fail("QSECTION is not supported; give a row's products under QCMATRIX");
}

function expectFields({ source }: MpsInput, words: string[], counts: number[], fields: string): void {
  if (!counts.includes(words.length)) source.fail(`expected ${fields}, found ${quote(words.join(' '))}`);
}

function rowOf({ rows, source }: MpsInput, name = ''): ParsedRow {
  const row = rows.get(name);
  if (row) return row;
  const hint = suggestion(name, rows.keys());
  return source.fail(`ROWS has no row ${quote(name)}${hint}; to switch a row off, keep it there with the type N`);
}

function columnOf({ parsed: { columns }, source }: MpsInput, name: string): number {
  return columns.get(name) ?? source.fail(`COLUMNS has no column ${quote(name)}${suggestion(name, columns.keys())}`);
}

/** Some solvers read only a section's first set, and others all. */
function checkSet({ sets, source }: MpsInput, section: string, name: string): void {
  const first = sets.get(section) ?? name;
  if (first !== name)
    source.fail(`${section} has a second set, ${quote(name)}; name it ${quote(first)} like the first`);
  sets.set(section, name);
}

export function readSense(input: MpsInput, words: string[]): void {
  const word = words.join(' ');
  if (!/^(min|max)(imi[sz]e)?$/i.test(word)) input.source.fail(`expected MIN or MAX, found ${quote(word)}`);
  setSense(input, /^max/i.test(word), 'CBC');
}

export function setSense(input: MpsInput, maximises: boolean, differing: string): void {
  input.parsed.maximises = maximises;
  input.senseWarning = maximises
    ? `line ${input.source.line()}: the objective is maximised, though ${differing} would minimise it if it read the file itself`
    : undefined;
}

function readRow(input: MpsInput, words: string[]): void {
  const { source, rows, free } = input;
  expectFields(input, words, [2], 'a type and a name');
  const [type, name] = [words[0].toUpperCase(), words[1]];
  const sense = SENSES[type] ?? source.fail(`expected N, L, G or E, found ${quote(words[0])}`);
  if (rows.has(name)) source.fail(`line ${rows.get(name)?.line} already has a row named ${quote(name)}`);
  const row = emptyRow(name, source.line(), input.comment, sense);
  input.comment = '';
  rows.set(name, row);
  if (type === 'N') free.add(row);
}

function readColumn(input: MpsInput, words: string[]): void {
  const { parsed, source, comment } = input;
  if (words.includes("'SOSORG'")) source.fail(UNSUPPORTED.sos);
  expectFields(input, words, [3, 5], 'a column, and one or two rows with a number each');
  const [name] = words;
  if (words[1] === "'MARKER'") {
    if (!/^'INT(ORG|END)'$/.test(words[2])) source.fail(`expected 'INTORG' or 'INTEND', found ${quote(words[2])}`);
    input.integer = words[2] === "'INTORG'";
    return;
  }
  input.column = name;
  const known = parsed.columns.size;
  const column = meetColumn(parsed, name);
  if (column < known - 1) {
    input.scattered = true;
    parsed.warnings.push(
      `line ${source.line()}: these entries are added to the earlier ones of ${quote(name)}; solvers need a column's entries together`,
    );
  }
  if (column === known) {
    if (input.integer) {
      parsed.integer.add(column);
      input.marked.set(name, column);
    }
    const family = familyOf(name);
    if (!parsed.families.has(family))
      parsed.families.set(family, comment.startsWith(`${family}: `) ? comment.slice(family.length + 2) : '');
  }
  for (let k = 1; k < words.length; k += 2) {
    const row = rowOf(input, words[k]);
    if (input.scattered ? row.column.includes(column) : row.column.at(-1) === column)
      source.fail(`${quote(name)} already has an entry in the row ${quote(row.name)}`);
    addTerm(row, column, source.number(words[k + 1]));
  }
}

/** The name of the set may be left out. */
function readRowNumbers(input: MpsInput, words: string[], section: 'RHS' | 'RANGES'): void {
  const { source } = input;
  const numbers = input.numbers[section];
  expectFields(input, words, [2, 3, 4, 5], 'a set, and one or two rows with a number each');
  if (words.length % 2 === 1) checkSet(input, section, words[0]);
  for (let k = words.length % 2; k < words.length; k += 2) {
    const row = rowOf(input, words[k]);
    if (numbers.has(row)) source.fail(`${section} already has a number for ${quote(row.name)}; change that one`);
    const finite = section === 'RANGES' || input.free.has(row);
    numbers.set(row, finite ? source.number(words[k + 1]) : source.limit(words[k + 1]));
  }
}

/** The name of the set may be left out. */
function readBound(input: MpsInput, words: string[]): void {
  const { parsed, source } = input;
  if (/^S[CI]$/i.test(words[0])) source.fail(UNSUPPORTED.semi);
  const type =
    BOUND_TYPES[words[0].toUpperCase()] ??
    source.fail(`expected one of ${Object.keys(BOUND_TYPES).join(', ')}, found ${quote(words[0])}`);
  const numbered = type.lower === true || type.upper === true;
  // Some writers put a number after every type.
  expectFields(
    input,
    words,
    numbered ? [3, 4] : [2, 3, 4],
    `a type, a set, a column${numbered ? ' and a number' : ''}`,
  );
  const hasSet = words.length > (numbered ? 3 : 2);
  const value = numbered || words.length === 4 ? source.limit(words.at(-1)) : NaN;
  if (hasSet) checkSet(input, 'BOUNDS', words[1]);
  const name = words[hasSet ? 2 : 1];
  const column = columnOf(input, name);
  const bounds: Bounds = { line: source.line() };
  for (const side of ['lower', 'upper'] as const) {
    const bound = type[side];
    if (bound === undefined) continue;
    if (parsed.bounds.get(column)?.[side] !== undefined)
      source.fail(
        `${quote(name)} already has its ${side} bound, and solvers differ on which one counts; replace the earlier line`,
      );
    bounds[side] = bound === true ? value : bound;
  }
  setBounds(parsed, column, bounds);
  if (type.integer) parsed.integer.add(column);
}

/** The entries of QCMATRIX add up. */
function readProduct(input: MpsInput, words: string[]): void {
  expectFields(input, words, [3], 'two columns and a number');
  const [left, right] = [columnOf(input, words[0]), columnOf(input, words[1])];
  if (input.bilinear) (input.bilinear.products ??= []).push({ left, right, value: input.source.number(words[2]) });
}

function readIndicator(input: MpsInput, words: string[]): void {
  const [keyword, name, column, value] = words;
  if (words.length !== 4 || keyword.toUpperCase() !== 'IF' || !/^[01]$/.test(value))
    input.source.fail(`expected IF, a row, a column and 0 or 1, found ${quote(words.join(' '))}`);
  const row = rowOf(input, name);
  if (row.indicator) input.source.fail(`the row ${quote(name)} already has an indicator`);
  row.indicator = { column: columnOf(input, column), value: value === '1' ? 1 : 0 };
}
