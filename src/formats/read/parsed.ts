import type { Block, Columns, Model, Note, Rows, Sense } from '../../model/types.js';
import { groupBy, range } from '../../support/arrays.js';
import { quote } from '../../support/words.js';
import type { LabelledAxis } from '../names.js';
import type { Source } from './source.js';

export interface ParsedRow {
  name: string;
  /** The comment that stands before it. */
  comment: string;
  sense: Sense;
  rhs: number;
  column: number[];
  value: number[];
  products?: [left: number, right: number, value: number][];
}

/** A model as a reader meets it, before its rows and columns are put into families. */
export interface ParsedModel {
  notes: Note[];
  /** From each column's name to its number, which is its place in this map. */
  columns: Map<string, number>;
  /** The comments of the families of columns, in the families' order, as far as the file tells either. */
  families: Map<string, string>;
  upper: Map<number, number>;
  binary: Set<number>;
  objective: number[];
  rows: ParsedRow[];
}

export function emptyModel(): ParsedModel {
  return {
    notes: [],
    columns: new Map(),
    families: new Map(),
    upper: new Map(),
    binary: new Set(),
    objective: [],
    rows: [],
  };
}

export function emptyRow(name: string, comment: string, sense: Sense = '='): ParsedRow {
  return { name, comment, sense, rhs: 0, column: [], value: [] };
}

const NAME = /^[A-Za-z_][\w.]*(\([^()]*\))?$/;

export function checkedName(name: string, source: Source): string {
  return NAME.test(name) ? name : source.fail(`expected a name such as f(film,ann), found ${quote(name)}`);
}

/** The number of a column, which is added if it is new. */
export function meetColumn({ columns }: ParsedModel, name: string, source: Source): number {
  return columns.get(name) ?? columns.set(checkedName(name, source), columns.size).size - 1;
}

export function knownColumn({ columns }: ParsedModel, name: string, source: Source): number {
  return columns.get(name) ?? source.fail(`no row has the column ${quote(name)}`);
}

export function addToObjective(parsed: ParsedModel, column: number, value: number, source: Source): void {
  if (value !== -1) source.fail(`expected the coefficient -1 in the objective, found ${value}`);
  parsed.objective.push(column);
}

export function familyOf(name: string): string {
  const open = name.indexOf('(');
  return open < 0 ? name : name.slice(0, open);
}

/** Rows keep the file's order. Columns are gathered by family, so that a writer would put them in the file's order. */
export function toModel(parsed: ParsedModel, name: string): Model {
  const names = [...parsed.columns.keys()];
  const order = [...parsed.families.keys()];
  const rank = ([column]: number[]): number => {
    const place = order.indexOf(familyOf(names[column]));
    return (place < 0 ? order.length : place) + (parsed.binary.has(column) ? order.length + 1 : 0);
  };
  const kindOf = (column: number): string =>
    parsed.upper.has(column) || parsed.binary.has(column)
      ? `${familyOf(names[column])} ${parsed.upper.get(column)} ${parsed.binary.has(column)}`
      : familyOf(names[column]);
  const groups = [...groupBy(range(names.length), kindOf).values()].sort((a, b) => rank(a) - rank(b));

  const place = new Int32Array(names.length);
  let count = 0;
  const columns = groups.map((members): Columns => {
    const first = count;
    for (const column of members) place[column] = count++;
    const binary = parsed.binary.has(members[0]);
    const upper = parsed.upper.get(members[0]) ?? (binary ? 1 : Infinity);
    const comment = parsed.families.get(familyOf(names[members[0]])) ?? '';
    const own = members.map((column) => names[column]);
    return { ...blockOf(own, comment), first, upper, binary };
  });
  return {
    name,
    notes: parsed.notes,
    objective: Int32Array.from(parsed.objective, (column) => place[column]).sort(),
    columns,
    rows: runsOf(parsed.rows).map((rows) => packed(rows, place)),
  };
}

function blockOf(names: string[], comment: string): Block {
  const name = familyOf(names[0]);
  const labelsIn = (text: string): string[] => (text === name ? [] : text.slice(name.length + 1, -1).split(','));
  const parts = labelsIn(names[0]).map(() => ({ seen: new Map<string, number>(), at: new Int32Array(names.length) }));
  names.forEach((text, i) => {
    const labels = labelsIn(text);
    parts.forEach(({ seen, at }, p) => (at[i] = seen.get(labels[p]) ?? seen.set(labels[p] ?? '', seen.size).size - 1));
  });
  const subscripts = parts.map(({ seen, at }) => {
    const labels = [...seen.keys()];
    const axis: LabelledAxis = { name: 'label', ids: labels, labels };
    return { axis, at };
  });
  return { name, comment, count: names.length, subscripts };
}

/** Neighbours that can be one block. */
function runsOf(rows: ParsedRow[]): ParsedRow[][] {
  const runs: ParsedRow[][] = [];
  rows.forEach((row, r) => {
    const last = rows[r - 1];
    const alike = r > 0 && familyOf(last.name) === familyOf(row.name) && last.sense === row.sense;
    if (alike && !last.products && !row.products) runs[runs.length - 1].push(row);
    else runs.push([row]);
  });
  return runs;
}

function packed(rows: ParsedRow[], place: Int32Array): Rows {
  const [{ comment, sense, products }] = rows;
  const start = new Int32Array(rows.length + 1);
  rows.forEach((row, r) => (start[r + 1] = start[r] + row.column.length));
  const [column, value] = [new Int32Array(start[rows.length]), new Float64Array(start[rows.length])];
  rows.forEach((row, r) => {
    row.column.forEach((met, k) => (column[start[r] + k] = place[met]));
    value.set(row.value, start[r]);
  });
  const names = rows.map(({ name }) => name);
  const side = (pairs: number[][], which: 0 | 1): Int32Array => Int32Array.from(pairs, (pair) => place[pair[which]]);
  return {
    ...blockOf(names, comment),
    ...{ sense, rhs: Float64Array.from(rows, ({ rhs }) => rhs), start, column, value },
    products: products && {
      left: side(products, 0),
      right: side(products, 1),
      value: Float64Array.from(products, (product) => product[2]),
    },
  };
}
