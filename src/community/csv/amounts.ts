import type { Row, Table } from '../../support/csv-read.js';
import { ignoreAdvice, type UnitOptions } from '../../support/input.js';
import { memoizeText } from '../../support/memo.js';
import { ABSENT, numberReader } from '../../support/numbers.js';
import { parseUnit, sameUnit, splitUnit, type Unit, unknownUnit } from '../../support/units.js';
import { quote } from '../../support/words.js';
import {
  type Amount,
  dependsOnUnit,
  commonUnit,
  type NumberReader,
  parseAmount,
  type PlacedAmount,
} from '../amounts.js';

export interface AmountReader<Column extends string, Measured extends Column> {
  unit?: string;
  /** The cell's amount in that unit, or the reason why it has none. */
  read: (row: Row<Column>, column: Measured) => number | string;
}

/**
 * Reads the columns that are the keys of `unitColumns`. An amount's unit is the one in its cell, or else in one of its
 * row's columns of units or in its heading, which must agree. `widen` adds words such as "unlimited".
 */
export function amountReader<Column extends string, Measured extends Column>(
  table: Table<Column>,
  unitColumns: Record<Measured, readonly Column[]>,
  options: UnitOptions,
  widen: (readNumber: NumberReader) => NumberReader = (readNumber) => readNumber,
): AmountReader<Column, Measured> {
  const { rows, headings } = table;
  const columns = Object.keys(unitColumns) as Measured[];
  const marked = new Set<string>();
  for (const column of columns) for (const { cells } of rows) if (/[.,]/.test(cells[column])) marked.add(cells[column]);
  const numbers = Array.from(marked, (cell) => splitUnit(cell.trim()).number);
  const readNumber = widen(numberReader(numbers, table.delimiter, options.decimal));
  const readCell = memoizeText((cell) => parseAmount(cell, readNumber));
  const unitsIn = new Map(
    [...new Set(columns.flatMap((column) => unitColumns[column]))].map((own) => [own, unitsOf(table, own)]),
  );
  const hasUnitColumn = [...unitsIn.values()].some(({ size }) => size > 0);
  const amountOf = ({ cells }: Row<Column>, column: Measured): Amount | string => {
    const amount = readCell(cells[column]);
    if (typeof amount === 'string' || amount.unit) return amount;
    let beside: Unit | undefined;
    if (hasUnitColumn) for (const own of unitColumns[column]) beside ??= unitsIn.get(own)?.get(cells[own]);
    const above = headings[column]?.unit;
    if (above && beside && !sameUnit(above, beside))
      return `its heading says ${quote(above.name)}, but its row says ${quote(beside.name)}; take one of the two out`;
    return { value: amount.value, unit: beside ?? above };
  };
  // The first amount in each unit is enough to choose the scale.
  const firsts = new Map<string | undefined, PlacedAmount>();
  for (const row of rows) {
    for (const column of columns) {
      const amount = amountOf(row, column);
      if (typeof amount === 'string' || firsts.has(amount.unit?.name) || !dependsOnUnit(amount)) continue;
      firsts.set(amount.unit?.name, { ...amount, place: () => `line ${row.line}: ${column}` });
    }
  }
  const { unit, convert } = commonUnit(firsts.values(), table.source, options);
  return {
    unit,
    read(row, column) {
      const amount = amountOf(row, column);
      return typeof amount === 'string' ? amount : convert(amount);
    },
  };
}

/** The units of a column by its cells' text. */
function unitsOf<Column extends string>(table: Table<Column>, column: Column): Map<string, Unit> {
  const units = new Map<string, Unit>();
  const heading = table.headings[column];
  if (!heading) return units;
  const unknown: string[] = [];
  for (const { line, cells } of table.rows) {
    const typed = cells[column];
    const unit = units.get(typed) ?? parseUnit(typed);
    if (unit) units.set(typed, unit);
    else if (!ABSENT.test(typed.trim())) unknown.push(`line ${line}: unit: ${unknownUnit(typed)}`);
  }
  if (units.size > 0) for (const problem of unknown) table.problems.push(problem);
  else if (unknown.length > 0) table.problems.push(`${unknown[0]}; ${ignoreAdvice(table.cells[heading.place])}`);
  // A unit that is written once holds for the whole column, unless a heading has its own.
  const headed = Object.values<{ unit?: Unit } | undefined>(table.headings).some((heading) => heading?.unit);
  if (units.size === 1 && !headed) units.set('', [...units.values()][0]);
  return units;
}
