// AMPL's NL format in text form, with linear and bilinear rows and a linear objective.
import { existsSync } from 'node:fs';
import { distinct } from '../../support/arrays.js';
import { counted, quote } from '../../support/words.js';
import { familyOf } from '../names.js';
import { readExpression } from './nl-expression.js';
import { addTerm, emptyModel, emptyRow, type ParsedModel, type ParsedRow, splitRange, UNSUPPORTED } from './parsed.js';
import { noteOf, openSource, type Source, wordsOf } from './source.js';

interface Header {
  columns: number;
  rows: number;
  jacobian: number;
  gradient: number;
  /** Where each kind of column ends: in products, continuous and integer; then linear: continuous, binary and integer. */
  ends: number[];
}

/** Takes the names from `stem.row` and `stem.col`. Without those files, rows and columns are called C0 and v0 and so on. */
export function readNl(source: Source): ParsedModel {
  const parsed = emptyModel();
  const words = (): string[] => fieldsOf(source.next() ?? source.fail('the file is cut off'));
  const header = readHeader(source, words);
  const index = (word: string | undefined, count: number): number =>
    /^\d+$/.test(word ?? '') && Number(word) < count
      ? Number(word)
      : source.fail(`expected a whole number below ${count}, found ${quote(word ?? '')}`);
  const columnOf = (word: string): number => index(word, header.columns);
  const repeat = (count: string | number, read: (words: string[], i: number) => unknown): void => {
    for (let i = 0, end = index(String(count), 2 ** 31); i < end; i++) read(words(), i);
  };
  // Rows are made as they are met, since a damaged header may promise billions.
  const rows = new Map<number, ParsedRow>();
  const rowAt = (r: number): ParsedRow => rows.get(r) ?? (rows.set(r, emptyRow('', source.line())).get(r) as ParsedRow);
  const constants = new Map<number, number>();
  const sides: [number, number][] = [];
  const objective = emptyRow('objective', 0);
  const addExpression = (row: ParsedRow): number => {
    let constant = 0;
    for (const { value, factors } of readExpression(source, () => words()[0], columnOf)) {
      if (factors.length === 0) constant += value;
      else if (factors.length === 2) (row.products ??= []).push({ left: factors[0], right: factors[1], value });
      else addTerm(row, factors[0], value);
    }
    return constant;
  };
  const entries = { J: 0, G: 0 };
  const addEntries = (row: ParsedRow, count: string, segment: 'J' | 'G'): void => {
    const columns = new Set<string>();
    repeat(count, ([column, value, extra]) => {
      if (extra !== undefined) source.fail(`unexpected ${quote(extra)} after a column and its coefficient`);
      if (columns.size === columns.add(column).size) source.fail(`the column ${column} stands twice in this segment`);
      addTerm(row, columnOf(column), source.number(value));
      entries[segment]++;
    });
  };

  const seen = new Set<string>();
  for (let line = source.next(); line !== undefined; line = source.next()) {
    const [head, size, suffix] = fieldsOf(line);
    const comment = /#(.*)/s.exec(line)?.[1].trim() ?? '';
    if (head === '') continue;
    const [segment, number] = [head[0], head.slice(1)];
    if (segment !== 'S' && seen.size === seen.add(head).size) source.fail(`the segment ${quote(head)} stands twice`);
    if (segment === 'C') {
      const r = index(number, header.rows);
      rowAt(r).comment = comment.replace(/^[\w.]+: /, '');
      constants.set(r, addExpression(rowAt(r)));
    } else if (head === 'O0') {
      parsed.notes = comment.split(' | ').flatMap(noteOf);
      parsed.maximises = index(size, 2) === 1;
      parsed.constant = addExpression(objective);
      if (objective.products) source.fail(UNSUPPORTED.quadratic);
    } else if (head === 'r') repeat(header.rows, (fields) => sides.push(limitsOf(fields, source)));
    else if (head === 'b') {
      repeat(header.columns, (fields, column) => {
        const [lower, upper] = limitsOf(fields, source);
        if (lower !== 0 || upper !== Infinity) parsed.bounds.set(column, { lower, upper, line: source.line() });
      });
    } else if (segment === 'J') addEntries(rowAt(index(number, header.rows)), size, 'J');
    else if (head === 'G0') addEntries(objective, size, 'G');
    else if (segment === 'S' && /^(sos|ref)/.test(suffix)) source.fail(UNSUPPORTED.sos);
    else if ('xdkS'.includes(segment)) repeat(segment === 'S' ? size : number, ([first]) => source.number(first));
    else source.fail(`expected a segment of a linear or bilinear model, found ${quote(line.trim())}`);
  }
  // Nothing marks the end of the file.
  const missing = ['O0', 'b', ...(header.rows > 0 ? ['r'] : [])].find((head) => !seen.has(head));
  if (missing) source.fail(`the file is cut off: it has no segment ${missing}`);
  if (entries.J !== header.jacobian || entries.G !== header.gradient) {
    const found = `its J and G segments have ${entries.J} and ${entries.G} entries, but line 8 says ${header.jacobian} and ${header.gradient}`;
    source.fail(`the file is cut off, or its header was not updated: ${found}`);
  }

  objective.column.forEach((column, k) =>
    parsed.costs.set(column, (parsed.costs.get(column) ?? 0) + objective.value[k]),
  );
  nameColumns(parsed, namesBeside(source, 'col', header.columns, 'v'), header.ends);
  parsed.rows = namesBeside(source, 'row', header.rows, 'C').flatMap((name, r): ParsedRow[] => {
    const row = { ...rowAt(r), name };
    const [lower, upper] = sides[r].map((side) => side - (constants.get(r) ?? 0));
    if (lower === -Infinity) return upper === Infinity ? [] : [{ ...row, sense: '<=', rhs: upper }];
    return upper === Infinity ? [{ ...row, sense: '>=', rhs: lower }] : splitRange(row, lower, upper);
  });
  return parsed;
}

function readHeader(source: Source, words: () => string[]): Header {
  if (!/^g/.test(words()[0])) source.fail('expected the header of an NL file in text form, which begins with g');
  const counts = (least: number, unsupported: Record<string, number[]> = {}): number[] => {
    const fields = words();
    if (fields.length < least || !fields.every((field) => /^\d+$/.test(field)))
      source.fail(`expected ${least} counts of the header`);
    for (const [what, places] of Object.entries(unsupported))
      if (places.some((place) => Number(fields[place]) > 0)) source.fail(`${what} are not supported`);
    return fields.map(Number);
  };
  const [columns, rows, objectives] = counts(3, { 'logical constraints': [5] });
  if (objectives !== 1) source.fail(`expected one objective, found ${objectives}`);
  // JuMP counts every objective as nonlinear here, so only the counts of its variables tell.
  counts(2, { 'complementarity constraints': [2] });
  counts(2, { 'network constraints': [0, 1] });
  const [nonlinear] = counts(3, { 'quadratic and other nonlinear objectives': [1, 2] });
  counts(2, { 'network variables': [0], 'imported functions': [1] });
  const [binaries, integers, , nonlinearIntegers] = counts(5, { 'nonlinear objectives': [2, 4] });
  const ends = [nonlinear - nonlinearIntegers, nonlinear, columns - binaries - integers, columns - integers, columns];
  if (ends.some((end, k) => end < (k > 0 ? ends[k - 1] : 0)))
    source.fail(`these counts do not fit ${counted(columns, 'variable')}`);
  const [jacobian, gradient] = counts(2);
  counts(2);
  counts(5, { 'common expressions': [0, 1, 2, 3, 4] });
  return { columns, rows, jacobian, gradient, ends };
}

/** A line of the segment r or b. */
function limitsOf([kind, ...fields]: string[], source: Source): [number, number] {
  const count = /^[0-4]$/.test(kind)
    ? [2, 1, 1, 0, 1][Number(kind)]
    : source.fail(`expected 0, 1, 2, 3 or 4, found ${quote(kind)}`);
  if (fields.length !== count)
    source.fail(`expected ${counted(count, 'number')} after ${kind}, found ${fields.length}`);
  const [first, second] = fields.map((field) => source.limit(field));
  if (kind === '0') return [first, second];
  return [kind === '2' || kind === '4' ? first : -Infinity, kind === '1' || kind === '4' ? first : Infinity];
}

function fieldsOf(line: string): string[] {
  const mark = line.indexOf('#');
  return wordsOf(mark < 0 ? line : line.slice(0, mark));
}

function namesBeside({ file }: Source, ending: 'row' | 'col', count: number, prefix: string): string[] {
  const list = `${file.replace(/\.nl(\.gz)?$/i, '')}.${ending}`;
  if (!existsSync(list)) return Array.from({ length: count }, (_, i) => `${prefix}${i}`);
  const source = openSource(list);
  const names = new Set<string>();
  for (let name = source.next()?.trim(); name !== undefined; name = source.next()?.trim()) {
    if (names.has(name)) source.fail(`the name ${quote(name)} stands twice`);
    if (name !== '') names.add(name);
  }
  // The objective's name follows those of the rows.
  const wanted = ending === 'row' ? count + 1 : count;
  if (names.size !== wanted) source.fail(`expected ${counted(wanted, 'name')} for ${file}, found ${names.size}`);
  return [...names].slice(0, count);
}

/** The file sorts columns by kind, so the order of their families is pieced together from that within each kind. */
function nameColumns(parsed: ParsedModel, names: string[], ends: number[]): void {
  names.forEach((name, column) => parsed.columns.set(name, column));
  for (const [from, to] of [ends.slice(0, 2), [ends[2], ends[4]]])
    for (let column = from; column < to; column++) parsed.integer.add(column);
  const kinds = ends.map((end, k) => distinct(names.slice(k > 0 ? ends[k - 1] : 0, end).map(familyOf)));
  // A family is placed once nothing that precedes it in any kind is left.
  const places = kinds.map((families) => new Map(families.map((family, place) => [family, place])));
  const next = kinds.map(() => 0);
  for (;;) {
    kinds.forEach((families, k) => {
      while (parsed.families.has(families[next[k]])) next[k]++;
    });
    const heads = [2, 0, 1, 3, 4].flatMap((k) => kinds[k].at(next[k]) ?? []);
    if (heads.length === 0) return;
    const ready = heads.find((family) => places.every((place, k) => (place.get(family) ?? 0) <= next[k]));
    parsed.families.set(ready ?? heads[0], '');
  }
}
