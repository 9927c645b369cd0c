import type { Note, Sense } from '../../model/types.js';
import { quote } from '../../support/words.js';
import type { Source } from './source.js';

export interface Product {
  left: number;
  right: number;
  value: number;
}

/** Its terms may be zero, and may repeat a column. */
export interface ParsedRow {
  name: string;
  line: number;
  /** The comment that stands before it. */
  comment: string;
  sense: Sense;
  rhs: number;
  column: number[];
  value: number[];
  products?: Product[];
  indicator?: { column: number; value: 0 | 1 };
}

export interface Bounds {
  lower?: number;
  upper?: number;
  /** Where the last of them was given. */
  line: number;
}

/** A model as a reader meets it, before its rows and columns are put into families. */
export interface ParsedModel {
  notes: Note[];
  /** From each column's name to its number, which is its place in this map. */
  columns: Map<string, number>;
  /** The comments of the families of columns, in the families' order, as far as the file tells either. */
  families: Map<string, string>;
  bounds: Map<number, Bounds>;
  integer: Set<number>;
  maximises: boolean;
  /** The objective, with the file's own signs. */
  costs: Map<number, number>;
  constant: number;
  rows: ParsedRow[];
  /** Where solvers would read the file in different ways, or it may not say what was meant. */
  warnings: string[];
}

/** The refusals of what a model cannot hold, in the same words for every format. */
export const UNSUPPORTED = {
  quadratic: 'a quadratic objective is not supported',
  sos: 'special ordered sets (SOS) are not supported',
  semi: 'semi-continuous variables are not supported',
};

export function emptyModel(): ParsedModel {
  return {
    notes: [],
    columns: new Map(),
    families: new Map(),
    bounds: new Map(),
    integer: new Set(),
    maximises: false,
    costs: new Map(),
    constant: 0,
    rows: [],
    warnings: [],
  };
}

export function emptyRow(name: string, line: number, comment = '', sense: Sense = '='): ParsedRow {
  return { name, line, comment, sense, rhs: 0, column: [], value: [] };
}

/** The number of a column, which is added if it is new. */
export function meetColumn({ columns }: ParsedModel, name: string): number {
  return columns.get(name) ?? columns.set(name, columns.size).size - 1;
}

/** For messages only, since it goes through all names. */
export function quotedColumn({ columns }: ParsedModel, column: number): string {
  return quote([...columns.keys()][column]);
}

export function addTerm(row: ParsedRow, column: number, value: number): void {
  row.column.push(column);
  row.value.push(value);
}

export function setBounds({ bounds }: ParsedModel, column: number, given: Bounds): void {
  bounds.set(column, { ...bounds.get(column), ...given });
}

/** A model's rows have one sense each, so a row with two sides becomes two rows. */
export function splitRange(row: ParsedRow, lower: number, upper: number): ParsedRow[] {
  if (lower === upper) return [{ ...row, sense: '=', rhs: lower }];
  return [
    { ...row, name: `${row.name} [lower]`, sense: '>=', rhs: lower },
    { ...row, name: `${row.name} [upper]`, sense: '<=', rhs: upper },
  ];
}

/** A bound this near to a whole number stands for it. */
const WHOLE = 1e-9;

/**
 * The checks that all formats share. Rows that an infinite right side switches off are removed, and the bounds of
 * integers are rounded inwards, since GLPK refuses fractions there.
 */
export function checkModel(parsed: ParsedModel, source: Source): void {
  if (parsed.columns.size === 0) source.fail('the model has no variables');
  const nameOf = (column: number): string => quotedColumn(parsed, column);
  for (const [column, { lower = 0, upper = Infinity, line }] of parsed.bounds) {
    const whole = parsed.integer.has(column);
    const [low, high] = whole ? [Math.ceil(lower - WHOLE) + 0, Math.floor(upper + WHOLE)] : [lower, upper];
    if (low > high || low === Infinity || high === -Infinity)
      source.fail(
        `no value of ${whole ? 'the integer ' : ''}${nameOf(column)} lies between its lower bound ${lower} and its upper bound ${upper}`,
        line,
      );
    if (whole) parsed.bounds.set(column, { lower: low, upper: high, line });
  }
  const lines = new Map<string, number>();
  parsed.rows = parsed.rows.filter(({ name, line, sense, rhs, indicator, products }) => {
    if (lines.has(name)) source.fail(`line ${lines.get(name)} already has a row named ${quote(name)}`, line);
    lines.set(name, line);
    if (indicator && products) source.fail('an indicator row cannot have products', line);
    if (indicator) {
      const { lower = 0, upper = Infinity } = parsed.bounds.get(indicator.column) ?? {};
      if (!parsed.integer.has(indicator.column) || lower < 0 || upper > 1)
        source.fail(`${nameOf(indicator.column)} switches the row ${quote(name)}, so it must be binary`, line);
    }
    if (Number.isFinite(rhs)) return true;
    if (sense !== (rhs > 0 ? '<=' : '>='))
      source.fail(`no point meets ${quote(name)}, whose right side is infinite`, line);
    parsed.warnings.push(`line ${line}: the row ${quote(name)} is left out, since its right side is infinite`);
    return false;
  });
}
