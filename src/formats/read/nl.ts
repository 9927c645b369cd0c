import type { Sense } from '../../model/types.js';
import { distinct } from '../../support/arrays.js';
import { quote } from '../../support/words.js';
import {
  addToObjective,
  checkedName,
  type ParsedModel,
  type ParsedRow,
  emptyModel,
  emptyRow,
  familyOf,
} from './parsed.js';
import { noteOf, openSource, type Source, wordsOf } from './source.js';

const SENSES: Partial<Record<string, Sense>> = { 1: '<=', 2: '>=', 4: '=' };

/** Reads `stem.nl`, with the names in `stem.row` and `stem.col`. */
export function readNl(file: string): ParsedModel {
  const source = openSource(file);
  const parsed = emptyModel();
  const words = (): string[] => partsOf(source.next() ?? source.fail('the file is cut off')).words;
  const header = Array.from({ length: 10 }, () => words().map(Number));
  const [, [columnCount, rowCount], , , [nonlinear], , [linearBinaries, , , nonlinearBinaries], [entries]] = header;
  if (!(columnCount > 0 && rowCount > 0)) source.fail('expected the header of an .nl file in text form');

  const stem = file.replace(/\.nl$/, '');
  const names = namesIn(`${stem}.col`, columnCount);
  names.forEach((name, column) => parsed.columns.set(name, column));
  parsed.rows = namesIn(`${stem}.row`, rowCount).map((name) => emptyRow(name, ''));
  for (const family of familyOrder(names, nonlinear)) parsed.families.set(family, '');
  for (let k = 1; k <= nonlinearBinaries; k++) parsed.binary.add(nonlinear - k);
  for (let k = 1; k <= linearBinaries; k++) parsed.binary.add(columnCount - k);

  const index = (word: string, count: number): number =>
    /^\d+$/.test(word) && Number(word) < count ? Number(word) : source.fail(`${quote(word)} is out of range`);
  const repeat = (count: string | number, read: (words: string[], i: number) => unknown): void => {
    for (let i = 0, end = source.number(String(count)); i < end; i++) read(words(), i);
  };
  const readExpression = (row: ParsedRow, coefficient = 1): void => {
    const [operator] = words();
    if (operator === 'o2') {
      const [first] = words();
      if (first[0] === 'n') return readExpression(row, coefficient * source.number(first.slice(1)));
      const [left, right] = [first, words()[0]].map((word) => index(word.slice(1), columnCount));
      (row.products ??= []).push([left, right, coefficient]);
    } else if (operator === 'o0' || operator === 'o54') {
      for (let left = operator === 'o0' ? 2 : source.number(words()[0]); left > 0; left--)
        readExpression(row, coefficient);
    } else if (operator !== 'n0') source.fail(`expected a sum of products, found ${quote(operator)}`);
  };

  let entriesRead = 0;
  for (let line = source.next(); line !== undefined; line = source.next()) {
    if (line === '') continue;
    const {
      words: [head, size],
      comment,
    } = partsOf(line);
    const [segment, number] = [head[0], head.slice(1)];
    if (segment === 'C') {
      const row = parsed.rows[index(number, rowCount)];
      row.comment = comment.replace(/^[\w.]+: /, '');
      readExpression(row);
    } else if (segment === 'O') {
      parsed.notes = comment.split(' | ').flatMap(noteOf);
      words();
    } else if (segment === 'r') {
      repeat(rowCount, ([kind, rhs], r) => {
        parsed.rows[r].sense = SENSES[kind] ?? source.fail(`expected 1, 2 or 4, found ${quote(kind)}`);
        parsed.rows[r].rhs = source.number(rhs);
      });
    } else if (segment === 'b') {
      repeat(columnCount, ([kind, , upper], column) => kind === '0' && parsed.upper.set(column, source.number(upper)));
    } else if (segment === 'J') {
      const row = parsed.rows[index(number, rowCount)];
      repeat(size, ([column, value]) => {
        entriesRead++;
        // A column that stands only in a product is listed with a zero.
        if (source.number(value) === 0) return;
        row.column.push(index(column, columnCount));
        row.value.push(Number(value));
      });
    } else if (segment === 'G') {
      repeat(size, ([column, value]) =>
        addToObjective(parsed, index(column, columnCount), source.number(value), source),
      );
    } else if (['x', 'd', 'k', 'S'].includes(segment)) repeat(segment === 'S' ? size : number, () => undefined);
    else source.fail(`unexpected ${quote(line)}`);
  }
  // Nothing marks the end of the file.
  if (entriesRead !== entries || parsed.objective.length !== header[7][1]) source.fail('the file is cut off');
  return parsed;
}

function partsOf(line: string): { words: string[]; comment: string } {
  const mark = line.indexOf('#');
  if (mark < 0) return { words: wordsOf(line), comment: '' };
  return { words: wordsOf(line.slice(0, mark).trim()), comment: line.slice(mark + 1).trim() };
}

function namesIn(file: string, count: number): string[] {
  const source: Source = openSource(file);
  const next = (): string => source.next() ?? source.fail(`the file is cut off: the model needs ${count} names`);
  return Array.from({ length: count }, () => checkedName(next(), source));
}

/** The columns in products come first in the file. This order of families agrees with theirs and with the others'. */
function familyOrder(names: string[], nonlinear: number): string[] {
  const [inProducts, order] = [names.slice(0, nonlinear), names.slice(nonlinear)].map((part) =>
    distinct(part.map(familyOf)),
  );
  let before = order.length;
  for (const family of inProducts.reverse()) {
    if (order.includes(family)) before = order.indexOf(family);
    else order.splice(before, 0, family);
  }
  return order;
}
